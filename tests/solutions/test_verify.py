import pickle
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest
import symengine
import sympy
from hypothesis import given
from hypothesis import strategies as st

import integrability as ig
from cas_core import Ring
from tests.solutions.formulas import (
    DEFOCUSING_PAIR,
    FOCUSING_PAIR,
    KDV,
    KINK_ANTIKINK,
    kdv_solitons,
    solution,
)

SOLUTIONS = [
    (KDV, "2 k^2 sech(k x - 4 k^3 t + δ)^2"),
    (KDV, "c/2 sech(sqrt(c)/2 (x - c t))^2"),
    (KDV, "-2 k^2 sec(k x + 4 k^3 t)^2"),
    (KDV, "12 (3 + 4 cosh(2x - 8t) + cosh(4x - 64t))/(3 cosh(x - 28t) + cosh(3x - 36t))^2"),
    ("kdv", "u(x, t) = 8 k^2/α (1 - m) + 12 k^2/α m cn(k x - 4 k^3 t + δ, m)^2"),
    ("gardner", "6 k^2/(α (1 + sqrt(1 + 6β k^2/α^2) cosh(k x - k^3 t)))"),
    ("gardner", "u = sqrt(-6m/β) k sn(θ, m) - α/(2β); θ = k x + ((1 + m) k^2 + α^2/(4β)) k t"),
    ("gardner", DEFOCUSING_PAIR),
    ("gardner", FOCUSING_PAIR),
    ("mkdv", "sqrt(6/β) k dn(k x - (2 - m) k^3 t, m)"),
    (
        "mkdv",
        "2 sqrt(6/β) (arctan(b/a sin(a (x + (a^2 - 3b^2) t))/cosh(b (x + (3a^2 - b^2) t))))_x",
    ),
    ("quartic_kdv", "(10 c)^(1/3) sech(3/2 sqrt(c) (x - c t))^(2/3)"),
    ("burgers", "u = (log(f))_x; f = 1 + exp(x + t) + exp(-t) cos(x)"),
    ("bbm", "3 (c - 1) sech(sqrt((c - 1)/c)/2 (x - c t))^2"),
    ("cylindrical_kdv", "x/(12 t)"),
    ("camassa_holm", "c exp(-|x - c t|)"),
    ("kp", "u = 2 (log(f))_xx; f = (x - 3t)^2 - y^2 + 1"),
    ("nls", "a sech(a (x - 2 v t)) exp(I (v x + (a^2 - v^2) t))"),
    ("nls", "sqrt(c) sech(sqrt(c) x) exp(I c t)"),
    ("nls", "(1 - 4 (1 + 4 I t)/(1 + 4x^2 + 16t^2)) exp(2 I t)"),
    ("akns", "v = sech(x) e^(-t); u = sech(x) e^t"),
    ("painleve2", "w = -1/x; alpha = 1"),
    ("q_s + 6 q q_z + q_3z", "2 sech(z - 4 s)^2"),
]


@pytest.mark.parametrize(("equation", "formula"), SOLUTIONS)
def test_published_solutions_are_proved_and_their_multiples_refuted(equation, formula):
    check = ig.verify_solution(equation, formula)
    assert check.holds and check.exact and check.residual == 0
    scaled = {u: form.to_symengine() * 1001 / 1000 for u, form in check.fields.items()}
    other = ig.verify_solution(equation, scaled, values=check.values)
    # Any multiple of a peakon solves its equation away from the peak.
    assert other.holds == (equation == "camassa_holm")


def test_kink_antikink_is_rejected_with_the_size_of_its_residual():
    check = ig.verify_solution("gardner", KINK_ANTIKINK, values={"alpha": 6, "beta": -6, "k": 0.9})
    assert not check and check.exact
    with mpmath.workdps(40):
        k = mpmath.mpf(9) / 10
        shift = 2 / k * mpmath.atanh(1 - mpmath.sqrt(1 - k**2))

        def u(z):
            return (mpmath.tanh(k / 2 * (z + shift)) - mpmath.tanh(k / 2 * (z - shift))) / 2

        def residual(z):
            return abs((6 * u(z) - 6 * u(z) ** 2 - k**2) * mpmath.diff(u, z) + mpmath.diff(u, z, 3))

        there = residual(mpmath.mpf(check.point["x"]) - k**2 * mpmath.mpf(check.point["t"]))
        largest = max(residual(mpmath.mpf(n) / 10) for n in range(80))
    assert check.residual == pytest.approx(float(there), rel=0.01)
    assert check.residual > 0.9 * largest


