"""The little linear algebra that the test needs, on small matrices over a ring."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from cas_core import DiffPoly, reduced_echelon_form

Matrix: TypeAlias = Sequence[Sequence[DiffPoly]]
Row: TypeAlias = dict[int, DiffPoly]


def determinant(matrix: Matrix) -> DiffPoly:
    """The determinant, by minors: it needs no division, and the matrices are sparse."""
    ring = matrix[0][0].ring
    minors = {0: ring.one}
    for row in matrix:
        larger: dict[int, DiffPoly] = {}
        for columns, minor in minors.items():
            for j, entry in enumerate(row):
                if entry and not columns >> j & 1:
                    part = -minor * entry if (columns >> j).bit_count() % 2 else minor * entry
                    key = columns | 1 << j
                    larger[key] = larger[key] + part if key in larger else part
        minors = larger
    return next(iter(minors.values()), ring.zero)


class Elimination(NamedTuple):
    """The solution of Q v + e = 0 for any e, as combinations of the entries of (v, e).

    ``solved`` gives each determined entry of v through the free ones and e. The system has a
    solution exactly if the combinations in ``conditions`` vanish.
    """

    solved: dict[int, Row]
    conditions: list[Row]

    @property
    def divisors(self) -> list[DiffPoly]:
        """What must not vanish for this to be the solution."""
        rows = (*self.solved.values(), *self.conditions)
        return [entry.denominator for row in rows for entry in row.values()]


def eliminate(matrix: Matrix) -> Elimination:
    """Solve the square system with this matrix."""
    size, one = len(matrix), matrix[0][0].ring.one
    rows = (
        {j: entry for j, entry in enumerate(row) if entry} | {size + i: one}
        for i, row in enumerate(matrix)
    )
    found = Elimination({}, [])
    for row in reduced_echelon_form(rows):
        if (pivot := min(row)) < size:
            found.solved[pivot] = {j: -entry for j, entry in row.items() if j != pivot}
        else:
            found.conditions.append(row)
    return found
