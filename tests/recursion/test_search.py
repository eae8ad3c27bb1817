import pickle
from functools import cache

import pytest

import integrability as ig
from cas_core.operators import parse_operator_matrix
from tests.operators.series import is_invariant, model

ITO = "u_t = u_3x + 6 u u_x + 2 v v_x; v_t = 2 (u v)_x"
LAX7 = (
    "u_t + 140 u^3 u_x + 70 u_x^3 + 280 u u_x u_xx + 70 u^2 u_3x + 70 u_xx u_3x + 42 u_x u_4x"
    " + 14 u u_5x + u_7x = 0"
)
RANKS = {
    **dict.fromkeys(["burgers", "akns", "dispersive_long_wave", "nls", "kaup_newell"], 1),
    **dict.fromkeys(["sharma_tasso_olver", "broer_kaup"], 1),
    **dict.fromkeys(["kdv", "mkdv", "gardner", "potential_kdv", "potential_mkdv", "lax5"], 2),
    **dict.fromkeys([ITO, LAX7, "u_t + 6 u u_x + 6 u^2 u_x + u_3x + 5 u_x = 0"], 2),
    "boussinesq": 3,
    "hirota_satsuma": 4,
    **dict.fromkeys(["sawada_kotera", "kaup_kupershmidt", "kupershmidt"], 6),
    "drinfeld_sokolov_wilson": 6,
}
search = cache(ig.recursion_operators)


@pytest.mark.parametrize(("equation", "rank"), RANKS.items())
def test_lowest_operator(equation, rank):
    found = search(equation)
    (operator,) = found
    assert operator.rank == rank and operator.hereditary
    assert operator.proves_integrability == (equation != "dispersive_long_wave")
    assert is_invariant(found.equation, operator.matrix)


@pytest.mark.parametrize(
    ("equation", "published"),
    [
        (
            "gardner",
            "D^2 + 2/3 (alpha u + beta u^2) + 1/3 alpha u_x D^-1 + 2/3 beta u_x D^-1 u",
        ),
        ("potential_kdv", "D^2 + 4 u_x - 2 D^-1 u_xx"),
        ("burgers", "D + u + u_x D^-1"),
        ("harry_dym", "u^3 D^3 u D^-1 u^-2"),
        (
            "sawada_kotera",
            "D^6 + 6 u D^4 + 9 u_x D^3 + (9 u^2 + 11 u_xx) D^2 + (10 u_3x + 21 u u_x) D + 4 u^3"
            " + 16 u u_xx + 6 u_x^2 + 5 u_4x + u_x D^-1 (2 u_xx + u^2)"
            " + (u_5x + 5 u u_3x + 5 u_x u_xx + 5 u^2 u_x) D^-1",
        ),
        ("nls", "[[D + 2 u D^-1 ubar, 2 u D^-1 u], [-2 ubar D^-1 ubar, -D - 2 ubar D^-1 u]]"),
        (ITO, "[[D^2 + 4 u + 2 u_x D^-1, 2 v], [2 v + 2 v_x D^-1, 0]]"),
        ("q_t + 2 q_3y + 12 q q_y = 0", "D_y^2 + 4 q + 2 q_y D_y^-1"),
    ],
)
def test_published_operators(equation, published):
    found = search(equation)
    assert found[0].matrix == parse_operator_matrix(published, found.equation.ring)


def test_the_independent_check_can_fail():
    equation = ig.Equation("burgers")
    assert not is_invariant(equation, parse_operator_matrix("D + u - u_x D^-1", equation.ring))


@pytest.mark.parametrize(
    "equation", ["ito5", "quartic_kdv", "kawahara", "kuramoto_sivashinsky", "fisher", "phi4"]
)
def test_none(equation):
    found = search(equation)
    assert not found and found.summary() == "none up to rank 6"


def test_generic_parameters_state_their_exceptions():
    found = search("fifth_order_family")
    for a, b, c in [(30, 20, 10), (5, 5, 5), (20, 25, 10)]:
        assert not all(value.substitute({"a": a, "b": b, "c": c}) for value in found.nonzero)


