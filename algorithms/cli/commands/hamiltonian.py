"""``integrability hamiltonian``"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...hamiltonian import hamiltonian_structures
from ...results import Result
from ..options import add_candidate_options, given


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--max-rank", metavar="R", help="search operators up to this rank")
    add_candidate_options(parser)


def run(equation: Equation, options: Namespace) -> Result:
    return hamiltonian_structures(equation, **given(options, "max_rank", "degree", "max_terms"))
