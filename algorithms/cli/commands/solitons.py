"""``integrability solitons``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...multisolitons import solitons
from ...results import Result
from ..options import add_classify_options, given
from ..plot_options import add_plot_options, draw


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("-n", metavar="N", help="the number of solitons (2, or as many as given)")
    parser.add_argument(
        "--wave-numbers", metavar="1,3/2,k", help="numbers or names; k:l with two space variables"
    )
    parser.add_argument("--phases", metavar="0,1,d", help="numbers or names")
    parser.add_argument(
        "--background", metavar="B", help="the constant far away; u=1,v=0 for a system"
    )
    add_classify_options(parser)
    add_plot_options(parser)


def run(equation: Equation, options: Namespace) -> Result:
    listed = options.wave_numbers or options.phases
    count = options.n if options.n is not None else listed.count(",") + 1 if listed else 2
    chosen = given(options, "wave_numbers", "phases", "background", "classify", "allow_zero")
    result = solitons(equation, count, **chosen)
    draw(result.solutions, options)
    return result
