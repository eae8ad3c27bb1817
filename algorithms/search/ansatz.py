"""The general path: a linear combination of candidate monomials, and a sparse exact solve."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from cas_core import DiffPoly, Jet, Nullspace, Ring
from cas_core.coefficients import common_denominator
from cas_core.jets import Monomial
from cas_core.relations import tagged_relations
from cas_core.spans import Vector

LinearMap: TypeAlias = Callable[[Vector], Iterable[DiffPoly]]
DefectOver: TypeAlias = Callable[[Ring, Collection[Jet]], LinearMap]

Column: TypeAlias = tuple[int, Monomial]
"""A component, and a monomial in it."""

TAG = "~tag"
"""With TAG^(n + 1) as the n-th unknown, one evaluation gives a whole linear system.

No user can type this name, and it sorts after all others, where it costs least.
"""


def tagged_vector(ring: Ring, columns: Sequence[Column], width: int) -> Vector:
    """The general combination of the columns, in a ring that has the `TAG`."""
    terms: list[list[tuple[Monomial, int]]] = [[] for _ in range(width)]
    for n, (i, monomial) in enumerate(columns, 1):
        terms[i].append(((*monomial, (TAG, n)), 1))
    return tuple(map(ring.from_terms, terms))


def vector_with(
    ring: Ring, columns: Sequence[Column], width: int, coefficients: Mapping[int, DiffPoly]
) -> Vector:
    """The combination of the columns with these coefficients."""
    terms: list[list[DiffPoly]] = [[] for _ in range(width)]
    for n, coefficient in coefficients.items():
        i, monomial = columns[n]
        terms[i].append(ring.monomial(monomial) * coefficient)
    return tuple(map(ring.sum, terms))


class Basis(NamedTuple):
    """Vectors that span all solutions, wherever nothing in ``nonzero`` vanishes."""

    vectors: list[Vector]
    nonzero: tuple[DiffPoly, ...] = ()


class Ansatz:
    """Vectors whose i-th component is a combination of ``monomials[i]``.

    ``defect_over(ring, jets)`` gives the linear map that must vanish, ready to work in that ring
    on those jets. Parameters in ``split`` occur in the monomials, and so not in the coefficients.
    ``room`` names further jets that the map will meet.
    """

    def __init__(
        self,
        ring: Ring,
        monomials: Sequence[Sequence[Monomial]],
        defect_over: DefectOver,
        split: Collection[str] = (),
        room: Collection[Jet] = (),
    ) -> None:
        self.room = room
        self.ring, self.split, self.defect_over = ring, split, defect_over
        self.width = len(monomials)
        self.columns = [(i, m) for i, listed in enumerate(monomials) for m in listed]

    def relations(
        self, invertible: Callable[[DiffPoly], bool] | None = None
    ) -> Nullspace[DiffPoly]:
        """The coefficients that make the defect vanish. One pass through it builds the matrix."""
        if not self.columns:
            return Nullspace([], [], [])
        ring = self.ring.extend(parameters=[TAG])
        jets = {g for _, m in self.columns for g, _ in m if isinstance(g, Jet)}
        defect = self.defect_over(ring, jets)
        ring.reserve([*jets, *self.room])
        residuals = [ring.zero, *defect(tagged_vector(ring, self.columns, self.width))]
        found = tagged_relations(
            residuals, TAG, len(self.columns), split=self.split, invertible=invertible
        )

        def untagged(rows: list[dict[int, DiffPoly]]) -> list[dict[int, DiffPoly]]:
            return [{j: self.ring(entry) for j, entry in row.items()} for row in rows]

        pivots = [self.ring(pivot) for pivot in found.pivots]
        return Nullspace(untagged(found.basis), pivots, untagged(found.unsolved))

    def vector(self, coefficients: Mapping[int, DiffPoly]) -> Vector:
        """A multiple, without denominators, of the combination with these coefficients."""
        scale = common_denominator(coefficients.values(), self.ring.one)
        cleared = {j: coefficient * scale for j, coefficient in coefficients.items()}
        return vector_with(self.ring, self.columns, self.width, cleared)

    def solve(self) -> Basis:
        """All solutions, for generic parameters."""
        found = self.relations()
        return Basis([self.vector(row) for row in found.basis], tuple(found.pivots))
