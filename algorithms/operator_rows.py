"""Euclid's algorithm on the rows of a matrix of differential operators."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from cas_core import DiffPoly, LimitError, gcd
from cas_core.operators import Operator


class Row(NamedTuple):
    """The linear differential equation Σ entries[j] γ_j = side."""

    entries: Sequence[Operator]
    side: DiffPoly

    @property
    def coefficients(self) -> list[DiffPoly]:
        """The coefficients of the entries."""
        return [c for entry in self.entries for c in entry.local if c]


def eliminated(rows: Sequence[Row], columns: int, most_terms: int | None = None) -> list[Row]:
    """The consequences of the rows that are free of the first ``columns`` unknowns.

    Their number falls short of that of the rows by the rank of those columns. The coefficients
    swell, and one with more than ``most_terms`` terms raises `LimitError`.
    """
    for j in range(columns):
        while len(active := [row for row in rows if row.entries[j]]) > 1:
            values = (c for row in active for c in (*row.coefficients, row.side))
            if most_terms and any(len(value) > most_terms for value in values):
                raise LimitError(f"an operator has a coefficient of over {most_terms:,} terms")
            pivot = min(active, key=lambda r: (r.entries[j].order, len(r.entries[j].local[-1])))
            rows = [r if r is pivot or not r.entries[j] else _lowered(r, pivot, j) for r in rows]
        rows = [row for row in rows if not row.entries[j]]
    return list(rows)


def _lowered(row: Row, pivot: Row, j: int) -> Row:
    """A combination of two rows whose j-th entry has a lower order than that of the first."""
    mine, theirs = row.entries[j], pivot.entries[j]
    ratio = mine.local[-1] / theirs.local[-1]
    gap = [ratio.ring.zero] * (mine.order - theirs.order)
    scale, step = ratio.denominator, Operator([*gap, ratio.numerator], variable=mine.variable)
    entries = [scale * a - step * b for a, b in zip(row.entries, pivot.entries, strict=True)]
    lowered = Row(entries, scale * row.side - step(pivot.side))
    parts = [c.numerator for c in lowered.coefficients]
    common = reduce(gcd, parts) if parts else scale.ring.one
    return Row([(1 / common) * entry for entry in entries], lowered.side / common)
