import sys

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import integrability as ig
from cas_core import Ring
from cas_core.closed_forms import ClosedForm
from tests.solutions.formulas import DEFOCUSING_PAIR, kdv_solitons, solution

pytestmark = pytest.mark.filterwarnings("error")

FAR = np.array([-1e4, 1e4])
CIRCULAR = ["sin", "cos", "tan", "cot", "sec", "csc"]
DIRECT = [*CIRCULAR, *(name + "h" for name in CIRCULAR)]


@pytest.mark.parametrize("name", [*DIRECT, *("a" + name for name in DIRECT), "exp", "log", "sqrt"])
def test_elementary_functions_agree_with_mpmath(name):
    points = [0.3 + 0.4j, -1.7 + 0.2j, 2.5 - 1j]
    points += [z for z in (0.4, 1.6, -0.4, -30.0) if not mpmath.im(getattr(mpmath, name)(z))]
    expected = [complex(getattr(mpmath, name)(z)) for z in points]
    assert ClosedForm(f"{name}(z)").lambdify()(points) == pytest.approx(expected, rel=1e-11)


@given(
    st.sampled_from(["sn", "cn", "dn"]),
    st.sampled_from(["0", "0.3", "0.999", "0.99999999999999999999", "1", "2.5", "-4"]),
    st.floats(-200, 200),
    st.sampled_from([0, 0.2j]),
)
def test_jacobi_functions_agree_with_mpmath(name, m, real, imaginary):
    value = ClosedForm(f"{name}(z, m)").lambdify(values={"m": m})(real + imaginary)
    with mpmath.workdps(60):
        expected = mpmath.ellipfun(name, real + imaginary, m=mpmath.mpf(m))
    assert value == pytest.approx(complex(expected), abs=1e-10)
    assert imaginary or np.isrealobj(value)


@pytest.mark.parametrize(
    ("formula", "limits"),
    [
        ("sech(x - t)^2", [0, 0]),
        ("sinh(3x)/cosh(3x - 1)", [-np.exp(-1), np.exp(1)]),
        ("1/(1 + cosh(x)/2)", [0, 0]),
        ("cosh(x)^500/(1 + sinh(x)^500)", [1, 1]),
        ("exp(2x)/(10^500 + exp(x))^2", [0, 1]),
        ("log(1 + exp(x))/x", [0, 1]),
        ("arctan(exp(x))", [0, np.pi / 2]),
        ("sech(x)^(2/3) + |x|/x", [-1, 1]),
        ("exp(x)/(1 - I exp(x)) + exp(x)/(1 + I exp(x)) + tanh(x)", [-1, 1]),
        ("cn(x, 1) + sn(x, 1)", [-1, 1]),
    ],
)
def test_nothing_overflows_far_from_the_wave(formula, limits):
    values = solution(formula).lambdify()(FAR, 0.5)
    assert values.dtype == float and values == pytest.approx(limits, abs=1e-9)


def test_twelve_solitons_have_their_heights_and_their_mass():
    u = kdv_solitons(12).lambdify()
    assert u(FAR, np.array([[-50], [0], [50]])) == pytest.approx(np.zeros((3, 2)), abs=1e-9)
    x = np.linspace(-30, 45, 1501)
    assert u(x, 0).sum() * (x[1] - x[0]) == pytest.approx(2 * sum(range(13)), rel=1e-6)
    assert u(np.linspace(1430, 1460, 1500), 10).max() == pytest.approx(12**2 / 2, rel=0.01)


def test_the_defocusing_pair_joins_its_two_backgrounds():
    (u,) = ig.verify_solution("gardner", DEFOCUSING_PAIR).fields.values()
    f = u.lambdify(["x", "t"], values={"α": 6, "β": -6, "δ": 3, "x_0": 0})
    assert f(FAR, 2) == pytest.approx([-0.5, 1.5])


def test_constants_are_worked_out_at_high_precision():
    table_top = solution("k^2/(1 + sqrt(1 - k^2) cosh(k x))", "x")
    assert table_top.lambdify(k="1 - 1/(2*10^40)")(np.log(2e20)) == pytest.approx(0.5)
    assert table_top.lambdify(k=1)(FAR) == pytest.approx([1, 1])


def test_shapes_names_and_systems():
    u, v = solution({"u": "k x t", "v": "3"}).lambdify(k=np.float32(2))([1, 2], t=[[1], [10]])
    assert u.tolist() == [[2, 4], [20, 40]] and v.tolist() == [[3, 3], [3, 3]]
    f = solution("x + t").lambdify()
    assert f(1, 2) == 3 and np.ndim(f(1, 2)) == 0 and f([], 0).shape == (0,)
    for arguments in [(1,), (1, 2, 3), ("a", 1), ([1, 2], [1, 2, 3])]:
        with pytest.raises(ig.InputError):
            f(*arguments)


def test_only_phases_default_to_zero():
    wave = solution("a + tanh(k (x - s) - w t + d)", free="a k s w d")
    assert wave.lambdify(a=1, k=2, w=3)(1, 1) == pytest.approx(1 + np.tanh(-1))
    with pytest.raises(ig.InputError, match="no value is given for a, k, w:"):
        wave.lambdify()
    with pytest.raises(ig.InputError, match="did you mean delta1"):
        solution("tanh(x + delta1)", free="delta1").lambdify(delta_1=2)


def test_inadmissible_values_are_named():
    b = Ring(parameters=["b"])("b")
    wave = solution("sqrt(b) sech(x)/(b - 2)", real_if=("b > 0",), nonzero=(b - 3,))
    for value, message in [(-1, "complex at b = -1.*b > 0"), (2, "by zero"), (3, "b - 3 != 0")]:
        with pytest.raises(ig.InputError, match=message):
            wave.lambdify(b=value)
    assert solution("exp(I x)").lambdify()(np.pi / 2, 0) == pytest.approx(1j)


def test_conditions_are_solved_or_checked():
    r = Ring(parameters=["r"])("r")
    wave = solution("r x", "x", conditions=(r**3 - 2,))
    assert wave.lambdify()(1) == pytest.approx(2 ** (1 / 3)) == wave.lambdify(r=2 ** (1 / 3))(1)
    with pytest.raises(ig.InputError, match="needs r\\^3 - 2 = 0"):
        wave.lambdify(r=1)


def test_missing_numpy(monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy", None)
    with pytest.raises(ig.UnsupportedError, match=r'pip install "integrability\[plot\]"'):
        solution("x").lambdify()
