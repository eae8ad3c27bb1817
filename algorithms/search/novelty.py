"""What is new at a rank: the solutions modulo weighted parameters' multiples of lower ones."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from cas_core import combine, linear_relations
from cas_core.spans import Vector, echelon_basis


def new_vectors(
    solutions: Sequence[Vector], weighted: Collection[str], known: Sequence[Vector] = ()
) -> list[Vector]:
    """The canonical basis of all ``solutions`` of a rank, modulo the old ones and ``known``.

    A solution that a weighted parameter divides is that multiple of a solution of lower rank, so
    the old ones can be told without searching there.
    """
    old = list(known)
    for name in weighted:
        at_zero = [[entry.substitute({name: 0}) for entry in vector] for vector in solutions]
        old += [vector for vector, rest in zip(solutions, at_zero, strict=True) if not any(rest)]
        kept = [j for j, rest in enumerate(at_zero) if any(rest)]
        if len(kept) > 1:
            relations = linear_relations([at_zero[j] for j in kept], split=weighted)
            old += [combine(c, [solutions[j] for j in kept]) for c in relations.basis]
    return echelon_basis(solutions, split=weighted, modulo=old)
