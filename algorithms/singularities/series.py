"""Laurent series in g whose coefficients are computed on demand, and once.

A series keeps its order apart: ``series[k]`` multiplies g**(order + k). The recursion tries a
level with zeros first, so each series can ``forget`` its newest coefficient.
"""

from __future__ import annotations

from collections.abc import Sequence

from cas_core import DiffPoly, Jet

from .charts import Chart
from .system import Term


class Series:
    """A series given by its coefficients so far. Subclasses compute theirs."""

    def __init__(self, chart: Chart, order: int) -> None:
        self.chart, self.order = chart, order
        self.known: list[DiffPoly] = []

    def __getitem__(self, level: int) -> DiffPoly:
        while len(self.known) <= level:
            self.known.append(self._coefficient(len(self.known)))
        return self.known[level]

    def _coefficient(self, level: int) -> DiffPoly:
        return self.chart.ring.zero

    def forget(self, level: int) -> None:
        """Drop the coefficients from this level on."""
        del self.known[level:]


class _Taylor(Series):
    """A coefficient of the equation, about the manifold."""

    def __init__(self, chart: Chart, value: DiffPoly) -> None:
        super().__init__(chart, 0)
        self.known.append(chart.ring(value))

    def _coefficient(self, level: int) -> DiffPoly:
        previous = self.known[level - 1]
        return self.chart.across(previous) / level if previous else previous


class _Derivative(Series):
    """D Σ c_k g**(α + k) = Σ ((α + k) c_k Dg + D c_(k−1)) g**(α + k − 1)."""

    def __init__(self, source: Series, variable: str) -> None:
        self.source, self.variable, self.normal = source, variable, source.chart.normal(variable)
        super().__init__(source.chart, source.order - (self.normal is not None))
        self._earlier: dict[int, DiffPoly] = {}

    def _coefficient(self, level: int) -> DiffPoly:
        chart, source = self.chart, self.source
        if self.normal is None:
            return chart.derivative(source[level], self.variable)
        value = source[level] and source[level] * (source.order + level)
        if not chart.varies_with(self.variable):
            return value
        if level not in self._earlier:
            previous = source[level - 1] if level else chart.ring.zero
            self._earlier[level] = chart.derivative(previous, self.variable)
        earlier = self._earlier[level]
        return value * self.normal + earlier if value else earlier


class _Product(Series):
    def __init__(self, left: Series, right: Series) -> None:
        super().__init__(left.chart, left.order + right.order)
        self.left, self.right = left, right
        self._inner: dict[int, DiffPoly] = {}

    def _coefficient(self, level: int) -> DiffPoly:
        if level not in self._inner:
            self._inner[level] = self._convolution(level, range(1, level))
        return self.chart.reduced(self._inner[level] + self._convolution(level, {0, level}))

    def _convolution(self, level: int, places: range | set[int]) -> DiffPoly:
        pairs = ((self.left[k], self.right[level - k]) for k in places)
        return self.chart.ring.sum(a * b for a, b in pairs if a and b)


class Substitution:
    """The equations of a chart, with a series in place of each field."""

    def __init__(self, chart: Chart, powers: Sequence[int]) -> None:
        self.chart = chart
        self.fields = [Series(chart, power) for power in powers]
        self._products: dict[tuple[Jet, ...], Series] = {
            (Jet(name),): series
            for name, series in zip(chart.balance.system.fields, self.fields, strict=True)
        }
        self._terms = [[self._term(term) for term in terms] for terms in chart.terms]

    def _term(self, term: Term) -> tuple[Series, Series]:
        product = (
            self._product(term.jets[::-1])
            if term.jets
            else _Taylor(self.chart, self.chart.ring.one)
        )
        return _Taylor(self.chart, term.coefficient), product

    def _product(self, jets: tuple[Jet, ...]) -> Series:
        if jets not in self._products:
            if len(jets) > 1:
                half = len(jets) // 2 if len(jets) > 8 else len(jets) - 1
                found: Series = _Product(self._product(jets[:half]), self._product(jets[half:]))
            else:
                variable = jets[0].derivatives[0][0]
                found = _Derivative(self._product((jets[0].shifted(variable, -1),)), variable)
            self._products[jets] = found
        return self._products[jets]

    def set(self, level: int, coefficients: Sequence[DiffPoly]) -> None:
        """Give the fields their newest coefficients."""
        for series in self._products.values():
            series.forget(level)
        for series, coefficient in zip(self.fields, coefficients, strict=True):
            series.known.append(coefficient)

    def residual(self, equation: int, power: int) -> DiffPoly:
        """The coefficient of g**power in one equation. Coefficients not yet set count as 0."""
        parts = []
        for coefficient, product in self._terms[equation]:
            level = power - product.order
            for k in range(level + 1):
                if not coefficient[k]:
                    break
                if factor := product[level - k]:
                    parts.append(coefficient[k] * factor)
        return self.chart.ring.sum(parts)
