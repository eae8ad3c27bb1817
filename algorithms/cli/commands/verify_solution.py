"""``integrability verify solution EQUATION SOLUTION``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...solutions import SolutionCheck, verify_solution
from ..options import assignments, source_text


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "solution", metavar="SOLUTION", help='"u = …; v = …" with any definitions, or @FILE'
    )
    parser.add_argument(
        "--values", action="append", metavar="k=1,m=1/2", help="set constants of the formula"
    )


def run(equation: Equation, options: Namespace) -> SolutionCheck:
    values = assignments(options.values)
    return verify_solution(equation, source_text(options.solution), values=values)
