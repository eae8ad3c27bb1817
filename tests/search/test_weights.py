from fractions import Fraction
from itertools import product

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import integrability as ig
from integrability.scaling import Candidates, scaled_system
from integrability.scaling.region import CONSTANT, Region
from tests.known import KNOWN, having


@pytest.mark.parametrize("name", having("weights"))
def test_known_weights(name):
    entry, found = KNOWN[name], ig.weights(KNOWN[name]["equation"])
    expected = dict.fromkeys(found.equation.parameters, "0") | entry["weights"]
    assert {key: str(found[key]) for key in expected} == expected
    assert bool(found.free) == entry.get("free_weights", False)


def test_json_of_gardner(command):
    document = command("weights", "gardner", "--json").json
    assert document["weights"] == {"u": "1", "alpha": "1", "beta": "0", "D_x": "1", "D_t": "3"}
    assert (document["format"], document["free"]) == (1, [])


@pytest.mark.parametrize(
    "text, summary, uniform",
    [
        ("u_t + 6 u u_x + 6 u^2 u_x + u_3x", "u: 1, D_x: 1, D_t: 3", False),
        ("u_t + u_x + u u_x + u_3x", "u: 2, D_x: 1, D_t: 3", False),
        ("u_t + a (u u_x + u^2 u_x) + u_3x", "u: 1, D_x: 1, D_t: 3", False),
        ("u_t + a u_x + b u u_x + c u_3x", "u: 2, a: 2, D_x: 1, D_t: 3", True),
        (
            "u_t + a u u_x + b u^2 u_x + c u^3 u_x + u_3x",
            "u: 2/3, a: 4/3, b: 2/3, D_x: 1, D_t: 3",
            True,
        ),
        ("u_t + u u_x/a + u^2 u_x + u_3x", "u: 1, D_x: 1, D_t: 3", False),
        ("potential_mkdv", "u: 0, D_x: 1, D_t: 3", True),
        ("u_t = u_3x + u_x^4", "u: -1/3, D_x: 1, D_t: 3", True),
        ("harry_dym", "u: 1, D_x: 1, D_t: 6", True),
        ("cylindrical_kdv", "u: 2, D_x: 1, D_t: 3", True),
        ("kp", "u: 2, D_x: 1, D_y: 2, D_t: 3", True),
        ("shallow_water", "u: 1, v: 1, h: 2, D_x: 1, D_y: 1, D_t: 2", True),
        ("w_s + w w_z + w_zzz", "w: 2, D_s: 3, D_z: 1", True),
        ("w_t + w w_z + w_zzz", "w: 2, D_z: 1, D_t: 3", True),
    ],
)
def test_weights_by_hand(text, summary, uniform):
    found = ig.weights(text)
    assert (found.summary(), found.uniform) == (summary, uniform)


def test_given_weights_are_obeyed(command):
    document = command("weights", "akns", "--weight", "u=1/2", "--json").json
    assert (document["weights"]["v"], document["free"]) == ("3/2", [])
    assert ig.weights(ig.Equation("kdv", weights={"u": 1}))["alpha"] == 1
    assert ig.weights(ig.Equation("harry_dym", weights={"u": -1}))["D_t"] == 0


@settings(max_examples=100)
@given(st.lists(st.tuples(*[st.integers(-2, 2)] * 3, st.booleans()), min_size=1, max_size=4))
def test_feasibility_agrees_with_a_grid_and_gives_a_point(rows):
    def holds(x, y):
        values = ((a * x + b * y + c, strict) for a, b, c, strict in rows)
        return all(value > 0 if strict else value >= 0 for value, strict in values)

    forms = [
        ({k: fmpq(n) for k, n in zip((0, 1, CONSTANT), r, strict=False) if n}, r[3]) for r in rows
    ]
    region = Region().where(
        positive=[form for form, strict in forms if strict],
        nonnegative=[form for form, strict in forms if not strict],
    )
    if region is None:
        grid = [fmpq(k, 4) for k in range(-20, 21)]
        assert not any(holds(x, y) for x, y in product(grid, grid))
    else:
        point = region.with_simplest(0).with_simplest(1)
        assert holds(point.value(0), point.value(1))


def test_the_number_of_candidates_is_that_of_partitions():
    candidates = Candidates(scaled_system(ig.Equation("mkdv")))
    assert [candidates.count(Fraction(rank)) for rank in (5, 10, 60)] == [7, 42, 966467]


@pytest.mark.parametrize("name", ["gardner", "kaup_newell", "potential_mkdv", "zakharov_kuznetsov"])
@pytest.mark.parametrize("explicit", [0, 1])
def test_candidates_are_distinct_of_their_rank_and_as_many_as_counted(name, explicit):
    scaled = scaled_system(ig.Equation(name))
    candidates = Candidates(scaled, explicit=explicit, degree=2)
    for rank in candidates.ranks(1, 4):
        listed = [candidates.ring.monomial(monomial) for monomial in candidates.monomials(rank)]
        assert len(set(listed)) == len(listed) == candidates.count(rank) > 0
        assert {scaled.rank(monomial) for monomial in listed} == {rank}
