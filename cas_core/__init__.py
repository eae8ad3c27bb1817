"""Exact differential algebra on FLINT: rings of jets, their calculus, solvers, input and output."""

from .algebraic import adjoin_root, imaginary_unit, root_relations, sqrt
from .coefficients import (
    coefficients_in,
    collect,
    factor,
    gcd,
    leading_coefficient,
    nonzero_factors,
    primitive_part,
)
from .derivatives import (
    Prolongation,
    derivation,
    frechet_adjoint,
    frechet_derivative,
    total_derivative,
)
from .errors import Error, InputError, LimitError, UnsupportedError, VerificationError
from .jets import Jet
from .linear import Nullspace, nullspace, reduced_echelon_form
from .polynomial import DiffPoly
from .relations import combine, linear_relations
from .ring import Ring, Root
from .substitution import substitute_fields
from .variational import euler, homotopy, integrate_by_parts, scaling_integral

__all__ = [
    "DiffPoly",
    "Error",
    "InputError",
    "Jet",
    "LimitError",
    "Nullspace",
    "Prolongation",
    "Ring",
    "Root",
    "UnsupportedError",
    "VerificationError",
    "adjoin_root",
    "coefficients_in",
    "collect",
    "combine",
    "derivation",
    "euler",
    "factor",
    "frechet_adjoint",
    "frechet_derivative",
    "gcd",
    "homotopy",
    "imaginary_unit",
    "integrate_by_parts",
    "leading_coefficient",
    "linear_relations",
    "nonzero_factors",
    "nullspace",
    "primitive_part",
    "reduced_echelon_form",
    "root_relations",
    "scaling_integral",
    "sqrt",
    "substitute_fields",
    "total_derivative",
]
