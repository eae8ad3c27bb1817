import sympy as sp

import integrability as ig
from tests.oracle import read

x, t = sp.symbols("x t")


def largest_residual(text, alpha, beta, **values):
    """The Gardner equation's residual for a formula, at a few points."""
    names = {name: sp.Symbol(name) for name in ("alpha", "beta", *values)}
    u = sp.sympify(str(text), locals=names)
    u = u.subs({names["alpha"]: alpha, names["beta"]: beta or -1}).subs(values)
    residual = u.diff(t) + (alpha * u + beta * u**2) * u.diff(x) + u.diff(x, 3)
    points = [{x: sp.Rational(k, 3), t: sp.Rational(1, k + 4)} for k in (-2, 1)]
    assert abs(u.diff(x).subs(points[0]).evalf()) > 1e-6
    return max(abs(residual.evalf(30, subs=point)) for point in points)


def test_the_kink_becomes_the_soliton(command):
    source, target = "v_t - 6 v^2 v_x + v_3x", "u_t + 6 u u_x + u_3x"
    kink = "v = k tanh(k x + 2 k^3 t)"
    outcome = command("miura", source, "--to", target, "--solution", kink, "--json")
    soliton, constant = (solution["fields"]["u"] for solution in outcome.json["solutions"])
    assert largest_residual(soliton, 6, 0, k=2) < 1e-20
    assert sp.simplify(sp.sympify(constant).rewrite(sp.exp)) == read("-k**2")


def test_a_galilean_change_moves_the_frame():
    shift = ig.miura_maps("mkdv", "gardner")[0]
    image = shift.carry("u = sqrt(6/beta) k sech(k x - k^3 t)")
    assert image.free == ("k",)
    assert largest_residual(image.fields["u"].render("python"), 3, 2, k=2) < 1e-20


def test_found_waves_keep_their_reality_conditions():
    source = ig.Equation("mkdv")
    miura = ig.miura_maps(source, "kdv")[0]
    waves = {wave.real_if: wave for wave in ig.traveling_waves(source)}
    kink, pulse = miura.carry(waves["beta < 0",]), miura.carry(waves["beta > 0",])
    assert (kink.real_if, kink.reality_known, pulse.reality_known) == (("beta < 0",), True, False)
    assert largest_residual(kink.fields["u"].render("python"), 5, 0, k=1, delta=0) < 1e-20


def test_other_variables_and_a_scaling():
    (found,) = ig.miura_maps("u_t + 6 u u_x + u_3x", "w_s + w w_z + 3 w_3z")
    image = found.carry("2 sech(x - 4 t)^2")
    assert image.fields["w"].to_sympy() == sp.sympify("36*sech(z - 12*s)**2")
    assert "Real" not in str(image)


def test_the_constants_of_map_and_solution_stay_apart():
    (found,) = ig.miura_maps("u_t = u_xx", "u_t = u_xx")
    assert found.free == ("c1", "c2")
    assert len(found.carry("exp(c1 x + c1^2 t)").free) == 3


def test_set_reaches_the_solution(command):
    wave = "u = sqrt(6/beta) sech(x - t)"
    arguments = ["mkdv", "--to", "gardner", "--set", "alpha=3,beta=2", "--solution", wave]
    image = command("miura", *arguments, "--json").json["solutions"][0]
    assert image["free"] == []
    assert largest_residual(image["fields"]["u"], 3, 2) < 1e-20


def test_a_complex_solution_brings_its_conjugate():
    image = ig.miura_maps("nls", "akns")[0].carry("u = sech(x) exp(I t)")
    u, v = (form.to_sympy().subs("c1", 1) for form in image.fields.values())
    assert (u, v) == (sp.sech(x) * sp.exp(t), sp.sech(x) * sp.exp(-t))


def test_a_root_of_the_map_is_not_free():
    (found,) = ig.miura_maps("quartic_kdv", "u_t + 2 u^3 u_x + u_3x")
    image = found.carry("u = c")
    assert (image.free, image.conditions) == (("c",), found.conditions)
