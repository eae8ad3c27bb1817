"""Whether a Lax pair says anything about its equation."""

from __future__ import annotations

from collections.abc import Sequence

from cas_core import DiffPoly
from cas_core.operators import Operator, frechet_operator

from ..operator_rows import Row, eliminated
from .gauge import shifted
from .gelfand_dickey import monic

CONSTANT = "L is a gauge transform of an operator with constant coefficients"
TRANSLATION = "M only translates in x"
PARTIAL = "L depends on too few of the fields for its Lax equation to give the whole system"


def degeneracy(L: Operator, M: Operator, fields: Sequence[str]) -> str | None:
    """Why a Lax pair with a monic L is degenerate, or None if it is genuine.

    The gauge in which L has no term in D^(n−1) is unique, so L is gauge equivalent to a constant
    operator exactly when its coefficients a_i are constant there. The Lax equation is
    a_i′[u_t − F] = 0, and gives u_t = F only if the Fréchet derivative a′ has full column rank.
    """
    L = shifted(L, L.local[-2] / -L.order) if L.order > 0 and L.local[-2] else L
    if not any(jet.field in fields for a in L.local for jet in a.jets()):
        return CONSTANT
    if M.order <= 1 and all(c.is_constant() for c in M.local[1:]):
        return TRANSLATION
    if len(fields) > 1 and not _determines(L, fields):
        return PARTIAL
    return None


def _determines(L: Operator, fields: Sequence[str]) -> bool:
    """Whether a′ has full column rank, over the quotient field of the differential operators."""
    zero, last = L.local[0].ring.zero, len(fields) - 1
    rows = [Row(entries, zero) for entries in frechet_operator(L.local, fields, L.variable)]
    # The last column needs only one entry, and eliminating it would cost the most.
    left = eliminated(rows, last)
    return len(rows) - len(left) == last and any(row.entries[last] for row in left)


def is_composite(lower: Sequence[DiffPoly], x: str) -> bool:
    """Whether the `monic` L with these coefficients is a polynomial in an operator of lower order.

    Up to a constant, such an operator is the approximate root of L, and it commutes with L.
    """
    L, n = monic(lower, x), len(lower) + 1
    return any(not L.commutator(_approximate_root(L, d)) for d in range(2, n) if n % d == 0)


def _approximate_root(L: Operator, order: int) -> Operator:
    """The monic R of this order whose power agrees with L in its ``order`` + 1 highest terms."""
    ring, times = L.local[0].ring, L.order // order
    root = Operator([*[ring.zero] * order, ring.one], variable=L.variable)
    for j in range(order - 2, -1, -1):
        place = L.order - order + j
        gap = L.local[place] - (root**times).local[place]
        root += Operator([*[ring.zero] * j, gap / times], variable=L.variable)
    return root
