import pytest

import integrability as ig

KDV = "u_t + 6 u u_x + u_3x = 0"
MAGRI = "D^3 + 4 u D + 2 u_x"
AKNS = "[[-2 u D^-1 u, D + 2 u D^-1 v], [D + 2 v D^-1 u, -2 v D^-1 v]]"


@pytest.mark.parametrize(
    ("equation", "operator", "density"),
    [
        (KDV, "D", "u_x^2/2 - u^3"),
        (KDV, MAGRI, "-u^2/2"),
        (KDV, "-D", "u^3 - u_x^2/2"),
        ("u_t + 6 u^2 u_x + u_3x = 0", "D^3 + 4 D u D^-1 u D", "-u^2/2"),
        ("akns", AKNS, "-u v_x"),
    ],
)
def test_the_hamiltonian_is_checked_or_supplied(equation, operator, density):
    supplied = ig.verify_hamiltonian(equation, operator)
    assert supplied.holds and supplied.hamiltonian == supplied.equation.expression(density)
    assert ig.verify_hamiltonian(equation, operator, hamiltonian=density)
    wrong = ig.verify_hamiltonian(equation, operator, hamiltonian=f"-({density})")
    assert not wrong and next(iter(wrong.residuals)).startswith("equation of u")


@pytest.mark.parametrize(
    ("equation", "operator", "failure"),
    [
        (KDV, "D^3 + 4 u D - 2 u_x", "skew-adjointness"),
        (KDV, "D^3 - 4 u D - 2 u_x", "invariance"),
        ("burgers", "D", "invariance"),
        ("akns", AKNS.replace("-2 v", "2 v"), "Jacobi"),
        ("u_t + 6 u^2 u_x + u_3x = 0", "D^3 + 4 u^2 D + 4 u u_x + 4 u_x D^-1 u_x", "Jacobi"),
    ],
)
def test_misprints(equation, operator, failure):
    check = ig.verify_hamiltonian(equation, operator)
    assert not check and check.residual != 0 and next(iter(check.residuals)).startswith(failure)


def test_a_skew_operator_that_gives_the_equation_but_breaks_the_jacobi_identity():
    equation = "u_t = u_3x + 4 u^2 u_x"
    check = ig.verify_hamiltonian(equation, "D^3 + u^2 D + D u^2", hamiltonian="u^2/2")
    assert not check and list(check.residuals) == ["Jacobi identity of J"]


def test_compatibility():
    assert ig.verify_hamiltonian(KDV, MAGRI, compatible_with="D")
    # Both are Hamiltonian, and a translation preserves both.
    check = ig.verify_hamiltonian("u_t = u_x", "D^3", compatible_with="u D u")
    assert not check and list(check.residuals) == ["Jacobi identity of J + K"]


def test_an_operator_without_a_local_hamiltonian():
    check = ig.verify_hamiltonian(KDV, "(D^2 + 4 u + 2 u_x D^-1)^3 D")
    assert check.holds and check.hamiltonian is None and "no local Hamiltonian" in str(check)
    assert check.claim.endswith("that the flow preserves") and check.undecided


def test_an_image_that_is_not_local_is_a_residual():
    check = ig.verify_hamiltonian("potential_kdv", "D^-1", hamiltonian="u^3")
    assert not check and any(
        "D_x^-1(3*u^2)" in name or "D_x^-1(u^2)" in name for name in check.residuals
    )


def test_symplectic():
    check = ig.verify_hamiltonian("potential_kdv", "D", symplectic=True)
    assert check.holds and check.hamiltonian == check.equation.expression("u_xx^2/2 - u_x^3")
    assert ig.verify_hamiltonian(
        "potential_kdv", "D", symplectic=True, hamiltonian=check.hamiltonian
    )
    wrong = ig.verify_hamiltonian("u_t = u_x", "u_xx D + D u_xx", symplectic=True)
    assert list(wrong.residuals) == ["closedness of S"]


@pytest.mark.parametrize(
    ("equation", "operator"),
    [
        ("u_t = u_xx", "0"),
        ("u_t = u_3x; v_t = v_xx", "[[D, 0], [0, 0]]"),
        ("u_t = u_3x; v_t = v_xx", "[[D^-1, 0], [0, 0]]"),
        # The first system in the fields u + v and v, with no zero row to give it away.
        ("u_t = u_3x; v_t = u_3x + v_xx - u_xx", "[[D, D], [D, D]]"),
        ("u_t = u_x; v_t = v_x", "[[D, -D^2], [D^2, -D^3]]"),
        ("u_t = u_3x; v_t = v_3x", "[[D^-1, D^-1], [D^-1, D^-1]]"),
    ],
)
def test_a_flow_outside_the_image_has_no_hamiltonian(equation, operator, command):
    check = ig.verify_hamiltonian(equation, operator)
    assert list(check.residuals) == ["part of the flow outside the image of J"]
    assert command("verify", "hamiltonian", equation, operator).status == 1


def test_the_second_operator_must_give_the_flow_too():
    check = ig.verify_hamiltonian(KDV, "D", compatible_with="0")
    assert list(check.residuals) == ["part of the flow outside the image of K"]
    assert ig.verify_hamiltonian("akns", "[[0, 1], [-1, 0]]", compatible_with=AKNS)


def test_a_degenerate_operator_can_give_the_flow():
    assert ig.verify_hamiltonian("u_t = u_3x; v_t = 0", "[[D, 0], [0, 0]]")
    assert ig.verify_hamiltonian("u_t = u_3x; v_t = u_3x", "[[D, D], [D, D]]")


def test_zero_is_a_trivial_symplectic_operator():
    assert ig.verify_hamiltonian(KDV, "0", symplectic=True).trivial


def test_command(command):
    dym = command("verify", "hamiltonian", "harry_dym", "u^3 D^3 u^3", "--hamiltonian", "-1/u")
    assert dym.status == 0
    wrong = command("verify", "hamiltonian", KDV, "D^3 + u^2 D + D u^2", "--json")
    assert wrong.status == 1 and wrong.json["holds"] is False and wrong.json["residual"] != "0"
    assert command("verify", "hamiltonian", KDV, "u^1000 D^199").status == 3
    assert command("verify", "hamiltonian", KDV, "D", "--hamiltonian", "u_99x^999").status == 3
    assert (
        command("verify", "hamiltonian", KDV, "D", "--symplectic", "--compatible-with", "D").status
        == 2
    )
