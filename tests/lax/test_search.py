import pickle

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import integrability as ig
from tests.known import KNOWN, having
from tests.lax.substitution import has_zero_curvature, is_lax_pair
from tests.oracle import Solutions, is_zero, read

LAX7 = (
    "u_t + 140 u^3 u_x + 70 u_x^3 + 280 u u_x u_xx + 70 u^2 u_3x + 70 u_xx u_3x + 42 u_x u_4x"
    " + 14 u u_5x + u_7x"
)
# Hereman and Göktaş (2024), with s for either root of -6 beta.
PAPER_L = ["((6*epsilon**2 + beta)*u**2 + alpha*u + (6*epsilon + s)*u_x)/6", "2*epsilon*u", "1"]
PAPER_M = [
    "-(epsilon*(12*epsilon**2 + 2*beta)*u**3/3 + alpha*epsilon*u**2/2 + alpha*u_x/2"
    " + (12*epsilon**2 + beta + epsilon*s)*u*u_x + (6*epsilon + s)*u_xx/2)",
    "-((12*epsilon**2 + beta)*u**2 + alpha*u + (12*epsilon + s)*u_x)",
    "-12*epsilon*u",
    "-4",
]


def genuine(pairs):
    return [pair for pair in pairs if not pair.degenerate]


def is_the_papers(pair, sign, **values):
    root = {sp.Symbol("s"): sign * sp.sqrt(-6 * sp.Symbol("beta"))}
    expected = [read(c).subs(root).subs(values) for c in (*PAPER_L, *PAPER_M)]
    found = [read(c) for c in (*pair.L.local, *pair.M.local)]
    return all(is_zero(a - b) for a, b in zip(expected, found, strict=True))


@pytest.mark.parametrize(("name", "values"), [("gardner", {}), ("mkdv", {"alpha": 0})])
def test_the_papers_family_follows_its_simplest_members(name, values):
    plus, minus, free_plus, free_minus, fake = ig.lax_pairs(name)
    assert is_the_papers(plus, 1, epsilon=0, **values)
    assert is_the_papers(minus, -1, epsilon=0, **values)
    assert is_the_papers(free_plus, 1, **values)
    assert is_the_papers(free_minus, -1, **values)
    assert (plus.free, free_plus.free, fake.degenerate) == ((), ("epsilon",), True)


def test_the_kdv_case():
    (pair,) = ig.lax_pairs("kdv")
    assert is_the_papers(pair, 1, epsilon=0, beta=0)
    assert list(map(str, ig.lax_pairs("kdv").nonzero)) == ["alpha"]


@pytest.mark.parametrize("name", having("lax_order"))
def test_known_orders(name):
    pairs = ig.lax_pairs(KNOWN[name]["equation"])
    solutions = Solutions(pairs.equation)
    assert {pair.L.order for pair in genuine(pairs)} == {KNOWN[name]["lax_order"]}
    assert all(is_lax_pair(solutions, pair) for pair in pairs)
    assert has_zero_curvature(solutions, genuine(pairs)[-1])
    assert not pairs.undecided


@pytest.mark.parametrize("name", having("no_lax_up_to"))
def test_known_absence(name):
    for order in range(1, KNOWN[name]["no_lax_up_to"] + 1):
        pairs = ig.lax_pairs(KNOWN[name]["equation"], order=order)
        assert not genuine(pairs)
        assert not pairs.undecided


