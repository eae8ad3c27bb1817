import pickle

import pytest
import sympy

import integrability as ig
from cas_core import Ring, total_derivative
from integrability.bilinear.search import confirm
from tests.solitons.numerics import read

KDV = "D_x*D_t + D_x**4"


def equations(form):
    return [{"".join(t["pair"]): read(t["operator"]) for t in terms} for terms in form["equations"]]


def same(first, second):
    return sympy.simplify(read(first) - read(second)) == 0


@pytest.mark.parametrize(
    ("equation", "scale", "operator"),
    [
        ("kdv", "12/alpha", KDV),
        ("sawada_kotera", "6", "D_x*D_t + D_x**6"),
        ("boussinesq_scalar", "4", "D_t**2 - D_x**2 + D_x**4"),
        ("kp", "2", f"{KDV} + 3*D_y**2"),
        ("(u_t + 6 u u_x + u_3x)_x - 3 u_yy", "2", f"{KDV} - 3*D_y**2"),
        ("two_solitons_only", "2", "D_x*D_t + D_x**8"),
        ("3 u_t - u u_x + 2 u_3x + 6 u_x", "-24", "D_x*D_t + 2*D_x**4/3 + 2*D_x**2"),
        ("u_t - u_xxt - 3 u u_t - 3 u_x v + u_x; v_x = u_t", "2", "D_x**3*D_t - D_x*D_t - D_x**2"),
    ],
)
def test_one_tau_function(equation, scale, operator):
    (form,) = ig.bilinear_forms(equation).to_dict()["forms"]
    assert same(form["substitution"]["u"], f"({scale})*(f*f_xx - f_x**2)/f**2")
    assert equations(form) == [{"ff": read(operator)}]


@pytest.mark.parametrize(("equation", "alpha"), [("gardner", "alpha"), ("mkdv", "0")])
def test_two_tau_functions_with_a_splitting(equation, alpha):
    real, plain = ig.bilinear_forms(equation).to_dict()["forms"]
    main, splitting = read(f"D_t + D_x**3 - {alpha}**2/(4*beta)*D_x"), read("D_x**2")
    assert equations(real) == [{"fg": main}, {"ff": splitting, "gg": splitting}]
    assert equations(plain) == [{"fg": main}, {"fg": splitting}]
    wave = read(real["substitution"]["u"]) + read(f"{alpha}/(2*beta)")
    assert sympy.simplify(wave**2 - read("24/beta*((f_x*g - f*g_x)/(f**2 + g**2))**2")) == 0


def test_the_sign_of_the_cubic_term_chooses_the_real_form():
    (focusing,) = ig.bilinear_forms("u_t + 6 u^2 u_x + u_3x").to_dict()["forms"]
    (defocusing,) = ig.bilinear_forms("u_t - 6 u^2 u_x + u_3x").to_dict()["forms"]
    assert same(focusing["substitution"]["u"], "2*(f_x*g - f*g_x)/(f**2 + g**2)")
    assert same(defocusing["substitution"]["u"], "f_x/f - g_x/g")


def test_quotients():
    (form,) = ig.bilinear_forms("akns").to_dict()["forms"]
    assert form["substitution"] == {"u": "g/f", "v": "h/f"}
    assert equations(form) == [
        {"gf": read("D_t - D_x**2")},
        {"hf": read("D_t + D_x**2")},
        {"ff": read("D_x**2"), "gh": -2},
    ]


def test_systems():
    (form,) = ig.bilinear_forms("hirota_satsuma").to_dict()["forms"]
    assert equations(form) == [
        {"ff": read("D_x*D_t - D_x**4/2"), "gg": 3},
        {"gf": read("D_t + D_x**3")},
    ]
    (form,) = ig.bilinear_forms("boussinesq").to_dict()["forms"]
    assert equations(form) == [{"ff": read("D_t**2 - D_x**4/3")}]


