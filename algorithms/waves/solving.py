"""Solving the algebraic system of a method.

The functions of cosh and sech-tanh have two poles in a period, which tangles their equations.
Those are solved in coordinates that separate the leading coefficients.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from cas_core import DiffPoly, coefficients_in, collect, imaginary_unit
from cas_core.solver import solve

from .ansatz import Ansatz
from .families import Family, family_of
from .methods import ELLIPTIC, remainder

MAX_WORK = 3_000_000

Values = Mapping[str, DiffPoly]


class Coefficients:
    """The ``families`` of an ansatz at whose values ``wanted`` holds.

    They are all there are if ``complete``, wherever nothing in ``assumed`` vanishes.
    """

    def __init__(
        self,
        ansatz: Ansatz,
        classify: Sequence[str],
        allow_zero: bool,
        wanted: Callable[[Values], bool],
    ) -> None:
        self.ansatz, self.classify, self.wanted = ansatz, classify, wanted
        self.equations = ansatz.equations()
        self.nonzero = _nonzero(ansatz) + [ansatz.constants(n) for n in classify if not allow_zero]
        self.assumed: list[DiffPoly] = []
        self.complete = True
        strategy = {"cosh": self._with_scaled_powers, "sech-tanh": self._with_separate_poles}
        self.families = strategy.get(ansatz.method, self._directly)()

    def _solve(
        self,
        unknowns: Sequence[str],
        images: Values,
        zero: Sequence[DiffPoly] = (),
        nonzero: Sequence[DiffPoly] = (),
    ) -> list[Family]:
        """Solve for ``unknowns``, in terms of which ``images`` gives the coefficients."""
        found = solve(
            [*zero, *(_without_unit(e.substitute(images)) for e in self.equations)],
            unknowns,
            nonzero=[*self.nonzero, *nonzero],
            classify=self.classify,
            max_work=MAX_WORK,
        )
        self.assumed += found.nonzero
        self.complete &= not found.undecided
        names = [*self.ansatz.unknowns, *self.classify]
        families = []
        for branch in found.branches:
            values = {n: branch.apply(images.get(n, self.ansatz.constants(n))) for n in names}
            if self.wanted(values):
                free = (*branch.free, *(n for n in self.classify if n not in branch.values))
                families.append(family_of(values, free))
        return families

    def _directly(self) -> list[Family]:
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

    def _with_scaled_powers(self) -> list[Family]:
        """g W² has a double pole of fixed size, unless g = 0."""
        unknowns, plain = self._stand_ins()
        g = self.ansatz.constants(self.ansatz.symbols.g)
        images = {name: plain[name] * g ** (i // 2) for name, (i, _) in self.ansatz.powers.items()}
        general = self._solve(unknowns, images, nonzero=[g])
        return general + self._solve(self.ansatz.unknowns, {}, zero=[g])

    def _with_separate_poles(self) -> list[Family]:
        unknowns, plain = self._stand_ins()
        return self._solve(unknowns, _laurent_images(self.ansatz, plain))


def _nonzero(ansatz: Ansatz) -> list[DiffPoly]:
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
