"""Solving the algebraic system of a method.

The functions of cosh and sech-tanh have two poles in a period, which tangles their equations.
Those are solved in coordinates that separate the leading coefficients.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence

from cas_core import DiffPoly, coefficients_in, collect, imaginary_unit
from cas_core.solver import Branch, solve

from .ansatz import Ansatz
from .families import WaveFamily, family_of, occurs
from .lattices import Lattice
from .merging import is_new
from .methods import ELLIPTIC, remainder

MAX_WORK = 10_000_000

Values = Mapping[str, DiffPoly]


class Coefficients:
    """The ``families`` of an ansatz that the ``searched`` methods do not have.

    They are all there are if ``complete``, wherever nothing in ``assumed`` vanishes.
    """

    def __init__(
        self,
        ansatz: Ansatz,
        classify: Sequence[str],
        allow_zero: bool,
        searched: Collection[str],
    ) -> None:
        self.ansatz, self.classify, self.searched = ansatz, classify, searched
        self.equations = ansatz.equations()
        self.nonzero = [ansatz.constants(n) for n in classify if not allow_zero]
        self.assumed: list[DiffPoly] = []
        self.complete = True
        strategy = {"cosh": self._with_scaled_powers, "sech-tanh": self._with_separate_poles}
        strategy |= dict.fromkeys(ELLIPTIC, self._elliptic)
        self.families = strategy.get(ansatz.method, self._directly)()

    def _branches(
        self, equations: list[DiffPoly], unknowns: Sequence[str], nonzero: Sequence[DiffPoly]
    ) -> tuple[Branch, ...]:
        nonzero = [*nonzero, *self.nonzero]
        found = solve(
            equations, unknowns, nonzero=nonzero, classify=self.classify, max_work=MAX_WORK
        )
        self.assumed += found.nonzero
        self.complete &= not found.undecided
        return found.branches

    def _family(self, branch: Branch, values: Values, relations: Values) -> Iterator[WaveFamily]:
        given = self.ansatz.constants
        values = {n: values[n] for n in self.ansatz.unknowns}
        values |= {n: branch.apply(given(n)) for n in self.classify}
        if is_new(values, self.ansatz, self.searched):
            names = dict.fromkeys([*branch.free, *self.ansatz.unknowns, *self.classify])
            free = (n for n in names if any(occurs(n, value) for value in values.values()))
            yield family_of(values, tuple(free), relations)

    def _solve(
        self,
        unknowns: Sequence[str],
        images: Values,
        zero: Sequence[DiffPoly] = (),
        nonzero: Sequence[DiffPoly] = (),
    ) -> list[WaveFamily]:
        """Solve for ``unknowns``, in terms of which ``images`` gives the coefficients."""
        equations = [*zero, *(_without_unit(e.substitute(images)) for e in self.equations)]
        images = {name: self.ansatz.constants(name) for name in self.ansatz.unknowns} | {**images}
        families: list[WaveFamily] = []
        for branch in self._branches(equations, unknowns, [*nonzero, *_regular(self.ansatz)]):
            families += self._family(branch, {n: branch.apply(v) for n, v in images.items()}, {})
        return families

    def _elliptic(self) -> list[WaveFamily]:
        """Directly, unless even waves are known or would take a root of high degree for m."""
        ansatz, ring = self.ansatz, self.ansatz.constants
        odd = [name for name in ansatz.unknowns if ansatz.powers.get(name, (0, 0))[0] % 2]
        families = [] if "cn" in self.searched else self._rigid(odd)
        if families is None:
            return self._directly()
        for i, name in enumerate(odd):
            families += self._solve(ansatz.unknowns, {}, [*map(ring, odd[:i])], [ring(name)])
        return families

    def _rigid(self, odd: Sequence[str]) -> list[WaveFamily] | None:
        """The even waves, if the equation fixes the invariants of one of them."""
        ansatz = self.ansatz
        if max(i for i, _ in ansatz.powers.values()) < 2:
            return None
        names, plain = self._stand_ins()
        lattice, unused = Lattice(ansatz, plain), {*odd, ansatz.symbols.kk, ansatz.symbols.m}
        pairs = zip(ansatz.unknowns, names, strict=True)
        unknowns = [*(new for old, new in pairs if old not in unused), *lattice.names]
        branches = self._branches(lattice.equations(), unknowns, [lattice.discriminant()])
        points = [(branch, *lattice.point(branch.values)) for branch in branches]
        if self.complete and not any(lattice.is_rigid(relations) for *_, relations in points):
            return None
        return [family for point in points for family in self._family(*point)]

    def _directly(self) -> list[WaveFamily]:
        """Backgrounds stay free, unless that gives the speed a pole and so splits a family."""
        unknowns, slopes = self.ansatz.unknowns, self.ansatz.reduction.unknowns
        found = self._solve(unknowns, {})
        poles = [family.values[name].denominator for family in found for name in slopes]
        if self.complete and any(len(p) > 1 and {*p.generators()} & {*unknowns} for p in poles):
            other = self._solve(sorted(unknowns, key=lambda n: n not in self.ansatz.powers), {})
            if self.complete and len(other) < len(found):
                return other
            self.complete = True
        return found

    def _stand_ins(self) -> tuple[list[str], Values]:
        """The unknowns with a new name for each coefficient, and those as elements."""
        names = {name: self.ansatz.reduction.names.fresh(f"{name}z") for name in self.ansatz.powers}
        ring = self.ansatz.constants.extend(parameters=names.values())
        unknowns = [names.get(name, name) for name in self.ansatz.unknowns]
        return unknowns, {name: ring(new) for name, new in names.items()}

    def _with_scaled_powers(self) -> list[WaveFamily]:
        """g W² has a double pole of fixed size, unless g = 0."""
        unknowns, plain = self._stand_ins()
        g = self.ansatz.constants(self.ansatz.symbols.g)
        images = {name: plain[name] * g ** (i // 2) for name, (i, _) in self.ansatz.powers.items()}
        general = self._solve(unknowns, images, nonzero=[g])
        return general + self._solve(self.ansatz.unknowns, {}, zero=[g])

    def _with_separate_poles(self) -> list[WaveFamily]:
        unknowns, plain = self._stand_ins()
        return self._solve(unknowns, _laurent_images(self.ansatz, plain))


def _regular(ansatz: Ansatz) -> list[DiffPoly]:
    """What vanishes where the function degenerates: K, m, 1 − m or d²."""
    square, shape = ansatz.constants(ansatz.symbols.kk), ansatz.constants(ansatz.shape or 0)
    if ansatz.method in ELLIPTIC:
        return [square, shape, 1 - shape]
    return [square, 1 + shape * square]


def _laurent_images(ansatz: Ansatz, plain: Values) -> dict[str, DiffPoly]:
    """The coefficients of W^i H^j in Σ P_n (H + I W)^n + Q_n (H − I W)^n.

    H ± I W is k tanh(θ/2 ± I π/4), which has only one of the two poles.
    """
    symbols = ansatz.symbols
    small = imaginary_unit(next(iter(plain.values())).ring).ring
    ring = small.extend(parameters=[symbols.w, symbols.h])
    w, h, unit = ring(symbols.w), ring(symbols.h), imaginary_unit(ring)
    images = {}
    for terms in ansatz.terms.values():
        total = ring.sum(
            plain[name] * (h + (-1) ** j * unit * w) ** (i + j) for (i, j), name in terms.items()
        )
        total = remainder(total, symbols.h, h**2 + w**2 - ring(symbols.kk))
        for monomial, coefficient in collect(total, [symbols.w, symbols.h]).items():
            powers = dict(monomial)
            images[terms[powers.get(symbols.w, 0), powers.get(symbols.h, 0)]] = small(coefficient)
    return images


def _without_unit(value: DiffPoly) -> DiffPoly:
    parts = list(coefficients_in(value, "I").values())
    return parts[0] if len(parts) == 1 else value
