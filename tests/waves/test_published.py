"""The waves of the literature are members of the families that are found."""

from functools import cache

import pytest
import sympy

import integrability as ig
from tests.waves.substitution import evaluate, read

POINT = {"x": 0.37, "t": 0.11, "delta": 0.2, "k": 0.6, "m": 0.7, "alpha": 1.9, "U": 0.8}
FOCUSING, DEFOCUSING = {"beta": 1.3}, {"beta": -0.4}


@cache
def waves(name, method=None):
    return ig.traveling_waves(name, method=method).to_dict()["solutions"]


def has_member(found, formula, values, background="0"):
    """Whether a wave equals the formula, for one of the two signs of k."""
    values = POINT | values
    values["a0"] = evaluate(read(background), values)()
    expected = [evaluate(read(formula), values)(x=x) for x in (0.37, 1.4)]
    for wave in found:
        function = evaluate(read(wave["fields"]["u"]), values)
        for sign in (1, -1):
            signs = {"k": sign * values["k"], "delta": sign * values["delta"]}
            try:
                own = [function(x=x, **signs) for x in (0.37, 1.4)]
            except ZeroDivisionError:
                continue
            if all(abs(a - b) < 1e-10 for a, b in zip(own, expected, strict=True)):
                return True
    return False


SHIFT = "-alpha/(2*beta)"
DRIFT = "alpha**2/(4*beta)"
KDV_PHASE = "k*x - 4*k**3*t + delta"
MKDV_COSH = "sqrt(U**2 + 3*k**2/(2*beta))*cosh(k*x - (beta*U**2 + k**2)*k*t + delta)"
TABLE_TOP = "6*k**2/(alpha*(1 + sqrt(1 + 6*beta*k**2/alpha**2)*cosh(k*x - k**3*t + delta)))"

# Hereman and Göktaş (2024), in the sections on KdV, mKdV and solitary waves.
PAPER = [
    ("kdv", "sech", f"12*k**2/alpha*sech({KDV_PHASE})**2", {}, "0"),
    ("kdv", "tanh", f"12*k**2/alpha*(1 - tanh({KDV_PHASE})**2)", {}, "12*k**2/alpha"),
    (
        "kdv",
        "cn",
        f"8*k**2/alpha*(1 - m) + 12*k**2/alpha*m*cn({KDV_PHASE}, m)**2",
        {},
        "8*k**2/alpha*(1 - m)",
    ),
    ("mkdv", "sech", "sqrt(6/beta)*k*sech(k*x - k**3*t + delta)", FOCUSING, "0"),
    ("mkdv", "sech", "-sqrt(6/beta)*k*sech(k*x - k**3*t + delta)", FOCUSING, "0"),
    ("mkdv", "cosh", f"U + 3*k**2/(beta*(U + {MKDV_COSH}))", FOCUSING, "U"),
    ("mkdv", "cosh", f"U + 3*k**2/(beta*(U - {MKDV_COSH}))", FOCUSING, "U"),
    ("gardner", "cosh", TABLE_TOP, FOCUSING, "0"),
    ("gardner", "cosh", TABLE_TOP, DEFOCUSING, "0"),
    (
        "gardner",
        "cosh",
        f"U {SHIFT} + 3*k**2/(beta*(U + {MKDV_COSH.replace('+ k**2)', f'+ k**2 - {DRIFT})')}))",
        FOCUSING,
        f"U {SHIFT}",
    ),
    *(
        ("gardner", method, f"{SHIFT} {sign} {amplitude}*k*{method}({arguments})", values, "0")
        for sign in "+-"
        for method, amplitude, arguments, values in [
            ("sech", "sqrt(6/beta)", f"k*x - (k**2 - {DRIFT})*k*t + delta", FOCUSING),
            ("cn", "sqrt(6*m/beta)", f"k*x + ((1 - 2*m)*k**2 + {DRIFT})*k*t + delta, m", FOCUSING),
        ]
    ),
    *(
        ("gardner", method, f"{SHIFT} + {amplitude}*k*{method}({arguments})", DEFOCUSING, "0")
        for method, amplitude, arguments in [
            ("tanh", "sqrt(-6/beta)", f"k*x + (2*k**2 + {DRIFT})*k*t + delta"),
            ("sn", "sqrt(-6*m/beta)", f"k*x + ((1 + m)*k**2 + {DRIFT})*k*t + delta, m"),
        ]
    ),
]


@pytest.mark.parametrize(("name", "method", "formula", "values", "background"), PAPER)
def test_waves_of_the_paper(name, method, formula, values, background):
    assert has_member(waves(name, method), formula, values, background)
    in_default = "0" if (name, method) == ("kdv", "tanh") else background
    assert has_member(waves(name), formula, values, in_default)


def test_a_wrong_formula_is_no_member():
    assert not has_member(waves("kdv"), "12*k**2/alpha*sech(k*x - 3*k**3*t + delta)**2", {})


def test_focusing_against_defocusing():
    first = {wave["method"]: wave["real_if"][0] for wave in waves("gardner")}
    assert first["sech"] == first["cn"] == "beta > 0"
    assert first["tanh"] == first["sn"] == "beta < 0"


def test_the_bound_of_the_table_top_wave():
    bright = waves("gardner", "cosh")[0]
    (condition,) = map(read, bright["zero_background"]["real_if"])
    alpha, beta, k = sympy.symbols("alpha beta k")
    allowed = sympy.solveset(condition.subs({alpha: 3, beta: -6}), k, sympy.S.Reals)
    assert allowed == sympy.Interval.open(-sympy.S.Half, sympy.S.Half)
    assert "k**2 < (2*a0*beta + alpha)**2/(6*|beta|)" in bright["remarks"][0]


@pytest.mark.parametrize(
    ("name", "formula", "values"),
    [
        # Ablowitz and Zeppetella's front.
        ("fisher", "(1 + tanh((x + 5*t/sqrt(6))/sqrt(24) + delta))**2/4", {}),
        ("fitzhugh_nagumo", "(1 + tanh((x + (1 - 2*a)*t/sqrt(2))/sqrt(8) + delta))/2", {"a": 0.3}),
        ("kawahara", "-105*sech((x + 36*t/169)/sqrt(52) + delta)**4/169", {"a": -1}),
        ("phi4", "tanh((x - c*t)/sqrt(2 - 2*c**2) + delta)", {"c": 0.4}),
        (
            "kaup_kupershmidt",
            "3*k**2*(1 + 2*cosh(k*x - k**5*t + delta))/(2*(2 + cosh(k*x - k**5*t + delta))**2)",
            {},
        ),
    ],
)
def test_other_classical_waves(name, formula, values):
    assert has_member(waves(name), formula, values)


def test_kudryashovs_conditions_for_the_dispersive_kuramoto_sivashinsky_equation():
    found = ig.traveling_waves("u_t + u u_x + a u_xx + b u_3x + g u_4x", classify="a,b,g")
    conditions = {str(condition) for wave in found for condition in wave.conditions}
    assert conditions == {"16*a*g - b^2", "144*a*g - 47*b^2", "256*a*g - 73*b^2"}
