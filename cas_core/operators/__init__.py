"""Scalar and matrix differential operators with weakly non-local terms a D_x⁻¹ b."""

from .matrix import OperatorMatrix, frechet_operator
from .reading import parse_operator, parse_operator_matrix
from .scalar import Operator

__all__ = [
    "Operator",
    "OperatorMatrix",
    "frechet_operator",
    "parse_operator",
    "parse_operator_matrix",
]
