"""The recursion for the Laurent coefficients of one balance.

At level k the equations read Q(k) u_k + E_k = 0, where E_k holds earlier coefficients only.
At a resonance Q(k) is singular: some of u_k are arbitrary, and E_k must satisfy as many
compatibility conditions.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from cas_core import DiffPoly, LimitError, VerificationError

from .balances import Balance
from .charts import Chart
from .matrices import Row, eliminate
from .series import Substitution

MAX_LEVEL = 100
_MAX_TERMS = 20_000


def arbitrary_names(balance: Balance, levels: Iterable[int]) -> Iterator[str]:
    """The names of the coefficients that may be arbitrary at these levels."""
    system = balance.system
    return (system.names.coefficient(u, k) for k in levels if k > 0 for u in system.fields)


class Expansion:
    """The series of a balance with integer exponents, in a chart, one level at a time.

    ``conditions`` lists the compatibility conditions that do not hold identically, by level.
    ``free`` names the arbitrary coefficients after the leading ones.
    ``divisors`` are the frozen values that the recursion has divided by.
    """

    def __init__(self, chart: Chart) -> None:
        self.chart, self.balance = chart, chart.balance
        self._powers = self.balance.powers or []
        self._series = Substitution(chart, self._powers)
        self.levels: list[Sequence[DiffPoly]] = []
        self.free: list[str] = []
        self.conditions: list[tuple[int, DiffPoly]] = []
        self.divisors: list[DiffPoly] = []
        self._accept(self._in_chart(map(chart.thaw, self.balance.leading)), {})

    def _in_chart(self, values: Iterable[DiffPoly]) -> list[DiffPoly]:
        return [self.chart.scaled(v, -power) for v, power in zip(values, self._powers, strict=True)]

    def _residuals(self) -> list[DiffPoly]:
        level = len(self.levels)
        return [self._series.residual(i, m + level) for i, m in enumerate(self.balance.orders)]

    def _combined(self, row: Row, values: Sequence[DiffPoly]) -> DiffPoly:
        parts = (self.chart.thaw(entry) * values[j] for j, entry in row.items())
        return self.chart.reduced(self.chart.ring.sum(parts))

    def reach(self, level: int, *, largest: int | None = None) -> None:
        """Go on to this level, or until a coefficient has more than ``largest`` terms."""
        while len(self.levels) <= level and (largest is None or self.size <= largest):
            self.advance()

    def advance(self) -> None:
        """Compute the coefficients of the next level."""
        chart, balance, level = self.chart, self.balance, len(self.levels)
        if self.size > _MAX_TERMS:
            raise LimitError(f"a coefficient at level {level - 1} has over {_MAX_TERMS:,} terms")
        solved, conditions = elimination = eliminate(balance.matrix_at(level))
        self.divisors += elimination.divisors
        values = [chart.ring.zero] * len(self._powers)
        for j, name in enumerate(arbitrary_names(balance, [level])):
            if j not in solved:
                self.free.append(name)
                values[j] = chart.scaled(chart.ring(name), self._powers[j])
        sources = list(map(chart.scaled, self._residuals(), balance.orders))
        known = [*values, *sources]
        for j, row in solved.items():
            values[j] = self._combined(row, known)
        left = {min(row) - len(values): self._combined(row, known) for row in conditions}
        self.conditions += ((level, condition) for condition in left.values() if condition)
        self._accept(self._in_chart(values), left)

    def _accept(self, coefficients: Sequence[DiffPoly], conditions: dict[int, DiffPoly]) -> None:
        """Substitute the new coefficients: nothing but the conditions may be left over."""
        self._series.set(len(self.levels), coefficients)
        for i, residual in enumerate(self._residuals()):
            if self.chart.scaled(residual, self.balance.orders[i]) != conditions.get(i, 0):
                raise VerificationError(f"the Laurent series fails at level {len(self.levels)}")
        self.levels.append(coefficients)

    @property
    def size(self) -> int:
        """The number of terms of the largest coefficient so far."""
        return max(len(coefficient) for level in self.levels for coefficient in level)
