"""A solution at given values of its constants, as a NumPy function."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING, Any

from symengine import Number

from cas_core import InputError
from cas_core.closed_forms import ClosedForm
from cas_core.numerics import array_function, as_steps, read_values, resolved
from cas_core.ring import natural_key
from cas_core.transcendental.balls import evaluate, precision
from cas_core.transcendental.steps import JACOBI, Step, Steps, needed

from .constraints import solve_conditions
from .solution import Solution

if TYPE_CHECKING:
    from cas_core.transcendental.arrays import ArrayFunction

_FUNCTIONS = ("exp", "sinh", "cosh", *JACOBI)
# Conditions hold if they do so up to the rounding of the values given.
_TOLERANCE = 1e-12


def numeric_function(
    solution: Solution, values: Mapping[Any, Any] | None = None
) -> Callable[..., Any]:
    """A vectorised function of the solution's variables, given by position or by name.

    It returns an array, or for a system a tuple with one for each field. Phases that have no
    value are 0, and constants that the conditions determine are worked out.

    >>> fields = {"u": ClosedForm("k tanh(k x + d)")}
    >>> kink = Solution(fields=fields, variables=("x",), free=("k", "d"))
    >>> numeric_function(kink, {"k": 2})([-1e4, 0, 1e4])
    array([-2.,  0.,  2.])
    """
    formulas, given = Formulas(solution), read_values(values)
    for name in given.keys() & {*solution.variables}:
        raise InputError(f"cannot set {name}: it is an argument of the function")
    functions = formulas.at(given, solution.variables)
    for name, function in functions.items():
        if not function.is_real and not formulas.is_written_complex(given):
            raise formulas.complex_error(name, given, "")
    if len(functions) == 1:
        return next(iter(functions.values()))
    return lambda *arguments, **named: tuple(f(*arguments, **named) for f in functions.values())


def listing(values: Mapping[str, ClosedForm]) -> str:
    """Values as text, in the order of their names."""
    return ", ".join(f"{name} = {values[name]}" for name in sorted(values, key=natural_key))


class Formulas:
    """A solution, read once so that it can be evaluated at many values of its constants."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self._steps = solution, Steps()
        self._fields = as_steps(self._steps, solution.fields)
        self._parts = needed(self._fields.values())
        self.length = len(self._parts)
        names = {name for step in self._fields.values() for name in step.names}
        for condition in solution.conditions:
            names |= self._steps.polynomial(condition).names
        self.constants = sorted(names - {*solution.variables}, key=natural_key)
        self.moduli = {n for s in self._parts if s.kind in JACOBI for n in s.operands[1].names}
        self.phases = self._phases()
        terms = (o for s in self._fields.values() if s.kind == "sum" for o in s.operands)
        self.backgrounds = {term.value for term in terms if term.kind == "name"} & {*solution.free}

    def _phases(self) -> list[str]:
        """The free constants that only shift the arguments of functions."""
        variables, candidates = self.solution.variables, {*self.solution.free} - self.moduli
        outside = needed(self._fields.values(), lambda step: step.kind in _FUNCTIONS)
        candidates -= {step.value for step in outside if step.kind == "name"}
        for step in needed(s.operands[0] for s in outside if s.kind in _FUNCTIONS):
            moving = [o for o in step.operands if not o.names.isdisjoint(variables)]
            if step.kind == "product" and len(moving) < 2:
                # k in k (x + d) is a wave number, but d is a phase.
                scaled = [o for o in step.operands if o.names and o not in moving]
                if moving or len(scaled) > 1:
                    candidates.difference_update(*(operand.names for operand in scaled))
            elif step.kind not in ("name", "sum"):
                candidates -= step.names
        return [name for name in self.constants if name in candidates]

    def unset(self, values: Collection[str]) -> list[str]:
        """The constants that still need a value."""
        solved = solve_conditions(self._steps, self.solution.conditions, values)
        return [name for name in self.constants if name not in (*values, *self.phases, *solved)]

    def is_written_complex(self, values: Mapping[str, ClosedForm]) -> bool:
        """Whether the imaginary unit is written in the formulas or in the values."""
        forms = (*self.solution.fields.values(), *values.values())
        return any(not n.is_real for form in forms for n in form.expression.atoms(Number))

    def at(
        self, values: Mapping[str, ClosedForm], arguments: Collection[str]
    ) -> dict[str, ArrayFunction]:
        """The NumPy function of each field. Values of names that do not occur are passed over."""
        steps, solution = self._steps, self.solution
        defaults = [name for name in self.phases if name not in values]
        for name in sorted(values.keys() - {*self.constants, *solution.variables}):
            if close := get_close_matches(name, defaults, 1, 0.8):
                raise InputError(f"the solution has no {name}: did you mean {close[0]}?")
        known = dict.fromkeys(defaults, steps.number(0)) | as_steps(steps, values)
        known = resolved(steps, known | solve_conditions(steps, solution.conditions, values))
        try:
            fields = {u: steps.with_values(step, known) for u, step in self._fields.items()}
            left = {name for step in fields.values() for name in step.names} - {*arguments}
            if not left:
                self._check_assumptions(known)
                return {u: array_function(step, [*arguments]) for u, step in fields.items()}
        except InputError as error:
            raise InputError(f"the solution does not exist{_at(values)}: {error}") from None
        raise unset_error(sorted(left, key=natural_key))

    def _check_assumptions(self, known: Mapping[str, Step]) -> None:
        steps = self._steps
        for vanishes, listed in ((True, self.solution.conditions), (False, self.solution.nonzero)):
            for polynomial in listed:
                whole = steps.polynomial(polynomial)
                terms = whole.operands if whole.kind == "sum" else (whole,)
                terms = tuple(steps.with_values(term, known) for term in terms)
                if not any(term.names for term in terms) and _cancel(terms, vanishes) != vanishes:
                    raise InputError(f"it needs {polynomial} {'=' if vanishes else '!='} 0")

    def complex_error(
        self, field: str, values: Mapping[str, ClosedForm], advice: str
    ) -> InputError:
        """The error for values at which a field is not real."""
        return InputError(f"{field} is complex{_at(values)}{self.reality()}{advice}")

    def reality(self) -> str:
        """What the solution says about admissible values, to end a message with."""
        real_if = self.solution.real_if
        return f"; real and bounded if: {' and '.join(real_if)}" if real_if else ""


def unset_error(names: list[str]) -> InputError:
    """The error for constants without a value."""
    return InputError(
        f"no value is given for {', '.join(names)}: use values={{'{names[0]}': …}}, "
        f"or on the command line --values {names[0]}=…"
    )


def _at(values: Mapping[str, ClosedForm]) -> str:
    return f" at {listing(values)}" if values else ""


def _cancel(terms: tuple[Step, ...], roughly: bool) -> bool:
    with precision(256):
        values = evaluate(needed(terms), {})
        total, size = sum(values[t] for t in terms), sum(abs(values[t]) for t in terms)
        return not abs(total) > size * (_TOLERANCE if roughly else 0)
