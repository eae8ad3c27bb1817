"""The resonances of a balance: the roots of det Q(r)."""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import prod

from cas_core import DiffPoly, adjoin_root, factor
from cas_core.univariate import as_univariate

from .balances import Balance
from .charts import Chart


class Resonances:
    """The ``rational`` roots, in order and with repeats, and the ``factors`` that hold the rest."""

    def __init__(self, balance: Balance) -> None:
        self.balance, self.name = balance, balance.system.names.resonance
        self.rational: list[Fraction] = []
        self.factors: list[DiffPoly] = []
        self.top = as_univariate(balance.determinant, self.name)[-1]
        for base, count in factor(balance.determinant.numerator)[1]:
            low, *higher = as_univariate(base, self.name)
            if len(higher) == 1 and (root := (-low / higher[0]).as_fraction()) is not None:
                self.rational += [root] * count
            elif higher:
                self.factors += [base] * count
        self.rational.sort()
        self.integer = Counter(int(root) for root in self.rational if root.denominator == 1)

    @property
    def are_integers(self) -> bool:
        """Whether every resonance is an integer."""
        return not self.factors and self.integer.total() == len(self.rational)

    @property
    def last(self) -> int:
        """The highest integer resonance, or 0."""
        return max([0, *self.integer])

    @property
    def negative(self) -> list[int]:
        """The negative integer resonances, besides the −1 that stands for the manifold."""
        return [r for r in (self.integer - Counter([-1])).elements() if r < 0]

    @property
    def rest(self) -> list[DiffPoly]:
        """The coefficients of the monic polynomial whose roots are not rational."""
        product = prod(self.factors, start=self.balance.frozen.ring.one)
        coefficients = as_univariate(product, self.name)
        return [coefficient / coefficients[-1] for coefficient in coefficients]

    def written(self, chart: Chart) -> tuple[list[DiffPoly], list[DiffPoly]]:
        """All resonances, and the polynomials in r of those that have only a name."""
        values, named = [chart.ring(root) for root in self.rational], 0
        polynomials = []
        for base in self.factors:
            coefficients = [chart.shown(chart.thaw(c)) for c in as_univariate(base, self.name)]
            degree = len(coefficients) - 1
            if degree == 1:
                values.append(-coefficients[0] / coefficients[1])
            elif degree == 2 and not self.balance.frozen.varies(base):
                root = adjoin_root(coefficients)
                values += sorted([-coefficients[1] / coefficients[2] - root, root], key=str)
            else:
                names = [f"{chart.names.resonance_stem}{named + k + 1}" for k in range(degree)]
                ring, named = chart.ring.extend(parameters=[self.name, *names]), named + degree
                values += map(ring, names)
                parts = (c * ring(self.name) ** k for k, c in enumerate(coefficients))
                polynomials.append(ring.sum(parts).numerator)
        return values, polynomials
