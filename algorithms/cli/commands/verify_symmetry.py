"""``integrability verify symmetry``."""

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...results import Verification
from ...symmetry import verify_symmetry
from ..options import source_text


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "symmetry",
        metavar="SYMMETRY",
        help="one formula for each field, separated by ';', or @FILE",
    )


def run(equation: Equation, options: Namespace) -> Verification:
    return verify_symmetry(equation, source_text(options.symmetry))