@pytest.mark.parametrize(
    ("equation", "formula"),
    [
        ("u_x = u", "exp(x) + 10^(-400)"),
        (KDV, "1 + 2 sech(x - 1000 - 4t)^2"),
        (KDV, "sech(x/10^100)^2"),
        ("u_t = u_x", "x + t + |x - 50| + x - 50"),
        ("u_t = u_x", "x + sqrt(t^2)"),
        ("nls", "sqrt(-1 - a^2) sech(sqrt(-1 - a^2) x) exp(-I (1 + a^2) t)"),
        ("u_t = a(t) u_x", "x"),
    ],
)
def test_faults_that_are_tiny_or_far_away_or_on_one_branch_are_found(equation, formula):
    check = ig.verify_solution(equation, formula)
    assert not check.holds and check.residual > 0


def test_a_proof_states_the_signs_that_it_needs():
    assert "where k > 0" in str(ig.verify_solution("burgers", "sqrt(k^2) tanh(k x)"))
    assert not ig.verify_solution("burgers", "sqrt(k^2) tanh(k x)", values={"k": -1})


def test_numerics_decide_what_algebra_does_not_and_say_so():
    check = ig.verify_solution("u_x = 0", "sin(x + pi/3) - sin(x)/2 - sqrt(3) cos(x)/2")
    assert check.holds and not check.exact and "not a proof" in str(check)


def test_an_expansion_that_is_too_large_falls_back_to_numerics():
    check = ig.verify_solution("u_t = u_x", "(x + t + a + b + c + d)^900 + (x + t - a)^900")
    assert check.holds and not check.exact
    assert ig.verify_solution(KDV, kdv_solitons(4)).exact


@given(st.integers(-3, 3), st.integers(-3, 3), st.sampled_from(["sn", "cn", "dn"]))
def test_jacobi_addition_theorems_are_exact(i, j, name):
    def theorem(s, c, d, t, e, f):
        above = {"sn": f"{s} {e} {f} + {t} {c} {d}", "cn": f"{c} {e} - {s} {t} {d} {f}"}
        return f"({above.get(name, f'{d} {f} - m {s} {t} {c} {e}')})/(1 - m {s}^2 {t}^2)"

    parts = [f"{g}({z}, m)" for z in (f"{i} x + a", f"{j % 2} x + b") for g in ("sn", "cn", "dn")]
    check = ig.verify_solution("u_x = 0", f"{name}({i + j % 2} x + a + b, m) - {theorem(*parts)}")
    assert check.holds and check.exact


@given(st.integers(0, 3), st.integers(1, 3), st.fractions(-3, 3, max_denominator=5).filter(bool))
def test_mixed_derivatives_at_a_point(i, j, k):
    equation = f"u_{i + 1}x{j}t = c u"
    value = k ** (i + 1) * 2**j
    assert ig.verify_solution(equation, f"exp(({k}) x + 2 t)", values={"c": value}).exact
    wrong = ig.verify_solution(equation, f"exp(({k}) x + 2 t)", values={"c": value + 1})
    x, t = (float(wrong.point[name]) for name in "xt")
    assert wrong.residual == pytest.approx(float(mpmath.exp(float(k) * x + 2 * t)), rel=0.01)


@pytest.mark.parametrize("m", [3, -1, 0, 1, "1/(1 + a^2)"])
def test_any_jacobi_parameter(m):
    assert ig.verify_solution("u_xx = 2 m u^3 - (1 + m) u", "sn(x, m)", values={"m": m}).exact
    assert ig.verify_solution("u_xx = 2 m u^3 - (1 + m) u", "sn(x, m)", values={"m": m})
    assert not ig.verify_solution("u_xx = 2 m u^3 - m u", "sn(x, m)", values={"m": m})


def test_every_way_to_give_a_solution():
    x, t = sympy.symbols("x t", real=True)
    k, u = sympy.Symbol("κ", positive=True), sympy.Function("u")(x, t)
    wave = 2 * k**2 * sympy.sech(k * x - 4 * k**3 * t) ** 2
    for claim in [
        wave,
        [wave],
        {u: wave},
        sympy.Eq(u, wave),
        symengine.sympify(wave),
        0.5 * sympy.sech(0.5 * (x - t)) ** 2,
        {"u": "2 sech(z)^2", "z": "x - 4t"},
        "{u[x, t] -> 2 Sech[x - 4 t]^2}",
        r"u(x,t) = \frac{c}{2} \mathrm{sech}^2\left(\frac{\sqrt{c}}{2}(x - c t)\right)  # KdV",
        r"2 k^2 {\mathrm{cn}}^2 (k x - 4 k^3 t ; 1)",
        r"u = \frac{2}{1} {\rm sech}^2 (x - 4 t)",
        solution("2 sech(x - 4t)^2"),
    ]:
        assert ig.verify_solution(KDV, claim), claim


