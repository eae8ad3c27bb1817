"""Bad, unsupported and oversized input gets the right error, with its cause and place."""

import re

import pytest

from cas_core import InputError, LimitError, UnsupportedError
from cas_core.parsing import parse_system


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("# nothing\n;", "empty"),
        ("u^2 + 1", "no field"),
        ("u_t + u_x +", "a term is missing"),
        ("u_t + (u", "never closed"),
        ("u_t + u)", "closes no bracket"),
        ("u_t + (u]", "expected )"),
        ("u_t = u = 0", "one = sign"),
        ("u_t + (u = 1)", "cannot be part of an expression"),
        ("u_t + u&v", "ampersand"),
        ("u_t + ~u", "tilde"),
        ("u_t + с u", "cyrillic"),
        ("u_t + \\foo u", "unknown command \\foo"),
        ("u_t ± u_x", "two equations"),
        ("u_t + 0,5 u", "decimals with a point"),
        ("u_t + 1 000 u", "between two numbers"),
        ("u_t + u_x2", "a subscript lists derivatives"),
        ("u_t + u_", "a subscript lists derivatives"),
        ("u_t + abu_x", "a*b*u_x or ab*u_x"),
        ("u_t + uv_x", "u*v_x or uv_x"),
        ("u_t = nu_xx", "n*u_xx or nu_xx"),
        ("u_t + muu_x", "m*u*u_x or mu*u_x"),
        ("u_t + (uv)_x", "u*v or one name uv"),
        ("u_t + uxx", "u_xx or u*xx"),
        ("u_t + (u + 1)^2_x", "((u + 1)^2)_x"),
        ("q_{1t} = q_1 q_2", "write q_{1,t}"),
        ("u_t + u'' + u_x", "exactly one independent variable"),
        ("u_t + x_t + u_x", "both as an independent variable"),
        ("u_t + a(t) + a(x) u_x", "differ in their arguments"),
        ("I_t + I_x", "imaginary unit"),
        ("u_t + u/0", "division by zero"),
        ("u_t + u/(a - a)", "division by zero"),
        ("u_t + 0^-1", "division by zero"),
        ("u_t + 1/(sqrt(8) - 2 sqrt(2))", "division by zero"),
    ],
)
def test_bad_input(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_system(text)


def test_errors_point_at_the_place():
    with pytest.raises(InputError) as caught:
        parse_system("u_t = v_x\nv_t = u/0 + v")
    assert str(caught.value) == "division by zero (line 2, column 7)\n  v_t = u/0 + v\n        ^^^"


def test_messages_stay_short_and_printable():
    with pytest.raises(InputError) as caught:
        parse_system("u_t" + " + u" * 500 + "\x1b[2J" + " + u" * 500)
    assert len(str(caught.value)) < 300
    assert "\x1b" not in str(caught.value)


TERMS = r"""sin(u); \sin u; exp(u); e^u; Log[u]; sqrt(u); u^(1/2); u^0.5; u^n; 2^u; 1/u;
    u_x/(1 + u); u^-2; |u|; |u|^3; f(u);
    u_{n+1}; u(n+1); u[n-1];
    u(x + 1, t); sin(t); sqrt(t); 2^(1/3);
    int(u, x); erf(2u); Erf[2 u]; ∂_x^{-1}"""


@pytest.mark.parametrize("term", [term.strip() for term in TERMS.split(";")])
def test_unsupported_terms_are_named(term):
    with pytest.raises(UnsupportedError) as caught:
        parse_system(f"u_t + u_x + {term} + 1")
    assert term in str(caught.value).split("\n")[0]


OVERSIZED = {
    "1 MB": ["u_t" + " " * 2**20, "u_t + " + "α " * 400_000],
    "nest": ["u_t + " + "(" * 201 + "u" + ")" * 201, "u_t" + "+u" * 400_000 + "(" * 201],
    "derivative order": ["u_201x", "u_" + "x" * 201, "(u_150x)_51t", "D[u,{x,10000000000}]"],
    "exponent": ["u_t + u^1001", "u_t + 9^(9^12)", "u_t + (u^1000)^1000", "u_t + 1e9999"],
    "million terms": [
        "u_t + (a + b + c + u)^1000",
        "u_t + " + "".join(f"(a{i} + u)" for i in range(25)),
        "u_t" + "".join(f" + u/(a{i} + 1)" for i in range(40)),
        "(u^100)_200x + u_t",
        "u_t + (u + sqrt(a + b + c + d))^1000",
        "u_t + (a^999 - 1)(b^999 - 1)(c^999 - 1)/((a - 1)(b - 1)(c - 1))",
        "u_t" + " + (u + a + 1)^200" * 1000,
    ],
    "million digits": ["u_t + (10^1000)^1000", "u_t + ((9^999)^999)^999"],
    "denominator": ["u_t + u/(a^1000 b^1000 - c^1000 + 1)"],
    "stacked": ["u_t + " + "2^" * 5000 + "2"],
    "different names": ["u_t" + "".join(f"+a{i}" for i in range(3000)), "(u^2)_{100x100y}"],
    "root": ["u_t + sqrt(a^1000 - 1)", "u_t + sqrt(2*3*5*7*11*13*17*19*23*29*31)"],
}


@pytest.mark.parametrize("cause", OVERSIZED)
def test_limits(cause):
    for text in OVERSIZED[cause]:
        with pytest.raises(LimitError, match=cause):
            parse_system(text)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("u_t + " + "(1 + " * 200 + "u" + ")" * 200, 3),
        ("u_t + " + "(-a " * 200 + "u" + ")^1" * 200, 2),
        ("u_t + u_200x + u^1000", 3),
        ("u_t + (u + 1)^1000", 1002),
        ("u_t + (u^2)_200x", 102),
        ("u_t + " + "7" * 5000, 2),
        ("u_t" + " + u" * 10_000 + "-" * 10_000 + "u", 2),
        ("u_t # " + "x" * 10**6, 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_input_at_the_limits(text, terms):
    assert len(parse_system(text).equations[0]) == terms
