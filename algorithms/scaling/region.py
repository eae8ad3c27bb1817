"""Exact linear equations and inequalities in a few unknowns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypeAlias

from flint import fmpq

from cas_core.linear import add_multiple

CONSTANT = -1
Form: TypeAlias = dict[int, fmpq]
"""An affine form: the nonzero coefficients of the unknowns, and of `CONSTANT`."""


def difference(first: Mapping[int, fmpq], second: Mapping[int, fmpq]) -> Form:
    """first − second."""
    result = dict(first)
    add_multiple(result, fmpq(-1), second)
    return result


def offset(unknown: int, value: fmpq | int = 0) -> Form:
    """unknown − value."""
    return {unknown: fmpq(1), CONSTANT: fmpq(-value)} if value else {unknown: fmpq(1)}


def _substituted(form: Form, solved: Mapping[int, Form]) -> Form:
    result = {unknown: number for unknown, number in form.items() if unknown not in solved}
    for unknown, number in form.items():
        if unknown in solved:
            add_multiple(result, number, solved[unknown])
    return result


class Region(NamedTuple):
    """A nonempty convex set: solved unknowns, and bounds (form, is strict) on the others."""

    solved: Mapping[int, Form] = {}
    bounds: tuple[tuple[Form, bool], ...] = ()

    def where(
        self,
        zero: Iterable[Form] = (),
        positive: Iterable[Form] = (),
        nonnegative: Iterable[Form] = (),
    ) -> Region | None:
        """The part on which the forms have these signs, or None if it is empty."""
        solved = dict(self.solved)
        for given in zero:
            if form := _substituted(given, solved):
                unknown = max(form)
                if unknown == CONSTANT:
                    return None
                scale = -1 / form.pop(unknown)
                new = {unknown: {other: number * scale for other, number in form.items()}}
                solved = {other: _substituted(value, new) for other, value in solved.items()} | new
        added = [*((form, True) for form in positive), *((form, False) for form in nonnegative)]
        bounds = []
        for given, strict in (*self.bounds, *added):
            form = _substituted(given, solved)
            if max(form, default=CONSTANT) != CONSTANT:
                bounds.append((form, strict))
            elif form[CONSTANT] < 0 if form else strict:
                return None
        return None if bounds and _contradictory(bounds) else Region(solved, tuple(bounds))

    def value(self, unknown: int) -> fmpq | None:
        """The value of an unknown, if the equations fix it."""
        form = self.solved.get(unknown)
        if form is None or max(form, default=CONSTANT) != CONSTANT:
            return None
        return form.get(CONSTANT, fmpq(0))

    def with_simplest(self, unknown: int) -> Region:
        """Fix an unknown at its simplest value, a positive one if possible (Stern–Brocot walk)."""
        sign = 1
        if not self.where(positive=[offset(unknown)]):
            if at_zero := self.where(zero=[offset(unknown)]):
                return at_zero
            sign = -1
        low, high = (0, 1), (1, 0)
        while True:
            middle = low[0] + high[0], low[1] + high[1]
            form = offset(unknown, sign * fmpq(*middle))
            if found := self.where(zero=[form]):
                return found
            if self.where(positive=[{i: sign * number for i, number in form.items()}]):
                low = middle
            else:
                high = middle


def _contradictory(bounds: list[tuple[Form, bool]]) -> bool:
    """Whether the bounds and 1 > 0 combine to 0 > 0 (Motzkin), by the simplex method."""
    columns = [*bounds, ({CONSTANT: fmpq(1)}, True)]
    unknowns = sorted({unknown for form, _ in columns for unknown in form})
    zero = fmpq(0)
    rows = [[*(form.get(unknown, zero) for form, _ in columns), zero] for unknown in unknowns]
    rows.append([*(fmpq(int(strict)) for _, strict in columns), fmpq(1)])
    # Artificial variables start in the basis, and ``excess`` is their sum. Bland's rule ends it.
    basis = list(range(-len(rows), 0))
    excess = [sum(column, zero) for column in zip(*rows, strict=True)]
    while excess[-1]:
        entering = next((j for j, number in enumerate(excess[:-1]) if number > 0), None)
        if entering is None:
            return False
        _, _, i = min(
            (row[-1] / row[entering], basis[i], i)
            for i, row in enumerate(rows)
            if row[entering] > 0
        )
        pivot = [number / rows[i][entering] for number in rows[i]]
        *rows, excess = (
            [a - row[entering] * b for a, b in zip(row, pivot, strict=True)]
            for row in (*rows, excess)
        )
        rows[i], basis[i] = pivot, entering
    return True
