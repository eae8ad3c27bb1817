import sympy as sp
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from cas_core import Ring, combine, linear_relations, nullspace, reduced_echelon_form
from cas_core.relations import tagged_relations
from cas_core.spans import echelon_basis
from tests.kernel.strategies import RING, polynomials
from tests.oracle import read

WIDTH = 7


def sparse_rows(entries):
    return st.lists(st.dictionaries(st.integers(0, WIDTH - 1), entries, max_size=4), max_size=8)


def dense(rows, convert):
    return sp.Matrix(len(rows), WIDTH, lambda i, j: convert(rows[i][j]) if j in rows[i] else 0)


@settings(max_examples=100)
@given(sparse_rows(st.integers(-3, 3).filter(bool).map(fmpq)))
def test_rational_nullspace_agrees_with_sympy(rows):
    def rational(number):
        return sp.Rational(str(number))

    matrix, basis = dense(rows, rational), dense(nullspace(rows, WIDTH, fmpq(1)).basis, rational)
    assert (matrix * basis.T).is_zero_matrix
    assert basis.rows == basis.rank() == WIDTH - matrix.rank()
    assert dense(reduced_echelon_form(rows), rational) == matrix.rref()[0][: matrix.rank(), :]


A = Ring(parameters=["a"])("a")


@given(sparse_rows(st.sampled_from([A, A - 1, A + 2, 1 / A, A**2 - 1, A**0, -(A**0)])))
def test_parametric_nullspace_is_complete_where_its_pivots_are_nonzero(rows):
    found = nullspace(rows, WIDTH, A.ring.one)
    for value in (1, -1, -2, 3):
        if all(pivot.numerator.substitute({"a": value}) for pivot in found.pivots):
            matrix, basis = (dense(r, read).subs("a", value) for r in (rows, found.basis))
            assert (matrix * basis.T).is_zero_matrix
            assert basis.rows == WIDTH - matrix.rank()


def test_no_prime_can_hide_or_invent_a_solution():
    # The determinant is a multiple of the primes that modular methods like to use.
    primes = (2**31 - 1) * (2**61 - 1) * (2**64 - 59) * (2**63 - 25) * 32003 * 65521
    one = fmpq(1)
    assert not nullspace([{0: one, 1: one}, {0: one, 1: one + primes}], 2, one).basis
    (vector,) = nullspace([{0: one * primes, 1: one}], 2, one).basis
    assert vector[1] == -primes * vector[0]


@given(st.lists(polynomials(), min_size=2, max_size=4), st.sampled_from([(), ("a",)]))
def test_a_planted_relation_is_found_with_and_without_a_tag(values, split):
    values = [*values, 10**30 * values[0] - values[1] / 7]
    vectors = [[value] for value in values]
    plain = linear_relations(vectors, split=split).basis
    tag = RING.extend(parameters=["z"])("z")
    total = tag.ring.sum(value * tag ** (j + 1) for j, value in enumerate(values))
    tagged = tagged_relations([total], "z", len(values), split=split).basis
    assert plain and reduced_echelon_form(plain) == reduced_echelon_form(tagged)
    assert not any(combine(relation, vectors)[0] for relation in plain)


@given(polynomials(), polynomials(), polynomials())
def test_the_echelon_basis_depends_on_the_span_only(f, g, h):
    a = RING("a")
    first = echelon_basis([(f, g), (h, f)])
    assert first == echelon_basis([(h * a + f, f * a + g), (-f / 2, -g / 2), (h, f)])
    assert len(echelon_basis([(f, g), (h, f)], modulo=[(f + h, g + f)])) == len(first) - bool(
        f + h or g + f
    )