@pytest.mark.parametrize(
    ("equation", "order"),
    [
        (LAX7, 2),
        ("potential_kdv", 2),
        ("potential_mkdv", 2),
        ("kupershmidt", 3),
        ("drinfeld_sokolov_wilson", 6),
        ("w_t + 3 w_x + 5 w w_x - 7 w^2 w_x + w_3x/2", 2),
        ("u_t + a u u_x + b u_3x", 2),
        ("u_t = 5 u_x + 6 u u_x + u_3x + (10 u^3 + 5 u_x^2 + 10 u u_xx + u_4x)_x", 2),
        ("q_t = -q_3x - 3 p q_x; p_t = p_3x/2 + 3 p p_x - 6 q q_x", 4),
        ("I u_t + 6 u u_x + u_3x", 2),
    ],
)
def test_other_integrable_equations(equation, order):
    pairs = ig.lax_pairs(equation)
    assert {pair.L.order for pair in genuine(pairs)} == {order}
    assert is_lax_pair(Solutions(pairs.equation), pairs[0])


def test_the_modified_boussinesq_system_is_singled_out():
    family = "u_t = v_xx + (u v)_x; v_t = -u_xx + a u u_x + b v v_x"
    pairs = genuine(ig.lax_pairs(family, order=3, classify="a,b"))
    assert {tuple(map(str, pair.conditions)) for pair in pairs} == {("a - 1", "b + 1")}
    assert is_lax_pair(Solutions(ig.Equation(family, values={"a": 1, "b": -1})), pairs[0])


@pytest.mark.parametrize(
    ("name", "order"), [("gardner", 4), ("hirota_satsuma", 4), ("kupershmidt", 3)]
)
def test_solving_in_stages_loses_nothing(monkeypatch, name, order):
    found = []
    for few in (0, 1000):
        monkeypatch.setattr("integrability.lax.ansatz._FEW", few)
        found.append([(pair.L, pair.M) for pair in ig.lax_pairs(name, order=order)])
    assert found[0] == found[1] != []


def test_a_second_time_derivative_gets_a_potential():
    pairs = ig.lax_pairs("boussinesq_scalar")
    system = ig.Equation("u_t = w_x; w_t = u_x - 3 u u_x - u_3x")
    assert any("w_x = u_t" in note for note in pairs.notes)
    assert pairs[0].L.order == 3
    assert not pairs[0].degenerate
    assert is_lax_pair(Solutions(system), pairs[0])


@settings(max_examples=4)
@given(st.lists(st.integers(-9, 9).filter(bool), min_size=4, max_size=4))
def test_gardner_with_any_numbers(numbers):
    pairs = ig.lax_pairs("u_t + ({}) u_x + ({}) u u_x + ({}) u^2 u_x + ({}) u_3x".format(*numbers))
    assert len(genuine(pairs)) == 4
    assert is_lax_pair(Solutions(pairs.equation), pairs[2])


@pytest.mark.parametrize(
    "equation",
    ["burgers", "ibragimov_shabat", "quartic_kdv", "kawahara", "u_t + u^2 u_x + u u_xx + u_3x"],
)
def test_no_false_evidence(equation):
    pairs = ig.lax_pairs(equation)
    assert not genuine(pairs)
    assert not pairs.undecided
    assert "up to 6" in pairs.searched


@pytest.mark.parametrize("order", [1, 2, 3])
def test_a_density_of_rank_one_gives_fake_pairs(order):
    (pair,) = ig.lax_pairs("burgers", order=order)
    solutions = Solutions(ig.Equation("burgers"))
    assert (pair.degenerate, pair.L.order, pair.free) == (True, order, ("epsilon",))
    assert is_lax_pair(solutions, pair)
    assert has_zero_curvature(solutions, pair)


def test_a_pair_of_a_subsystem_is_no_evidence():
    pairs = ig.lax_pairs("u_t + 6 u u_x + u_3x; v_t + 2 v_3x + u v_x + v v_x", order=2)
    assert [(str(pair.L), pair.degenerate) for pair in pairs] == [("D_x^2 + u", True)]


def test_a_subsystem_in_disguise_is_no_evidence():
    mixed = "(u + v)_t + 6 (u + v) (u + v)_x + (u + v)_3x; v_t + 2 v_3x + u v_x"
    pairs = ig.lax_pairs(mixed, order=2)
    assert [(str(pair.L), pair.degenerate) for pair in pairs] == [("D_x^2 + v + u", True)]


