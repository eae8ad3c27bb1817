"""``integrability verify solution EQUATION SOLUTION``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from cas_core.numerics import read_values

from ...equation import Equation
from ...solutions.checking import SolutionCheck, check_claim
from ...solutions.claims import read_claim
from ..options import assignments, source_text


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "solution", metavar="SOLUTION", help='"u = …; v = …" with any definitions, or @FILE'
    )
    parser.add_argument(
        "--values", action="append", metavar="k=1,m=1/2", help="set constants of the formula"
    )


def run(equation: Equation, options: Namespace) -> SolutionCheck:
    claim = read_claim(equation, source_text(options.solution))
    # The equation has taken --set already, and the formula may hold the same parameters.
    settings = read_values(assignments(options.set))
    fields = {name: form.substitute(settings) for name, form in claim.fields.items()}
    values = read_values(assignments(options.values))
    return check_claim(equation, claim._replace(fields=fields), values)
