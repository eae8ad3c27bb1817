"""``integrability conslaws``."""

from argparse import ArgumentParser, Namespace

from ...conservation import ConservationLaws, conservation_laws
from ...equation import Equation
from ..options import add_rank_options, rank_arguments


def add_options(parser: ArgumentParser) -> None:
    add_rank_options(parser)
    parser.add_argument(
        "--order", metavar="N", help="the highest order of a multiplier, if it is not evolutionary"
    )


def run(equation: Equation, options: Namespace) -> ConservationLaws:
    return conservation_laws(equation, order=options.order, **rank_arguments(options))
