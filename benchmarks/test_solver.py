"""The polynomial solver beside ``sympy.solve``, on the same equations and unknowns."""

import multiprocessing
from functools import partial

import pytest
import sympy

from cas_core.solver import solve
from tests.solver.oracle import check_sound, contains
from tests.solver.systems import gardner_lax_system, wave_system

SECONDS_FOR_SYMPY = 60


def sympy_solutions(equations, unknowns):
    """What ``sympy.solve`` returns, or None if it had to be stopped."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        job = pool.apply_async(sympy.solve, (equations, unknowns), {"dict": True})
        try:
            return job.get(SECONDS_FOR_SYMPY)
        except multiprocessing.TimeoutError:
            return None


def sample_point(solution, names):
    """One point of a SymPy solution."""
    free = {sympy.Symbol(name): sympy.Rational(2 * i + 3, 7) for i, name in enumerate(names)}
    return {
        str(symbol): sympy.N(solution.get(symbol, symbol).xreplace(free), 60) for symbol in free
    }


@pytest.mark.parametrize(
    ("work", "build", "branches"),
    [
        ("Gardner Lax system", gardner_lax_system, 3),
        ("fifth-order family's tanh system", partial(wave_system, "fifth_order", [2]), 4),
    ],
    ids=["gardner_lax", "fifth_order_tanh"],
)
def test_against_sympy_solve(side_by_side, record, work, build, branches):
    system = build()
    expressions = [equation.to_sympy() for equation in system.equations]
    ours, theirs = side_by_side(
        f"Solver, {work}, against sympy.solve",
        lambda: solve(system.equations, system.unknowns),
        lambda: sympy_solutions(expressions, sympy.symbols(system.unknowns)),
        target=100,
    )
    assert (len(ours.branches), ours.undecided) == (branches, ())
    check_sound(ours, system.equations)
    if theirs is None:
        record(f"Solver, {work}", "SymPy was stopped unfinished, so the ratio is a lower bound")
    for solution in theirs or ():
        point = sample_point(solution, system.equations[0].ring.parameters)
        assert any(contains(branch, point) for branch in ours.branches)
