"""Generic points: the solutions of a triangular case as formulas in its free variables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

from ..algebraic import roots_needed
from ..coefficients import coefficients_in, factor
from ..polynomial import DiffPoly, common_ring
from ..ring import Ring, Root
from ..univariate import as_univariate
from .roots import all_roots
from .search import Case
from .workspace import Level, Workspace

Values = dict[str, DiffPoly]


class _Evaluation:
    """Substitution into polynomials of one ring. Polynomial values take a single FLINT call."""

    def __init__(self, source: Ring, target: Ring, values: Values) -> None:
        self.source, self.target = source.one._data[0], target.one._data[0]
        self.images = [self.target.gens[self.target.position[g]] for g in self.source.generators]
        self.fractions: Values = {}
        for name, value in values.items():
            self.add(name, value)

    def add(self, name: str, value: DiffPoly) -> None:
        """Give ``name`` a value in the target ring, in which no name with a value occurs."""
        _, raw, divisor = value._data
        if divisor is None:
            self.images[self.source.position[name]] = raw
        else:
            self.fractions[name] = value

    def __call__(self, polynomial: DiffPoly) -> DiffPoly:
        target, raw = self.target, polynomial._data[1]
        if raw.is_constant():
            return DiffPoly(target, target.adopt(raw, self.source))
        image = DiffPoly(target, target.reduce(raw.compose(*self.images, ctx=target.context)))
        return _substituted(image, self.fractions) if self.fractions else image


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

    @cached_property
    def at(self) -> _Evaluation:
        """The function that evaluates a polynomial of the ground ring here."""
        return _Evaluation(self.ground, self.ring, self.values)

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
        values, at = dict(point.values), point.at
        for variable, equation in reversed(case.eliminated):
            parts = equation.coefficients(variable)
            top, bottom = (at(space.element(parts.get(k, space.layout.zero))) for k in (0, 1))
            space.charge(_division_work(bottom))
            values[space.names[variable]] = value = -top / bottom
            at.add(space.names[variable], value)
        while _exchange(values, order, levels):
            pass
        ordered = {name: values[name] for name in order if name in values}
        found.append(Point(ordered, point.ring, space.ring, relations))
    return found


def _division_work(divisor: DiffPoly) -> int:
    """An estimate for inverting modulo relations, which swells if they hold parameters."""
    if not divisor.ring.roots:
        return 0
    roots = roots_needed(divisor)
    under = {generator for root in roots for monomial, _ in root.power for generator, _ in monomial}
    weight = 1 if under.isdisjoint(divisor.ring.parameters) else sum(len(r.power) for r in roots)
    degree = prod(root.degree for root in roots)
    return degree ** (2 if weight == 1 else 4) * len(divisor) * weight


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
