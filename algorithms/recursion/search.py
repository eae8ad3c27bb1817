"""The search for recursion operators, rank by rank."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from cas_core import InputError, UnsupportedError
from cas_core.operators import OperatorMatrix

from ..arguments import Exact, as_count, as_rational
from ..equation import EquationLike, as_equation
from ..potentials import operator_forms
from ..progress import announce
from .ansatz import ansatzes
from .bases import new_operators
from .hierarchy import PROBE, describe
from .invariance import RECURSION
from .results import RecursionOperator, RecursionOperators
from .spaces import Spaces, operator_scaling

# The widest gap between the symmetries of the known scalar equations.
_USUAL_RANK = 6
_PRODUCTS = "Products of operators of lower rank are recursion operators too, and are left out."


def recursion_operators(
    equation: EquationLike,
    *,
    rank: Exact | None = None,
    max_rank: Exact | None = None,
    steps: int | str = 2,
    degree: int | str | None = None,
    max_terms: int | str | None = None,
) -> RecursionOperators:
    """The operators R = Σ c_k D_x^k + Σ G D_x⁻¹ γ with R_t + [R, F′] = 0 on u_t = F.

    G runs over the symmetries and γ over the cosymmetries. By default the rank rises until an
    operator generates new symmetries; ``rank`` or ``max_rank`` asks for all operators of, or up
    to, that rank. The identity and products of lower operators are left out. Each operator is
    applied ``steps`` times to u_x and u_t, and tested for the hereditary property.

    >>> (found,) = recursion_operators("u_t + 6 u u_x + u_3x = 0")
    >>> found.matrix, found.hereditary
    (D_x^2 + 4*u + 2*u_x*D_x^-1, True)
    >>> found.hierarchy[1].components["u"]
    u_5x + 10*u*u_3x + 20*u_x*u_xx + 30*u^2*u_x
    """
    equation, steps = as_equation(equation), as_count(steps, "steps")
    if rank is not None and max_rank is not None:
        raise InputError("give rank or max_rank, not both")
    exact = None if rank is None else as_rational(rank, "rank")
    top = exact if max_rank is None else as_rational(max_rank, "max_rank")
    spaces = Spaces(operator_scaling(operator_forms(equation)[0], equation), degree, max_terms)
    found: list[RecursionOperator] = []
    reached, notes = Fraction(0), list(spaces.scaled.notes)
    for reached, matrices in operators_by_rank(spaces, top):
        if exact in (None, reached):
            restored = [matrix.map_coefficients(spaces.restore) for matrix in matrices]
            for matrix in restored:
                spaces.original.require_invariant(matrix, RECURSION)
                found.append(describe(matrix, reached, spaces, max(steps, PROBE)))
        if matrices and top is not None and reached < top and _PRODUCTS not in notes:
            notes.append(_PRODUCTS)
        if top is None and any(flow.steps >= PROBE for item in found for flow in item.hierarchy):
            break
    reached = reached if top is None else top
    return RecursionOperators(
        equation=equation,
        notes=tuple(notes),
        nonzero=spaces.nonzero([c for item in found for c in item.matrix.coefficients()]),
        searched=f"{spaces.form()}, {'up to' if exact is None else 'of'} rank {reached}",
        fields=spaces.fields,
        operators=tuple(_shortened(item, steps) for item in found),
        max_rank=reached,
        min_rank=exact,
    )


def _shortened(item: RecursionOperator, steps: int) -> RecursionOperator:
    return replace(item, hierarchy=tuple(flow for flow in item.hierarchy if flow.steps <= steps))


def operators_by_rank(
    spaces: Spaces, top: Fraction | None
) -> Iterator[tuple[Fraction, list[OperatorMatrix]]]:
    """What is new at each positive rank up to ``top``, or at ``top`` if that is not positive."""
    high = max(Fraction(_USUAL_RANK), spaces.time_weight + 1) if top is None else top
    generators: list[tuple[Fraction, OperatorMatrix]] = []
    known = [(Fraction(0), OperatorMatrix.diagonal(spaces.ring.one, len(spaces.fields)))]
    for ansatz in ansatzes(spaces, RECURSION, min(spaces.step, high), high, every=top is not None):
        level = ansatz.level
        announce(f"recursion operators of rank {level}")
        solutions = ansatz.solve()
        products = []
        for left, right in ((a, b) for r, a in generators for s, b in known if r + s == level):
            with suppress(UnsupportedError):
                products.append(left * right)
        lower = [matrix for _, matrix in known]
        known += [(level, matrix) for matrix in new_operators(products, lower, spaces.ring)]
        new = new_operators(solutions, [matrix for _, matrix in known], spaces.ring)
        generators += [(level, matrix) for matrix in new]
        known += [(level, matrix) for matrix in new]
        yield level, new