def test_powers_are_left_out_but_new_operators_of_that_order_are_not():
    pairs = ig.lax_pairs("u_t + 6 u u_x + u_3x", order=4)
    assert [str(pair.L) for pair in pairs] == [
        "D_x^4 + 4*u*D_x^2 + 2*u_x*D_x",
        "D_x^4 + 4*u*D_x^2 + 6*u_x*D_x + 2*u_xx",
    ]
    assert any("lower order" in note for note in pairs.notes)
    assert is_lax_pair(Solutions(pairs.equation), pairs[0])
    assert not ig.lax_pairs("kdv", order=3)


def test_classification_gives_the_three_integrable_fifth_order_equations():
    pairs = ig.lax_pairs("fifth_order_family", classify="a,b,c")
    solutions, (a, b, c) = Solutions(pairs.equation), sp.symbols("a b c")
    found = set()
    for pair in pairs:
        (values,) = sp.solve([read(value) for value in pair.conditions], [a, b], dict=True)
        assert is_lax_pair(solutions, pair, settings=values)
        found.add((pair.L.order, values[a].subs(c, 10), values[b].subs(c, 10)))
    assert found == {(2, 30, 20), (3, 20, 25), (3, 20, 10)}
    assert not pairs.undecided


def test_classification_lets_parameters_vanish_only_on_request():
    equation = "u_t + 6 u u_x + u_3x + a u_xx"
    assert not ig.lax_pairs(equation, order=2, classify="a")
    (pair,) = ig.lax_pairs(equation, order=2, classify="a", allow_zero=True)
    assert (str(pair.L), list(map(str, pair.conditions))) == ("D_x^2 + u", ["a"])


def test_invented_names_avoid_the_users():
    pairs = ig.lax_pairs("c1_s + epsilon c1 c1_z + mu c1^2 c1_z + m1 c1_3z")
    family = pairs[2]
    assert family.L.variable == "z"
    assert not {*family.free, family.spectral_parameter} & pairs.equation.ring.names
    assert is_lax_pair(Solutions(pairs.equation, ["c1_s"]), family, "z", "s")


def test_limits_are_stated():
    pairs = ig.lax_pairs("akns", max_terms=20)
    assert "up to 3" in pairs.searched
    assert any("more than 20 candidate terms" in note for note in pairs.notes)
    with pytest.raises(ig.LimitError, match="candidate terms"):
        ig.lax_pairs("akns", order=20)


@pytest.mark.parametrize("name", ["gardner", "hirota_satsuma", "boussinesq_scalar"])
def test_results_reload(name):
    pairs = ig.lax_pairs(name)
    assert ig.loads(pairs.to_json()) == pairs == pickle.loads(pickle.dumps(pairs))
    assert r"\begin{pmatrix}" in pairs.latex() or "T_{1,1}" in pairs.latex()


def test_command(command):
    (pair,) = command("lax", "kdv", "--set", "alpha=6", "--json").json["pairs"]
    assert pair["L"] == {"local": ["u", "0", "1"], "nonlocal": []}
    assert (pair["free"], pair["degenerate"]) == ([], False)
    assert "X = {{0, 1}, {-alpha*u[x, t]/6 + mu, 0}};" in command("lax", "kdv", "--mathematica").out
    assert command("lax", "ito5", "--order", "3").status == 0


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["kdv", "--order", "0"], 2, "order"),
        (["kdv", "--order", "1000000"], 3, "at most"),
        (["kdv", "--classify", "q"], 2, "not a parameter"),
        (["zakharov_kuznetsov"], 3, "one space variable"),
        (["bbm"], 3, "evolution"),
    ],
)
def test_refusals(command, arguments, status, cause):
    outcome = command("lax", *arguments)
    assert outcome.status == status
    assert cause in outcome.err
