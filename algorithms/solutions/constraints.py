"""Solving the polynomial conditions that a solution puts on its constants."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from cas_core import DiffPoly, UnsupportedError, coefficients_in
from cas_core.transcendental.steps import Step, Steps


def solve_conditions(
    steps: Steps, conditions: Sequence[DiffPoly], given: Collection[str] = ()
) -> dict[str, Step]:
    """One constant from each condition, in terms of the others. Those ``given`` are kept.

    A condition with nothing but given constants is passed over.

    >>> from cas_core import Ring
    >>> ring = Ring(parameters=["a", "b"])
    >>> list(solve_conditions(Steps(), [ring("a") ** 2 - 3 * ring("b")]))
    ['b']
    """
    unknowns = [
        (condition.numerator, names)
        for condition in conditions
        if (names := {*condition.ring.parameters}.intersection(condition.generators()) - {*given})
    ]
    solved = {}
    while unknowns:
        # A constant that no other condition holds can be solved for last.
        choices = [
            (condition.degree(name), name, i)
            for i, (condition, names) in enumerate(unknowns)
            for name in names.difference(*(n for j, (_, n) in enumerate(unknowns) if j != i))
        ]
        if not choices:
            listed = ", ".join(f"{condition} = 0" for condition, _ in unknowns)
            raise UnsupportedError(f"cannot solve {listed}: give values that satisfy this")
        degree, name, i = min(choices)
        condition, _ = unknowns.pop(i)
        coefficients = coefficients_in(condition, name)
        monic = (
            coefficients.get(k, condition.ring.zero) / coefficients[degree] for k in range(degree)
        )
        lower = [steps.polynomial(coefficient) for coefficient in monic]
        solved[name] = steps.times(-1, *lower) if degree == 1 else steps.make("root", *lower)
    return solved
