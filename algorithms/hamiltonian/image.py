"""Whether J γ = F can hold at all, for any γ, local or not.

A degenerate J has a row of differential operators with L J = 0, and then L F must vanish.
Euclid's algorithm on the rows of J finds every such L.
"""

from __future__ import annotations

from cas_core import DiffPoly, LimitError
from cas_core.operators import Operator, OperatorMatrix
from cas_core.spans import Vector

from ..operator_rows import Row, eliminated

_MOST_TERMS = 300


def image_obstructions(matrix: OperatorMatrix, flow: Vector) -> list[DiffPoly] | None:
    """The values L F that do not vanish, or None if the elimination grew too large."""
    if len(matrix) == 1 and matrix:
        return []
    rows = _local_rows(matrix, flow)
    try:
        left = eliminated(rows, len(rows[0].entries), _MOST_TERMS)
    except LimitError:
        return None
    return [row.side for row in left if row.side]


def _local_rows(matrix: OperatorMatrix, flow: Vector) -> list[Row]:
    """J γ = F with an unknown w for each D_x⁻¹ b γ_j, and the equation D_x w = b γ_j."""
    x, ring = matrix.variable, flow[0].ring
    zero = Operator((), variable=x)
    tails = (enumerate(row) for row in matrix)
    integrals = list({(j, b): None for row in tails for j, e in row for _, b in e.nonlocal_terms})
    rows = []
    for row, side in zip(matrix, flow, strict=True):
        factors = {(j, b): a for j, entry in enumerate(row) for a, b in entry.nonlocal_terms}
        local = [Operator(entry.local, variable=x) for entry in row]
        further = [Operator([factors.get(key, ring.zero)], variable=x) for key in integrals]
        rows.append(Row([*local, *further], side))
    for n, (j, b) in enumerate(integrals, len(matrix)):
        entries = {j: Operator([-b], variable=x), n: Operator([ring.zero, ring.one], variable=x)}
        rows.append(Row([entries.get(k, zero) for k in range(len(rows[0].entries))], ring.zero))
    return rows
