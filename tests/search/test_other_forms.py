"""Several space variables, rewritten equations, multipliers, complex fields, explicit x and t."""

import pytest
import sympy as sp

import integrability as ig
from tests.oracle import Jets, Solutions, is_zero, proportional, read

ROTATING_SHALLOW_WATER = (
    "u_t + u u_x + v u_y - 2 Omega v + h w_x/2 + w h_x = 0;"
    "v_t + u v_x + v v_y + 2 Omega u + h w_y/2 + w h_y = 0;"
    "w_t + u w_x + v w_y = 0; h_t + (h u)_x + (h v)_y = 0"
)


def assert_densities(laws, expected, leading=None):
    assert all(map(Solutions(laws.equation, leading).conserves, laws))
    for text in expected:
        assert any(law.density and proportional(read(law.density), read(text)) for law in laws), (
            text
        )


@pytest.mark.parametrize(
    "name, gradient",
    [
        ("zakharov_kuznetsov", "u_x**2 + u_y**2"),
        ("zakharov_kuznetsov_3d", "u_x**2 + u_y**2 + u_z**2"),
    ],
)
def test_zakharov_kuznetsov(name, gradient):
    laws = ig.conservation_laws(name, max_rank=8)
    assert [law.rank for law in laws] == [2, 4, 6]
    assert_densities(laws, ["u", "u**2", f"u**3 - 3*({gradient})"])
    symmetries = ig.symmetries(name, max_rank=5)
    assert len(symmetries) == len(laws.equation.variables)
    assert all(map(Solutions(laws.equation).admits, symmetries))


def test_fluxes_are_short():
    laws = ig.conservation_laws("zakharov_kuznetsov")
    lengths = [sum(map(len, law.flux.values())) for law in laws]
    assert all(ours <= theirs for ours, theirs in zip(lengths, [3, 6, 14], strict=True))


def test_shallow_water():
    laws = ig.conservation_laws("shallow_water", max_rank=5)
    assert len(laws) == 4
    assert_densities(laws, ["h", "h*u", "h*v", "h*(u**2 + v**2) + h**2"])
    with_rotation = ig.conservation_laws("shallow_water", rank=2, explicit=1)
    assert_densities(with_rotation, ["h*(x*v - y*u)"])


def test_rotating_shallow_water_with_temperature():
    equation = ig.Equation(ROTATING_SHALLOW_WATER, weights={"h": 1, "u": 1})
    laws = ig.conservation_laws(equation, max_rank=3)
    assert_densities(laws, ["h", "h*w", "h*w**2", "h*(u**2 + v**2) + h**2*w"])


def test_a_second_time_derivative():
    laws = ig.conservation_laws("boussinesq_scalar", max_rank=4, explicit=1)
    assert_densities(laws, ["u_t", "t*u_t - u", "x*u_t"], ["u_tt"])
    assert "v = u_t" in str(laws)
    laws = ig.conservation_laws("phi4")
    assert_densities(laws, ["u_x*u_t", "2*u_t**2 + 2*u_x**2 - 2*u**2 + u**4"], ["u_tt"])
    assert [len(law.flux["x"]) for law in laws] == [4, 1]
    found = ig.symmetries("boussinesq_scalar", max_rank=6)
    assert [str(symmetry.components["u"]) for symmetry in found] == ["u_x", "u_t"]


def test_kp_is_solved_in_y():
    laws = ig.conservation_laws("kp")
    assert_densities(laws, ["u", "u_x"], ["u_yy"])
    assert "evolution system in y" in str(laws) and set(laws[0].flux) == {"x", "y"}
    assert_densities(ig.conservation_laws("kp", max_rank=0, explicit=2), ["t*u", "y*u"], ["u_yy"])


def test_konopelchenko_dubrovsky():
    laws = ig.conservation_laws("konopelchenko_dubrovsky", max_rank=3)
    assert_densities(laws, ["u", "u**2"], ["u_y", "v_y"])


def test_an_equation_of_optics_evolves_in_z():
    laws = ig.conservation_laws("I u_z + u_tt + 2 |u|^2 u")
    assert len(laws) == 3 and proportional(read(laws[0].flux["z"]), read("u*ubar"))
    assert all(map(Solutions(laws.equation, ["u_z", "ubar_z"]).conserves, laws))


def spanned(laws, density):
    """Whether a density is a combination of those of the laws, modulo D_x."""
    jets, weights = Jets("u"), sp.symbols(f"c:{len(laws)}")
    gap = read(density) - sum(c * read(law.density) for c, law in zip(weights, laws, strict=True))
    gradient = jets.euler(gap, "u")
    symbols = [s for s, _, _ in jets.jets(gradient)]
    return bool(sp.solve(sp.Poly(gradient, *symbols).coeffs(), weights))


@pytest.mark.parametrize(
    "name, third", [("bbm", "u**3 + 3*u**2"), ("camassa_holm", "u**3 + u*u_x**2")]
)
def test_multipliers(name, third):
    laws = ig.conservation_laws(name, max_rank=3)
    solutions = Solutions(laws.equation, ["u_xxt"])
    assert [law.rank for law in laws] == [1, 2, 3] and all(map(solutions.conserves, laws))
    assert all(spanned(laws, density) for density in ("u", "u**2 + u_x**2", third))
    assert not spanned(laws, "u**2")
    for law in laws:
        left = solutions.d(read(law.density), "t") + solutions.d(read(law.flux["x"]), "x")
        assert is_zero(left - read(law.multiplier[0]) * solutions.expressions[0])


def test_a_time_derivative_in_a_constraint_is_no_second_equation():
    equation = ig.Equation("u_t - u_xxt - 3 u u_t - 3 u_x v + u_x; v_x = u_t")
    laws = ig.conservation_laws(equation, max_rank=2)
    jets, sides = Jets("uv"), [read(expression) for expression in equation.expressions]
    assert len(laws) == 2
    for law in laws:
        left = jets.d(read(law.density), "t") + jets.d(read(law.flux["x"]), "x")
        assert is_zero(left - sum(read(q) * e for q, e in zip(law.multiplier, sides, strict=True)))


def test_bbm_has_no_fourth_law():
    assert len(ig.conservation_laws("bbm", order=3, degree=4)) == 3


@pytest.mark.parametrize("text", ["nls", "i u_t + u_xx + 2 u^2 conj(u) = 0"])
def test_nonlinear_schroedinger(text):
    laws = ig.conservation_laws(text, max_rank=6)
    assert [law.rank for law in laws] == [2, 3, 4, 5, 6]
    assert_densities(laws, ["u*ubar", "u*ubar_x", "u_x*ubar_x - u**2*ubar**2"])


def test_explicit_dependence():
    found = ig.symmetries("kdv", max_rank=2, explicit=1)
    galilean, scaling = (read(symmetry.components["u"]) for symmetry in found)
    assert proportional(galilean, read("1 - alpha*t*u_x"))
    assert proportional(scaling, read("2*u + x*u_x - 3*t*(alpha*u*u_x + u_3x)"))
    assert_densities(ig.conservation_laws("kdv", rank=1, explicit=1), ["x*u - alpha*t*u**2/2"])
    assert_densities(ig.conservation_laws("cylindrical_kdv", max_rank=2, explicit=1), ["t*u**2"])
    assert not ig.conservation_laws("kdv", rank=1)
