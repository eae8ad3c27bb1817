"""Random differential polynomials."""

from fractions import Fraction

from hypothesis import strategies as st

from cas_core import Jet, Ring

RING = Ring(["u", "v"], ["x", "y"], ["a"])
NUMBERS = st.builds(Fraction, st.integers(-6, 6).filter(bool), st.integers(1, 3))


def polynomials(y_order=0, extras=("a",)):
    """Sums of a few terms, each of which has a jet."""
    jets = st.builds(
        lambda field, x, y: Jet.of(field, x=x, y=y),
        st.sampled_from("uv"),
        st.integers(0, 3),
        st.integers(0, y_order),
    )
    factors = st.tuples(
        st.lists(jets, min_size=1, max_size=3), st.lists(st.sampled_from(extras), max_size=2)
    )
    term = st.tuples(factors.map(lambda f: tuple((g, 1) for g in (*f[0], *f[1]))), NUMBERS)
    return st.lists(term, min_size=1, max_size=4).map(lambda ts: RING.extend().from_terms(ts))
