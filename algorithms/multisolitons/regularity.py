"""When a soliton solution is real and bounded."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq_poly

from cas_core import DiffPoly, factor
from cas_core.algebraic import roots_needed

from ..waves.reality import Signs


def regularity(constants: Iterable[DiffPoly], positive: Iterable[DiffPoly]) -> tuple[str, ...]:
    """Inequalities under which the constants are real and the others positive or zero."""
    signs = Signs(None)
    signs.require_real(value for value in constants if roots_needed(value))
    for value in dict.fromkeys(positive):
        number = value.as_fraction()
        if number is None or number < 0:
            unit, factors = factor(value)
            for base, power in factors:
                if power % 2 and not _is_definite(base):
                    unit *= base
            signs.require_positive(unit)
    return signs.conditions()


def _is_definite(base: DiffPoly) -> bool:
    """Whether it is a form in two names without real zeros, such as k1² − k1 k2 + k2²."""
    names, terms = base.generators(), list(base.terms())
    degrees = {sum(power for _, power in monomial) for monomial, _ in terms}
    if len(names) != 2 or len(degrees) != 1 or roots_needed(base):
        return False
    coefficients = {dict(monomial).get(names[0], 0): number for monomial, number in terms}
    line = fmpq_poly([coefficients.get(power, 0) for power in range(degrees.pop() + 1)])
    return not any(root.imag == 0 for root, _ in line.complex_roots())
