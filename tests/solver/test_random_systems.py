"""Random systems, judged by planted solutions, brute force and SymPy."""

from math import prod
from random import Random

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from cas_core import Ring, sqrt
from cas_core.solver import solve
from tests.solver.oracle import check_complete, check_sound, contains, mp

NAMES = ["x", "y", "z"]
RING = Ring(parameters=NAMES)
seeds = st.randoms(use_true_random=False)
quick = settings(max_examples=40, derandomize=True, deadline=None)


def sparse(random, names, terms, degree=2):
    ring = Ring(parameters=names)
    monomials = (
        prod(map(ring, random.choices(names, k=random.randint(0, degree))), start=ring.one)
        for _ in range(terms)
    )
    return ring.sum(random.choice([-2, -1, 1, 2, 3]) * monomial for monomial in monomials)


def through(polynomial, point):
    return polynomial - polynomial.substitute(point)


@quick
@given(seeds)
def test_planted_points_are_found(random):
    names = ["v", "w", *NAMES]
    points = [{name: random.randint(-3, 3) for name in names} for _ in range(2)]
    equations = [
        prod(through(sparse(random, names, 3), point) for point in points)
        for _ in range(random.randint(1, 3))
    ]
    solutions = solve(equations, names)
    assert not solutions.undecided
    check_sound(solutions, equations)
    for point in points:
        assert any(contains(branch, point) for branch in solutions.branches)


@quick
@given(seeds, st.sampled_from([2, -1, -3]))
def test_planted_algebraic_points_are_found(random, square):
    pairs = {name: (random.randint(-1, 1), random.randint(-1, 1)) for name in NAMES}
    exact = {name: p + q * sqrt(RING(square)) for name, (p, q) in pairs.items()}
    equations = [through(sparse(random, NAMES, 3), exact) for _ in range(3)]
    solutions = solve(equations, NAMES)
    check_sound(solutions, equations)
    point = {name: p + q * mp.sqrt(square) for name, (p, q) in pairs.items()}
    assert any(contains(branch, point) for branch in solutions.branches)


@pytest.mark.parametrize("seed", range(45))
def test_branches_hold_every_solution_on_a_grid(seed):
    random = Random(seed)
    origin = dict.fromkeys(NAMES, 0)
    equations = [through(sparse(random, NAMES, 4, 3), origin) for _ in range(random.randint(1, 2))]
    nonzero = [sparse(random, NAMES, 2, 1)] * (seed % 2)
    # The last name is in turn an unknown, a classified parameter and a generic one.
    unknowns, classify = [("xyz", ""), ("xy", "z"), ("xy", "")][seed % 3]
    solutions = solve(equations, unknowns, classify=classify, nonzero=nonzero)
    check_sound(solutions, equations, nonzero)
    check_complete(solutions, equations, NAMES, nonzero)


@pytest.mark.parametrize("seed", range(12))
def test_finite_solution_sets_agree_with_sympy(seed):
    random = Random(seed)
    x, y = map(Ring(parameters="xy"), "xy")
    first = x**2 + sparse(random, ["x", "y"], 3, 1)
    equations = [first * (x + y - seed), y**2 + random.randint(-3, 3) * y + random.randint(-3, 3)]
    expressions = [sympy.sympify(equation.render("python")) for equation in equations]
    expected = {
        tuple(complex(sympy.N(root, 40)) for root in solution)
        for solution in sympy.solve(expressions, sympy.symbols("x y"), simplify=False, check=False)
    }
    branches = solve(equations, "xy").branches
    assert len(branches) == len(expected)
    for p, q in expected:
        assert any(contains(branch, {"x": p, "y": q}) for branch in branches)


def test_cyclic_five_has_its_seventy_solutions():
    names = [f"x{i}" for i in range(5)]
    x = list(map(Ring(parameters=names), names)) * 2
    equations = [sum(prod(x[i : i + k]) for i in range(5)) for k in range(1, 5)]
    solutions = solve([*equations, prod(x[:5]) - 1], names)
    assert (len(solutions.branches), solutions.undecided) == (70, ())
