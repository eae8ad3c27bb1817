"""The search for Lax pairs of rising order."""

from __future__ import annotations

from collections.abc import Iterable

from cas_core import (
    LimitError,
    nonzero_factors,
)

from ..arguments import Exact, as_count, as_parameters
from ..equation import EquationLike, as_equation
from ..evolution import evolution_form
from ..potentials import with_potentials
from ..scaling import Candidates, ScaledSystem
from .finder import Finder
from .pairs import LaxPair, LaxPairs

_HIGHEST_DEFAULT_ORDER = 6
_HIGHEST_ORDER = 30
# The most terms of L: at a given order, at an order of our own choice, and when classifying.
_MOST_TERMS, _MOST_DEFAULT_TERMS, _MOST_CLASSIFIED_TERMS = 2000, 200, 12


def lax_pairs(
    equation: EquationLike,
    *,
    order: Exact | None = None,
    classify: str | Iterable[str] | None = None,
    allow_zero: bool = False,
    degree: Exact | None = None,
    max_terms: Exact | None = None,
) -> LaxPairs:
    """Scalar differential operators L = D_x^n + … and M with L_t + [L, M] = 0 on solutions.

    Both are uniform in rank, with polynomial coefficients. Without ``order``, n rises until a
    genuine pair is found, up to 6. ``classify`` names parameters to find conditions on; they are
    nonzero unless ``allow_zero``. ``degree`` bounds the degree in jets of weight zero or less,
    and ``max_terms`` the number of terms of L.

    >>> pairs = lax_pairs("sawada_kotera")
    >>> [pair.L for pair in pairs]
    [D_x^3 + u*D_x, D_x^3 + u*D_x + u_x]
    """
    equation = as_equation(equation)
    classified = as_parameters(classify, equation.parameters)
    evolution = with_potentials(evolution_form(equation))
    scaled = ScaledSystem(evolution, equation.weights)
    candidates = Candidates(scaled, degree)
    nonzero = [] if allow_zero else [evolution.ring(name) for name in classified]
    finder = Finder(candidates, classified, nonzero)
    if order is None:
        usual = _MOST_CLASSIFIED_TERMS if classified else _MOST_DEFAULT_TERMS
        pairs, orders = _rising_orders(finder, _limit(max_terms, usual))
    else:
        n = as_count(order, "order", 1)
        pairs, orders = _one_order(finder, n, _limit(max_terms, _MOST_TERMS)), f"order {n}"
    notes = [*scaled.notes, *finder.notes]
    if nonzero:
        notes.append(f"Classified by {', '.join(classified)}, taken to be nonzero.")
    return LaxPairs(
        equation=equation,
        pairs=tuple(sorted(pairs, key=lambda pair: pair.degenerate)),
        searched=f"monic scalar L of {orders}{candidates.bounds}",
        notes=tuple(notes),
        nonzero=nonzero_factors([*evolution.nonzero, *finder.assumed]),
        undecided=tuple(dict.fromkeys(finder.undecided)),
    )


def _limit(max_terms: Exact | None, usual: int) -> int:
    return usual if max_terms is None else as_count(max_terms, "max_terms", 1)


def _one_order(finder: Finder, order: int, limit: int) -> list[LaxPair]:
    if order > _HIGHEST_ORDER:
        raise LimitError(f"the order of L may be {_HIGHEST_ORDER} at most, not {order}")
    if not finder.is_within(order, limit):
        raise LimitError(
            f"an L of order {order} has more than {limit:,} candidate terms: "
            "lower the order, or raise --max-terms"
        )
    return [*finder.pairs(order), *finder.fake_pairs(order)]


def _rising_orders(finder: Finder, limit: int) -> tuple[list[LaxPair], str]:
    """The pairs up to the first order that has a genuine one for all values of the parameters."""
    pairs, order = _one_order(finder, 1, limit), 1
    while order < _HIGHEST_DEFAULT_ORDER and all(p.degenerate or p.conditions for p in pairs):
        if not finder.is_within(order + 1, limit):
            finder.notes.append(
                f"An L of order {order + 1} has more than {limit:,} candidate terms, so the search "
                "stopped there; --order or --max-terms takes it further."
            )
            break
        order += 1
        # More pairs of a kind that a lower order has given would add nothing.
        known = [(p.degenerate, p.conditions) for p in pairs if p.L.order > 1]
        pairs += [p for p in finder.pairs(order) if (p.degenerate, p.conditions) not in known]
    return pairs, f"order up to {order}"
