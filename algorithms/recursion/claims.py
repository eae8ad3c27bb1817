"""Reading an operator that a user claims, and naming what is left of its defining equation."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias, TypeVar

from cas_core import DiffPoly, InputError, LimitError
from cas_core.operators import Operator, OperatorMatrix, parse_operator_matrix
from cas_core.parsing import parse_expression
from cas_core.parsing.guards import Guard

from ..equation import Equation
from ..evolution import Evolution
from ..potentials import operator_forms
from ..results import Verification

Verdict = TypeVar("Verdict", bound=Verification)
# The guard allows as much work as for a text of this length.
_EFFORT = 10**5
_MOST_TIME_DERIVATIVES = 3

OperatorLike: TypeAlias = "str | Operator | OperatorMatrix | Sequence[Sequence[str | Operator]]"
"""An operator or matrix, its text, or its rows."""


def read_matrix(claim: OperatorLike, equation: Equation, evolution: Evolution) -> OperatorMatrix:
    """A square matrix with a row for each field, and without time derivatives."""

    def read(part: object) -> OperatorMatrix:
        if isinstance(part, str):
            return parse_operator_matrix(
                part,
                evolution.ring,
                variable=evolution.x,
                values=equation.values,
                conjugates=equation.conjugates,
            )
        if isinstance(part, OperatorMatrix):
            return part
        if isinstance(part, Operator | DiffPoly | int):
            return OperatorMatrix([[part]])
        raise InputError(f"an operator must be text or an Operator, not {type(part).__name__}")

    if isinstance(claim, list | tuple) and all(isinstance(row, list | tuple) for row in claim):
        entries = [[read(entry) for entry in row] for row in claim]
        if any(entry.shape != (1, 1) for row in entries for entry in row):
            raise InputError("an entry of a matrix must be one operator")
        matrix = OperatorMatrix([entry[0][0] for entry in row] for row in entries)
    else:
        matrix = read(claim)
    size, listed = len(evolution.fields), ", ".join(evolution.fields)
    if matrix.shape != (size, size):
        rows, columns = matrix.shape
        raise InputError(
            f"the operator must be a {size} by {size} matrix, for {listed}, not {rows} by "
            f"{columns}: write it as [[a, b], [c, d]], with a row for each field"
        )
    return _on_solutions(matrix, evolution)


def in_intended_form(equation: Equation, check: Callable[[Evolution], Verdict]) -> Verdict:
    """The check in the form of the equation that the claim is meant for.

    That is one in which it holds, or else the one that knows most of its names.
    """
    verdicts, errors = [], []
    for evolution in reversed(operator_forms(equation)):
        try:
            result = check(evolution)
        except InputError as error:
            errors.append(error)
            continue
        if result.holds:
            return result
        verdicts.append(result)
    if not verdicts:
        raise errors[0]
    return min(verdicts, key=lambda result: len(result.notes))


def require_tractable(values: Iterable[DiffPoly], x: str, order: int) -> None:
    """Refuse values whose derivatives up to ``order`` would be too large to form."""
    guard = Guard(_EFFORT, stored=True)
    for value in values:
        try:
            guard.derivative(value, ((x, max(order, 0)),))
        except LimitError:
            raise LimitError(
                "the claim is too large to check: its derivatives pass a million terms"
            ) from None


def read_density(claim: object, equation: Equation, evolution: Evolution) -> DiffPoly:
    """An expression that may hold auxiliary fields, and fields in denominators."""
    if isinstance(claim, str):
        value = parse_expression(
            claim,
            evolution.ring,
            values=equation.values,
            conjugates=equation.conjugates,
            rational=True,
        )
    else:
        value = equation.expression(claim)
    value = evolution.ring.join(value.ring)(value)
    _require_reducible([value], evolution)
    value = evolution.reduce(value)
    require_tractable([value], evolution.x, value.order())
    return value


def _on_solutions(matrix: OperatorMatrix, evolution: Evolution) -> OperatorMatrix:
    ring = evolution.ring
    for value in matrix.coefficients():
        for jet in value.jets():
            if jet.field not in (*ring.fields, *ring.functions):
                raise InputError(f"the operator holds {jet}, which the equation does not have")
        ring = ring.join(value.ring)
    multiplies = all(
        entry.order < 1 and not entry.nonlocal_terms for row in matrix for entry in row
    )
    if matrix.variable != evolution.x and not multiplies:
        raise InputError(f"the operator must be in D_{evolution.x}, not D_{matrix.variable}")
    matrix = matrix.map_coefficients(ring)
    require_tractable(evolution.flow.values(), evolution.x, matrix.order)
    _require_reducible(matrix.coefficients(), evolution)
    return matrix.map_coefficients(evolution.reduce)


def _require_reducible(values: Sequence[DiffPoly], evolution: Evolution) -> None:
    """Refuse values unless, on solutions, they and their time derivatives are of modest size."""
    flow, x, time = evolution.flow.values(), evolution.x, evolution.time
    order = max(rate.order() for rate in flow)
    jets = [(value, jet) for value in values for jet in value.jets()]
    steps = (jet.order_in(x) + order * jet.order_in(time) for _, jet in jets)
    require_tractable(flow, x, max(steps, default=0))
    guard = Guard(_EFFORT)
    for value, jet in jets:
        if jet.field in evolution.fields and jet.order_in(time) > _MOST_TIME_DERIVATIVES:
            raise LimitError(
                f"the claim is too large to check: write {jet} without time derivatives"
            )
        guard.power(evolution.reduce(value.ring(jet)), value.degree(jet))
    require_tractable(map(evolution.reduce, values), x, order)


def reading_notes(values: Iterable[DiffPoly], evolution: Evolution) -> tuple[str, ...]:
    """Warnings about names that the equation does not have."""
    used = {str(g) for c in values for g in c.generators() if isinstance(g, str)}
    new = sorted(name for name in used - evolution.ring.names if name.isidentifier())
    return tuple(
        "I is read as the imaginary unit: write 1 for the identity operator."
        if name == "I"
        else f"{name} is not in the equation, and is read as an arbitrary constant."
        for name in new
    )


def residual_terms(name: str, matrix: OperatorMatrix) -> Iterator[tuple[str, DiffPoly]]:
    """The nonzero coefficients of a residual, highest order first, each with its place."""
    for i, row in enumerate(matrix, 1):
        for j, entry in enumerate(row, 1):
            place = name + (f", entry [{i},{j}]" if len(matrix) > 1 else "")
            for k, c in reversed(list(enumerate(entry.local))):
                if c:
                    yield f"{place}, coefficient of D_{entry.variable}^{k}", c
            for a, b in entry.nonlocal_terms:
                yield f"{place}, coefficient of {Operator((), [(1, b)], entry.variable)}", a
