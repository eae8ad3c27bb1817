"""``integrability symmetries``."""

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...symmetry import Symmetries, symmetries
from ..options import add_rank_options, rank_arguments


def add_options(parser: ArgumentParser) -> None:
    add_rank_options(parser)


def run(equation: Equation, options: Namespace) -> Symmetries:
    return symmetries(equation, **rank_arguments(options))
