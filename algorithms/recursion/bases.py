"""Operators as vectors over the constants: canonical bases and independence."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from cas_core import DiffPoly, Jet, Ring, collect, reduced_echelon_form
from cas_core.operators import OperatorMatrix
from cas_core.operators.laurent import Powers, laurent_terms


def _precedence(powers: Powers, ring: Ring) -> tuple[Any, ...]:
    """A sort key that is larger for a monomial in higher jets."""
    keys = (((1, ring.jet_key(g)) if isinstance(g, Jet) else (0, g), e) for g, e in powers)
    return tuple(sorted(keys, reverse=True))


def _terms(matrix: OperatorMatrix, ring: Ring) -> Iterator[tuple[tuple[Any, ...], DiffPoly]]:
    x = matrix.variable
    for i, row in enumerate(matrix):
        for j, entry in enumerate(row):
            for k, value in enumerate(entry.local):
                for powers, c in laurent_terms(value, x).items():
                    yield (k, -i, -j, _precedence(powers, ring)), c
            for a, b in entry.nonlocal_terms:
                right = [
                    (_precedence(powers, ring), d) for powers, d in laurent_terms(b, x).items()
                ]
                for powers, c in laurent_terms(a, x).items():
                    left = _precedence(powers, ring)
                    yield from (((-1, -i, -j, left, key), c * d) for key, d in right)


def _coordinates(matrix: OperatorMatrix, ring: Ring, split: Collection[str]) -> dict[Any, DiffPoly]:
    """The coefficient of each term. Terms of higher order have larger keys."""
    sums: dict[Any, DiffPoly] = {}
    for key, c in _terms(matrix, ring):
        sums[key] = sums[key] + c if key in sums else c
    return {
        (key, monomial): part
        for key, c in sums.items()
        for monomial, part in collect(c, split).items()
    }


def combination(terms: Iterable[tuple[DiffPoly, OperatorMatrix]]) -> OperatorMatrix:
    """Σ c A, of at least one term."""
    first, *others = (matrix if c == 1 else c * matrix for c, matrix in terms)
    return sum(others, first)


def new_operators(
    found: Sequence[OperatorMatrix],
    known: Sequence[OperatorMatrix],
    ring: Ring,
    split: Collection[str] = (),
) -> list[OperatorMatrix]:
    """The reduced echelon basis of ``found`` modulo ``known``, highest order first.

    The scalars are the constants without the parameters in ``split``.
    """
    if not found:
        return []
    operators = [*known, *found]
    vectors = [_coordinates(matrix, ring, split) for matrix in operators]
    keys = sorted({key for vector in vectors for key in vector}, reverse=True)
    column = {key: k for k, key in enumerate(keys)}
    rows = [{column[key]: c for key, c in vector.items()} for vector in vectors]
    taken = {min(row) for row in reduced_echelon_form(rows[: len(known)])}
    # Further columns keep track of which combination of the operators each row is.
    echelon = reduced_echelon_form({**row, len(keys) + n: ring.one} for n, row in enumerate(rows))
    return [
        combination((c, operators[k - len(keys)]) for k, c in row.items() if k >= len(keys))
        for row in echelon
        if min(row) < len(keys) and min(row) not in taken
    ]
