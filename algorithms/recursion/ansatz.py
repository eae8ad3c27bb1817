"""All invariant weakly non-local operators of one level, by undetermined coefficients.

The local part has every term of the right rank. The non-local part is Σ c a D_x⁻¹ b over the
symmetries and cosymmetries a and b, which solves the non-local part of the defining equation.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from math import floor

from cas_core import DiffPoly, Jet
from cas_core.jets import Monomial
from cas_core.operators import Operator, OperatorMatrix
from cas_core.spans import Vector

from ..scaling.candidates import require_few
from .invariance import RECURSION, Kind
from .spaces import TAG, Spaces

# A default search ends before the level at which its local terms would pass this number in all.
DEFAULT_TERMS = 2500
# What setting up one level costs, in terms. It ends a search through finely spaced levels.
_OVERHEAD = 10


class Ansatz:
    """The operators that raise the level of what they act on by ``level``."""

    def __init__(self, spaces: Spaces, kind: Kind, level: Fraction) -> None:
        self.spaces, self.kind, self.level = spaces, kind, level

    def _places(self) -> Iterator[tuple[int, int, int, Fraction]]:
        """Row, column and power of D_x, with the rank of the coefficient there."""
        for i, row_weight in enumerate(self.spaces.weights):
            for j, column_weight in enumerate(self.spaces.weights):
                rank = self.level + self.kind.target * row_weight - self.kind.source * column_weight
                orders = range(floor(rank - self.spaces.lowest_rank) + 1)
                yield from ((i, j, k, rank - k) for k in orders)

    @cached_property
    def size(self) -> int:
        """The number of local terms, counted without listing them, if it is within the limit."""
        candidates, count = self.spaces.candidates, 0
        for *_, rank in self._places():
            count += candidates.count(rank)
            require_few(count, candidates.max_terms, "the operator")
        return count

    @cached_property
    def local(self) -> list[tuple[int, int, int, Monomial]]:
        """Row, column, power of D_x and monomial of each local term."""
        places = self._places() if self.size else ()
        terms = [(i, j, k, m) for i, j, k, rank in places for m in self.spaces.monomials(rank)]
        if self.kind != RECURSION:
            return terms
        # Without a constant in its first entry, a solution is no multiple of the identity.
        return [
            term for term in terms if any(term[:3]) or any(isinstance(g, Jet) for g, _ in term[3])
        ]

    def _nonlocal_terms(self) -> Iterator[tuple[Vector, Vector]]:
        spaces, left, right = self.spaces, self.kind.target, self.kind.source.dual
        total, lowest = self.level + 1, spaces.lowest_level
        for p in spaces.levels(lowest(left), total - lowest(right)):
            # The cheaper factor comes first: where it is missing, the other is not needed.
            sides = [(left, p), (right, total - p)]
            sides.sort(key=lambda side: side[1] - lowest(side[0]))
            if spaces.vectors(*sides[0]):
                columns, rows = spaces.vectors(left, p), spaces.vectors(right, total - p)
                yield from ((a, b) for b in rows for a in columns)

    def solve(self) -> list[OperatorMatrix]:
        """Operators that span the solutions."""
        spaces, pairs = self.spaces, list(self._nonlocal_terms())
        count = len(self.local) + len(pairs)
        if not count:
            return []
        tag = spaces.ring(TAG)
        general = self._operator({n: tag ** (n + 1) for n in range(count)}, pairs)
        defect = spaces.linearization.defect(general, self.kind)
        residuals = (c for row in defect for entry in row for c in entry.local)
        return [self._operator(solution, pairs) for solution in spaces.solutions(residuals, count)]

    def _operator(
        self, multipliers: Mapping[int, DiffPoly], pairs: list[tuple[Vector, Vector]]
    ) -> OperatorMatrix:
        ring = self.spaces.ring
        summands: dict[tuple[int, int], dict[int, list[DiffPoly]]] = defaultdict(dict)
        terms = []
        for n, c in multipliers.items():
            if n < len(self.local):
                i, j, k, monomial = self.local[n]
                summands[i, j].setdefault(k, []).append(c * ring.monomial(monomial))
            else:
                a, b = pairs[n - len(self.local)]
                terms.append(([c * value for value in a], b))

        def entry(i: int, j: int) -> Operator:
            orders = range(max(summands[i, j], default=-1) + 1)
            local = [ring.sum(summands[i, j].get(k, ())) for k in orders]
            return Operator(local, [(a[i], b[j]) for a, b in terms], self.spaces.x)

        indices = range(len(self.spaces.fields))
        return OperatorMatrix([entry(i, j) for j in indices] for i in indices)


def ansatzes(
    spaces: Spaces, kind: Kind, low: Fraction, high: Fraction, *, every: bool
) -> Iterator[Ansatz]:
    """The levels from ``low`` to ``high``: ``every`` one, or those a default search affords."""
    if every:
        # A search that would end past the limit is refused before it starts.
        _ = Ansatz(spaces, kind, high // spaces.step * spaces.step).size
    spent = 0
    for ansatz in (Ansatz(spaces, kind, level) for level in spaces.levels(low, high)):
        if not every and spent and spent + ansatz.size > DEFAULT_TERMS:
            return
        spent += ansatz.size and ansatz.size + _OVERHEAD
        yield ansatz
