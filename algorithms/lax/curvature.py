"""The first-order form Ψ_x = X Ψ, Ψ_t = T Ψ of a Lax pair."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeAlias

from cas_core import DiffPoly, VerificationError, total_derivative
from cas_core.operators import Operator

Row: TypeAlias = tuple[DiffPoly, ...]


def matrix_form(
    L: Operator, M: Operator, eigenvalue: DiffPoly, rate: Callable[[DiffPoly], DiffPoly]
) -> tuple[tuple[Row, ...], tuple[Row, ...]]:
    """X and T for Ψ = (ψ, ψ_x, …), where L ψ = λ ψ with a monic L, and ψ_t = M ψ.

    A row stands for its product with Ψ. Each row of T is the derivative of the one before, which
    is X_t − T_x + [X, T] = 0 in all rows but the last. The last is checked, with D_t = ``rate``.
    It is L_t + [L, M] modulo L − λ, and so vanishes for every λ exactly when that operator does.
    """
    zero, one, n = eigenvalue.ring.zero, eigenvalue.ring.one, L.order
    highest = (eigenvalue - L.local[0], *(-a for a in L.local[1:-1]))

    def derivative(row: Row) -> Row:
        entries = [zero, *row[:-1]]
        for j, entry in enumerate(row):
            if entry:
                entries[j] += total_derivative(entry, L.variable)
            if row[-1] and highest[j]:
                entries[j] += row[-1] * highest[j]
        return tuple(entries)

    powers = [*(tuple(one if i == j else zero for j in range(n)) for i in range(n)), highest]
    while len(powers) <= M.order:
        powers.append(derivative(powers[-1]))
    T = [_combined(M.local, powers, zero)]
    while len(T) < n:
        T.append(derivative(T[-1]))
    last = zip(highest, _combined(highest, T, zero), derivative(T[-1]), strict=True)
    if any(rate(entry) + product != derived for entry, product, derived in last):
        raise VerificationError(f"L = {L} and M = {M} are not a Lax pair")
    return tuple(powers[1 : n + 1]), tuple(T)


def _combined(factors: Sequence[DiffPoly], rows: Sequence[Row], zero: DiffPoly) -> Row:
    total = [zero] * len(rows[0])
    for factor, row in zip(factors, rows, strict=False):
        for j, entry in enumerate(row if factor else ()):
            if entry:
                total[j] = total[j] + factor * entry if total[j] else factor * entry
    return tuple(total)
