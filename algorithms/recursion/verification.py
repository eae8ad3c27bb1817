"""Checking a claimed recursion operator."""

from __future__ import annotations

from functools import partial

from cas_core import LimitError
from cas_core.operators import OperatorMatrix

from ..equation import Equation, EquationLike, as_equation
from ..evolution import Evolution
from .claims import (
    OperatorLike,
    in_intended_form,
    read_matrix,
    reading_notes,
    require_tractable,
    residual_terms,
)
from .hierarchy import is_hereditary
from .invariance import RECURSION, Linearization
from .results import RecursionCheck


def verify_recursion(equation: EquationLike, operator: OperatorLike) -> RecursionCheck:
    """Whether R_t + [R, F′] = 0 on the solutions of u_t = F, and if so whether R is hereditary.

    A constant multiple of the identity is trivial.

    >>> bool(verify_recursion("kdv", "D_x^2 + 2/3 alpha u + 1/3 alpha u_x D_x^-1"))
    True
    >>> verify_recursion("kdv", "D_x^2 + 2/3 alpha u - 1/3 alpha u_x D_x^-1").residual
    -2*alpha*u_xx
    """
    equation = as_equation(equation)
    return in_intended_form(equation, partial(_check, equation, operator))


def _check(equation: Equation, operator: OperatorLike, evolution: Evolution) -> RecursionCheck:
    system = Linearization(evolution)
    matrix = read_matrix(operator, equation, evolution)
    residuals = dict(residual_terms("R_t + [R, F']", system.defect(matrix, RECURSION)))
    corner = matrix[0][0].local[0] if matrix[0][0].local else evolution.ring.zero
    return RecursionCheck(
        equation=equation,
        notes=(*evolution.notes, *reading_notes(matrix.coefficients(), evolution)),
        nonzero=tuple(evolution.nonzero),
        claim="R is a recursion operator",
        holds=not residuals,
        residual=next(iter(residuals.values()), evolution.ring.zero),
        residuals=residuals,
        trivial=corner.is_constant() and matrix == OperatorMatrix.diagonal(corner, len(matrix)),
        matrix=matrix,
        hereditary=None if residuals else _heredity(matrix, system),
    )


def _heredity(matrix: OperatorMatrix, system: Linearization) -> bool | None:
    try:
        require_tractable(matrix.coefficients(), system.x, matrix.order)
    except LimitError:
        return None
    return is_hereditary(matrix, system.fields)
