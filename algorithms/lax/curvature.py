"""The first-order form Ψ_x = X Ψ, Ψ_t = T Ψ of a Lax pair, and its compatibility condition."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from cas_core import DiffPoly, total_derivative
from cas_core.operators import Operator

Matrix: TypeAlias = tuple[tuple[DiffPoly, ...], ...]


def matrix_form(L: Operator, M: Operator, eigenvalue: DiffPoly) -> tuple[Matrix, Matrix]:
    """X and T for Ψ = (ψ, ψ_x, …), where L ψ = λ ψ with a monic L, and ψ_t = M ψ."""
    ring, n = eigenvalue.ring, L.order
    highest = [-ring(a) for a in L.local[:-1]]
    highest[0] += eigenvalue

    def derivative(row: Sequence[DiffPoly]) -> tuple[DiffPoly, ...]:
        """D_x of row·Ψ, as another row."""
        return tuple(
            total_derivative(entry, L.variable) + before + row[-1] * reduced
            for entry, before, reduced in zip(row, (ring.zero, *row), highest, strict=False)
        )

    powers = [tuple(ring(int(i == j)) for j in range(n)) for i in range(n)]
    powers.append(tuple(highest))
    while len(powers) <= M.order:
        powers.append(derivative(powers[-1]))
    terms = [(ring(c), row) for c, row in zip(M.local, powers, strict=False) if c]
    rows = [tuple(ring.sum(c * row[j] for c, row in terms) for j in range(n))]
    while len(rows) < n:
        rows.append(derivative(rows[-1]))
    return tuple(powers[1 : n + 1]), tuple(rows)


def curvature(
    X: Matrix, T: Matrix, x: str, time_derivative: Callable[[DiffPoly], DiffPoly]
) -> Matrix:
    """X_t − T_x + X T − T X."""
    size = range(len(X))

    def entry(i: int, j: int) -> DiffPoly:
        total = time_derivative(X[i][j]) - total_derivative(T[i][j], x)
        for k in size:
            if X[i][k]:
                total += X[i][k] * T[k][j]
            if X[k][j]:
                total -= T[i][k] * X[k][j]
        return total

    return tuple(tuple(entry(i, j) for j in size) for i in size)