@pytest.mark.parametrize(
    ("name", "degree"),
    [("lax5", 3), ("kaup_kupershmidt", 4), ("burgers", 1), ("bbm", 3)],
)
def test_homogeneous_equation_where_there_is_no_bilinear_one(name, degree):
    result = ig.bilinear_forms(name)
    form = result.homogeneous[0]
    assert not result.forms and form.degree == degree
    x, t = sympy.symbols("x t")
    tau, field = 2 + x**7 * t + x**3 * t**2 + x * t**3, sympy.Function("f")(x, t)
    u = form.substitution["u"].to_sympy().subs(field, tau).doit()
    pde = result.equation.expressions[0].to_sympy().subs(sympy.Function("u")(x, t), u)
    claimed = form.equations[0].to_sympy().subs(field, tau).doit() / tau**degree
    ratio = pde.doit() / claimed.diff(x)
    assert ratio.subs({x: 1, t: 2}) == ratio.subs({x: 3, t: 1}) != 0


def test_invented_names_avoid_the_users():
    (form,) = ig.bilinear_forms("f_s + g f f_z + f_3z").to_dict()["forms"]
    assert same(form["substitution"]["f"], "12/g*(F*F_zz - F_z**2)/F**2")
    assert equations(form) == [{"FF": read("D_z**4 + D_s*D_z")}]


def test_a_wrong_form_is_caught():
    ring = Ring(["f"], ["x", "t"])
    heat = ring.jet("f", t=1) - ring.jet("f", x=2)
    confirm([heat], ["f"], [total_derivative(heat)])
    with pytest.raises(ig.VerificationError):
        confirm([heat], ["f"], [total_derivative(heat + ring("f"))])


@pytest.mark.parametrize("name", ["gardner", "lax5", "nls", "kp"])
def test_results_save_and_render(name):
    result = ig.bilinear_forms(name)
    assert ig.loads(result.to_json()) == result == pickle.loads(pickle.dumps(result))
    assert all(result.render(style) for style in ("latex", "mathematica", "maple"))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("quartic_kdv", "no Painlevé branch"),
        ("cylindrical_kdv", "depend on t"),
        ("painleve1", "PDE"),
    ],
)
def test_what_is_not_covered(command, name, cause):
    status, _, message = command("bilinear", name)
    assert status == 3 and cause in message


def test_command(command):
    (form,) = command("bilinear", "kdv", "--set", "alpha=6", "--json").json["forms"]
    assert form["equations"] == [[{"operator": KDV, "pair": ["f", "f"]}]]


@pytest.mark.parametrize(
    ("equation", "operator"),
    [
        ("u_t + u_3x + 6 |u|^2 u_x", "D_t + D_x**3"),
        ("u_t + u_3x + 6 u v u_x; v_t + v_3x + 6 u v v_x", "D_t + D_x**3"),
        ("I u_t + u_xx + 2 |u|^2 u + I b (u_3x + 6 |u|^2 u_x)", "D_t + b*D_x**3 - I*D_x**2"),
    ],
)
def test_a_splitting_multiplied_by_a_derivative(equation, operator):
    (form,) = ig.bilinear_forms(equation).to_dict()["forms"]
    first, _, splitting = equations(form)
    assert (first, splitting) == ({"gf": read(operator)}, {"ff": read("D_x**2"), "gh": -2})


def test_sasa_satsuma_needs_more_than_a_splitting():
    assert not ig.bilinear_forms("u_t + u_3x + 6 |u|^2 u_x + 3 u (|u|^2)_x").forms


@pytest.mark.parametrize(
    ("equation", "main", "splitting"),
    [
        ("h_t + (h w)_x + w_3x/4; w_t + w w_x + h_x", "D_x*D_t + D_x**3/2", "D_t + D_x**2/2"),
        ("w_t + w w_x + h_x; h_t + (h w)_x + w_3x/4", "D_x*D_t + D_x**3/2", "D_t + D_x**2/2"),
        (
            "u_t - u_3x + 6 u^2 u_x - 3 v_y + 6 u_x v; u_y = v_x",
            "D_t - D_x**3 + 3*D_x*D_y",
            "D_x**2 + D_y",
        ),
    ],
)
def test_two_poles_in_a_system(equation, main, splitting):
    (form,) = ig.bilinear_forms(equation).to_dict()["forms"]
    assert equations(form) == [{"fg": read(main)}, {"fg": read(splitting)}]
