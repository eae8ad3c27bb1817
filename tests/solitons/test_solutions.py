"""Solutions against published formulas, and against their equations at 60 digits."""

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import integrability as ig
from tests.known import KNOWN, having
from tests.solitons.numerics import assert_solves, function, read, relative_residual

LAX7 = (
    "u_t + 140 u^3 u_x + 70 u_x^3 + 280 u u_x u_xx + 70 u^2 u_3x + 70 u_xx u_3x + 42 u_x u_4x"
    " + 14 u u_5x + u_7x"
)
SAWADA_KOTERA_ITO = (
    "u_t + 252 u^3 u_x + 63 u_x^3 + 378 u u_x u_xx + 126 u^2 u_3x + 63 u_xx u_3x + 42 u_x u_4x"
    " + 21 u u_5x + u_7x"
)
DEFOCUSING = "u_t + 6 u u_x - 6 u^2 u_x + u_3x"
FOCUSING_MKDV = "u_t + 6 u^2 u_x + u_3x"


def same(form, text):
    return sympy.simplify(read(form.render("python")) - read(text)) == 0


def profile(solution, time=0):
    u = function(solution.fields["u"].render("python"), {}, ["x", "t"])
    return [mpmath.mpc(u(mpmath.mpf(x) / 4, mpmath.mpf(time))) for x in range(-160, 161)]


@pytest.mark.parametrize("name", having("solitons"))
def test_known_solitons(name):
    result = ig.solitons(KNOWN[name]["equation"], KNOWN[name]["solitons"])
    assert_solves(result)
    for solution in result:
        assert {f"k{i + 1}" for i in range(result.n)} <= set(solution.free)


@pytest.mark.parametrize(
    ("equation", "n"),
    [
        ("u_t - 6 u^2 u_x + u_3x", 2),
        ("2 w_t - 3 w^2 w_x - 2 w_3x + 5 w_x + w w_x", 2),
        ("f_s + k1 f f_z + a12 f_3z + theta1 f_z", 2),
        ("potential_kdv", 3),
        ("burgers", 3),
        ("sharma_tasso_olver", 3),
        (LAX7, 3),
        (SAWADA_KOTERA_ITO, 3),
        ("u_t + 30 u^4 u_x + 10 u_x^3 + 40 u u_x u_xx + 10 u^2 u_3x + u_5x", 3),
        ("v_xt - v_3xt - 3 v_x v_xt - 3 v_xx v_t + v_xx", 3),
        ("(u_t + 6 u u_x + u_3x)_x - 3 u_yy", 2),
        ("boussinesq", 2),
        ("hirota_satsuma", 2),
        ("akns", 2),
        ("nls", 2),
        ("bbm", 1),
        ("kawahara", 1),
        ("zakharov_kuznetsov", 1),
        ("fitzhugh_nagumo", 2),
    ],
)
def test_other_equations(equation, n):
    assert_solves(ig.solitons(equation, n))


def test_the_numerical_check_rejects_a_wrong_solution():
    document = ig.solitons("kdv", 2).to_dict()
    (solution,) = document["solutions"]
    solution["fields"]["u"] = solution["fields"]["u"].replace("(k1 - k2)**2", "(k1 - 2*k2)**2")
    assert relative_residual(document, solution) > 1e-6


@pytest.mark.parametrize(("name", "alpha"), [("gardner", "alpha"), ("mkdv", "0")])
def test_two_solitons_of_hereman_and_goktas(name, alpha):
    e1, e2 = (f"exp(k{i}*x - (k{i}**2 - {alpha}**2/(4*beta))*k{i}*t + delta{i})" for i in (1, 2))
    a12 = "((k1 - k2)/(k1 + k2))**2"
    published = read(
        f"-{alpha}/(2*beta) + 2*sqrt(6/beta)"
        f"*(k1*{e1} + k2*{e2} + {a12}*(k1*{e2} + k2*{e1})*{e1}*{e2})"
        f"/(1 + {e1}**2 + {e2}**2 + 8*k1*k2/(k1 + k2)**2*{e1}*{e2} + ({a12}*{e1}*{e2})**2)"
    )
    solution = ig.solitons(name, 2)[0]
    point = {
        s: sympy.Rational(i + 2, 7) for i, s in enumerate(sorted(published.free_symbols, key=str))
    }
    assert abs((solution.fields["u"].to_sympy() - published).xreplace(point).n(50)) < 1e-45
    assert solution.real_if == ("beta > 0",)


def test_published_coefficients():
    (sawada,) = ig.solitons("sawada_kotera", 2)
    quadratics = "(k1**2 - k1*k2 + k2**2)/(k1**2 + k1*k2 + k2**2)"
    assert same(sawada.interactions["a12"], f"(k1 - k2)**2/(k1 + k2)**2*{quadratics}")
    assert same(sawada.dispersion["omega2"], "k2**5")
    (kaup,) = ig.solitons("kaup_kupershmidt", 2, phases=[0, 0])
    below = "(2*(k1 + k2)**2*(k1**2 + k1*k2 + k2**2))"
    assert same(kaup.interactions["a12"], f"(2*k1**4 - k1**2*k2**2 + 2*k2**4)/{below}")
    assert kaup.interactions["b12"] == sawada.interactions["a12"]
    (single,) = ig.solitons("kaup_kupershmidt", 1)
    assert same(single.tau["f"], "1 + exp(theta1) + exp(2*theta1)/16")


