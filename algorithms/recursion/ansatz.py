"""All invariant weakly non-local operators of one level, by undetermined coefficients.

The local part has every term of the right rank. The non-local part is Σ c a D_x⁻¹ b over the
symmetries and cosymmetries a and b, which solves the non-local part of the defining equation.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from math import floor

from cas_core import DiffPoly, Jet
from cas_core.jets import Monomial
from cas_core.operators import Operator, OperatorMatrix
from cas_core.spans import Vector

from ..scaling.candidates import require_few
from ..search.ansatz import TAG, tagged_vector, vector_with
from .invariance import RECURSION, Kind
from .spaces import Spaces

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
        total, low = self.level + 1, spaces.lowest_level(left)
        other_low = spaces.lowest_level(right)
        middle = (total + low - other_low) / 2
        for p in spaces.levels(low, total - other_low):
            # The cheaper factor comes first: where it is missing, the other is not needed.
            if p <= middle and not spaces.vectors(left, p):
                continue
            for b in spaces.vectors(right, total - p):
                if not self._is_multiple(b):
                    yield from ((a, b) for a in spaces.vectors(left, p))

    def _is_multiple(self, vector: Vector) -> bool:
        """Whether a weighted parameter α divides b: then a D_x⁻¹ b is α a D_x⁻¹ (b/α) again."""
        return not self.spaces.candidates.light and any(
            all(
                name in value.generators() and not value.substitute({name: 0})
                for value in vector
                if value
            )
            for name in self.spaces.scaled.weighted
        )

    def solve(self) -> list[OperatorMatrix]:
        """Operators that span the solutions."""
        spaces, pairs = self.spaces, list(self._nonlocal_terms())
        local, ring = self.local, spaces.ring
        if not (count := len(local) + len(pairs)):
            return []
        number = {place: n for n, place in enumerate(dict.fromkeys(term[:3] for term in local))}
        places, columns = list(number), [(number[term[:3]], term[3]) for term in local]
        tag = ring(TAG)
        tails = [(tag**n, *pair) for n, pair in enumerate(pairs, len(local) + 1)]
        general = self._operator(places, tagged_vector(ring, columns, len(places)), tails)
        defect = spaces.linearization.defect(general, self.kind)
        residuals = (c for row in defect for entry in row for c in entry.local)
        found = []
        for solution in spaces.solutions(residuals, count):
            multipliers = {n: c for n, c in solution.items() if n < len(local)}
            tails = [(c, *pairs[n - len(local)]) for n, c in solution.items() if n >= len(local)]
            coefficients = vector_with(ring, columns, len(places), multipliers)
            found.append(self._operator(places, coefficients, tails))
        return found

    def _operator(
        self,
        places: Sequence[tuple[int, int, int]],
        coefficients: Vector,
        tails: Sequence[tuple[DiffPoly, Vector, Vector]],
    ) -> OperatorMatrix:
        """The coefficients at their rows, columns and powers of D_x, plus each c a D_x⁻¹ b."""
        at, zero = dict(zip(places, coefficients, strict=True)), self.spaces.ring.zero
        orders = range(max((k for *_, k in places), default=-1) + 1)

        def entry(i: int, j: int) -> Operator:
            local = [at.get((i, j, k), zero) for k in orders]
            return Operator(local, [(c * a[i], b[j]) for c, a, b in tails], self.spaces.x)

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
