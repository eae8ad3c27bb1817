"""``integrability verify recursion``"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...recursion import verify_recursion
from ...results import Result
from ..options import source_text


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "operator",
        metavar="OPERATOR",
        help="such as 'D_x + u + u_x D_x^-1', [[a, b], [c, d]] or @FILE",
    )


def run(equation: Equation, options: Namespace) -> Result:
    return verify_recursion(equation, source_text(options.operator))
