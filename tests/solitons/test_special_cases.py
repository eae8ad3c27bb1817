"""Envelopes at special wave numbers, and what is said where the method stops."""

import re

import pytest
import sympy

import integrability as ig
from tests.solitons.numerics import assert_solves, read

SASA_SATSUMA = "u_t + u_3x + 6 |u|^2 u_x + 3 u (|u|^2)_x"
ZAKHAROV = "I u_t + u_xx = n u; n_tt - n_xx = (|u|^2)_xx"
JAULENT_MIODEK = (
    "u_t + u_3x + 3/2 v v_3x + 9/2 v_x v_xx - 6 u u_x - 6 u v v_x - 3/2 u_x v^2;"
    "v_t + v_3x - 6 u_x v - 6 u v_x - 15/2 v_x v^2"
)


def test_an_envelope_without_a_carrier():
    result = ig.solitons(SASA_SATSUMA, 1)
    assert_solves(result)
    (solution,) = result.to_dict()["solutions"]
    k, x, t = sympy.symbols("k1 x t")
    u = read(solution["fields"]["u"]).subs({"delta1": sympy.log(sympy.sqrt(2) * k), "phi1": 0})
    difference = u - k / sympy.sqrt(2) / sympy.cosh(k * x - k**3 * t)
    assert abs(difference.subs({k: 2, x: 1, t: sympy.Rational(1, 3)}).n(30)) < 1e-25


def test_an_envelope_with_a_fixed_carrier():
    result = ig.solitons("I u_t + u_xx + |u|^2 u + I (u_3x + 6 |u|^2 u_x + 3 u (|u|^2)_x)", 1)
    assert_solves(result)
    assert result[0].free == ("k1", "delta1", "phi1")


def test_a_pair_of_real_fields_with_equal_wave_numbers():
    system = "u_t + u_3x + 9 u v u_x + 3 u^2 v_x; v_t + v_3x + 9 u v v_x + 3 v^2 u_x"
    result = ig.solitons(system, 1)
    assert_solves(result)
    assert result[0].real_if == ()


def test_given_wave_numbers_are_tried_themselves():
    assert_solves(ig.solitons(SASA_SATSUMA, 1, wave_numbers=[2]))
    assert ig.solitons(SASA_SATSUMA, 1, wave_numbers=["2 + I"]).fails_at == 1


@pytest.mark.parametrize(("equation", "n"), [(SASA_SATSUMA, 2), (ZAKHAROV, 3)])
def test_an_obstruction_is_in_the_wave_numbers_that_the_notes_name(equation, n):
    result = ig.solitons(equation, n)
    names = {symbol.name for symbol in read(result.to_dict()["obstruction"]).free_symbols}
    assert result.fails_at == 2
    assert {"k1", "k2"} <= names <= set(re.findall(r"\b[kl]\d", " ".join(result.notes)))


@pytest.mark.parametrize(
    "equation",
    [
        "u_t + u_3x + 6 u v u_x; v_t + v_3x + 6 u v v_x",
        "I u_t + u_xx + 2 |u|^2 u + I b (u_3x + 6 |u|^2 u_x)",
        "konopelchenko_dubrovsky",
        "h_t + (h w)_x + w_3x/4; w_t + w w_x + h_x",
        JAULENT_MIODEK,
    ],
)
def test_two_solitons_of_systems(equation):
    assert_solves(ig.solitons(equation, 2))


def test_coupled_envelopes_are_refused_for_the_right_reason():
    manakov = "I u_t + u_xx + 2 (|u|^2 + |v|^2) u; I v_t + v_xx + 2 (|u|^2 + |v|^2) v"
    with pytest.raises(ig.UnsupportedError, match=r"one complex field.*try waves"):
        ig.solitons(manakov, 1)


def test_a_potential_is_sent_to_the_equation_for_its_slope():
    with pytest.raises(ig.UnsupportedError, match="w = u_x") as refusal:
        ig.solitons("potential_mkdv", 2)
    suggested = str(refusal.value).split('"')[1]
    assert ig.Equation(suggested).expressions == ig.Equation("w_t = w_3x + 6 w^2 w_x").expressions
    assert ig.solitons(suggested, 2).solutions


def test_roots_of_numbers_are_gathered():
    text = str(ig.solitons("gardner", 2))
    assert "2*sqrt(6)" in text and "sqrt(3)" not in text
