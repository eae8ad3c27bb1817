"""Random input gives a result or one of the library's own errors, and never anything else."""

import random
from fractions import Fraction

import pytest

from cas_core import Error, Jet, Ring
from cas_core.conversion import render_expression
from cas_core.parsing import (
    canonical_name,
    decode,
    parse_assignments,
    parse_closed_form,
    parse_expression,
    parse_system,
    parse_tree,
)
from cas_core.printing import STYLES

PIECES = r"""
u v w a b c1 c_1 x t i I e d D dx du mu uu uv alpha α β ξ pi 0 1 2 3 10 0.5 1e3 200 999 1000
_x _t _xx _3x _{xt} _{1,x} _ _{ _1 _{n+1} _\xi ₓ ₁ ² ⁻¹ ' '' ^{(3)} ^* ^ ^ ** + + - - * * / / = == ;
( ( ) ) [ ] { } | , . : := $ & ~ # ! \\ \ \frac \partial ∂ \partial_x D_x \bar \dot \sqrt
\left \right
\alpha \mathrm{d} \hat \[Alpha] \[ \begin{align} \end{align} sqrt sqrt( exp log sin tanh sech^2 sn(
abs conj diff( Derivative Derivative[1,0] Eq( Rational( JacobiSN (x,t) [x,t] (t) x$2 √ − · ½ ū é ∫ ±
"""
SAMPLES = [
    "u_t + 6uu_x + α u² u_x + u_{3x} = 0",
    "u_t = (uv)_x + a(t) u/(2t); v_t = sqrt(-6 b) u_xx/(a1 + 1)",
    r"\frac{\partial u}{\partial t} + \frac{1}{2} \partial_x^3 u + \left(u^{2}\right)_{x} = 0",
    "{D[u[x,t],t] == Derivative[3,0][u][x,t] + D[u[x,t]^2,{x,2}]}",
    "diff(u(x,t),t) = diff(u(x,t),x$3) + I*abs(u(x,t))^2;",
    "Eq(Derivative(u(x, t), t), Derivative(u(x, t), (x, 3)))",
    r"i u_t + u_xx + |u|^2 \bar{u} + u^*",
    "w'' = 6 w^2 + z + d^2w/dz^2",
    "2 k^2 sech^2(kx - 4k^3 t) + (log(1 + e^x))_xx + cn(x, m)^(1/2)",
    "[[D_x^2 + 2/3 a u + u_x D_x^-1, 0], [1, ∂]]",
    "u_x**2/2" + " + 3*sqrt(2)*a*u**3*u_xx/(2*b) - u_3x/7" * 30,
]
RING = Ring(["u", "v"], ["x", "t"], ["a", "b"])


def print_system(text, **options):
    for equation in parse_system(text, **options).equations:
        if len(equation) + len(equation.denominator) < 50:
            equation.latex()


READERS = [
    print_system,
    lambda text: print_system(text, fields=["u"], variables=["x", "t"]),
    lambda text: parse_system("u_t + a u/b", values={"a": text, "b": "a + 1"}),
    lambda text: parse_expression(text, RING, conjugates={"u": "v"}),
    lambda text: parse_expression(text, RING, stored=True),
    lambda text: repr(parse_tree(text, RING, operators=True).root),
    lambda text: render_expression(parse_closed_form(text), STYLES[len(text) % 5]),
    parse_assignments,
    canonical_name,
]


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice(["u", "u_x", "v_t", "a", "b", "x", "t", "I", "0", "1", "2", "-3", "1/2"])
    shapes = ["{} + {}", "{} - {}", "{} {}", "({})({})", "({})/({})", "({})^({})", "({})^2 - {}"]
    shapes += ["({})_x + {}", "sqrt({}) {}", "|{}|^2 {}", "tanh({}) {}", "log({}) {}", "sn({}, {})"]
    return rng.choice(shapes).format(*(random_formula(rng, rng.randrange(depth)) for _ in "ab"))


def random_text(rng):
    pieces = [*PIECES.split(), " ", " ", "\n", "\0", "\ud800"]
    way = rng.randrange(4)
    if way == 0:
        return "".join(rng.choices(pieces, k=rng.randint(1, 9)))
    if way == 1:
        return random_formula(rng, 5)
    text = rng.choice(SAMPLES)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(text) + 1)
        text = text[:start] + rng.choice([*pieces, *[""] * 30]) + text[start + rng.randrange(4) :]
    return text


@pytest.mark.parametrize("seed", range(4))
def test_parsers_raise_only_their_own_errors(seed):
    rng, outcomes = random.Random(seed), set()
    for _ in range(200):
        text = random_text(rng)
        for read in READERS:
            try:
                read(text)
                outcomes.add("read")
            except Error as error:
                outcomes.add(type(error).__name__)
            except Exception as error:
                pytest.fail(f"{text!r} raised {error!r}")
    assert outcomes >= {"read", "InputError", "UnsupportedError"}


def test_random_bytes_decode_or_are_refused():
    rng, refused = random.Random(0), 0
    for _ in range(2000):
        data = bytes(rng.choices(b"u_x \0\0\xff\xfe\xef\xbb\xbf\xd8\xb2\r\n#", k=rng.randrange(9)))
        try:
            assert "\0" not in decode(data)
        except Error:
            refused += 1
    assert 0 < refused < 2000


def random_arithmetic(rng, depth):
    """Text whose meaning in Python is the one it has in an equation."""
    if depth == 0:
        return rng.choice(["a", "b", "u", "u_x"])
    shapes = ["{} + {}", "{} - {}", "{}*{}", "{}*-{}", "-{} - {}", "({})*({})", "{}/({})", "{}/{}"]
    shapes += ["({})**2*{}", "({})**-1/{}", "-({})**2**1 + {}", "3*a/2*{}/5*{}"]
    return rng.choice(shapes).format(*(random_arithmetic(rng, rng.randrange(depth)) for _ in "ab"))


def test_precedence_agrees_with_python():
    rng = random.Random(0)
    point = {
        "a": Fraction(101, 7),
        "b": Fraction(-13, 17),
        "u": Fraction(29, 5),
        "u_x": Fraction(3),
    }
    images = {**point, Jet.of("u", x=1): point["u_x"]}
    for _ in range(300):
        text = random_arithmetic(rng, 5)
        try:
            expected = eval(text, dict(point))
        except ZeroDivisionError:
            with pytest.raises(Error, match="division by zero"):
                parse_expression(text, RING, rational=True)
        else:
            assert parse_expression(text, RING, rational=True).substitute(images) == expected, text
