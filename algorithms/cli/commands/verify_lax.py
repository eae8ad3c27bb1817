"""``integrability verify lax``"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...lax import verify_lax
from ...results import Result
from ..options import source_text


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "first", metavar="L", help="an operator such as 'D_x^2 + u', a matrix X, or @FILE"
    )
    parser.add_argument("second", metavar="M", help="the operator M, or the matrix T")
    parser.epilog = (
        "Operators must satisfy L_t + [L, M] = 0. Matrices [[a, b], [c, d]] without D_x must "
        "satisfy X_t - T_x + [X, T] = 0; a new name in them, such as lambda, is a constant."
    )


def run(equation: Equation, options: Namespace) -> Result:
    return verify_lax(equation, source_text(options.first), source_text(options.second))
