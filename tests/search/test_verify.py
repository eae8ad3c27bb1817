import pytest
import sympy as sp

import integrability as ig
from tests.oracle import Solutions, read

DENSITIES = [
    ("gardner", "alpha u^3 + beta u^4/2 - 3 u_x^2", "alpha u^3 - beta u^4/2 - 3 u_x^2", None),
    ("kdv", "x u - alpha t u^2/2", "x u + alpha t u^2/2", None),
    ("zakharov_kuznetsov", "u^3 - 3 u_x^2 - 3 u_y^2", "u^3 - 3 u_x^2 + 3 u_y^2", None),
    ("nls", "|u_x|^2 - |u|^4", "|u_x|^2 + |u|^4", None),
    ("phi4", "u_t^2 + u_x^2 - u^2 + u^4/2", "u_t^2 - u_x^2 - u^2 + u^4/2", ["u_tt"]),
    ("bbm", "u^2 + u_x^2", "u^2 - u_x^2", ["u_xxt"]),
    ("bbm", "u^3 + 3 u^2", "u^3 - 3 u^2", ["u_xxt"]),
    ("camassa_holm", "u^3 + u u_x^2", "u^3 - u u_x^2", ["u_xxt"]),
    ("kp", "u", "u^3", ["u_yy"]),
    ("u_xt = u + 1/6 (u^3)_xx", "u^2", "u^4", ["u_xt"]),
    ("(u_t + u u_x + b u_3x)_x = g u", "u^2", "u^3", ["u_4x"]),
]


@pytest.mark.parametrize("name, right, wrong, leading", DENSITIES)
def test_a_density_gets_its_flux_and_a_misprint_its_residual(name, right, wrong, leading):
    equation = ig.Equation(name)
    check = ig.verify_density(equation, right)
    assert check.holds and not check.trivial and check.residual == 0
    law = ig.ConservationLaw(rank=0, density=equation.expression(right), flux=check.flux)
    assert Solutions(equation, leading).conserves(law)
    assert ig.verify_density(equation, law)
    failed = ig.verify_density(equation, wrong)
    assert not failed.holds and failed.residual and failed.flux is None


def test_a_given_flux_is_checked(command):
    arguments = ("verify", "density", "u_t + 6 u u_x + u_3x", "u", "--json", "--flux")
    assert command(*arguments, "3 u^2 + u_xx").status == 0
    outcome = command(*arguments, "-3 u^2 + u_xx")
    assert (outcome.status, outcome.json["holds"]) == (1, False)
    assert read(outcome.json["residual"]) == read("-12*u*u_x")


def test_a_density_with_a_flux_that_is_not_local_is_left_undecided(command):
    status, _, err = command("verify", "density", "kp", "u^2")
    assert status == 3 and "undecided" in err


def test_a_total_derivative_is_trivial():
    assert ig.verify_density("kdv", "u u_x").trivial


def test_a_coefficient_function():
    equation = "u_t + a(t) u u_x + b(t) u_3x"
    assert ig.verify_density(equation, "u^2") and not ig.verify_density(equation, "a(t) u")


@pytest.mark.parametrize(
    "name, right, wrong",
    [
        ("kdv", "u_3x + alpha u u_x", "u_3x - alpha u u_x"),
        ("kdv", "2 u + x u_x + 3 t u_t", "2 u - x u_x + 3 t u_t"),
        ("akns", "u; -v", "u; v"),
        ("akns", "v = -v; u = u", "v = u; u = -v"),
        ("zakharov_kuznetsov", "1 - t u_x", "1 - t u_y"),
        ("nls", "I u", "u"),
        ("bbm", "u_t", "u u_x"),
        ("camassa_holm", "u + t u_t", "u - t u_t"),
        ("kp", "y u_x - 6 t u_y", "y u_x + 6 t u_y"),
    ],
)
def test_symmetries(command, name, right, wrong):
    assert command("verify", "symmetry", name, right).status == 0
    status, out, _ = command("verify", "symmetry", name, wrong)
    assert status == 1 and "Residual" in out


def test_the_equation_itself_is_a_trivial_symmetry():
    assert ig.verify_symmetry("kdv", "u_t + alpha u u_x + u_3x").trivial


def test_claims_in_sympy():
    x, t = sp.symbols("x t")
    u = sp.Function("u")(x, t)
    burgers = sp.Eq(u.diff(t), u.diff(x, 2) + 2 * u * u.diff(x))
    assert ig.verify_symmetry(burgers, {u: u.diff(x)}) and not ig.verify_density(burgers, u**2)


@pytest.mark.parametrize("claim", ["u", "u; v; u", "u = u; w = v", "u = u; u = v"])
def test_a_claim_needs_one_component_for_each_field(command, claim):
    status, _, err = command("verify", "symmetry", "akns", claim)
    assert status == 2 and "component" in err


def test_set_parameters_have_their_values_in_the_claim_too(command):
    claims = {
        "density": "alpha u^3 - 3 u_x^2",
        "symmetry": "u_3x + alpha u u_x",
        "recursion": "D_x^2 + 2/3 alpha u + 1/3 alpha u_x D_x^-1",
        "hamiltonian": "D_x^3 + 2/3 alpha u D_x + 1/3 alpha u_x",
    }
    for kind, claim in claims.items():
        assert command("verify", kind, "kdv", claim, "--set", "α=6").status == 0
    (law,) = ig.conservation_laws("kdv", rank=6)
    assert ig.verify_density(ig.Equation("kdv", values={"alpha": 6}), law)
