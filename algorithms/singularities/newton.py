"""Which terms can dominate together: the cells of the Newton diagrams of a system.

If each field behaves like g**α_j, a term has the order Σ d_j α_j − n in g, where d_j is its
degree in field j and n its number of derivatives. This is an affine form in α. A cell is a
relatively open polyhedron of exponents on which the terms of lowest order stay the same.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from flint import fmpq

from cas_core import LimitError

Form: TypeAlias = tuple[fmpq, ...]
"""The coefficients of α_1, α_2, …, and last the constant."""

MAX_CELLS = 20_000


class Point(NamedTuple):
    """Terms of one order. They cancel unaided only where one of the forms in ``zeros`` vanishes.

    With ``zeros`` None, nothing is known about that.
    """

    order: Form
    zeros: tuple[Form, ...] | None


class Cell(NamedTuple):
    """The ``exponents``, as forms in those that stay free, where all of ``positive`` are > 0.

    ``faces`` lists the dominant points of each equation.
    """

    exponents: tuple[Form, ...]
    positive: frozenset[Form]
    faces: tuple[tuple[int, ...], ...] = ()

    @property
    def free(self) -> list[int]:
        """The fields whose exponents parametrize the cell."""
        return [j for j, form in enumerate(self.exponents) if form[j]]

    def restricted(self, form: Form) -> Form:
        """A form in all exponents, written in the free ones."""
        total = [*(fmpq(0) for _ in self.exponents), form[-1]]
        for scale, exponent in zip(form, self.exponents, strict=False):
            if scale:
                total = [a + scale * b for a, b in zip(total, exponent, strict=True)]
        return tuple(total)

    def where_positive(self, forms: Iterable[Form]) -> Cell | None:
        """The part on which all the forms are positive, if there is one."""
        added = _essential(map(self.restricted, forms))
        if added is None or not (added <= self.positive or feasible(self.positive | added)):
            return None
        return self._replace(positive=self.positive | added)

    def where_zero(self, form: Form) -> Cell | None:
        """The part on which the form vanishes, if there is one."""
        form = self.restricted(form)
        j = next((j for j, scale in enumerate(form[:-1]) if scale), None)
        if j is None:
            return None if form[-1] else self
        positive = _essential(_eliminated(other, form, j) for other in self.positive)
        if positive is None or not feasible(positive):
            return None
        return Cell(tuple(_eliminated(e, form, j) for e in self.exponents), positive, self.faces)


def affine(scales: Iterable[int], constant: int) -> Form:
    """The form Σ scales[j] α_j + constant."""
    return (*map(fmpq, scales), fmpq(constant))


def _eliminated(form: Form, pivot: Form, j: int) -> Form:
    ratio = form[j] / pivot[j]
    return tuple(a - ratio * b for a, b in zip(form, pivot, strict=True)) if ratio else form


def _essential(forms: Iterable[Form]) -> frozenset[Form] | None:
    """The strictest of each set of parallel forms, or None if a constant one is not positive."""
    least: dict[Form, fmpq] = {}
    for form in forms:
        if scale := next((abs(entry) for entry in form[:-1] if entry), None):
            *direction, constant = (entry / scale for entry in form)
            least[tuple(direction)] = min(constant, least.get(tuple(direction), constant))
        elif form[-1] <= 0:
            return None
    return frozenset((*direction, constant) for direction, constant in least.items())


def feasible(positive: Iterable[Form]) -> bool:
    """Whether all the forms are positive somewhere, by Fourier–Motzkin elimination."""
    forms = _essential(positive)
    while forms and len(forms) > 1:
        j = next(j for j, column in enumerate(zip(*forms, strict=True)) if any(column))
        above, below = [f for f in forms if f[j] > 0], [f for f in forms if f[j] < 0]
        combined = [_eliminated(low, high, j) for low in below for high in above]
        forms = _essential([*combined, *(form for form in forms if not form[j])])
    return forms is not None


def cells(diagrams: Sequence[Sequence[Point]], *, positive: Iterable[int] = ()) -> list[Cell]:
    """The cells on which the dominant terms of every equation may cancel.

    The fields numbered in ``positive`` must have positive exponents.
    """
    count = len(diagrams)
    axes = tuple(affine((int(i == j) for i in range(count)), 0) for j in range(count))
    found = [Cell(axes, frozenset(axes[j] for j in positive))]
    for points in diagrams:
        previous, found = found, []
        for cell in previous:
            found += _refined(cell, points)
            if len(found) > MAX_CELLS:
                raise LimitError(f"the system has more than {MAX_CELLS:,} candidate balances")
    return found


def _refined(cell: Cell, points: Sequence[Point]) -> Iterator[Cell]:
    """Split a cell by the dominant points of one more equation."""
    for first, point in enumerate(points):
        excess = [tuple(a - b for a, b in zip(p.order, point.order, strict=True)) for p in points]
        start = cell.where_positive(excess[:first])
        parts: list[tuple[Cell, tuple[int, ...]]] = [(start, (first,))] if start else []
        for other in range(first + 1, len(points)):
            parts = [
                (part, face)
                for whole, tied in parts
                for part, face in (
                    (whole.where_zero(excess[other]), (*tied, other)),
                    (whole.where_positive([excess[other]]), tied),
                )
                if part
            ]
        for part, face in parts:
            whole = part._replace(faces=(*part.faces, face))
            if len(face) > 1 or point.zeros is None:
                yield whole
            else:
                yield from filter(None, map(whole.where_zero, point.zeros))
