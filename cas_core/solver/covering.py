"""Dropping special cases that a more general formula covers, without losing a solution."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from ..polynomial import DiffPoly
from ..ring import Ring
from ..univariate import as_univariate
from .points import Point, Values, generic_points
from .problem import renamed
from .roots import all_roots
from .search import Case, Search
from .workspace import TooLargeError


def covering_points(search: Search, start: Case | None, stem: str) -> list[Point]:
    """Points whose formulas, each taken wherever it has no pole, give all solutions.

    Components are taken by falling dimension. Each is kept unless a kept formula covers it.
    Either way the part of it where that formula has a pole is searched again.
    """
    queue: list[tuple[int, int, Case, bool]] = []
    arrival = count()

    def enqueue(case: Case | None) -> None:
        for found in search.triangular_cases(case):
            solved = len(found.equations) + len(found.eliminated)
            heappush(queue, (solved, next(arrival), found, case is start))

    enqueue(start)
    kept: list[Point] = []
    while queue:
        solved, _, case, is_new = heappop(queue)
        # The cases of the first search are disjoint, so they cannot repeat a component.
        rivals = [old for old in kept if len(old.values) < solved or not is_new]
        try:
            points = generic_points(search.space, case, stem)
            covers = [next((old for old in rivals if _covers(old, p, stem)), p) for p in points]
            kept += [point for point, cover in zip(points, covers, strict=True) if cover is point]
            poles = dict.fromkeys(pole for cover in covers for pole in cover.poles)
            enqueue(_at_poles(search, case, list(poles)))
        except TooLargeError:
            search.undecided.append(case)
    return kept


def _at_poles(search: Search, case: Case, poles: list[DiffPoly]) -> Case | None:
    """The part of ``case`` where one of ``poles`` vanishes."""
    space = search.space
    product = tuple(factor for pole in poles for factor in space.factors(space.raw(pole)))
    for variable, equation in case.eliminated:
        images = [space.remainder(factor, equation, variable) for factor in product]
        if None in images:
            return case
        product = tuple(factor for image in images for factor in image or ())
    return search.case(case, (*case.equations, product))


def _covers(general: Point, special: Point, stem: str) -> bool:
    """Whether ``general``, for some choice of its roots, passes through ``special``."""
    own = {root.name for root in general.own_roots}
    ring = special.ring
    if any(map(special.at, general.relations)) or not all(map(special.at, general.poles)):
        return False
    algebraic = {}
    for name, value in general.values.items():
        if not own.isdisjoint(value.generators()):
            algebraic[name] = value
        elif special.at((general.ground(value) - general.ground(name)).numerator):
            return False
    if not algebraic:
        return True
    # The roots become indeterminates under new names: ``special`` may use the old ones.
    names = dict(zip(sorted(own), ring.fresh_names("root", len(own)), strict=True))
    template = ring.extend(parameters=names.values())
    relations = [
        (names[root.name], template(names[root.name]) ** root.degree - power)
        for root in general.own_roots
        for power in [renamed(general.ring.from_terms(root.power), names, template)]
    ]
    differences = [
        (renamed(value, names, template) - template(name)).numerator.substitute(special.values)
        for name, value in algebraic.items()
    ]
    return any(
        not any(difference.substitute(choice) for difference in differences)
        for choice in _choices(relations, special.values, template, stem)
    )


def _choices(
    relations: list[tuple[str, DiffPoly]], values: Values, ring: Ring, stem: str
) -> Iterator[Values]:
    """Every way to extend ``values`` by roots of the relations, one after the other."""
    if not relations:
        yield values
        return
    (name, relation), *rest = relations
    for root in all_roots(as_univariate(ring(relation).substitute(values), name), stem):
        yield from _choices(rest, {**values, name: root}, ring.join(root.ring), stem)
