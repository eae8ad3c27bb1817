"""Writing the same equation in another way changes no count and no verdict."""

import random
from fractions import Fraction
from functools import cache

import pytest

import integrability as ig
from tests.trust.changes import moving, renamed, reordered, rescaled, shifted
from tests.trust.findings import METHODS, finding

# The names that the methods invent, and those that other systems reserve.
NAMES = "k k1 c1 f g m z aux epsilon lambda E S N gamma mu theta delta1 omega1 psi a0 r1 D"
SYSTEMS = {
    "laws": "hirota_satsuma",
    "symmetries": "drinfeld_sokolov_wilson",
    "painleve": "hirota_satsuma",
    "recursion": "akns",
    "hamiltonian": "broer_kaup",
    "lax": "boussinesq",
    "bilinear": "akns",
    "waves": "broer_kaup",
    "solitons": "akns",
}
CASES = [(method, name) for method in METHODS for name in ("kdv", "burgers")]
CASES.remove(("lax", "burgers"))


@cache
def expected(method, name):
    return finding(method, ig.Equation(name))


def test_the_findings_are_the_known_ones():
    assert expected("laws", "kdv") == [2, 4, 6]
    assert expected("symmetries", "burgers") == [1, 2, 3, 4, 5]
    assert expected("painleve", "kdv") == (True, [(True, ["-1", "4", "6"])])
    assert all(expected(method, "kdv") not in ([], "unsupported") for method in METHODS)


@pytest.mark.parametrize(("method", "name"), CASES)
def test_renaming_fields_parameters_and_variables(method, name):
    rng, equation = random.Random(method + name), ig.Equation(name)
    space, time = rng.choice([("z", "t"), ("xi", "tau"), ("k", "s"), ("y", "t")])
    own = [*equation.fields, *equation.parameters]
    others = rng.sample([other for other in NAMES.split() if other != space], len(own))
    names = dict(zip(own, others, strict=True)) | {"x": space, "t": time}
    assert finding(method, renamed(equation, names)) == expected(method, name), names


@pytest.mark.parametrize("name", NAMES.split())
def test_any_name_will_do_for_a_field(name):
    equation = renamed(ig.Equation("kdv"), {"u": name})
    for method in ("laws", "bilinear"):
        assert finding(method, equation) == expected(method, "kdv")


@pytest.mark.parametrize(("method", "name"), CASES)
def test_rescaling_fields_and_variables(method, name):
    rng = random.Random(method + name)
    factors = {key: Fraction(rng.choice([-5, -1, 2, 3]), rng.choice([1, 2, 7])) for key in "uxt"}
    assert finding(method, rescaled(ig.Equation(name), factors)) == expected(method, name), factors


@pytest.mark.parametrize(("method", "name"), SYSTEMS.items())
def test_reordering_equations_and_fields(method, name):
    assert finding(method, reordered(ig.Equation(name))) == expected(method, name)


@pytest.mark.parametrize("method", METHODS)
def test_a_moving_frame_and_a_shifted_field(method):
    kdv = ig.Equation("kdv", values={"alpha": 6})
    assert shifted(moving(kdv, 3), "u", Fraction(-1, 2)) == kdv
    assert finding(method, shifted(moving(kdv, 3), "u", 2)) == expected(method, "kdv")


@pytest.mark.parametrize("name", ["bbm", "drinfeld_sokolov_wilson"])
def test_a_profile_that_only_drifts_with_the_frame_is_no_soliton(name):
    assert finding("solitons", moving(ig.Equation(name), 3)) == expected("solitons", name)


@pytest.mark.parametrize("method", ["laws", "symmetries", "recursion"])
def test_a_first_order_system_keeps_its_scaling_in_a_moving_frame(method):
    name = "dispersive_long_wave"
    assert finding(method, moving(ig.Equation(name), 3)) == expected(method, name) != []
