"""``integrability recursion``"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...recursion import recursion_operators
from ...results import Result
from ..options import add_candidate_options, given


def add_options(parser: ArgumentParser) -> None:
    ranks = parser.add_mutually_exclusive_group()
    ranks.add_argument("--rank", metavar="R", help="search this rank only")
    ranks.add_argument("--max-rank", metavar="R", help="search every rank up to this one")
    parser.add_argument("--steps", metavar="N", help="apply each operator this often (2)")
    add_candidate_options(parser)


def run(equation: Equation, options: Namespace) -> Result:
    chosen = given(options, "rank", "max_rank", "steps", "degree", "max_terms")
    return recursion_operators(equation, **chosen)
