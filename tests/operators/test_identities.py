import pytest
from hypothesis import given
from hypothesis import strategies as st

from cas_core import Ring, UnsupportedError
from cas_core.operators import parse_operator_matrix
from cas_core.operators.identities import exterior_derivative, schouten_bracket, torsion
from cas_core.operators.integrals import Integrals, local, product, scaled, total
from cas_core.parsing import parse_expression
from tests.operators.series import Series

RING = Ring(["u"], ["x"])
LENARD = "(D^2 + 4 u + 2 u_x D^-1)"


def matrix(text):
    return parse_operator_matrix(text, RING)


@given(
    st.lists(st.sampled_from(["u", "u^2", "u_x", "u u_xx", "u_x^2 + u"]), min_size=3, max_size=3)
)
def test_iterated_integrals_obey_calculus(texts):
    calculus, (a, b, c) = Integrals("x"), (parse_expression(text, RING) for text in texts)
    f = calculus.integral(scaled(a, calculus.integral(local(b))))
    g = scaled(b, calculus.integral(local(c)))
    assert calculus.derivative(calculus.integral(g)) == g
    leibniz = total([product(calculus.derivative(f), g), product(f, calculus.derivative(g))])
    assert calculus.integral(leibniz) == product(f, g)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (LENARD, True),
        (f"{LENARD}^3 - 5 {LENARD}", True),
        ("D u D^-1 + D", True),
        ("D^2 + u^2 + u_x D^-1 u", True),
        ("u^3 D^3 u D^-1 u^-2", True),
        ("D^2 + 4 u + 3 u_x D^-1", False),
        ("D^2 + 4 u - 2 u_x D^-1", False),
        ("D^2 + u^2 - u_x D^-1 u", False),
        ("D + u^2", False),
        ("u^2 D^-1", False),
    ],
)
def test_heredity(text, expected):
    assert (not torsion(matrix(text), ["u"])) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("u_x D^-1 u_x", True),
        ("D^3 + D u D^-1 u D", True),
        (f"{LENARD}^3 D", True),
        ("u^3 D^3 u^3", True),
        ("D^3 + u^2 D + D u^2", False),
        ("D^3 + u^2 D + D u^2 + 2 u_x D^-1 u_x", False),
        ("D + u D^-1 u_x + u_x D^-1 u", False),
        ("u_x D^-1 + D^-1 u_x + u D^-1 u", False),
    ],
)
def test_jacobi_identity(text, expected):
    assert (not schouten_bracket([(1, matrix(text))], ["u"])) == expected


@given(st.sampled_from(["0", "1", "u"]), st.sampled_from(["0", "1", "u", "u^2", "u_x", "u u_xx"]))
def test_jacobi_identity_agrees_with_the_cyclic_sum(top, low):
    operator = matrix(f"({top}) D^3 ({top}) + ({low}) D + D ({low})")
    series = Series("ufgh")
    terms = series.expand(operator[0][0]).items()
    f, g, h = (jets[0] for jets in series.jets[1:])
    zero = series.ring.zero

    def term(f, g, h):
        image = sum((c * series.dx(g, k) for k, c in terms), zero)
        return f * sum((series.along(c, [image]) * series.dx(h, k) for k, c in terms), zero)

    cyclic = series.euler(term(f, g, h) + term(g, h, f) + term(h, f, g), 1)
    assert bool(schouten_bracket([(1, operator)], ["u"])) == bool(cyclic)


def test_a_pencil_gives_the_condition_on_its_constants():
    c = Ring(parameters=["c"])("c")
    pencil = [(1, matrix("D^3 + u^2 D + D u^2")), (c, matrix("u_x D^-1 u_x"))]
    parts = [part.coefficient for part in schouten_bracket(pencil, ["u"])]
    assert [k for k in range(-4, 5) if not any(p.substitute({"c": k}) for p in parts)] == [-2]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"D^-1 {LENARD}^2", True),
        ("u_x D + D u_x", True),
        ("u_xx D + D u_xx", False),
        ("u^2 D^-1 u_x + u_x D^-1 u^2", False),
    ],
)
def test_closedness(text, expected):
    assert (not exterior_derivative([(1, matrix(text))], ["u"])) == expected


def test_a_denominator_that_is_a_sum_is_not_guessed_at():
    with pytest.raises(UnsupportedError, match="not a monomial"):
        torsion(matrix("u_x D^-1 (1/(1 + u))"), ["u"])