def test_greek_symbols_are_the_parameters_of_the_equation():
    x, t, alpha = sympy.symbols("x t α")
    assert ig.verify_solution("kdv", 12 / alpha * sympy.sech(x - 4 * t) ** 2)
    assert ig.verify_solution("kdv", "a sech(x - 4t)^2", values={"a": 12 / alpha})


def test_conditions_of_a_solution_are_imposed():
    r = Ring(parameters=["r"])("r")
    mode = solution("exp(r x)", "x", conditions=(r**3 - r - 1,))
    assert ig.verify_solution("u_3x = u_x + u", mode).exact
    assert ig.verify_solution("u_3x = u_x + u", mode)
    assert not ig.verify_solution("u_3x = u", mode)


@pytest.mark.parametrize("name", ["gardner", "nls", "fisher", "kp"])
def test_computed_waves_pass(name):
    checks = [ig.verify_solution(name, wave) for wave in ig.traveling_waves(name)]
    assert checks and all(check.holds and check.exact for check in checks)


@pytest.mark.parametrize(
    ("claim", "values", "error", "message"),
    [
        ("v = 1", None, ig.InputError, "v is defined, but"),
        ("u = a; a = b; b = a", None, ig.InputError, "in terms of itself"),
        ("u + 1", None, ig.InputError, "must be explicit"),
        ("u = x; x = 1", None, ig.InputError, "cannot define x"),
        ("1/(cosh(x)^2 - sinh(x)^2 - 1)", None, ig.InputError, "no finite value"),
        ("1/a", {"a": 0}, ig.InputError, "division by zero"),
        ("a", {"z": 1}, ig.InputError, "cannot set z"),
        ("a", {"a": "x"}, ig.InputError, "must be constant"),
        ("a", {"a": float("nan")}, ig.InputError, "not finite"),
        (None, None, ig.InputError, "not NoneType"),
        ("sn(x, t)", None, ig.UnsupportedError, "must be constant"),
        (sympy.erf(sympy.Symbol("x")), None, ig.UnsupportedError, "erf is not covered"),
        (
            "u = a40; a0 = x;" + ";".join(f"a{i + 1} = a{i} sin(a{i})" for i in range(40)),
            None,
            ig.LimitError,
            "million parts",
        ),
    ],
)
def test_bad_claims(claim, values, error, message):
    with pytest.raises(error, match=message):
        ig.verify_solution(KDV, claim, values=values)


def test_a_system_needs_every_field():
    with pytest.raises(ig.InputError, match="no formula is given for v"):
        ig.verify_solution("akns", "u = sech(x)")


@pytest.mark.parametrize("formula", ["k sech(x - 4t)^2", "sech(k x)^2"])
def test_verdicts_are_saved_and_pickled(formula):
    check = ig.verify_solution(KDV, formula, values={"k": 2})
    assert ig.loads(check.to_json()) == check == pickle.loads(pickle.dumps(check))
    assert all(check.render(style) for style in ("latex", "mathematica", "maple"))


def test_threads_agree_and_leave_the_precision_alone():
    before = flint.ctx.prec, flint.ctx.cap
    formulas = [f"{a} sech(x - 4t)^2" for a in range(1, 7)]
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(lambda formula: ig.verify_solution(KDV, formula), formulas))
    assert together == [ig.verify_solution(KDV, formula) for formula in formulas]
    assert (flint.ctx.prec, flint.ctx.cap) == before


def test_command(command, tmp_path):
    (tmp_path / "pair").write_text(DEFOCUSING_PAIR, encoding="utf-8")
    verify = "verify", "solution", "gardner"
    good = command(*verify, f"@{tmp_path / 'pair'}", "--set", "alpha=6,beta=-6", "--json")
    assert (good.status, good.json["holds"], good.json["residual"]) == (0, True, "0")
    bad = command(*verify, KINK_ANTIKINK, "--set", "alpha=6,beta=-6", "--values", "k=0.9", "--json")
    assert (bad.status, bad.json["holds"]) == (1, False) and float(bad.json["residual"]) > 1e-3
    assert command(*verify, "u = (").status == 2
