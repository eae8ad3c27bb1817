"""Sparse exact linear algebra over Q and over the constants of a ring.

The systems that undetermined coefficients give are very sparse and nearly triangular. Rows are
taken in the order that brings in the fewest new columns, and each solved column is kept as a
combination of the few columns still free, so there is next to no fill-in.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from typing import Generic, TypeVar

from flint import fmpq

from .polynomial import DiffPoly

Scalar = TypeVar("Scalar", fmpq, DiffPoly)

_SMALL_COUNTS = 4


@dataclass(frozen=True)
class Nullspace(Generic[Scalar]):
    """The solutions of a homogeneous linear system.

    ``basis`` holds sparse vectors. ``pivots`` are the non-rational entries that were divided
    by: the basis is valid and complete wherever none of them vanishes. ``unsolved`` are the
    rows that had no admissible pivot, as conditions on the multipliers of the basis vectors.
    """

    basis: list[dict[int, Scalar]]
    pivots: list[DiffPoly]
    unsolved: list[dict[int, Scalar]]


def add_multiple(target: dict[int, Scalar], scale: Scalar, source: Mapping[int, Scalar]) -> None:
    """target += scale·source, keeping only nonzero entries."""
    for column, entry in source.items():
        if column not in target:
            target[column] = scale * entry
        elif total := target[column] + scale * entry:
            target[column] = total
        else:
            del target[column]


class _Elimination(Generic[Scalar]):
    def __init__(self) -> None:
        self.solved: dict[int, dict[int, Scalar]] = {}
        self.zero: set[int] = set()
        self.users: dict[int, set[int]] = defaultdict(set)
        self.pivots: list[DiffPoly] = []

    def reduce(self, row: Mapping[int, Scalar]) -> dict[int, Scalar]:
        solved = self.solved
        # Most columns turn out to be zero, and a set difference passes over them at once.
        live = sorted(row.keys() - self.zero)
        reduced = {column: row[column] for column in live if column not in solved}
        for column in live:
            if value := solved.get(column):
                add_multiple(reduced, row[column], value)
        return reduced

    def solve_for(self, row: dict[int, Scalar], column: int) -> None:
        pivot = row.pop(column)
        if isinstance(pivot, DiffPoly) and _complexity(pivot):
            self.pivots.append(pivot)
        scale = -1 / pivot if row else pivot
        value = {other: entry * scale for other, entry in row.items()}
        changed = [column]
        for user in self.users.pop(column, ()):
            if column in self.solved[user]:
                add_multiple(self.solved[user], self.solved[user].pop(column), value)
                changed.append(user)
        self.solved[column] = value
        self.zero.update(other for other in changed if not self.solved[other])
        for other in value:
            self.users[other].update(changed)


def _sparsest_first(rows: Sequence[Mapping[int, Scalar]]) -> Iterable[Mapping[int, Scalar]]:
    """The rows, always taking next the one with the fewest columns not met so far."""
    holders: dict[int, list[int]] = defaultdict(list)
    for i, row in enumerate(rows):
        for column in row:
            holders[column].append(i)
    unmet = [len(row) for row in rows]
    # One queue for each small count, then all rows by their length.
    queues: list[deque[int]] = [deque() for _ in range(_SMALL_COUNTS)]
    by_length = sorted(range(len(rows)), key=unmet.__getitem__)
    for i in takewhile(lambda i: unmet[i] < _SMALL_COUNTS, by_length):
        queues[unmet[i]].append(i)
    queues.append(deque(by_length))
    while queue := next(filter(None, queues), None):
        i = queue.popleft()
        if unmet[i] < 0:
            continue
        new, unmet[i] = unmet[i], -1
        yield rows[i]
        for column in rows[i] if new else ():
            for j in holders.pop(column, ()):
                left = unmet[j] = unmet[j] - 1
                if 0 <= left < _SMALL_COUNTS:
                    queues[left].append(j)


def _complexity(entry: fmpq | DiffPoly) -> int:
    """0 for a rational number, 1 for another monomial, and above that the number of terms."""
    if isinstance(entry, fmpq):
        return 0
    _, raw, divisor = entry._data
    return 0 if divisor is None and raw.is_constant() else len(raw)


def nullspace(
    rows: Iterable[Mapping[int, Scalar]],
    columns: int,
    one: Scalar,
    invertible: Callable[[Scalar], bool] | None = None,
) -> Nullspace[Scalar]:
    """All x with Σ_j row[j] x_j = 0 for each row, where j runs over ``range(columns)``.

    Entries are nonzero FLINT rationals or nonzero ring elements, like ``one``. If
    ``invertible`` is given, only entries it accepts become pivots.

    >>> nullspace([{0: fmpq(1), 1: fmpq(-2)}], 2, fmpq(1)).basis
    [{1: 1, 0: 2}]
    """
    state: _Elimination[Scalar] = _Elimination()

    def attempt(row: Mapping[int, Scalar], worst: float) -> dict[int, Scalar]:
        """Use the row if it has a simple enough pivot, and return what is left of it."""
        if not (reduced := state.reduce(row)):
            return reduced
        choices = [
            (cost, len(state.users.get(column, ())), column)
            for column, entry in reduced.items()
            if (cost := _complexity(entry)) <= worst and (invertible is None or invertible(entry))
        ]
        if not choices:
            return reduced
        state.solve_for(reduced, min(choices)[2])
        return {}

    # Sums of parameters become pivots last: each one is an assumption the caller must state.
    waiting = [rest for row in _sparsest_first(list(rows)) if (rest := attempt(row, 1))]
    worst = 1.0
    while waiting:
        waiting.sort(key=lambda row: min(map(_complexity, row.values())))
        before, remaining = len(state.solved), []
        for row in waiting:
            if rest := attempt(row, worst if len(state.solved) == before else 1):
                remaining.append(rest)
        waiting = remaining
        stuck = len(state.solved) == before
        if stuck and worst > 1:
            break
        worst = float("inf") if stuck else 1
    free = [column for column in range(columns) if column not in state.solved]
    basis = {column: {column: one} for column in free}
    for column, value in state.solved.items():
        for source, entry in value.items():
            basis[source][column] = entry
    number = {column: k for k, column in enumerate(free)}
    unsolved = [{number[column]: entry for column, entry in row.items()} for row in waiting]
    return Nullspace(list(basis.values()), state.pivots, unsolved)


def reduced_echelon_form(rows: Iterable[Mapping[int, Scalar]]) -> list[dict[int, Scalar]]:
    """The canonical basis of the row space: each row leads with 1, in a column of its own.

    >>> reduced_echelon_form([{0: fmpq(2), 1: fmpq(4)}, {0: fmpq(1), 1: fmpq(3)}])
    [{0: 1}, {1: 1}]
    """
    leading: dict[int, dict[int, Scalar]] = {}
    for given in rows:
        row = dict(given)
        for column in [column for column in row if column in leading]:
            add_multiple(row, -row[column], leading[column])
        if row:
            column = min(row)
            scale = 1 / row[column]
            row = {other: entry * scale for other, entry in row.items()}
            for earlier in leading.values():
                if column in earlier:
                    add_multiple(earlier, -earlier[column], row)
            leading[column] = row
    return [leading[column] for column in sorted(leading)]