@pytest.mark.parametrize("equation", ["gardner", "akns", "potential_kdv", "boussinesq"])
def test_generated_flows_commute(equation):
    found = search(equation)
    series, flow = model(found.equation)
    first, second = ([*map(series.read, g.components.values())] for g in found[0].hierarchy[:2])
    for f, g in [(flow, first), (flow, second), (first, second)]:
        assert [series.along(c, f) for c in g] == [series.along(c, g) for c in f]


def test_hierarchy_with_gaps():
    (operator,) = search("sawada_kotera")
    listed = [(flow.seed, flow.steps, flow.order, flow.rank) for flow in operator.hierarchy]
    assert listed == [("u_x", 1, 7, 9), ("u_t", 1, 11, 13), ("u_x", 2, 13, 15), ("u_t", 2, 17, 19)]


@pytest.mark.parametrize("steps", [0, 1, 4])
def test_steps(steps):
    (operator,) = ig.recursion_operators("burgers", steps=steps)
    assert [flow.order for flow in operator.hierarchy] == list(range(2, steps + 2))
    assert operator.proves_integrability


@pytest.mark.parametrize(
    ("equation", "lower", "steps"),
    [
        ("lax5", "u_3x + 6 u u_x", 1),
        (LAX7, "u_3x + 6 u u_x", 2),
        ("sharma_tasso_olver", "u_xx + 2 u u_x", 1),
    ],
)
def test_higher_flows(equation, lower, steps):
    found = search(equation)
    assert found[0].lower_flow == {"u": found.equation.expression(lower)}
    assert found[0].lower_flow_steps == steps


def test_a_higher_flow_in_the_other_chain():
    seventh = search("sawada_kotera")[0].hierarchy[0].components["u"]
    (operator,) = ig.recursion_operators(f"u_t = {seventh}", steps=0)
    assert operator.lower_flow["u"].order() == 5 and operator.lower_flow_steps is None


@pytest.mark.parametrize("equation", ["kdv", "gardner", "sawada_kotera", "hirota_satsuma"])
def test_lowest_flows(equation):
    assert search(equation)[0].lower_flow is None


def test_identity_and_products_are_left_out():
    found = ig.recursion_operators("gardner", max_rank=5)
    assert [item.matrix for item in found] == [search("gardner")[0].matrix]
    assert not ig.recursion_operators("kdv", rank=0) and not ig.recursion_operators("kdv", rank=4)


def test_an_operator_for_part_of_a_system_is_no_proof():
    (operator,) = search("u_t = u_3x + u u_x; v_t = v_3x + v^4 v_x")
    assert operator.hereditary and not operator.proves_integrability


def test_names_and_order_do_not_matter():
    found = search("g1_t = -g1_xx - 2 tag g1^2 f1; f1_t = f1_xx + 2 tag f1^2 g1")
    assert found[0].proves_integrability and is_invariant(found.equation, found[0].matrix)


def test_second_order_in_time():
    found = search("boussinesq_scalar")
    system = ig.Equation("u_t = w_x; w_t = -u_3x - 3 u u_x + u_x")
    assert found.fields == system.fields and is_invariant(system, found[0].matrix)


@pytest.mark.parametrize(
    "equation", ["lax5", "nls", "harry_dym", "ito5", "boussinesq_scalar", "q_t = q_yy + q q_y"]
)
def test_results_reload(equation):
    found = search(equation)
    assert ig.loads(found.to_json()) == found == pickle.loads(pickle.dumps(found))


def test_command(command):
    (operator,) = command("recursion", "kdv", "--set", "alpha=6", "--json").json["operators"]
    assert operator["rank"] == "2"
    assert operator["matrix"] == [[{"local": ["4*u", "0", "1"], "nonlocal": [["2*u_x", "1"]]}]]
    assert r"\mathrm{D}_{x}^{-1}" in command("recursion", "akns", "--latex").out


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["kdv", "--max-rank", "x"], 2, "max_rank"),
        (["kdv", "--steps", "-1"], 2, "steps"),
        (["kdv", "--max-rank", "1000000"], 3, "candidate terms"),
        (["kdv", "--steps", "99"], 3, "candidate terms"),
        (["kdv", "--steps", "1000"], 3, "limit"),
        (["bbm"], 3, "u_xxt"),
        (["zakharov_kuznetsov"], 3, "one space variable"),
    ],
)
def test_refusals(command, arguments, status, words):
    outcome = command("recursion", *arguments)
    assert outcome.status == status and words in outcome.err
