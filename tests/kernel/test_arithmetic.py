import pickle
from fractions import Fraction

import pytest
from hypothesis import given

from cas_core import InputError, Ring, collect, factor, imaginary_unit, sqrt
from tests.kernel.strategies import RING, polynomials
from tests.oracle import is_zero, read

ELEMENTS = polynomials(y_order=1, extras=("a", "x"))


@given(ELEMENTS, ELEMENTS, ELEMENTS)
def test_arithmetic_agrees_with_sympy(f, g, h):
    a = RING("a")
    expected = (read(f) / read("a + 1") - read(g) ** 2) * read(h) / read("a")
    assert is_zero(read((f / (a + 1) - g**2) * h / a) - expected)


@given(ELEMENTS, ELEMENTS)
def test_equal_values_have_equal_forms(f, g):
    if g:
        same = f * g / g
        assert (same, hash(same), str(same)) == (f, hash(f), str(f))


@given(ELEMENTS)
def test_pickling_keeps_the_value(f):
    value = f * sqrt(-6 * RING("a")) / (RING("a") - 2)
    assert pickle.loads(pickle.dumps(value)) == value


@given(ELEMENTS)
def test_parts_rebuild_the_whole(f):
    assert f.ring.sum(f.ring.monomial(m) * c for m, c in collect(f).items()) == f
    product, factors = factor(f)
    for base, exponent in factors:
        product *= base**exponent
    assert product == f


def test_algebraic_numbers_have_one_form():
    ring = Ring()
    assert sqrt(ring(8)) == 2 * sqrt(ring(2))
    assert sqrt(ring(6)) == sqrt(ring(2)) * sqrt(ring(3))
    assert 1 / (1 + imaginary_unit(ring)) == (1 - imaginary_unit(ring)) / 2
    assert sqrt(ring(Fraction(11, 19))) ** 2 == Fraction(11, 19)


@pytest.mark.parametrize(
    "attempt, message",
    [
        (lambda: RING("u") / 0, "division by zero"),
        (lambda: (1 / RING("a")).substitute({"a": 0}), "division by zero"),
        (lambda: RING(0.5), "not an exact number"),
        (lambda: RING("w"), "w is not in"),
        (lambda: RING("u") + Ring(["w"], ["z"])("w"), "do not match"),
        (lambda: Ring(["u"], ["u"]), "two roles"),
    ],
)
def test_misuse_is_refused(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
