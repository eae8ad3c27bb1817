"""Checking a user's Lax pair, of operators or of matrices."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from cas_core import (
    DiffPoly,
    InputError,
    UnsupportedError,
    nonzero_factors,
    total_derivative,
)
from cas_core.operators import Operator, OperatorMatrix, parse_operator_matrix
from cas_core.parsing.guards import Guard
from cas_core.polynomial import common_ring
from cas_core.ring import natural_key

from ..claims import require_checkable
from ..equation import Equation, EquationLike, as_equation
from ..families import names_in
from ..potentials import first_order_system
from ..reduction import Reduction, space_and_time
from ..results import Verification
from .degeneracy import degeneracy


def verify_lax(equation: EquationLike, L: Any, M: Any) -> Verification:
    """Check that ``L`` and ``M`` are a Lax pair: their compatibility vanishes on solutions.

    Operators, scalar or matrix, must satisfy L_t + [L, M] = 0. Matrices X and T without D_x must
    satisfy X_t − T_x + [X, T] = 0. Each is text, an operator, or rows of expressions. Names that
    the equation lacks, such as a spectral parameter, are arbitrary constants and may divide.
    A pair that is compatible without the equation is ``trivial``.

    >>> kdv = "u_t + 6 u u_x + u_3x = 0"
    >>> verify_lax(kdv, "D_x^2 + u", "-4 D_x^3 - 6 u D_x - 3 u_x").holds
    True
    >>> verify_lax(kdv, "D_x^2 + u", "-4 D_x^3 - 6 u D_x + 3 u_x").residuals
    {'coefficient of D_x': 12*u_xx, 'coefficient of 1': 6*u_3x}
    """
    equation = as_equation(equation)
    x, t = space_and_time(equation)
    system, notes, first, second = _read_pair(equation, L, M)
    ring = common_ring([system.ring.one, *first.coefficients(), *second.coefficients()])
    first, second = first.map_coefficients(ring), second.map_coefficients(ring)
    of_operators = any(map(_differentiates, (first, second)))
    defect = partial(_compatibility, x=None if of_operators else x, t=t)
    require_checkable(system, [*first.coefficients(), *second.coefficients()])
    reduce = Reduction(list(map(ring, system.expressions)), system.fields)
    reduced = first.map_coefficients(reduce), second.map_coefficients(reduce)
    _require_moderate(*reduced)
    _require_moderate(*reversed(reduced))
    off_solutions = defect(*reduced)
    residuals = dict(_parts(off_solutions.map_coefficients(reduce)))
    trivial = not off_solutions or (reduced != (first, second) and not defect(first, second))
    if constants := _new_names(system, first, second):
        notes.append(f"Arbitrary constants: {', '.join(constants)}.")
    if trivial:
        notes.append("The pair is compatible without the equation, so it says nothing about it.")
    elif not residuals and (doubt := _doubt(system, *reduced, bool(constants))):
        notes.append(f"The pair is degenerate, and no evidence of integrability: {doubt}.")
    condition = f"L_{t} + [L, M]" if of_operators else f"X_{t} - T_{x} + [X, T]"
    return Verification(
        equation=equation,
        claim=f"{condition} = 0 on solutions",
        holds=not residuals,
        trivial=trivial,
        residual=next(iter(residuals.values()), ring.zero),
        residuals=residuals,
        notes=tuple(notes),
        nonzero=nonzero_factors(reduce.divisors),
    )


def _read_pair(
    equation: Equation, L: Any, M: Any
) -> tuple[Equation, list[str], OperatorMatrix, OperatorMatrix]:
    """The system that a pair is written for, notes on it, and the two members."""
    system, notes = first_order_system(equation) or (equation, ())
    first, second = _read_member(system, L), _read_member(system, M)
    if first.shape != second.shape or first.shape[0] != first.shape[1]:
        shapes = " and ".join("{} by {}".format(*matrix.shape) for matrix in (first, second))
        raise InputError(f"the two members must be square and of one size, but they are {shapes}")
    used = {jet.field for m in (first, second) for c in m.coefficients() for jet in c.jets()}
    if used <= equation.ring.names:
        return equation, [], first, second
    if unknown := sorted(used - system.ring.names):
        raise InputError(f"{unknown[0]} is not among the fields ({', '.join(system.fields)})")
    return system, list(notes), first, second


def _read_member(equation: Equation, claim: Any) -> OperatorMatrix:
    x, _ = space_and_time(equation)
    if isinstance(claim, str):
        return parse_operator_matrix(
            claim, equation.ring, variable=x, values=equation.values, conjugates=equation.conjugates
        )
    if isinstance(claim, Operator):
        claim = OperatorMatrix([[claim]])
    if isinstance(claim, OperatorMatrix):
        if claim.variable != x and _differentiates(claim):
            raise UnsupportedError(f"the operators must be in D_{x}, not D_{claim.variable}")
        return claim.map_coefficients(equation.expression)
    rows = claim.tolist() if hasattr(claim, "tolist") else claim
    if not isinstance(rows, list | tuple):
        return OperatorMatrix([[Operator([equation.expression(claim)], variable=x)]])
    if not all(isinstance(row, list | tuple) for row in rows):
        raise InputError("give a matrix as a list of rows: [[a, b], [c, d]]")
    entries = [[_read_member(equation, entry) for entry in row] for row in rows]
    if any(entry.shape != (1, 1) for row in entries for entry in row):
        raise InputError("an entry of a matrix cannot be a matrix")
    return OperatorMatrix([entry[0][0] for entry in row] for row in entries)


def _differentiates(matrix: OperatorMatrix) -> bool:
    return any(entry.order > 0 or entry.nonlocal_terms for row in matrix for entry in row)


def _require_moderate(left: OperatorMatrix, right: OperatorMatrix) -> None:
    """Refuse a product whose largest derivatives or terms would pass the size limits."""
    guard, steps = Guard(), ((left.variable, max(left.order, 1)),)
    longest = sorted(left.coefficients(), key=len)[-1:]
    for value in right.coefficients():
        guard.product([*longest, guard.derivative(value, steps)])


def _compatibility(L: OperatorMatrix, M: OperatorMatrix, x: str | None, t: str) -> OperatorMatrix:
    """L_t + [L, M], less M_x if the pair is one of matrices in the variable ``x``."""

    def derivative(variable: str) -> Callable[[DiffPoly], DiffPoly]:
        return partial(total_derivative, variable=variable)

    result = L.time_derivative(derivative(t)) + L.commutator(M)
    return result if x is None else result - M.map_coefficients(derivative(x))


def _parts(defect: OperatorMatrix) -> Iterator[tuple[str, DiffPoly]]:
    """The nonzero coefficients, each with the name of its place."""
    D, is_scalar = f"D_{defect.variable}", defect.shape == (1, 1)
    for i, row in enumerate(defect, 1):
        for j, entry in enumerate(row, 1):
            powers = ["1", D, *(f"{D}^{k}" for k in range(2, entry.order + 1))]
            named = list(zip(powers, entry.local, strict=False))[::-1]
            named += [(f"{D}^-1*({b})", a) for a, b in entry.nonlocal_terms]
            for term, value in named:
                place = [] if is_scalar else [f"entry ({i}, {j})"]
                place += [f"coefficient of {term}"] if is_scalar or term != "1" else []
                if value:
                    yield ", ".join(place), value


def _new_names(equation: Equation, *matrices: OperatorMatrix) -> list[str]:
    names = {name for matrix in matrices for c in matrix.coefficients() for name in names_in(c)}
    return sorted(names - equation.ring.names, key=natural_key)


def _doubt(equation: Equation, L: OperatorMatrix, M: OperatorMatrix, spectral: bool) -> str | None:
    """Why a compatible pair is degenerate, where that can be told."""
    if not _differentiates(L) and not _differentiates(M):
        if len(L) == 1:
            return "a scalar pair is only a conservation law"
        return None if spectral else "it has no spectral parameter"
    scalar, partner = L[0][0], M[0][0]
    is_plain = len(L) == 1 and not scalar.nonlocal_terms and not partner.nonlocal_terms
    if not is_plain or scalar.order < 1 or not scalar.local[-1].is_constant():
        return None
    if any(jet.order != jet.order_in(L.variable) for c in scalar.local for jet in c.jets()):
        return None
    return degeneracy((1 / scalar.local[-1]) * scalar, partner, equation.fields)
