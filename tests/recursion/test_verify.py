import pytest

import integrability as ig
from tests.operators.series import model

GARDNER = "D_x^2 + 2/3 (alpha u + beta u^2) + 1/3 alpha u_x D_x^-1 + 2/3 beta u_x D_x^-1 u"
NLS = "[[D + 2 u D^-1 conj(u), 2 u D^-1 u], [-2 ubar D^-1 ubar, -D - 2 ubar D^-1 u]]"
RIGHT = [
    ("gardner", GARDNER),
    ("nls", NLS),
    ("cylindrical_kdv", "12 t (D^2 + 4 u + 2 u_x D^-1) - 4 x - 2 D^-1"),
    ("burgers", "t (D + u + u_x D^-1) + x/2 + 1/2 D^-1"),
    ("harry_dym", "u^2 D^2 - u u_x D + u u_xx + u_t D^-1 u^-2"),
    ("u_t = a(t) (u_xx + 2 u u_x)", "D + u + u_x D^-1"),
]


@pytest.mark.parametrize(("equation", "operator"), RIGHT)
def test_a_right_operator_holds_and_each_sign_matters(equation, operator):
    check = ig.verify_recursion(equation, operator)
    assert check.holds and check.hereditary and not check.trivial and check.residual == 0
    for place in (k for k in range(len(operator)) if operator[k : k + 3] == " + "):
        misprint = ig.verify_recursion(equation, f"{operator[:place]} - {operator[place + 3 :]}")
        assert not misprint.holds and misprint.residual != 0


def test_the_residual_is_the_leading_coefficient_of_the_defect():
    check = ig.verify_recursion("gardner", GARDNER.replace("+ 2/3 beta", "- 2/3 beta"))
    series, flow = model(check.equation)
    (defect,) = series.defect(check.matrix, flow, "symmetry", "symmetry")
    assert series.read(check.residual) == defect[max(defect)]


def test_invariant_but_not_hereditary():
    check = ig.verify_recursion("u_t = u_x", "D + u^2")
    assert check.holds and check.hereditary is False


def test_undecided_heredity_is_said():
    check = ig.verify_recursion("u_t = u_x", "u_x D^-1 (1/(1 + u))")
    assert check.holds and check.hereditary is None and "undecided" in str(check)


def test_the_identity_is_trivial():
    assert ig.verify_recursion("akns", [["3", "0"], ["0", "3"]]).trivial


def test_unknown_names_are_pointed_out():
    check = ig.verify_recursion("mkdv", "D^2 + 2/3 betta u^2 I")
    assert not check and "betta is not in the equation" in str(check) and "identity" in str(check)


@pytest.mark.parametrize("equation", ["boussinesq_scalar", "u_tt = u_4x + u_x u_xx", "nls"])
def test_found_operators_verify(equation):
    matrix = ig.recursion_operators(equation, steps=0)[0].matrix
    assert ig.verify_recursion(equation, matrix) and ig.verify_recursion(equation, str(matrix))


def test_command(command, tmp_path):
    (tmp_path / "R").write_text(GARDNER)
    assert command("verify", "recursion", "gardner", f"@{tmp_path / 'R'}", "--json").json["holds"]
    wrong = command("verify", "recursion", "burgers", "-D + u + u_x D^-1")
    assert wrong.status == 1 and "coefficient of D_x^1" in wrong.out


@pytest.mark.parametrize(
    ("equation", "operator", "status", "words"),
    [
        ("akns", "D", 2, "2 by 2"),
        ("kdv", "D^2 +", 2, "missing"),
        ("kdv", "D + w_x", 2, "not among the fields"),
        ("kdv", "D_t", 3, "D_t"),
        ("kdv", "u_{60t}", 3, "too large"),
        ("kdv", "u_{3t}^999", 3, "million"),
    ],
)
def test_refusals(command, equation, operator, status, words):
    outcome = command("verify", "recursion", equation, operator)
    assert outcome.status == status and words in outcome.err
