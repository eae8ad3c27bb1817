"""``integrability waves``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...results import Result
from ...waves import traveling_waves
from ..options import add_classify_options, given
from ..plot_options import add_plot_options, draw


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method", metavar="M", help="tanh, sech, sech-tanh, cosh, cn or sn (default: all)"
    )
    add_classify_options(parser)
    add_plot_options(parser)


def run(equation: Equation, options: Namespace) -> Result:
    waves = traveling_waves(equation, **given(options, "method", "classify", "allow_zero"))
    draw(waves, options)
    return waves