@pytest.mark.parametrize("name", ["gardner", "kaup_kupershmidt", "hirota_satsuma", "nls"])
def test_the_parts_rebuild_the_solution(name):
    for solution in ig.solitons(name, 2).to_dict()["solutions"]:
        named = {**solution["phases"], **solution["interactions"]}
        parts = {sympy.Symbol(key): read(text) for key, text in named.items()}
        x, jets = sympy.Symbol("x"), {}
        for tau, text in solution["tau"].items():
            for order, suffix in enumerate(["", "_x", "_xx"]):
                jets[sympy.Symbol(tau + suffix)] = read(text).xreplace(parts).diff(x, order)
        for field, text in solution["fields"].items():
            gap = read(solution["substitution"][field]).xreplace(jets) - read(text)
            point = {s: (i + 2) / 7 for i, s in enumerate(sorted(gap.free_symbols, key=str))}
            assert abs(gap.xreplace(point).n()) < 1e-9


def test_defocusing_gardner_has_real_bounded_solitons():
    (general,) = ig.solitons(DEFOCUSING, 3)
    assert general.real_if == ("k1**2 < 1", "k2**2 < 1", "k3**2 < 1")
    result = ig.solitons(DEFOCUSING, 3, wave_numbers="1/2,3/4,99/100")
    assert_solves(result)
    assert result[0].real_if == ()
    # Table-top waves stay below the level −α/β = 1.
    assert all(u.imag == 0 and 0 < u.real < 1 for u in profile(result[0]))
    too_steep = ig.solitons(DEFOCUSING, 2, wave_numbers=[2, 3])
    assert {solution.real_if for solution in too_steep} == {("False",)}


def test_defocusing_mkdv_gets_a_free_background():
    (solution,) = ig.solitons("u_t - 6 u^2 u_x + u_3x", 2)
    assert "u0" in solution.free and str(solution.background["u"]) == "u0"


@pytest.mark.parametrize("name", ["kdv", "gardner", "sawada_kotera"])
def test_a_chosen_background(name):
    result = ig.solitons(name, 2, wave_numbers=[1, "3/2"], background="b")
    assert_solves(result)
    (solution,) = result
    far = solution.fields["u"].substitute({"x": -60, "t": 0, "alpha": 1, "beta": 2, "b": 3})
    assert abs(far.to_sympy().n(30) - 3) < 1e-20


def test_conjugate_wave_numbers_give_a_real_breather():
    result = ig.solitons(FOCUSING_MKDV, 2, wave_numbers=["1 + 2 I", "1 - 2 I"])
    assert_solves(result)
    assert result[0].real_if == ()
    assert all(abs(u.imag) < 1e-12 and abs(u) < 2.01 for u in profile(result[0]))
    assert ig.solitons(FOCUSING_MKDV, 2, wave_numbers=["1 + I", 2])[0].real_if == ("False",)


def test_envelope_solitons_are_conjugate_and_need_focusing():
    (solution,) = ig.solitons("nls", 2, wave_numbers=["1 + I/2", 2])
    u, ubar = (complex(f.substitute({"x": 1, "t": 2}).to_sympy()) for f in solution.fields.values())
    assert abs(u - ubar.conjugate()) < 1e-12 < abs(u)
    assert solution.real_if == () and solution.is_complex
    assert ig.solitons("I u_t + u_xx - 2 |u|^2 u", 1)[0].real_if == ("False",)


def test_solitons_run_both_ways_in_boussinesq():
    signs = [
        [
            sympy.sign(w.substitute({"k1": "1/2", "k2": "1/3"}).to_sympy())
            for w in s.dispersion.values()
        ]
        for s in ig.solitons("boussinesq_scalar", 2)
    ]
    assert signs == [[1, 1], [1, -1], [-1, -1]]


@pytest.mark.parametrize("equation", [DEFOCUSING, "lax5", "sawada_kotera"])
def test_five_solitons_by_induction(equation):
    assert_solves(ig.solitons(equation, 5))


def test_many_numeric_solitons():
    assert_solves(ig.solitons("kdv", 6, wave_numbers=[f"{i}/3" for i in range(1, 7)]))
    assert_solves(ig.solitons("kp", 4, wave_numbers=[(i, 1) for i in range(1, 5)]))
    assert_solves(ig.solitons("burgers", 12, wave_numbers=range(1, 13)))
    assert_solves(ig.solitons("kaup_kupershmidt", 4, wave_numbers="1/2,1,3/2,2"))


nonzero = st.integers(-4, 4).filter(bool)


@settings(max_examples=6)
@given(nonzero, nonzero, nonzero, st.integers(-3, 3))
def test_any_gardner_equation(alpha, beta, gamma, drift):
    equation = f"u_t + ({alpha}) u u_x + ({beta}) u^2 u_x + ({gamma}) u_3x + ({drift}) u_x"
    result = ig.solitons(equation, 2, wave_numbers=["1/20", "1/30"])
    assert_solves(result)
    assert all(solution.real_if == () for solution in result)
