"""The entry point: from equations to checked branches in canonical order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

from ..algebraic import roots_needed
from ..coefficients import nonzero_factors
from ..errors import InputError, VerificationError
from ..polynomial import DiffPoly, common_ring
from ..ring import Ring
from .conditions import conditions
from .covering import covering_points
from .points import Point
from .results import Branch, Solutions, Undecided
from .search import Case, Search
from .workspace import Product, TooLargeError, Workspace

MAX_WORK = 50_000_000


def solve(
    equations: Iterable[DiffPoly],
    unknowns: Sequence[str],
    *,
    nonzero: Iterable[DiffPoly] = (),
    classify: Sequence[str] = (),
    max_work: int = MAX_WORK,
) -> Solutions:
    """All complex values of ``unknowns`` at which the equations vanish and ``nonzero`` does not.

    Earlier unknowns are solved for first, and later ones stay free where there is a choice.
    The parameters in ``classify`` may be constrained too, and each branch states its conditions
    on them. All other parameters are generic. Cases that ``max_work``, a count of elementary
    steps, does not suffice for are returned as undecided.

    >>> ring = Ring(parameters=["a", "k", "beta"])
    >>> a, k, beta = map(ring, ["a", "k", "beta"])
    >>> for branch in solve([a * (beta * a**2 + 6 * k**2)], ["a", "k"], nonzero=[a]).branches:
    ...     print(branch.values, branch.free, branch.nonzero)
    {'a': sqrt(-6*beta)*k/beta} ('k',) (beta, k)
    {'a': -sqrt(-6*beta)*k/beta} ('k',) (beta, k)
    """
    equations, nonzero = list(equations), list(nonzero)
    given = [*equations, *nonzero]
    ring = _ring_of(given, [*unknowns, *classify])
    if not all(nonzero):
        return Solutions((), (), ())
    used = {generator for value in given for generator in value.generators()}
    roots = {root for value in given if ring.roots for root in roots_needed(ring(value))}
    used.update(g for root in roots for monomial, _ in root.power for g, _ in monomial)
    small = Ring(
        parameters=[*unknowns, *classify, *used.intersection(ring.parameters)],
        roots=[root for root in ring.roots if root in roots],
    )
    equations = [small(equation) for equation in equations if equation]
    nonzero = [small(value) for value in nonzero]
    nonzero += dict.fromkeys(v.denominator for v in (*equations, *nonzero) if v.denominator != 1)
    space = Workspace(small, dict.fromkeys(unknowns, 0) | dict.fromkeys(classify, 1), max_work)
    search = Search(space)
    try:
        start = search.case(
            sorted((space.factors(space.raw(e)) for e in equations), key=_canonical),
            [factor for value in nonzero for factor in space.factors(space.raw(value))],
        )
    except TooLargeError:
        case = Undecided(tuple(map(ring, equations)), tuple(map(ring, nonzero)))
        return Solutions((), (case,), ())
    points = covering_points(search, start, _root_stem(ring))
    for point in points:
        if any(point.at(e.numerator) for e in equations):
            raise VerificationError(f"{point.values} does not solve the system")
    branches = [_branch(point, ring, unknowns, classify, nonzero) for point in points]
    assumed = nonzero_factors(space.element(factor.raw) for factor in search.assumed)
    return Solutions(
        tuple(sorted(branches, key=_generality)),
        tuple(_undecided(space, case, ring) for case in search.undecided),
        tuple(map(ring, assumed)),
    )


def _canonical(product: Product) -> list[tuple[int, str]]:
    return [(factor.size, factor.raw.str()) for factor in product]


def _ring_of(values: list[DiffPoly], names: list[str]) -> Ring:
    """The ring of the values, with ``names`` among its parameters."""
    for value in values:
        if not value.is_constant():
            raise InputError(f"{value} is not a constant: collect its coefficients first")
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"{name} is listed twice among the names to solve for")
    ring = common_ring(values) if values else Ring()
    return ring if set(names) <= set(ring.parameters) else ring.extend(parameters=names)


def _root_stem(ring: Ring) -> str:
    """A stem for the names of new roots that no name of the ring has."""
    stem = "r"
    while any(name.rstrip("0123456789") == stem != name for name in ring.names):
        stem += "r"
    return stem


def _branch(
    point: Point,
    ring: Ring,
    unknowns: Sequence[str],
    classify: Sequence[str],
    nonzero: list[DiffPoly],
) -> Branch:
    target = ring.join(Ring(parameters=ring.parameters, roots=point.ring.roots))
    assumed = nonzero_factors([*point.poles, *map(point.at, nonzero)])
    return Branch(
        values={name: target(value) for name, value in point.values.items()},
        free=tuple(name for name in unknowns if name not in point.values),
        conditions=tuple(map(ring, conditions(point, classify))),
        nonzero=tuple(map(target, assumed)),
        ring=target,
    )


def _generality(branch: Branch) -> tuple[object, ...]:
    """Fewest conditions first, then most freedom; of two signs, the positive one first."""
    texts = [str(value) for value in branch.values.values()]
    unsigned = [(len(text), text) for text in (t.lstrip("-").replace("-", "+") for t in texts)]
    return (
        len(branch.conditions),
        list(map(str, branch.conditions)),
        len(branch.values),
        branch.free,
        unsigned,
        [text.replace("-", "~") for text in texts],
    )


def _undecided(space: Workspace, case: Case, ring: Ring) -> Undecided:
    products = [*case.equations, *((factor,) for _, factor in case.eliminated)]
    equations = (prod((space.element(f.raw) for f in p), start=space.ring.one) for p in products)
    nonzero = (space.element(factor.raw) for factor in case.nonzero)
    return Undecided(tuple(map(ring, equations)), tuple(map(ring, nonzero)))
