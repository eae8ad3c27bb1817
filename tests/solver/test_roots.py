"""Arithmetic with roots: its work is counted, and towers of many radicals stay independent."""

from itertools import pairwise
from math import prod

import pytest

from cas_core import Ring, sqrt
from cas_core.algebraic import adjoin_root
from cas_core.effort import counted_by
from cas_core.solver import solve


def test_an_inverse_is_counted_and_can_be_stopped():
    a = Ring(parameters=["a"])("a")
    value = adjoin_root([a, a + 1, a.ring.zero, a.ring.one]) ** 2 + a
    steps = []
    with counted_by(steps.append):
        assert value * (1 / value) == 1
    assert steps

    def stop(work):
        raise TimeoutError

    with pytest.raises(TimeoutError), counted_by(stop):
        1 / value
    assert value / value == 1


def test_the_solver_charges_factoring_over_an_extension(monkeypatch):
    ring = Ring(parameters=["x", "y", "a"])
    x, y, a = map(ring, "xya")
    equations = [y**3 - a * y - 1, x**3 - a * x - 1]
    assert not solve(equations, ["x", "y"]).undecided
    monkeypatch.setattr("cas_core.effort._SWELL", 1e-9)
    found = solve(equations, ["x", "y"])
    assert found.undecided


def test_many_radicals_with_few_relations():
    names = [f"a{i}" for i in range(24)]
    ring = Ring(parameters=names)
    for first, second in pairwise(names):
        ring = sqrt(ring(first) * ring(second)).ring
    assert len(ring.roots) == 23
    square = ring("a0") * ring("a23")
    root = sqrt(square)
    assert root.ring.roots == ring.roots and root**2 == square
    assert len(sqrt(prod(map(ring, names[:3]))).ring.roots) == 24
