"""Claims are read as they are meant: at the values that were set, and within the limits."""

import pytest

import integrability as ig
from cas_core.parsing import parse_closed_form
from tests.embedding.samples import MKDV, sample

SOLITON = "12 k^2/alpha sech(k x - 4 k^3 t)^2"


def test_values_of_the_equation_hold_in_every_claim():
    for kdv in (
        ig.Equation("kdv", values={"α": 6}),
        ig.Equation(ig.Equation("kdv", values={"alpha": "2 b"}), values={"b": 3}),
    ):
        assert ig.verify_solution(kdv, SOLITON)
        assert ig.verify_lax(kdv, "D_x^2 + alpha u/6", "-4 D_x^3 - alpha u D_x - alpha u_x/2")
        assert ig.verify_map(MKDV, kdv, "u = 6 (v_x - v^2)/alpha")
        (same, *_) = ig.miura_maps(kdv, "u_t + u u_x + u_3x")
        assert str(same.carry("x/(alpha t)").fields["u"]) == "x/t"


def test_a_value_set_in_the_source_leaves_the_targets_parameter_free():
    source = ig.Equation("kdv", values={"alpha": 6})
    (found,) = ig.miura_maps(source, "kdv")
    assert ig.verify_map(source, "kdv", found) and ig.verify_map(source, "kdv", "u = 6 u/alpha")


def test_a_function_that_was_set_holds_in_a_claim():
    equation = ig.Equation("u_t + u u_x + u_3x + a(t) u", values={"a": "1/t"})
    assert ig.verify_density(equation, "t u") and ig.verify_solution(equation, "u = a")


def test_set_reaches_the_constants_of_a_formula(command, tmp_path):
    claim = "verify", "solution", "kdv", "12/alpha sech(x - c t)^2"
    assert command(*claim, "--set", "alpha=6,c=4").status == 0
    assert command(*claim, "--set", "alpha=6,c=3").status == 1
    assert "cannot set d" in command(*claim, "--set", "d=4").err
    picture = tmp_path / "wave.svg"
    drawing = "solitons", "kdv", "-n", 1, "--set", "alpha=6,k1=2"
    assert command(*drawing, "--plot", picture, "--kind", "profiles").status == 0
    assert picture.exists() and command(*drawing).status == 2


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("D[2](u)(x,t) + u(x,t)*D[1](u)(x,t) + D[1,1,1](u)(x,t)", "u_t + u u_x + u_3x"),
        ("(D[1, 2](u))(x, t) = (D[1$3](u))(x, t)^2", "u_xt = u_3x^2"),
        ("((D@@2)(w))(x) = 6*w(x)^2 + D(w)(x)", "w_xx = 6 w^2 + w_x"),
        (
            "diff(gamma_(x, t), t) = gamma_(x, t)^2*diff(gamma_(x, t), x)",
            "gamma_t = gamma^2 gamma_x",
        ),
    ],
)
def test_maples_operator_notation(written, plain):
    assert ig.Equation(written) == ig.Equation(plain)


def test_a_subscript_in_braces_belongs_to_a_field_that_maple_respells():
    written = ig.Equation("gamma_{t} = gamma_{x}^2", fields="gamma")
    assert written == ig.Equation("gamma_t = gamma_x^2")
    with pytest.raises(ig.InputError, match="no argument number 3"):
        ig.Equation("D[3](u)(x,t) = 0")


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        (r"{\rm sech}^2(x)", "sech(x)^2"),
        (r"{\mathrm{sech}}(x)", "sech(x)"),
        ("cn(θ; m)", "cn(theta, m)"),
        (r"{\rm sn}^{2}\left(x; m\right)", "sn(x, m)^2"),
    ],
)
def test_functions_as_papers_print_them(written, plain):
    assert parse_closed_form(written) == parse_closed_form(plain)


@pytest.mark.parametrize(
    ("verify", "claim"),
    [
        (ig.verify_recursion, ["(D + u)^200"]),
        (ig.verify_hamiltonian, ["(u D)^100"]),
        (ig.verify_lax, ["D^2 + u_50t", "D"]),
        (ig.verify_density, ["u_100x^20"]),
        (ig.verify_symmetry, ["u_50t"]),
        (ig.verify_map, ["kdv", "u = (u + u_x + u_xx + u_3x)^100"]),
    ],
)
def test_an_oversized_claim_is_refused(verify, claim):
    with pytest.raises(ig.LimitError, match="million terms"):
        verify("kdv", *claim)


def test_a_saved_result_whose_parts_do_not_fit_is_refused():
    document = sample("solitons").to_dict()
    document["solutions"][0]["background"] = {}
    with pytest.raises(ig.InputError, match="do not fit together"):
        ig.loads(document)
