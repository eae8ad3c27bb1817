"""Dropping waves that differ from another only by signs or by the way they are written."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import product
from math import comb

from cas_core import DiffPoly, InputError, Jet, imaginary_unit
from cas_core.algebraic import roots_needed
from cas_core.jets import Generator

from ..equation import Equation
from .ansatz import Ansatz
from .families import WaveFamily
from .methods import ELLIPTIC

Flip = frozenset[str]
"""Names that change sign together."""

_MAX_FLIPPED = 12


def sign_symmetries(equation: Equation) -> list[Flip]:
    """The changes of sign of fields and variables that leave the equations as they are."""
    partner = {bar: field for field, bar in equation.conjugates.items()}

    def parity(generator: Generator) -> set[str]:
        if not isinstance(generator, Jet):
            return {generator} & set(equation.variables)
        odd = {variable for variable, count in generator.derivatives if count % 2}
        return {partner.get(generator.field, generator.field), *odd}

    differences = set()
    for expression in equation.expressions:
        odd = []
        for monomial, _ in expression.terms():
            names: set[str] = set()
            for generator, power in monomial:
                names ^= parity(generator) if power % 2 else set()
            odd.append(frozenset(names))
        differences |= {term ^ odd[0] for term in odd}
    listed = [n for n in (*equation.fields, *equation.variables) if n not in partner][:_MAX_FLIPPED]
    choices = product(*([(), (name,)] for name in listed))
    flips = (frozenset(name for chosen in choice for name in chosen) for choice in choices)
    return [flip for flip in flips if not any(len(flip & names) % 2 for names in differences)]


def generators(flips: Sequence[Flip]) -> list[Flip]:
    """A few short flips whose combinations are all of them."""
    span: set[Flip] = {frozenset()}
    found = []
    for flip in sorted(flips, key=lambda flip: (len(flip), sorted(flip))):
        if flip not in span:
            found.append(flip)
            span |= {flip ^ other for other in span}
    return found


def classes(
    families: Sequence[WaveFamily], ansatz: Ansatz, flips: Sequence[Flip]
) -> list[list[WaveFamily]]:
    """The families that differ only by signs, together. Special cases of others are left out."""
    induced = {_induced(flip, ansatz) for flip in flips}
    odd = frozenset(name for name, (i, _) in ansatz.powers.items() if i % 2)
    found: list[list[WaveFamily]] = []
    for family in sorted(families, key=lambda family: (-family.dimension, -len(family.relations))):
        # Half a period changes the sign of cn and sn, and the sign of k that of k sech θ.
        negates = ansatz.method in ELLIPTIC or (
            ansatz.method.startswith("sech") and ansatz.symbols.kk in family.free
        )
        signs = induced | {flip ^ odd for flip in induced if negates}
        used = frozenset(name for name, value in family.values.items() if value)
        signs = {flip & used for flip in signs}
        home = next((ms for ms in found if any(_holds(m, family, signs) for m in ms)), None)
        if home is None:
            found.append([family])
        elif (home[0].dimension, len(home[0].relations)) == (
            family.dimension,
            len(family.relations),
        ):
            home.append(family)
    return found


def _induced(flip: Flip, ansatz: Ansatz) -> Flip:
    """The unknowns that change sign with these fields and variables."""
    reduction = ansatz.reduction
    reflected = reduction.lead in flip
    names = {name for v, name in reduction.slopes.items() if (v in flip) != reflected}
    names |= {name for c in reduction.carriers for v, name in c.numbers.items() if v in flip}
    owner = {c.imaginary: c.real for c in reduction.compositions.values() if c.imaginary}
    for profile, terms in ansatz.terms.items():
        for name in terms.values():
            is_odd = name in ansatz.odd_in_phase
            if (owner.get(profile, profile) in flip) != (reflected and is_odd):
                names.add(name)
    return frozenset(names)


def _holds(general: WaveFamily, special: WaveFamily, signs: Collection[Flip]) -> bool:
    """Whether ``general`` holds ``special`` after one of these changes of sign."""
    for name, value in general.values.items():
        if (number := value.as_fraction()) is not None:
            own = special.values[name].as_fraction()
            if own is None or abs(own) != abs(number):
                return False
    if not set(general.free) <= set(special.values):
        return False
    groups: dict[Flip, list[Flip]] = {}
    for flip in signs:
        groups.setdefault(flip.intersection(general.free), []).append(flip)
    return any(_matches(general, special, flips) for flips in groups.values())


def _matches(general: WaveFamily, special: WaveFamily, flips: list[Flip]) -> bool:
    """`_holds` for flips that agree on the free names, which fix a point of ``general``."""
    signs = {name: -1 if name in flips[0] else 1 for name in general.free}
    images = {name: sign * special.values[name] for name, sign in signs.items()}
    images = {name: image for name, image in images.items() if image != image.ring(name)}
    # Values without roots are quick to compare, and nearly always settle it.
    formulas = sorted(general.values.items(), key=lambda v: (len(roots_needed(v[1])), len(v[1])))
    try:
        for name, formula in formulas:
            value, own = formula.substitute(images), special.values[name]
            agrees = [not special.reduced(value - own), not special.reduced(value + own)]
            if not (flips := [flip for flip in flips if agrees[name in flip]]):
                return False
        return not any(special.reduced(r.substitute(images)) for r in general.relations.values())
    except InputError:  # The point is at a pole of the general formula.
        return False


def is_new(values: Mapping[str, DiffPoly], ansatz: Ansatz, searched: Collection[str]) -> bool:
    """Whether these coefficients give a wave that no ``searched`` method has in another form."""
    used = [powers for name, powers in ansatz.powers.items() if any(powers) and values[name]]
    if not used:
        return False
    symbols, even = ansatz.symbols, not any(i % 2 for i, _ in used)
    if ansatz.method in ELLIPTIC:
        # Jacobi's transformations take m to 1/m in sn, and m < 0 into (0, 1) between cn and sn.
        m = values[symbols.m].as_fraction() or 0
        if (m > 1 and ansatz.method == "sn") or (m < 0 and searched):
            return False
        return not (even and "cn" in searched)
    if ansatz.method == "sech-tanh":
        if "tanh" in searched and (even or _has_one_pole(values, ansatz)):
            return False
        in_sech = not any(j for _, j in used)
    else:
        in_sech = not values[symbols.g] if ansatz.method == "cosh" else even
    return not (in_sech and "sech" in searched)


def _has_one_pole(values: Mapping[str, DiffPoly], ansatz: Ansatz) -> bool:
    """Whether the wave is a polynomial in tanh θ ± I sech θ, which is tanh(θ/2 ± I π/4)."""
    unit, kk = imaginary_unit(ansatz.constants), values[ansatz.symbols.kk]

    def regular(terms: Mapping[tuple[int, int], str], root: DiffPoly) -> bool:
        # With H = (z + K/z)/2 and W = root (z − K/z)/2, no negative power of z may remain.
        parts: dict[int, DiffPoly] = {}
        for (i, j), name in terms.items():
            size = values[name] * root**i / 2 ** (i + j)
            for a, b in product(range(i + 1), range(j + 1)):
                if (power := i + j - 2 * (a + b)) < 0:
                    term = size * (-1) ** a * comb(i, a) * kk ** (a + b)
                    parts[power] = parts.get(power, 0) + term
        return not any(parts.values())

    return any(all(regular(t, root) for t in ansatz.terms.values()) for root in (unit, -unit))
