"""From generic points to the branches that the caller sees."""

from __future__ import annotations

from collections.abc import Iterable

from ..algebraic import roots_needed, sqrt, with_roots_of
from ..coefficients import nonzero_factors
from ..errors import VerificationError
from ..polynomial import DiffPoly
from ..univariate import norm
from .conditions import conditions
from .points import Point, Values
from .problem import Problem
from .results import Branch

_MAX_TERMS_FOR_NORM = 40


def checked_branches(problem: Problem, points: Iterable[Point]) -> tuple[Branch, ...]:
    """The branches in canonical order, each substituted into every equation."""
    branches = []
    for point in points:
        for equation in problem.equations:
            if point.at(equation):
                raise VerificationError(f"{point.values} does not solve {equation} = 0")
        signs = _root_signs(problem, point)
        if signs is not None:
            branches.append(_branch(problem, point, signs))
    return tuple(sorted(branches, key=_generality) if len(branches) > 1 else branches)


def _root_signs(problem: Problem, point: Point) -> Values | None:
    """The square roots in the equations that need the other sign than `sqrt` gives them.

    That is open only for a radicand like c², whose root is c or −c according to c. Any other
    root with the wrong sign means that the point is no solution: the result is then None.
    """
    signs: Values = {}
    for root in problem.ring.roots:
        if root.name in problem.stand_ins:
            value = point.values[problem.stand_ins[root.name]]
            principal = sqrt(value**2)
            if value - principal:
                if set(principal.generators()).isdisjoint(principal.ring.parameters):
                    return None
                signs[root.name] = value
    return signs


def _branch(problem: Problem, point: Point, signs: Values) -> Branch:
    ring, roots = problem.ring, point.ring.roots
    if not set(ring.roots) <= set(roots):
        ring = with_roots_of(ring, point.ring)
    elif ring.roots != roots:
        ring = ring.extend(roots=roots)
    names = [name for name in (*problem.unknowns, *problem.classify) if name in point.values]
    values = {name: point.values[name] for name in names} | signs
    return Branch(
        values={name: ring(value) for name, value in values.items()},
        free=tuple(name for name in problem.unknowns if name not in values),
        conditions=tuple(map(problem.ring, conditions(point, problem.classify))),
        nonzero=tuple(map(ring, _assumptions(problem, point))),
        ring=ring,
    )


def _assumptions(problem: Problem, point: Point) -> list[DiffPoly]:
    """The poles and the caller's assumptions, less each whose norm the others keep nonzero."""
    factors = nonzero_factors([*point.poles, *map(point.at, problem.nonzero)])
    own = {root.name for root in point.own_roots}
    rational = [factor for factor in factors if own.isdisjoint(factor.generators())]

    def is_needed(factor: DiffPoly) -> bool:
        roots = own.intersection(root.name for root in roots_needed(factor))
        if not roots or len(factor) > _MAX_TERMS_FOR_NORM:
            return True
        return any(part not in rational for part in nonzero_factors([norm(factor, roots)]))

    return list(filter(is_needed, factors))


def _generality(branch: Branch) -> tuple[object, ...]:
    """Fewest conditions first, then most freedom; of two signs, the positive one first."""
    texts = [str(value) for value in branch.values.values()]
    unsigned = [text.lstrip("-").replace("-", "+") for text in texts]
    return (
        len(branch.conditions),
        sum(map(len, branch.conditions)),
        list(map(str, branch.conditions)),
        len(branch.values),
        branch.free,
        sum(map(len, unsigned)),
        unsigned,
        [text.replace("-", "~") for text in texts],
    )
