"""Constant states on which waves ride."""

from __future__ import annotations

from collections.abc import Mapping

from cas_core import DiffPoly, substitute_fields
from cas_core.solver import solve

from ..equation import Equation
from ..families import all_branches, identically_zero

State = Mapping[str, DiffPoly]


def is_state(equation: Equation, state: State) -> bool:
    """Whether these constants solve the equation."""
    return not any(substitute_fields(e, state) for e in equation.expressions)


def constant_states(equation: Equation) -> list[State]:
    """The constant solutions, zero first. Where a field's value is arbitrary, it is taken as 0."""
    zero = dict.fromkeys(equation.fields, equation.ring.zero)
    levels = _unknown_state(equation)
    residuals = [substitute_fields(e, levels) for e in equation.expressions]
    if not any(residuals):
        return [zero]
    states = _states(equation, residuals, levels)
    return sorted(states, key=lambda state: any(state.values()))


def centre(equation: Equation) -> State | None:
    """The constant state b, if there is one, such that u → 2b − u maps solutions to solutions."""
    levels = _unknown_state(equation)
    above = {u: level + equation.ring(u) for u, level in levels.items()}
    below = {u: level - equation.ring(u) for u, level in levels.items()}
    even = [substitute_fields(e, above) + substitute_fields(e, below) for e in equation.expressions]
    return next(iter(_states(equation, even, levels)), None)


def _unknown_state(equation: Equation) -> State:
    names = equation.ring.fresh_names("level", len(equation.fields))
    ring = equation.ring.extend(parameters=names)
    return dict(zip(equation.fields, map(ring, names), strict=True))


def _states(equation: Equation, residuals: list[DiffPoly], levels: State) -> list[State]:
    states: list[State] = []
    solutions = solve(identically_zero(residuals), list(map(str, levels.values())))
    for branch in all_branches(solutions, "a constant background"):
        zeros = dict.fromkeys(branch.free, 0)
        if all(value.substitute(zeros) for value in branch.nonzero):
            values = {u: branch.apply(level).substitute(zeros) for u, level in levels.items()}
            state = {u: equation.ring.extend(roots=v.ring.roots)(v) for u, v in values.items()}
            states += [state] * (state not in states)
    return states
