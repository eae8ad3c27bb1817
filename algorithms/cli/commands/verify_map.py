"""``integrability verify map``"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...miura import verify_map
from ...results import Result
from ..options import source_text
from .miura import add_target_options, read_both


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "map", metavar="MAP", help="such as 'u = v_x - v^2', 'u = v + 1; x = x + 6 t' or @FILE"
    )
    add_target_options(parser)


def run(equation: Equation, options: Namespace) -> Result:
    return verify_map(*read_both(equation, options), source_text(options.map))
