"""``integrability painleve``."""

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...results import Result
from ...singularities import painleve
from ..options import add_classify_options, given


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--kruskal", action="store_true", help="give the series about x - psi(t) = 0"
    )
    parser.add_argument("--terms", metavar="N", help="the number of coefficients to give")
    add_classify_options(parser)


def run(equation: Equation, options: Namespace) -> Result:
    return painleve(equation, **given(options, "kruskal", "terms", "classify", "allow_zero"))
