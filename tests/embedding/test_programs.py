"""Mathematica and Maple output is input for those systems, and means what the text means."""

import re

import pytest
import sympy
from sympy.parsing.mathematica import parse_mathematica

import integrability as ig
from tests.embedding.samples import SAMPLES, sample

STYLES = {
    "mathematica": (r"\(\*.*?\*\)", " = ", {"C", "D", "E", "I", "K", "N", "O", "Re", "Gamma"}),
    "maple": (r"\(\*.*?\*\)|#.*", " := ", {"D", "I", "O", "Re", "gamma", "operator", "Pi", "do"}),
}
KNOWN_FUNCTIONS = {
    "mathematica": "D Derivative Integrate Sqrt Exp Log Tanh Sech Cosh JacobiSN JacobiCN JacobiDN",
    "maple": "diff int sqrt exp ln tanh sech cosh JacobiSN JacobiCN JacobiDN",
}


def statements(result, style):
    text = re.sub(STYLES[style][0], "", result.render(style))
    return [line.strip() for line in text.splitlines() if line.strip()]


def check_program(result, style):
    _, assigns, protected = STYLES[style]
    lines = statements(result, style)
    heads = set(re.findall(r"([A-Za-z][\w$]*)[\[(]", " ".join(lines)))
    for head in heads - {*KNOWN_FUNCTIONS[style].split()}:
        assert head not in protected and not re.fullmatch("[A-Z][a-z]{2,}", head)
    for line in lines:
        assert line.endswith(";") and line.isascii() and "**" not in line
        assert all(line.count(a) == line.count(b) for a, b in ("()", "[]", "{}"))
        assert "_" not in line or style == "maple"
        name, found, value = line.partition(assigns)
        if found:
            assert re.fullmatch(r"[A-Za-z][\w$]*", name)
            assert name not in {*protected, *heads, *result.equation.ring.names}
            assert name not in re.findall(r"[A-Za-z][\w$]*", value)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("name", SAMPLES)
def test_no_statement_assigns_to_a_name_that_is_in_use(name, style):
    check_program(sample(name), style)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(("field", "parameter"), [("gamma", "L"), ("E", "Re"), ("M", "c_1")])
def test_protected_names_are_respelled(field, parameter, style):
    equation = ig.Equation(f"{field}_t + {parameter}*{field}*{field}_x + {field}_3x")
    check_program(ig.lax_pairs(equation, order=2), style)
    check_program(ig.traveling_waves(equation, method="sech"), style)
    assert ig.Equation(equation.render(style)) == equation


def test_a_wave_pasted_into_mathematica_solves_the_equation():
    waves = ig.traveling_waves("u_t + 6 u u_x + u_3x", method="sech")
    _, phase, field, *_ = (line.removesuffix(";") for line in statements(waves, "mathematica"))
    name, _, value = phase.partition(" = ")
    assert field.startswith("u[x, t] == ")
    u = parse_mathematica(field.partition("==")[2])
    u = u.subs(sympy.Symbol(name), parse_mathematica(value)).rewrite(sympy.exp)
    x, t = sympy.symbols("x t")
    residual = u.diff(t) + 6 * u * u.diff(x) + u.diff(x, 3)
    assert abs(residual.xreplace(dict.fromkeys(u.free_symbols, sympy.Float(0.3, 30)))) < 1e-20


@pytest.mark.parametrize("style", STYLES)
def test_hirota_operators_are_written_out(style):
    written = statements(ig.bilinear_forms("u_t + 6 u u_x + u_3x"), style)[-1]
    assert ig.Equation(written) == ig.Equation(
        "2(f f_xt - f_x f_t + f f_4x - 4 f_x f_3x + 3 f_xx^2)"
    )


def test_operators_are_functions_of_what_they_act_on():
    operator = sample("verify_recursion").matrix
    assert operator.render("mathematica") == (
        "(D[#, {x, 1}] + u[x, t]*# + Derivative[1, 0][u][x, t]*Integrate[#, x] &)"
    )
    assert operator.render("maple") == (
        "(_f -> diff(_f, x$1) + u(x, t)*_f + diff(u(x, t), x)*int(_f, x))"
    )
