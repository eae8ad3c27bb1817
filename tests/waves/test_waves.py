import pickle
from functools import cache

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import integrability as ig
from integrability.waves import search, solving
from tests.known import KNOWN
from tests.waves.substitution import claims_real, is_real_and_bounded, relative_residual, sample

EQUATIONS = [
    "gardner",
    "fisher",
    "fitzhugh_nagumo",
    "kdv_burgers",
    "kawahara",
    "kaup_kupershmidt",
    "phi4",
    "bbm",
    "kp",
    "zakharov_kuznetsov_3d",
    "broer_kaup",
    "drinfeld_sokolov_wilson",
    "akns",
    "nls",
    "I u_t + u_xx - 2 |u|^2 u",
    "u_t + u u_x + v_x + b u_xx; v_t + (u v)_x + a u_3x - b v_xx",
    "u_4x + u_xx + u - u^2",
    "u_x^2 = 4 u^3 - a u - b",
    "u_x^2 = u^4 + a u^2 + b",
    "u_t + x u u_x + x u_3x",
    "u u_xt - u_x u_t = u^3 - 1",
]


@cache
def found(equation, **options):
    return ig.traveling_waves(equation, **options)


def assert_solved(result):
    document = result.to_dict()
    assert document["solutions"]
    assert not result.undecided
    for wave in document["solutions"]:
        assert relative_residual(document, wave) < 1e-15


@pytest.mark.parametrize(
    ("name", "method"), [(n, m) for n, entry in KNOWN.items() for m in entry.get("waves", ())]
)
def test_known_equations(name, method):
    result = found(KNOWN[name]["equation"], method=method)
    assert_solved(result)
    assert all(method in str(wave.fields) and wave.method == method for wave in result)


@pytest.mark.parametrize("equation", EQUATIONS)
def test_every_wave_solves_its_equation(equation):
    assert_solved(found(equation))


@pytest.mark.parametrize("equation", EQUATIONS)
def test_real_if_is_exact(equation):
    document = found(equation).to_dict()
    for wave in (wave for wave in document["solutions"] if not wave["conditions"]):
        for seed in range(3):
            values = sample(document, wave, seed)
            assert claims_real(wave, values) == is_real_and_bounded(document, wave, values)


def test_the_independent_check_rejects_a_wrong_wave():
    document = found("kdv").to_dict()
    wave = document["solutions"][0]
    wave["fields"]["u"] = wave["fields"]["u"].replace("12*", "11*")
    assert relative_residual(document, wave) > 1e-3


def test_a_wrong_wave_is_never_returned(monkeypatch):
    original = search.normal_form

    def doubled(family, ansatz):
        return original(family, ansatz).mapped(lambda value: 2 * value)

    monkeypatch.setattr(search, "normal_form", doubled)
    with pytest.raises(ig.VerificationError):
        ig.traveling_waves("kdv")


@pytest.mark.parametrize(
    ("equation", "methods"),
    [
        ("kdv", ["sech", "cn"]),
        ("bbm", ["sech", "cn"]),
        ("burgers", ["tanh"]),
        ("gardner", ["sech", "tanh", "cosh", "cosh", "cn", "sn"]),
        ("phi4", ["sech", "tanh", "cn", "sn"]),
        ("fitzhugh_nagumo", ["tanh"] * 3 + ["cosh"] * 3),
        ("nls", ["sech", "cn"]),
    ],
)
def test_each_wave_is_shown_once(equation, methods):
    assert [wave.method for wave in found(equation)] == methods


@pytest.mark.parametrize("method", ["tanh", "sech", "sech-tanh", "cosh", "cn", "sn"])
def test_each_method_alone_gives_its_own(method):
    assert_solved(found("kdv", method=method))


def test_waves_that_no_symmetry_relates_stay_apart():
    # The two signs of the square root give different amplitudes.
    result = found("fifth_order_family", method="sech")
    assert len(result) == 2
    assert_solved(result)


def test_real_waves_come_first():
    never = [wave.real_if == ("False",) for wave in found("fisher")]
    assert never == [False] * 3 + [True] * 3


@pytest.mark.parametrize(
    "equation", ["quartic_kdv", "camassa_holm", "u_t = u_xx", "cylindrical_kdv", "painleve1"]
)
def test_no_wave_of_these_forms(equation):
    assert found(equation) == []
    assert "no degree up to" in str(found(equation))


def test_a_method_with_no_wave():
    assert found("burgers", method="sech") == []


def test_a_free_degree_is_stated():
    (wave,) = result = found("u_tt = u_xx")
    assert wave.any_profile
    assert any("leaves a degree free" in note for note in result.notes)
    assert not any(wave.any_profile for wave in found("gardner"))


def test_a_degree_fixed_by_cancellation_among_like_terms():
    (wave,) = found("3 u u_xx - 4 u_x^2 + 9 u^2 = 0", method="sech")
    assert (str(wave.profiles["u"]), str(wave.phases["theta"])) == ("a3*sech(theta)^3", "x + delta")


def test_classification():
    result = found("fifth_order_family", method="sech", classify="a,b,c")
    assert_solved(result)
    (soliton,) = (wave for wave in result if "a0" in wave.free)
    assert list(map(str, soliton.conditions)) == ["10*a - b*c - c^2"]


