"""What is left of an equation when formulas are put into it: exactly, or at a point."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from typing import Any, NamedTuple

from flint import acb, arb, fmpq

from cas_core import DiffPoly, Jet, LimitError, UnsupportedError, collect
from cas_core.transcendental.balls import evaluate, jets_at, precision
from cas_core.transcendental.exact import Tower
from cas_core.transcendental.quotients import Quotient
from cas_core.transcendental.sampling import Point
from cas_core.transcendental.steps import JACOBI, Step, Steps, needed

from ..equation import Equation

DIGITS = 100
"""How far a residual must cancel to count as zero in a numerical check."""

_LARGEST_COST = 20_000_000


class Sample(NamedTuple):
    """Balls for the size of one equation's residual at a point, and of its largest term."""

    size: Any
    scale: Any
    equation: int
    point: Point

    @property
    def is_nonzero(self) -> bool:
        """Whether the residual certainly does not vanish."""
        return bool(self.size > 0)

    @property
    def is_negligible(self) -> bool:
        """Whether the terms certainly cancel to `DIGITS` digits."""
        return bool(self.size * 10**DIGITS <= self.scale)


class Residuals:
    """The left sides of ``equation``, with ``fields`` and the ``values`` of parameters put in."""

    def __init__(
        self,
        equation: Equation,
        steps: Steps,
        fields: Mapping[str, Step],
        values: Mapping[str, Step],
    ) -> None:
        self.variables, self.fields = equation.variables, fields
        self.is_system = len(equation.expressions) > 1
        self._sides: list[list[tuple[Step, Any]]] = []
        for side in equation.expressions:
            terms = collect(side, [jet for jet in side.jets() if jet.field in fields]).items()
            self._sides.append(
                [(steps.with_values(steps.polynomial(c), values), m) for m, c in terms]
            )
        self._jets = list(dict.fromkeys(j for side in self._sides for _, m in side for j, _ in m))
        self._coefficients = [coefficient for side in self._sides for coefficient, _ in side]
        self.results = [*fields.values(), *self._coefficients]
        self._order = max((jet.order for jet in self._jets), default=0)
        parts = needed(self.results)
        for step in parts:
            if step.kind in JACOBI and step.operands[1].names.intersection(self.variables):
                raise UnsupportedError(f"the parameter m of {step.kind}(z, m) must be constant")
        directions = sum(
            prod(n + 1 for _, n in jet.derivatives[1:]) * (jet.order if jet.derivatives[1:] else 1)
            for jet in self._jets
        )
        self.cost = len(parts) * directions * (1 + self._order**2 // 16)
        """A measure of the work for one point, in operations on balls."""
        if self.cost > _LARGEST_COST:
            raise LimitError(
                "the formula is too long to differentiate as often as the equation asks"
            )
        # Numbers with many digits can agree to as many.
        digits = max(
            (step.value.height_bits() for step in parts if step.kind == "number"), default=0
        )
        self.bits = 512 + 2 * min(digits, 20_000)

    def at(self, point: Point, bits: int) -> list[Sample]:
        """Each residual at a point; nothing if the formulas cannot be evaluated there."""
        samples = []
        with precision(bits, self._order + 1):
            jets = jets_at(self.fields, self._jets, point)
            values = evaluate(needed(self._coefficients), point)
            for i, side in enumerate(self._sides):
                terms = [prod((jets[j] ** n for j, n in m), start=values[c]) for c, m in side]
                total = sum(terms, acb(0))
                if not total.is_finite():
                    return []
                scale = max((term.abs_lower() for term in terms), default=arb(0))
                size = arb(0, total.abs_upper()) if total.contains(0) else abs(total)
                samples.append(Sample(size, scale, i, point))
        return samples

    def vanish(self, signs: Mapping[str, fmpq] | None = None) -> list[DiffPoly] | None:
        """If the residuals provably vanish, what the proof takes to be positive; else None.

        Without ``signs`` a proof covers every branch of every root; see `Tower`.
        """
        try:
            tower = Tower(self.results, self.variables, signs)
            field, known = tower.field, {Jet(u): tower.values[s] for u, s in self.fields.items()}
            for side in self._sides:
                terms = [
                    [tower.values[c], *(field.power(_jet(tower, known, j), n) for j, n in m)]
                    for c, m in side
                ]
                if field.sum([field.product(term) for term in terms]).top:
                    return None
        except LimitError:
            return None
        return tower.positive


def _jet(tower: Tower, known: dict[Jet, Quotient], jet: Jet) -> Quotient:
    if jet not in known:
        variable = jet.derivatives[0][0]
        known[jet] = tower.derivative(_jet(tower, known, jet.shifted(variable, -1)), variable)
    return known[jet]
