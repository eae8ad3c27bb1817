"""Where there are no solitons, and for which parameters there are."""

import itertools
from dataclasses import replace

import pytest
import sympy

import integrability as ig
from cas_core import Ring
from integrability.bilinear.substitutions import Substitution
from integrability.bilinear.truncation import poles
from integrability.multisolitons.induction import PairLaw
from integrability.multisolitons.perturbation import Perturbation
from integrability.multisolitons.single import SingleSolitons
from integrability.multisolitons.tau_functions import Interaction
from tests.known import KNOWN, having
from tests.solitons.numerics import assert_solves, read

NAMES = ["k1", "k2", "k3"]
K1, K2, K3 = map(Ring(parameters=NAMES), NAMES)


@pytest.mark.parametrize("name", having("no_solitons"))
@pytest.mark.parametrize("more", [0, 20])
def test_known_failures(name, more):
    n = KNOWN[name]["no_solitons"]
    result = ig.solitons(KNOWN[name]["equation"], n + more)
    assert not result and result.fails_at == n
    assert read(result.to_dict()["obstruction"]) != 0


def test_the_obstruction_is_hirotas_three_soliton_condition():
    def symbol(*ks):
        return sum(ks) ** 8 - sum(ks) * sum(k**7 for k in ks)

    def condition(ks):
        return sum(
            symbol(a, b, c) * symbol(a, -b) * symbol(a, -c) * symbol(b, -c)
            for a, b, c in itertools.product(*((k, -k) for k in ks))
        ) / sympy.prod(symbol(a, b) for a, b in itertools.combinations(ks, 2))

    obstruction = ig.solitons("two_solitons_only", 3).obstruction
    ratios = {
        obstruction.substitute(dict(zip(NAMES, ks, strict=True))).to_sympy() / condition(ks)
        for ks in (sympy.S([1, 2, 4]), sympy.S([3, 5, 11]))
    }
    assert len(ratios) == 1 and 0 not in ratios


@pytest.mark.parametrize(
    ("name", "fails_at"),
    [("bbm", 2), ("zakharov_kuznetsov", 2), ("phi4", 2), ("ito5", 1), ("kawahara", 1)],
)
def test_no_two_solitons(name, fails_at):
    result = ig.solitons(name, 2)
    assert not result and result.fails_at == fails_at
    assert ig.loads(result.to_json()) == result


def test_an_obstruction_vanishes_where_solitons_exist():
    parallel = {"k1": 1, "l1": 2, "k2": 3, "l2": 6}
    assert str(ig.solitons("zakharov_kuznetsov", 2).obstruction.substitute(parallel)) == "0"
    assert_solves(ig.solitons("zakharov_kuznetsov", 2, wave_numbers="1:2,3:6"))
    kawahara = "u_t + u u_x - 13 u_3x + u_5x"
    assert str(ig.solitons(kawahara, 1, wave_numbers=[2]).obstruction.substitute({"k1": 1})) == "0"
    assert_solves(ig.solitons(kawahara, 1, wave_numbers=[1]))


def test_fifth_order_family_has_just_the_three_integrable_cases():
    result = ig.solitons("fifth_order_family", 2, classify="a,b,c")
    a, b, c = sympy.symbols("a b c")
    cases = [sympy.solve([v.to_sympy() for v in s.conditions], [a, b]) for s in result]
    ratios = {(case[a] / c**2, case[b] / c) for case in cases}
    assert ratios == {tuple(sympy.S(pair)) for pair in (["3/10", 2], ["1/5", 1], ["1/5", "5/2"])}
    assert not result.undecided
    assert_solves(result)


def test_classification_of_a_system_looks_past_its_reduction():
    system = "u_t = a u_3x + 6 a u u_x - 6 v v_x; v_t = -v_3x - 3 u v_x"
    reduced, coupled = ig.solitons(system, 3, classify="a")
    assert not reduced.conditions and str(reduced.fields["v"]) == "0"
    assert list(map(str, coupled.conditions)) == ["2*a - 1"]


def test_classification_lets_parameters_vanish_on_request():
    def conditions(**options):
        result = ig.solitons("gardner", 2, classify="beta", **options)
        assert_solves(result)
        return {tuple(map(str, solution.conditions)) for solution in result}

    assert conditions() == {()}
    assert conditions(allow_zero=True) == {(), ("beta",)}


def test_classification_reaches_cases_that_the_generic_equation_hides():
    result = ig.solitons("u_t + u u_x + c u^3 u_x + u_3x", 2, classify="c", allow_zero=True)
    assert [tuple(map(str, solution.conditions)) for solution in result] == [("c",)]
    assert result.undecided[0].startswith("For generic values")


def test_hirotas_equation_among_the_third_order_envelopes():
    equation = "I u_t + u_xx + 2 |u|^2 u + I u_3x + I c |u|^2 u_x"
    (solution,) = ig.solitons(equation, 2, classify="c")
    assert list(map(str, solution.conditions)) == ["c - 6"]


def test_a_vanishing_dispersion_is_among_the_assumptions():
    assert list(map(str, ig.solitons("u_t + u u_x + g u_3x", 1).nonzero)) == ["g"]


def two_modes(name):
    equation = ig.Equation(name)
    zero = {"u": equation.ring.zero}
    perturbation = Perturbation(Substitution(equation, poles(equation)[:1], zero), NAMES)
    (mode,) = SingleSolitons(perturbation, {"x": K1}, "t").modes
    taus = perturbation.sums([mode, mode.substitute({"k1": K2})])
    assert perturbation.collide(taus) is None
    return perturbation, mode, taus.interactions[Interaction((0, 1))]


@pytest.mark.parametrize("name", ["kdv", "lax5", "sawada_kotera"])
def test_induction_proves_the_right_interaction_only(name):
    perturbation, mode, right = two_modes(name)
    assert PairLaw(mode, right, NAMES).holds_for_all(perturbation)
    for wrong in (right**2, right * (K1**2 + K2**2) / (K1**2 + K1 * K2 + K2**2), 2 * right):
        assert not PairLaw(mode, wrong, NAMES).holds_for_all(perturbation)
    drifting = replace(mode, rates={**mode.rates, "t": mode.rates["t"] + K1**3})
    assert not PairLaw(drifting, right, NAMES).holds_for_all(perturbation)


def test_induction_is_not_fooled_by_a_law_that_is_right_on_its_grid():
    perturbation, mode, right = two_modes("kdv")
    bump = K1.ring.one
    for k in range(4):
        bump *= (K1 - k) * (K2 - k) / (K1 + K2 + 1) ** 2
    law = PairLaw(mode, right * (1 + bump), NAMES)
    grid = [K1.ring(k) for k in range(1, 5)]
    assert perturbation.check(law.sums(("f",), grid), len(grid)) is None
    assert not law.holds_for_all(perturbation)


def test_induction_does_not_prove_what_fails_at_three():
    perturbation, mode, interaction = two_modes("two_solitons_only")
    assert not PairLaw(mode, interaction, NAMES).holds_for_all(perturbation)


@pytest.mark.parametrize("name", ["kdv", "lax5"])
def test_the_exact_check_finds_one_wrong_interaction(name):
    perturbation, mode, interaction = two_modes(name)
    law = PairLaw(mode, interaction, NAMES)
    taus = law.sums(("f",), [K1.ring(k) for k in (1, 2, 4, 7)])
    assert perturbation.check(taus, 4) is None
    taus.interactions[Interaction((2, 3))] *= 2
    assert perturbation.check(taus, 4).solitons == 2