def test_a_condition_says_which_root_is_meant():
    result = found("u_t + u u_x + a u_xx + b u_3x + u_4x", method="tanh", classify="b")
    assert {"4*sqrt(a) + b", "4*sqrt(a) - b"} <= {str(wave.conditions[0]) for wave in result}
    assert_solved(result)


def test_a_parameter_vanishes_only_if_allowed():
    options = {"method": "sech", "classify": "beta"}
    assert [wave.conditions for wave in found("gardner", **options)] == [()]
    general, kdv = found("gardner", allow_zero=True, **options)
    assert (general.conditions, str(kdv.conditions)) == ((), "(beta,)")


def test_generic_results_state_their_assumptions():
    assert {"2*a - 1", "a + 1", "a - 2"} <= set(map(str, found("fitzhugh_nagumo").nonzero))


def test_the_work_limit_is_reported(monkeypatch):
    monkeypatch.setattr(solving, "MAX_WORK", 10)
    result = ig.traveling_waves("kdv", method="cn")
    assert not result
    assert "work limit" in result.undecided[0]


def test_invented_names_avoid_the_users():
    result = found("q_s + k q q_z + m q^2 q_z + c q_zzz + (a0 + delta + theta + d + K + W) q_z")
    assert len(result) == 6
    assert all({*wave.free}.isdisjoint(result.equation.ring.names) for wave in result)
    assert_solved(result)


def test_the_order_of_equations_does_not_matter():
    first, second = "u_t = v_x", "v_t = u_3x + u u_x"
    one = ig.Equation(f"{first}; {second}", fields="u,v")
    other = ig.Equation(f"{second}; {first}", fields="u,v")
    assert list(ig.traveling_waves(one)) == list(ig.traveling_waves(other))


@settings(max_examples=8)
@given(st.lists(st.integers(-9, 9).filter(bool), min_size=4, max_size=4))
def test_any_gardner_equation_is_focusing_or_defocusing(numbers):
    a, b, c, d = numbers
    equation = f"({a}) u_t + ({b}) u u_x + ({c}) u^2 u_x + ({d}) u_3x"
    (pulse,), (kink,) = (results := [found(equation, method=m) for m in ("sech", "tanh")])
    assert (pulse.real_if == (), kink.real_if == ()) == (c * d > 0, c * d < 0)
    for result in results:
        assert_solved(result)


@pytest.mark.parametrize("equation", ["gardner", "nls", "kawahara", "u_4x + u_xx + u - u^2"])
def test_results_are_saved_and_rendered(equation):
    result = found(equation)
    assert ig.loads(result.to_json()) == result == pickle.loads(pickle.dumps(result))
    assert r"\theta = " in result.latex()
    assert "theta := " in result.render("maple")


def test_inequalities_are_typeset():
    assert r"Real and bounded if $\beta > 0$." in found("mkdv", method="sech").latex()


def test_sympy_symbols_come_back():
    x, t, alpha = sympy.symbols("x t alpha", real=True)
    u = sympy.Function("u")(x, t)
    equation = u.diff(t) + alpha * u * u.diff(x) - u.diff(x, 2)
    (wave,) = ig.traveling_waves(equation)
    assert sympy.expand(equation.subs(u, wave.fields["u"].to_sympy()).doit()) == 0


def test_numbers():
    wave = found("kdv")[0].lambdify(alpha=6, k=2, a0=0, delta=0)
    assert float(wave(0.5, 0)) == pytest.approx(float(8 * mpmath.sech(1) ** 2))


def test_command(command, tmp_path):
    document = command("waves", "gardner", "--method", "tanh", "--json").json
    (wave,) = document["solutions"]
    assert (wave["free"], wave["real_if"]) == (["k", "delta"], ["beta < 0"])
    assert relative_residual(document, wave) < 1e-15
    assert "2*a - 1 = 0" in command("waves", "fitzhugh_nagumo", "--classify", "a").out
    picture = tmp_path / "wave.svg"
    arguments = ["--method", "tanh", "--plot", picture, "--values", "k=1,a0=0"]
    assert command("waves", "burgers", *arguments, "--kind", "profiles").status == 0
    assert "<svg" in picture.read_text()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["kdv", "--method", "exp"], 2, "method must be one of"),
        (["kdv", "--classify", "z"], 2, "cannot classify by z"),
        (["u_t + u u_x + u_200x"], 3, "degree 199"),
    ],
)
def test_refusals(command, arguments, status, message):
    outcome = command("waves", *arguments)
    assert (outcome.status, message in outcome.err) == (status, True)


@pytest.mark.parametrize(
    "equation",
    [
        "u_t + u_3x + 6 |u|^2 u_x",
        "u_t + u_3x + 6 |u|^2 u_x + 3 u (|u|^2)_x",
        "u_t = u_xx + u - |u|^2 u",
    ],
)
def test_a_complex_equation_with_real_coefficients_has_envelopes(equation):
    document = ig.traveling_waves(equation).to_dict()
    assert document["solutions"]
    for wave in document["solutions"]:
        assert "I" in wave["fields"]["u"]
        assert relative_residual(document, wave) < 1e-15
