import pytest

import integrability as ig

KDV = "u_t + 6 u u_x + u_3x = 0"
MKDV = "v_t - 6 v^2 v_x + v_3x = 0"
# Each has a right map, and the piece whose sign the misprint changes.
CLAIMS = {
    "Miura": (MKDV, KDV, "v_x - v^2", "- v^2"),
    "Gardner": ("gardner", "kdv", "u = (beta u^2 + alpha u - sqrt(-6 beta) u_x)/alpha", "+ alpha"),
    "Galilean": (
        "gardner",
        "mkdv",
        "U = u + alpha/(2 beta); X = x + alpha^2 t/(4 beta)",
        "+ alpha^",
    ),
    "free constant": (KDV, KDV, "u = u + c, x = x + 6 c t", "+ 6"),
    "Cole-Hopf": ("f_t = f_xx", "u_t + 2 u u_x = u_xx", "u = 0 - f_x/f", "- f_x"),
    "explicit": (KDV, "u_t + 6 u u_x + u_3x = 1", "u = u + t; x = x + 3 t^2", "+ 3"),
    "system": ("u_t = v_x; v_t = u_x", "p_t = p_x; q_t = -q_x", "p = u + v; q = u - v", "- v"),
    "plane": ("zakharov_kuznetsov", "zakharov_kuznetsov", "u = u + 1; x = x + t", "+ t"),
}


@pytest.mark.parametrize("kind", CLAIMS)
def test_right_maps_hold_and_misprints_fail(command, kind):
    source, target, claim, piece = CLAIMS[kind]
    right = command("verify", "map", source, claim, "--to", target, "--json")
    assert (right.status, right.json["residual"], right.json["trivial"]) == (0, "0", False)
    misprint = claim.replace(piece, {"+": "-", "-": "+"}[piece[0]] + piece[1:], 1)
    wrong = command("verify", "map", source, misprint, "--to", target, "--json")
    assert (wrong.status, wrong.json["holds"]) == (1, False)
    assert wrong.json["residual"] != "0"
    assert not ig.loads(wrong.out).holds


def test_the_residual_and_the_operator():
    # With u = v the two equations differ by their nonlinear terms.
    check = ig.verify_map(MKDV, KDV, "u = v")
    assert check.residual == check.equation.expression("6 v v_x + 6 v^2 v_x")
    assert "D_x - 2*v" in str(ig.verify_map(MKDV, KDV, {"u": "v_x - v^2"}))


def test_a_fixed_solution_is_a_trivial_map():
    check = ig.verify_map(MKDV, KDV, "u = x/(6 t)")
    assert (check.holds, check.trivial) == (True, True)


def test_found_maps_are_accepted():
    for source, target in [("gardner", "mkdv"), ("nls", "akns")]:
        assert all(ig.verify_map(source, target, found) for found in ig.miura_maps(source, target))


def test_set_reaches_the_claim(command):
    claim = "u = (beta u^2 + sqrt(-6 beta) u_x)/alpha"
    outcome = command("verify", "map", "mkdv", claim, "--to", "kdv", "--set", "alpha=6,beta=-6")
    assert outcome.status == 0


@pytest.mark.parametrize(
    ("claim", "error", "cause"),
    [
        ("w = v", ig.InputError, "neither a field nor a variable"),
        ("x = x + t", ig.InputError, "no formula is given for u"),
        ("u = u + v", ig.InputError, "the source's names"),
        ("u = v; x = t", ig.InputError, "not independent"),
        ("u = v; x = x + v", ig.UnsupportedError, "cannot depend on v"),
    ],
)
def test_refusals(claim, error, cause):
    with pytest.raises(error, match=cause):
        ig.verify_map(MKDV, KDV, claim)
