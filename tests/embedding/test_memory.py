"""Small polynomials are printed without FLINT, whose text is never freed."""

from flint import fmpq, fmpq_mpoly_ctx
from hypothesis import given
from hypothesis import strategies as st

from cas_core.layout import raw_text

CONTEXT = fmpq_mpoly_ctx.get(("v", 3), "lex")
NUMBERS = st.builds(fmpq, st.integers(-12, 12), st.integers(1, 3))


@given(st.dictionaries(st.tuples(*[st.integers(0, 2)] * 3), NUMBERS, max_size=8))
def test_the_text_of_a_short_polynomial_is_flints(terms):
    polynomial = CONTEXT.from_dict(terms)
    assert raw_text(polynomial) == polynomial.str()
