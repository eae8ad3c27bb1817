"""Judging branches numerically, with mpmath and none of the solver's algebra."""

from itertools import product

import mpmath

from cas_core.algebraic import roots_needed

mp = mpmath.mp.clone()
mp.dps = 120
TINY = mp.mpf(10) ** -12


def evaluate_terms(terms, point):
    return mp.fsum(
        mp.mpf(int(c.p)) / int(c.q) * mp.fprod(point[name] ** k for name, k in monomial)
        for monomial, c in terms
    )


def evaluate(value, point):
    return evaluate_terms(value.terms(), point) / evaluate_terms(value.denominator.terms(), point)


def with_roots(roots, point):
    """The point with the principal value of each radical and any value of each named root."""
    if not roots:
        yield point
        return
    root, *rest = roots
    if root.is_radical:
        choices = [mp.sqrt(mp.chop(evaluate_terms(root.power, point), TINY**8))]
    else:
        companion = mp.matrix(root.degree)
        for monomial, c in root.power:
            others = [(name, k) for name, k in monomial if name != root.name]
            companion[dict(monomial).get(root.name, 0), root.degree - 1] += evaluate_terms(
                [(others, c)], point
            )
        for i in range(1, root.degree):
            companion[i, i - 1] = 1
        choices = mp.eig(companion, right=False)
    for choice in choices:
        yield from with_roots(rest, {**point, root.name: choice})


def members(branch, point):
    """The points of a branch whose unsolved names have the values they have in ``point``."""
    given = {name: mp.mpc(x) for name, x in point.items() if name not in branch.values}
    stated = [*branch.values.values(), *branch.nonzero]
    needed = {root for value in stated for root in roots_needed(value)}
    for full in with_roots([root for root in branch.ring.roots if root in needed], given):
        if all(abs(evaluate(factor, full)) > TINY for factor in branch.nonzero):
            yield full | {name: evaluate(value, full) for name, value in branch.values.items()}


def contains(branch, point):
    return any(
        all(abs(member[name] - point[name]) < TINY for name in branch.values)
        for member in members(branch, point)
    )


def vanishes(value, point):
    full = next(with_roots(roots_needed(value), {n: mp.mpc(x) for n, x in point.items()}))
    return abs(evaluate(value, full)) < TINY


def general_members(branch):
    """The points of a branch above one unremarkable choice of its free names."""
    names = branch.ring.parameters
    point = {name: mp.mpc(mp.cos(7 * i + 1), mp.sin(3 * i + 2)) for i, name in enumerate(names)}
    return [{name: member[name] for name in names} for member in members(branch, point)]


def check_sound(solutions, equations, nonzero=()):
    """Every branch solves the system and meets its conditions, and lies in no other."""
    for branch in solutions.branches:
        points = general_members(branch)
        assert points
        for point in points:
            assert all(vanishes(value, point) for value in (*equations, *branch.conditions))
            assert not any(vanishes(value, point) for value in nonzero)
        others = [other for other in solutions.branches if other is not branch]
        assert not any(contains(other, points[0]) for other in others)


def check_complete(solutions, equations, names, nonzero=(), reach=2):
    """On a grid of integers, the branches hold exactly the solutions. Returns their number."""
    assert not solutions.undecided
    count = 0
    for numbers in product(range(-reach, reach + 1), repeat=len(names)):
        point = dict(zip(names, numbers, strict=True))
        solves = all(vanishes(value, point) for value in equations)
        if solves and not any(vanishes(value, point) for value in solutions.nonzero):
            allowed = not any(vanishes(value, point) for value in nonzero)
            assert any(contains(branch, point) for branch in solutions.branches) == allowed, point
            count += allowed
    return count
