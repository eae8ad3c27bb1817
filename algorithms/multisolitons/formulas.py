"""Checked tau functions, written as a solution."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from math import prod
from typing import Any

from symengine import Add, Integer, Mul, Symbol, exp

from cas_core import DiffPoly, Jet, Ring, collect, nonzero_factors, root_relations, sqrt
from cas_core.closed_forms import ClosedForm
from cas_core.conversion import to_symengine
from cas_core.parsing import conjugate
from cas_core.ring import natural_key

from ..bilinear.backgrounds import centre
from ..bilinear.method import residue_squared
from ..bilinear.substitutions import Substitution
from ..families import names_in
from ..radicals import short_constant
from .regularity import regularity
from .request import Request
from .results import Soliton
from .tau_functions import Index, Interaction, TauFunctions

Sums = dict[str, dict[Index, Any]]
"""The SymEngine coefficient of each index in each tau function."""


class _Logarithms:
    """The tau functions as they were computed, in the substitution as it stands."""

    def __init__(self, substitution: Substitution, taus: TauFunctions) -> None:
        self.substitution, self.taus = substitution, taus
        self.indices = taus.indices(range(len(taus.modes)))

    def sums(self, interaction: Callable[[Interaction], Any]) -> Sums:
        amplitude = cache(short_constant)
        return {
            tau: self.taus.coefficients(tau, self.indices, amplitude, interaction)
            for tau in self.taus.names
        }

    def terms(self) -> dict[str, list[tuple[DiffPoly, DiffPoly]]]:
        """Each field as a sum of constants times quotients of jets."""
        substitution, ring = self.substitution, self.substitution.ring
        return {
            field: [(c, substitution.in_taus(ring.monomial(m))) for m, c in collect(image).items()]
            for field, image in substitution.images.items()
        }

    def constants(self) -> Iterator[DiffPoly]:
        """What the formulas are made of; the interactions are rational functions of these."""
        yield from (constant for terms in self.terms().values() for constant, _ in terms)
        yield from (constant for mode in self.taus.modes for constant in mode.constants())

    def real_if(self, shifts: Sequence[DiffPoly]) -> tuple[str, ...]:
        """When the solution is real and bounded, with these constants in the phases."""
        return regularity([*dict.fromkeys(self.constants()), *shifts], self.positive())

    def positive(self) -> Iterator[DiffPoly]:
        """If these are positive, so is every coefficient of the denominators."""
        taus = self.taus
        for mode in taus.modes:
            # Two poles have amplitudes of mean 1 or 0, so both are positive if their product is.
            tops = (mode.amplitudes[tau, taus.degree] for tau in taus.denominators)
            yield prod(tops, start=Ring().one)
        for key, value in taus.interactions.items():
            # A shift multiplies the linear term of its second mode, and otherwise comes squared.
            linear = taus.modes[key.modes[1]].amplitudes[taus.denominators[0], 1]
            if key.tau in taus.denominators or (key.tau is None and linear):
                yield value


class _RealParts(_Logarithms):
    """u = b + c (ln(F/G))_x with F, G = g ± s f, as b + 2 c s (f_x g − f g_x)/(g² − s² f²).

    The amplitudes of F and G are A ± s B. On the centre of symmetry they are ±1, which a shift of
    the phases by iπ/2 makes ±i. Elsewhere s = c. Either way f and g are real for imaginary c.
    """

    def __init__(self, substitution: Substitution, taus: TauFunctions, square: DiffPoly) -> None:
        super().__init__(substitution, taus)
        self.pairs = [[mode.amplitudes[tau, 1] for tau in taus.names] for mode in taus.modes]
        self.centred = substitution.background == centre(substitution.equation)
        if self.centred:
            self.turn, self.scale = square.ring(-1), sqrt(-4 * square)
            self.parts = [(square.ring.zero, square.ring.one)] * len(taus.modes)
        else:
            ((residue,),) = (op.values() for op in substitution.poles[0].operators.values())
            self.turn, self.scale = square, 2 * square
            self.parts = [((p + q) / 2, (p - q) / (2 * residue)) for p, q in self.pairs]

    def sums(self, interaction: Callable[[Interaction], Any]) -> Sums:
        f, g = self.taus.names
        couplings = self.taus.coefficients(f, self.indices, lambda _: Integer(1), interaction)
        products = {self.indices[0]: (self.turn.ring.one, self.turn.ring.zero)}
        for m in self.indices[1:]:
            i = m.index(1)
            (even, odd), (a, b) = products[(*m[:i], 0, *m[i + 1 :])], self.parts[i]
            products[m] = even * a + self.turn * odd * b, odd * a + even * b
        written = cache(short_constant)
        return {
            tau: {m: written(products[m][part]) * couplings[m] for m in self.indices}
            for tau, part in ((f, 1), (g, 0))
        }

    def terms(self) -> dict[str, list[tuple[DiffPoly, DiffPoly]]]:
        ((field, level),) = self.substitution.background.items()
        ((orders,),) = self.substitution.poles[0].operators.values()
        ring = self.substitution.ring
        f, g = map(ring, self.taus.names)
        f_x, g_x = (ring(Jet(tau, orders)) for tau in self.taus.names)
        below = g * g - self.turn * f * f
        return {field: [(self.scale, (f_x * g - f * g_x) / below), (level, ring.one)]}

    def constants(self) -> Iterator[DiffPoly]:
        yield from (self.scale, *self.substitution.background.values())
        yield from (value for pair in self.parts for value in pair)
        yield from (rate for mode in self.taus.modes for rate in mode.rates.values())

    def real_if(self, shifts: Sequence[DiffPoly]) -> tuple[str, ...]:
        waves = {(*m.rates.values(), d) for m, d in zip(self.taus.modes, shifts, strict=True)}
        has_breathers = any("I" in value.generators() for wave in waves for value in wave)
        if has_breathers and waves == {tuple(conjugate(v, {}) for v in wave) for wave in waves}:
            # Conjugate modes leave f and g real, so only g² − s² f² must be a sum of squares.
            return regularity([self.scale, *self.substitution.background.values()], [-self.turn])
        return super().real_if(shifts)

    def positive(self) -> Iterator[DiffPoly]:
        # Conjugate amplitudes have a positive product too, and on the centre they are ±i.
        return iter(self.taus.interactions.values()) if self.centred else super().positive()


def _presentation(substitution: Substitution, taus: TauFunctions) -> _Logarithms:
    square = residue_squared(substitution)
    if square is None or (square.as_fraction() or 0) > 0:
        return _Logarithms(substitution, taus)
    return _RealParts(substitution, taus, square)


def soliton(
    request: Request, substitution: Substitution, taus: TauFunctions, shifts: Sequence[DiffPoly]
) -> Soliton:
    """The solution that the tau functions stand for, with these constants in the phases."""
    shown, count, own = _presentation(substitution, taus), len(taus.modes), request.equation.ring
    names = request.names.join(substitution.ring)
    rates = [{v: short_constant(rate) for v, rate in mode.rates.items()} for mode in taus.modes]
    phases = [
        Add(*(rate * Symbol(v) for v, rate in vector.items()), short_constant(shift))
        for vector, shift in zip(rates, shifts, strict=True)
    ]
    couplings = {key: short_constant(value) for key, value in taus.interactions.items()}
    labels = _labels(taus, names)
    symbols = {key: Symbol(label) for key, label in labels.items() if not couplings[key].is_Number}
    explicit = shown.sums(couplings.__getitem__)
    brief = shown.sums((couplings | symbols).__getitem__) if symbols else explicit
    thetas = names.fresh_names("theta", count)
    terms = shown.terms()
    jets = {jet for pairs in terms.values() for _, part in pairs for jet in part.jets()}
    exponentials = _exponentials(shown.indices, phases)
    images = {Symbol(str(j)): _sum(explicit[j.field], exponentials, j, rates) for j in jets}
    exponentials = _exponentials(shown.indices, list(map(Symbol, thetas)))
    constants = [*dict.fromkeys(shown.constants()), *taus.interactions.values()]

    def closed(values: Mapping[str, Any]) -> dict[str, ClosedForm]:
        return {name: ClosedForm(value, own) for name, value in values.items()}

    omegas = names.fresh_names("omega", count)
    return Soliton(
        fields=closed({field: _formula(pairs).xreplace(images) for field, pairs in terms.items()}),
        variables=own.variables,
        free=free_names(request, [*constants, *shifts]),
        real_if=shown.real_if(shifts),
        conditions=root_relations(constants),
        nonzero=_nonzero(constants),
        background=substitution.background,
        dispersion=closed({w: -r[request.time] for w, r in zip(omegas, rates, strict=True)}),
        phases=closed(dict(zip(thetas, phases, strict=True))),
        interactions=closed({label: couplings[key] for key, label in labels.items()}),
        tau=closed({tau: _sum(brief[tau], exponentials, Jet(tau), rates) for tau in taus.names}),
        substitution={u: names.sum(part * c for c, part in pairs) for u, pairs in terms.items()},
    )


def free_names(request: Request, values: Sequence[DiffPoly]) -> tuple[str, ...]:
    """The names in these values that the equation does not have, wave numbers first."""
    names = {name for value in values for name in names_in(value)} - set(request.parameters)
    return tuple(sorted(names, key=lambda n: (n not in request.wave_numbers, natural_key(n))))


def _nonzero(constants: Sequence[DiffPoly]) -> tuple[DiffPoly, ...]:
    """The denominators, in a ring without what the computation brought in."""
    factors = nonzero_factors(value.denominator for value in constants)
    ring = Ring(parameters=[name for value in factors for name in names_in(value)])
    return tuple(map(ring, factors))


def _formula(terms: Sequence[tuple[DiffPoly, DiffPoly]]) -> Any:
    return Add(
        *(
            short_constant(constant)
            * to_symengine(part.numerator, plain=True)
            / to_symengine(part.denominator, plain=True)
            for constant, part in terms
        )
    )


def _exponentials(indices: Sequence[Index], phases: Sequence[Any]) -> dict[Index, Any]:
    return {
        m: exp(Add(*(p * phase for p, phase in zip(m, phases, strict=True) if p))) for m in indices
    }


def _sum(
    coefficients: Mapping[Index, Any],
    exponentials: Mapping[Index, Any],
    jet: Jet,
    rates: Sequence[Mapping[str, Any]],
) -> Any:
    """A derivative of a tau function, in which each term gains the powers of its total rate."""

    def gain(m: Index) -> Iterator[Any]:
        for v, order in jet.derivatives:
            yield Add(*(p * rate[v] for p, rate in zip(m, rates, strict=True) if p)) ** order

    return Add(*(Mul(c, *gain(m), exponentials[m]) for m, c in coefficients.items()))


def _labels(taus: TauFunctions, taken: Ring) -> dict[Interaction, str]:
    """a12 for the coefficient of E1 E2 in the denominator, then b12, c12, … for the others."""
    width = len(str(len(taus.modes)))
    roles = list(dict.fromkeys(key.tau for key in taus.interactions))
    labels: dict[Interaction, str] = {}
    for role, stem in zip(roles, "abcdefghij", strict=False):
        digits = {
            key: "".join(f"{i + 1:0{width}}" for i in key.modes)
            for key, value in taus.interactions.items()
            if key.tau == role and (value or taus.degree == 1)
        }
        while not taken.names.isdisjoint(stem + number for number in digits.values()):
            stem += stem[0]
        for key in sorted(digits, key=lambda key: (len(key.modes), key.modes)):
            mirror = key._replace(modes=key.modes[::-1])
            same = mirror in labels and taus.interactions[mirror] == taus.interactions[key]
            labels[key] = labels[mirror] if same else stem + digits[key]
    return labels
