import pytest
import sympy as sp

import integrability as ig

KDV = "u_t + 6 u u_x + u_3x = 0"
AKNS_X = "[[lambda, u], [-v, -lambda]]"
AKNS_T = "[[2 lambda^2 + u v, 2 lambda u + u_x], [-2 lambda v + v_x, -2 lambda^2 - u v]]"
# Camassa and Holm (1993), with m = u - u_xx.
PEAKON_X = "[[0, 1], [1/4 + lambda (u - u_xx), 0]]"
PEAKON_T = (
    "[[u_x/2, 1/(2 lambda) - u], [u_xx/2 + (1/(2 lambda) - u) (1/4 + lambda (u - u_xx)), -u_x/2]]"
)
# Each has a right pair, and the piece of its second member whose sign the misprint changes.
CLAIMS = {
    "operators": (KDV, "D_x^2 + u", "-4 D_x^3 - 6 u D_x - 3 u_x", "- 3 u_x"),
    "roots": (
        "mkdv",
        "D^2 + (beta u^2 + sqrt(-6 beta) u_x)/6",
        "-4 D^3 - (beta u^2 + sqrt(-6 beta) u_x) D - beta u u_x - sqrt(-6 beta) u_xx/2",
        "- sqrt",
    ),
    "not monic": ("harry_dym", "u^2 D^2", "4 u^3 D^3 + 6 u^2 u_x D^2", "+ 6"),
    "non-local": ("akns", "D + u D^-1 v", "D^2 + 2 u v", "+ 2"),
    "matrices": ("akns", AKNS_X, AKNS_T, "+ v_x"),
    "matrix operators": (
        "akns",
        "[[D, -u], [-v, -D]]",
        "[[2 D^2 + u v, -2 u D - u_x], [-2 v D - v_x, -2 D^2 - u v]]",
        "+ u v",
    ),
    "negative powers": ("camassa_holm", PEAKON_X, PEAKON_T, "+ lambda"),
    "a constraint": (
        "m_t + u m_x + 2 u_x m = 0; m = u - u_xx",
        PEAKON_X.replace("(u - u_xx)", "m"),
        PEAKON_T.replace("(u - u_xx)", "m"),
        "+ lambda",
    ),
    "complex": (
        "nls",
        "[[-I k, u], [-ubar, I k]]",
        "[[-2 I k^2 + I |u|^2, 2 k u + I u_x], [-2 k ubar + I ubar_x, 2 I k^2 - I |u|^2]]",
        "+ I u_x",
    ),
}


@pytest.mark.parametrize("kind", CLAIMS)
def test_right_pairs_hold_and_misprints_fail(command, kind):
    equation, first, second, piece = CLAIMS[kind]
    right = command("verify", "lax", equation, first, second, "--json")
    assert (right.status, right.json["residual"], right.json["trivial"]) == (0, "0", False)
    assert not any("degenerate" in note for note in right.json["notes"])
    misprint = second.replace(piece, {"+": "-", "-": "+"}[piece[0]] + piece[1:], 1)
    wrong = command("verify", "lax", equation, first, misprint, "--json")
    assert (wrong.status, wrong.json["holds"]) == (1, False)
    assert wrong.json["residual"] != "0"
    assert not ig.loads(wrong.out).holds


def test_the_residual_is_printed(command):
    # The misprint adds 6 u_x to M, and [D^2, 6 u_x] = 12 u_xx D + 6 u_3x.
    out = command("verify", "lax", KDV, "D_x^2 + u", "-4 D_x^3 - 6 u D_x + 3 u_x").out
    assert "coefficient of D_x = 12*u_xx" in out
    assert "coefficient of 1 = 6*u_3x" in out


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("D^2", "D^3"),
        ("D + u_x", "-u_t"),
        ("[[u_x, 0], [0, lambda]]", "[[u_t, 0], [0, 1/lambda]]"),
    ],
)
def test_a_pair_that_needs_no_equation_is_trivial(first, second):
    check = ig.verify_lax(KDV, first, second)
    assert check.holds
    assert check.trivial
    assert "trivial" in str(check)


@pytest.mark.parametrize(
    ("first", "second", "reason"),
    [
        ("2 (D + u)^2", "u_xx + 3 u^2", "gauge transform"),
        ("lambda u", "-lambda (u_xx + 3 u^2)", "conservation law"),
        ("[[0, 1], [-u, 0]]", "[[u_x, -2 u], [u_xx + 2 u^2, -u_x]]", "no spectral parameter"),
    ],
)
def test_fake_pairs_hold_with_a_warning(first, second, reason):
    check = ig.verify_lax(KDV, first, second)
    assert (check.holds, check.trivial) == (True, False)
    assert reason in check.notes[-1]


@pytest.mark.parametrize("name", ["gardner", "boussinesq", "boussinesq_scalar"])
def test_found_pairs_are_accepted_as_objects_and_as_text(name):
    for pair in ig.lax_pairs(name):
        assert ig.verify_lax(name, pair.L, pair.M)
        assert ig.verify_lax(name, str(pair.L), str(pair.M))
        assert ig.verify_lax(name, pair.X, pair.T)


def test_sympy_matrices():
    x, t, k = sp.symbols("x t k")
    u = sp.Function("u")(x, t)
    X = sp.Matrix([[0, 1], [1 / k - u, 0]])
    corner = u.diff(x, 2) - (2 * u + 4 / k) * (1 / k - u)
    T = sp.Matrix([[u.diff(x), -2 * u - 4 / k], [corner, -u.diff(x)]])
    assert ig.verify_lax(u.diff(t) + 6 * u * u.diff(x) + u.diff(x, 3), X, T)


def test_set_reaches_the_claim(command):
    pair = ["D^2 + alpha u/6", "-4 D^3 - alpha u D - alpha u_x/2"]
    assert command("verify", "lax", "kdv", *pair, "--set", "alpha=3").status == 0


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ([KDV, "[[0, 1], [u, 0]]", "D"], 2, "one size"),
        ([KDV, "D^2 + w_x", "D"], 2, "w is not among the fields"),
        ([KDV, "D_t", "D"], 3, "D_t"),
        ([KDV, "D^200 + u", "u^200 D^200"], 3, "terms"),
        (["kp", "D^2 + u", "D"], 3, "one space variable"),
        (["u_t^2 = u_x^2", "D^2 + u", "D"], 3, "cannot solve"),
    ],
)
def test_refusals(command, arguments, status, cause):
    outcome = command("verify", "lax", *arguments)
    assert outcome.status == status
    assert cause in outcome.err
