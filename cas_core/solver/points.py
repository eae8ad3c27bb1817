"""Generic points: the solutions of a triangular case as formulas in its free variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..algebraic import roots_needed
from ..coefficients import coefficients_in, factor
from ..polynomial import DiffPoly, common_ring
from ..ring import Ring, Root
from .search import Case
from .roots import all_roots
from ..univariate import as_univariate
from .workspace import Level, Workspace

Values = dict[str, DiffPoly]


@dataclass(frozen=True)
class Point:
    """The solved variables of an irreducible set, as elements of ``ring``.

    ``ground`` is the ring of the equations; further roots belong to this point. ``relations``
    are the equations of the case it came from.
    """

    values: Values
    ring: Ring
    ground: Ring
    relations: tuple[DiffPoly, ...] = ()

    def at(self, value: DiffPoly) -> DiffPoly:
        """A polynomial of the ground ring, evaluated here."""
        return _substituted(self.ring(value), self.values)

    @cached_property
    def poles(self) -> list[DiffPoly]:
        """The irreducible factors of the denominators, in the ground ring."""
        denominators = dict.fromkeys(value.denominator for value in self.values.values())
        found = (base for below in denominators if below != 1 for base, _ in factor(below)[1])
        return [self.ground(base) for base in dict.fromkeys(found)]

    @cached_property
    def own_roots(self) -> list[Root]:
        """The roots in the values that the equations do not have."""
        used = {root for value in self.values.values() for root in roots_needed(value)}
        return [root for root in self.ring.roots if root in used and root not in self.ground.roots]


def generic_points(space: Workspace, case: Case, stem: str) -> list[Point]:
    """One point for each irreducible component of a triangular case."""
    points = [Point({}, space.ring, space.ring)]
    for (equation,) in sorted(case.equations, key=lambda e: -space.rank[e[0].leader]):
        name, polynomial = space.names[equation.leader], space.element(equation.raw)
        degree = equation.degrees[equation.leader]
        points = [new for old in points for new in _extensions(old, polynomial, name, degree, stem)]
    order = [space.names[variable] for variable in space.variables]
    levels = {space.names[variable]: level for variable, level in space.level.items()}
    relations = tuple(space.element(equation.raw) for equation in case.triangular_set())
    found = []
    for point in points:
        if point.values and not all(point.at(space.element(f.raw)) for f in case.nonzero):
            continue
        values = dict(point.values)
        for variable, equation in reversed(case.eliminated):
            parts = equation.coefficients(variable)
            top = point.ring(space.element(-parts.get(0, space.layout.zero)))
            bottom = point.ring(space.element(parts[1]))
            values[space.names[variable]] = _substituted(top, values) / _substituted(bottom, values)
        while _exchange(values, order, levels):
            pass
        ordered = {name: values[name] for name in order if name in values}
        found.append(Point(ordered, point.ring, space.ring, relations))
    return found


def _substituted(value: DiffPoly, values: Values) -> DiffPoly:
    return value.substitute({g: values[g] for g in value.generators() if g in values})


def _extensions(
    point: Point, polynomial: DiffPoly, name: str, degree: int, stem: str
) -> Iterator[Point]:
    coefficients = as_univariate(point.at(polynomial), name)
    # A vanishing initial contradicts the assumptions of the case.
    for root in all_roots(coefficients, stem) if len(coefficients) > degree else ():
        ring = common_ring([point.ring.one, root])
        values = {key: ring(value) for key, value in (*point.values.items(), (name, root))}
        yield Point(values, ring, point.ground)


def _exchange(values: Values, order: Sequence[str], levels: dict[str, Level]) -> bool:
    """Free one solved variable in favour of an earlier one, if that needs no new root."""
    under_roots = {
        generator
        for value in values.values()
        if value.ring.roots
        for root in roots_needed(value)
        for monomial, _ in root.power
        for generator, _ in monomial
    }
    for i, late in reversed(list(enumerate(order))):
        if (value := values.get(late)) is None or value.as_fraction() is not None:
            continue
        used = set(value.generators()) - under_roots
        for early in order[:i]:
            if early not in used or levels[early] != levels[late]:
                continue
            relation = (value.ring(late) - value).numerator
            if relation.degree(early) == 1:
                parts = coefficients_in(relation, early)
                image = {early: -parts.get(0, value.ring.zero) / parts[1]}
                del values[late]
                values.update({name: _substituted(old, image) for name, old in values.items()})
                values.update(image)
                return True
    return False
