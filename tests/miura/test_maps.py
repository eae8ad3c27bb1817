import pickle

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import integrability as ig
from tests.known import KNOWN, having
from tests.oracle import Jets, Solutions, is_zero, read

KDV = "u_t + 6 u u_x + u_3x = 0"
MKDV = "v_t - 6 v^2 v_x + v_3x = 0"


def left_sides(equation):
    return [read(part.partition("=")[0]) for part in str(equation).split(";")]


def pulled_back(found):
    """The left sides of the target under a map, by the chain rule in SymPy."""
    source, target = Jets(found.source.fields), Jets(found.target.fields)
    old = found.source.variables
    jacobian = sp.Matrix(
        [[read(new).diff(sp.Symbol(v)) for v in old] for new in found.variables.values()]
    )
    inverse = jacobian.inv()

    def image(field, letters):
        value = read(found.fields[field])
        for letter in letters:
            column = list(found.variables).index(letter)
            value = sum(inverse[i, column] * source.d(value, v) for i, v in enumerate(old))
        return value

    return [
        sp.expand(side.xreplace({jet: image(*parts) for jet, *parts in target.jets(side)}))
        for side in left_sides(found.target)
    ]


def is_linked(found):
    """Whether the target's left sides are the operator applied to the source's."""
    rows = found.operator if hasattr(found.operator, "rows") else [[found.operator]]
    calculus, sides = Jets(found.source.fields), left_sides(found.source)

    def applied(row):
        return sum(
            read(c) * calculus.d(side, entry.variable * k)
            for entry, side in zip(row, sides, strict=True)
            for k, c in enumerate(entry.local)
        )

    return all(is_zero(a - applied(row)) for a, row in zip(pulled_back(found), rows, strict=True))


@pytest.mark.parametrize("name", having("maps"))
def test_known_maps(name):
    entry = KNOWN[name]
    maps = ig.miura_maps(entry["source"], entry["target"])
    assert len(maps) == len(entry["maps"])
    for found, expected in zip(maps, entry["maps"], strict=True):
        assert is_zero(read(found.fields["u"]) - read(expected))
        assert is_linked(found)


@pytest.mark.parametrize(("source", "alpha"), [("gardner", "alpha"), ("mkdv", "0")])
def test_the_gardner_and_miura_operators(source, alpha):
    maps = ig.miura_maps(source, "w_t + gamma w w_x + w_3x = 0")
    for found, sign in zip(maps, "+-", strict=True):
        expected = [f"(2*beta*u + {alpha})/gamma", f"{sign}sqrt(-6*beta)/gamma"]
        pairs = zip(found.operator.local, expected, strict=True)
        assert all(is_zero(read(a) - read(b)) for a, b in pairs)


def test_gardner_to_mkdv():
    shift, reflected = ig.miura_maps("gardner", "mkdv")
    assert read(shift.fields["u"]) == read("u + alpha/(2*beta)") == -read(reflected.fields["u"])
    assert read(shift.variables["x"]) == read("x + alpha**2*t/(4*beta)")
    assert is_linked(shift)
    assert "U = u + alpha/(2*beta)" in str(shift)


@pytest.mark.parametrize(
    ("source", "target", "fields"),
    [
        ("kupershmidt", "kaup_kupershmidt", "-v_x - v**2/2"),
        ("potential_kdv", "u_t = u_3x + 6 u u_x", "u_x"),
        ("w_t = w_xx + w_x^2", "burgers", "w_x"),
        ("burgers", "u_t + u u_x = nu u_xx", "-2*nu*u"),
        ("potential_mkdv", "u_t = u_3x + 6 u^2 u_x", "u_x"),
        (KDV, "w_s + w w_z + 3 w_3z", "18*u"),
        ("bbm", "u_t + 6 u u_x - u_xxt", "(u + 1)/6"),
        ("boussinesq_scalar", "u_tt + (u^2)_xx + u_4x", "(3*u - 1)/2"),
        ("fisher", "u_t = 4 u_xx + u (1 - u)", "u"),
        ("boussinesq", "p_t = q_x; q_t = p_3x/3 + p p_x", "8*u/3"),
        ("nls", "akns", "u/c1"),
    ],
)
def test_other_maps(source, target, fields):
    maps = ig.miura_maps(source, target)
    assert is_zero(read(next(iter(maps[0].fields.values()))) - read(fields))
    assert all(map(is_linked, maps))


@settings(max_examples=6)
@given(st.lists(st.integers(-5, 5).filter(bool), min_size=6, max_size=6))
def test_any_gardner_equation_maps_to_any_kdv(numbers):
    source = "u_t + ({}) u_x + ({}) u u_x + ({}) u^2 u_x + ({}) u_3x".format(*numbers[:4])
    maps = ig.miura_maps(source, "u_t + ({}) u u_x + ({}) u_3x".format(*numbers[4:]))
    assert len(maps) == 2
    assert all(map(is_linked, maps))


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("kdv", "mkdv"),
        ("ito5", "lax5"),
        ("sawada_kotera", "kaup_kupershmidt"),
        ("mkdv", "kawahara"),
    ],
)
def test_no_map(source, target):
    maps = ig.miura_maps(source, target)
    assert not maps
    assert not maps.undecided


def test_general_maps_hold_the_symmetries():
    (found,) = ig.miura_maps(KDV, KDV, general=True)
    assert len(found.free) == 2
    assert is_linked(found)


def test_a_map_that_needs_time_derivatives_has_no_operator():
    (found,) = ig.miura_maps("boussinesq", "u_tt = u_4x/3 + 8 (u u_x)_x/3")
    assert found.operator is None
    assert is_zero(Solutions(found.source).reduce(pulled_back(found)[0]))


def test_a_root_without_closed_form_is_defined():
    (found,) = ig.miura_maps("quartic_kdv", "u_t + 2 u^3 u_x + u_3x")
    assert is_zero(read(found.fields["u"]) - read("r1*u"))
    assert is_zero(read(found.conditions[0]) - read("r1**3 - 1/2"))


@pytest.mark.parametrize(
    "equations",
    [("gardner", "kdv"), ("gardner", "mkdv"), ("akns", "akns"), ("harry_dym", "u_t = 2 u^3 u_3x")],
)
def test_results_reload(equations):
    maps = ig.miura_maps(*equations)
    assert ig.loads(maps.to_json()) == maps == pickle.loads(pickle.dumps(maps))


def test_set_applies_to_either_equation(command):
    target = "w_t + gamma w w_x + w_3x"
    outcome = command("miura", "mkdv", "--to", target, "--set", "beta=-g,gamma=g,g=6", "--json")
    found = outcome.json["maps"][0]
    assert found["fields"] == {"w": "u_x - u**2"}
    assert found["operator"] == {"local": ["-2*u", "1"], "nonlocal": []}


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["kdv"], 2, "--to"),
        (["kdv", "--to", "u_t +"], 2, "in the target"),
        (["kdv", "--to", "mkdv", "--set", "q=1"], 2, "neither"),
        ([MKDV, "--to", "u_t + v u u_x + u_3x"], 2, "rename"),
        (["kdv", "--to", "kp"], 3, "one space variable"),
        (["mkdv", "--to", "kdv", "--max-rank", "1000"], 3, "candidate terms"),
        (["mkdv", "--to", "kdv", "--max-rank", "two"], 2, "max_rank"),
        ([MKDV, "--to", KDV, "--solution", "v = tanh(x)"], 2, "does not solve"),
    ],
)
def test_refusals(command, arguments, status, cause):
    outcome = command("miura", *arguments)
    assert outcome.status == status
    assert cause in outcome.err
