"""The entry point: from equations to checked branches."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

from ..coefficients import nonzero_factors
from ..effort import counted_by
from ..layout import raw_text
from ..polynomial import DiffPoly
from .branches import checked_branches
from .covering import covering_points
from .problem import Problem
from .results import Solutions, Undecided
from .search import Case, Search
from .workspace import Product, TooLargeError, Workspace

MAX_WORK = 20_000_000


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

    >>> from cas_core import Ring
    >>> ring = Ring(parameters=["a", "k", "beta"])
    >>> a, k, beta = map(ring, ["a", "k", "beta"])
    >>> for branch in solve([a * (beta * a**2 + 6 * k**2)], ["a", "k"], nonzero=[a]).branches:
    ...     print(branch.values, branch.free, branch.nonzero)
    {'a': sqrt(-6*beta)*k/beta} ('k',) (beta, k)
    {'a': -sqrt(-6*beta)*k/beta} ('k',) (beta, k)
    """
    problem = Problem(list(equations), list(nonzero), unknowns, classify)
    if not all(problem.nonzero):
        return Solutions((), (), ())
    space = Workspace(problem.small, problem.levels, max_work)
    search = Search(space)
    try:
        products = [space.factors(space.raw(equation)) for equation in problem.equations]
        assumptions = [f for value in problem.nonzero for f in space.factors(space.raw(value))]
    except TooLargeError:
        return Solutions((), (_undecided(problem, problem.equations, problem.nonzero),), ())
    start = search.case(Case((), {}), sorted(products, key=_canonical), assumptions)
    with counted_by(space.charge):
        points = covering_points(search, start, problem.root_stem)
    branches = checked_branches(problem, points)
    undecided = [_undecided(problem, *_polynomials(space, case)) for case in search.undecided]
    assumed = nonzero_factors(space.element(factor.raw) for factor in search.assumed)
    return Solutions(branches, tuple(undecided), tuple(map(problem.ring, assumed)))


def _canonical(product: Product) -> list[tuple[int, str]]:
    """A sort key that makes the search independent of the order and scale of the equations."""
    return [(factor.size, raw_text(factor.raw)) for factor in product]


def _polynomials(space: Workspace, case: Case) -> tuple[list[DiffPoly], list[DiffPoly]]:
    products = [*case.equations, *((factor,) for _, factor in case.eliminated)]
    one = space.ring.one
    equations = [prod((space.element(f.raw) for f in product), start=one) for product in products]
    return equations, [space.element(factor.raw) for factor in case.nonzero]


def _undecided(problem: Problem, equations: list[DiffPoly], nonzero: list[DiffPoly]) -> Undecided:
    stated = filter(None, map(problem.outward, equations))
    return Undecided(tuple(stated), tuple(map(problem.outward, nonzero)))
