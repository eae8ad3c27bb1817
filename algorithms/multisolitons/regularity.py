"""When a soliton solution is real and bounded."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, permutations
from typing import Any

from flint import fmpq_poly

from cas_core import DiffPoly, factor
from cas_core.algebraic import roots_needed
from cas_core.closed_forms import ClosedForm
from cas_core.coefficients import is_number

from ..solutions.solution import NEVER
from ..waves.reality import Signs

_MAX_ORDERED_NAMES = 3


def regularity(constants: Iterable[DiffPoly], positive: Iterable[DiffPoly]) -> tuple[str, ...]:
    """Inequalities under which the ``constants`` are real and the others positive or zero."""
    signs, as_they_are = Signs(None), []
    signs.require_real(value for value in constants if roots_needed(value))
    for value in dict.fromkeys(positive):
        number = value.as_fraction()
        if roots_needed(value) and not is_number(value):
            as_they_are.append(f"{ClosedForm(value).render('python')} >= 0")
        elif number is None or number < 0:
            signs.require_positive(value if roots_needed(value) else _sign_changing_part(value))
    conditions = signs.conditions()
    return NEVER if conditions == NEVER else (*conditions, *as_they_are)


def _sign_changing_part(value: DiffPoly) -> DiffPoly:
    part, factors = factor(value)
    for base, power in factors:
        if power % 2 and not (_is_definite(base) or _is_dominated(base)):
            part *= base
    return part


def _is_definite(base: DiffPoly) -> bool:
    """Whether it is a form in two names without real zeros, such as k1² − k1 k2 + k2²."""
    names, terms = base.generators(), list(base.terms())
    degrees = {sum(power for _, power in monomial) for monomial, _ in terms}
    if len(names) != 2 or len(degrees) != 1:
        return False
    coefficients = {dict(monomial).get(names[0], 0): number for monomial, number in terms}
    line = fmpq_poly([coefficients.get(power, 0) for power in range(degrees.pop() + 1)])
    roots: list[Any] = line.complex_roots()
    return not any(root.imag == 0 for root, _ in roots)


def _is_dominated(base: DiffPoly) -> bool:
    """Whether it is a polynomial in squares, and positive in their gaps whatever their order."""
    ring, names, terms = base.ring, base.generators(), list(base.terms())
    if len(names) > _MAX_ORDERED_NAMES or any(p % 2 for monomial, _ in terms for _, p in monomial):
        return False
    halved = ring.from_terms((tuple((g, p // 2) for g, p in m), number) for m, number in terms)
    return all(
        number > 0
        for order in permutations(names)
        for _, number in halved.substitute(
            dict(zip(order, accumulate(map(ring, names)), strict=True))
        ).terms()
    )
