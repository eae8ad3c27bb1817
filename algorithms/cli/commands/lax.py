"""``integrability lax``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...lax import LaxPairs, lax_pairs
from ..options import add_classify_options, given


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--order", metavar="N", help="the order of L (default: rising, up to 6)")
    add_classify_options(parser)
    parser.add_argument(
        "--degree", metavar="N", help="bound the degree where the weights alone do not"
    )
    parser.add_argument(
        "--max-terms", metavar="N", help="the most candidate terms of L (200; 2,000 with --order)"
    )


def run(equation: Equation, options: Namespace) -> LaxPairs:
    chosen = given(options, "order", "classify", "allow_zero", "degree", "max_terms")
    return lax_pairs(equation, **chosen)
