import random
from contextlib import suppress

import pytest

from cas_core import Error, InputError, LimitError, Ring, UnsupportedError
from cas_core.operators import Operator, parse_operator, parse_operator_matrix


@pytest.fixture
def ring():
    return Ring(["u"], ["x", "t"], ["alpha"])


@pytest.mark.parametrize(
    "text",
    [
        "D_x^2 + 2/3 alpha u + 1/3 alpha u_x D_x^-1",
        "D**2 + 2*α*u/3 + α*u_x*D**(-1)/3",
        r"\partial_x^2 + \frac{2}{3}\alpha u + \frac{\alpha}{3} u_x \partial_x^{-1}",
        "D_xx + alpha/3 (u + D u D^-1)",
        "(D^3 + alpha/3 (u D + D u))/D",
    ],
)
def test_spellings(ring, text):
    alpha, u = ring("alpha"), ring("u")
    expected = Operator([2 * alpha * u / 3, 0, 1], [(alpha * ring.jet("u", x=1) / 3, 1)])
    assert parse_operator(text, ring) == expected


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("D^(1/2)", InputError, "whole number"),
        ("D^alpha", InputError, "whole number"),
        ("u^D", InputError, "operator"),
        ("sqrt(D)", InputError, "added, composed"),
        ("(D u)_x", InputError, "added, composed"),
        ("D_y", InputError, "D_y"),
        ("D_x D_t", UnsupportedError, "D_t"),
        ("(D + u)^-1", UnsupportedError, "inverted"),
        ("D^-1 u D^-1", UnsupportedError, "weakly non-local"),
        ("D/(D - D)", InputError, "zero"),
        ("[D, 1]", InputError, "rows"),
        ("[[D, 1], [1]]", InputError, "rows"),
        ("2 [[D, 1], [1, D]]", InputError, "stand alone"),
        ("D^201", LimitError, "200"),
        ("D^150 D^150", LimitError, "200"),
        ("D^200 u^1000", LimitError, "million"),
        ("(D + u)^200", LimitError, "million"),
        ("((9^1000 D^0)^100)^100", LimitError, "limit"),
        (" + ".join(f"u^{k} D^-1 u^{k}" for k in range(1, 200)), LimitError, "non-local terms"),
    ],
    ids=lambda item: str(item)[:20],
)
def test_refusals(ring, text, kind, words):
    with pytest.raises(kind, match=words):
        parse_operator_matrix(text, ring)


def test_a_matrix_is_not_one_operator(ring):
    assert parse_operator("[[D]]", ring).order == 1
    with pytest.raises(InputError, match="not a matrix"):
        parse_operator("[[D, 0], [0, D]]", ring)


def test_random_text_is_read_or_refused(ring):
    pieces = ["D", "D_x", "D^-1", "u", "u_x", "x", "2", "0", "I", "alpha", "sqrt(2)", "(D + u)"]
    pieces = pieces * 3 + ["+", "-", "/", "^2", "^-1", "(", ")", "[", "]", ",", "_x", "="]
    generator, read = random.Random(4), 0
    for _ in range(300):
        text, matrix = " ".join(generator.choices(pieces, k=generator.randint(1, 7))), None
        with suppress(Error):
            matrix = parse_operator_matrix(text, ring)
        if matrix is not None:
            read += 1
            assert parse_operator_matrix(str(matrix), ring) == matrix, text
    assert read > 50
