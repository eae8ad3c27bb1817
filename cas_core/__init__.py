"""Exact differential algebra on FLINT: rings of jets, their calculus, solvers, input and output."""

from typing import TYPE_CHECKING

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
from .exports import on_first_use
from .jets import Jet
from .linear import Nullspace, nullspace, reduced_echelon_form
from .polynomial import DiffPoly
from .relations import combine, linear_relations
from .ring import Ring, Root
from .substitution import substitute_fields
from .variational import euler, homotopy, integrate_by_parts, scaling_integral

__all__ = [
    "Branch",
    "ClosedForm",
    "DiffPoly",
    "Error",
    "HirotaOperator",
    "InputError",
    "Jet",
    "LimitError",
    "Nullspace",
    "Operator",
    "OperatorMatrix",
    "Prolongation",
    "Ring",
    "Root",
    "Solutions",
    "Undecided",
    "UnsupportedError",
    "VerificationError",
    "adjoin_root",
    "coefficients_in",
    "collect",
    "combine",
    "derivation",
    "divergence",
    "euler",
    "factor",
    "frechet_adjoint",
    "frechet_derivative",
    "frechet_operator",
    "gcd",
    "hirota",
    "homotopy",
    "imaginary_unit",
    "integrate_by_parts",
    "inverse_divergence",
    "leading_coefficient",
    "linear_relations",
    "nonzero_factors",
    "nullspace",
    "parse_expression",
    "parse_operator",
    "parse_operator_matrix",
    "parse_system",
    "primitive_part",
    "reduced_echelon_form",
    "root_relations",
    "scaling_integral",
    "solve",
    "sqrt",
    "substitute_fields",
    "total_derivative",
]

_HOMES = {
    ".closed_forms": ["ClosedForm"],
    ".hirota_operators": ["HirotaOperator", "hirota"],
    ".operators": [
        "Operator",
        "OperatorMatrix",
        "frechet_operator",
        "parse_operator",
        "parse_operator_matrix",
    ],
    ".parsing": ["parse_expression", "parse_system"],
    ".solver": ["Branch", "Solutions", "Undecided", "solve"],
    ".divergences": ["divergence", "inverse_divergence"],
}

if TYPE_CHECKING:
    from .closed_forms import ClosedForm
    from .divergences import divergence, inverse_divergence
    from .hirota_operators import HirotaOperator, hirota
    from .operators import (
        Operator,
        OperatorMatrix,
        frechet_operator,
        parse_operator,
        parse_operator_matrix,
    )
    from .parsing import parse_expression, parse_system
    from .solver import Branch, Solutions, Undecided, solve
else:
    __getattr__ = on_first_use(__name__, _HOMES)
