"""The polynomial conditions on parameters that a generic point satisfies."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from ..coefficients import collect, primitive_part
from ..jets import Monomial
from ..linear import nullspace
from ..polynomial import DiffPoly
from .points import Point


def conditions(point: Point, parameters: Sequence[str]) -> list[DiffPoly]:
    """For each solved parameter, its minimal polynomial given the later ones.

    They hold none of the point's own roots, so conjugate points have the same conditions.
    """
    ground = point.ground
    found = []
    # Monomials in the later parameters that span the field those generate.
    basis = [ground.one]
    for name in reversed(parameters):
        if name not in point.values:
            continue
        for degree in count(1):
            lower = [monomial * ground(name) ** k for k in range(degree) for monomial in basis]
            if relation := _relation(point, [*lower, ground(name) ** degree]):
                break
        found.append(primitive_part(relation))
        basis = lower
    return found[::-1]


def _relation(point: Point, monomials: list[DiffPoly]) -> DiffPoly:
    """The combination that vanishes at the point and holds the last monomial once, or zero."""
    ground, own = point.ground, [root.name for root in point.own_roots]
    rows: dict[Monomial, dict[int, DiffPoly]] = {}
    for column, monomial in enumerate(monomials):
        for key, entry in collect(point.at(monomial), own).items():
            rows.setdefault(key, {})[column] = ground(entry)
    for vector in nullspace(list(rows.values()), len(monomials), one=ground.one).basis:
        total = ground.sum(entry * monomials[column] for column, entry in vector.items())
        return total / vector[len(monomials) - 1]
    return ground.zero
