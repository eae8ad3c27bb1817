"""``integrability verify density``."""

from argparse import ArgumentParser, Namespace

from ...conservation import DensityCheck, verify_density
from ...equation import Equation
from ..options import source_text


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("density", metavar="DENSITY", help="a formula, or @FILE")
    parser.add_argument("--flux", metavar="FLUX", help="the flux; components separated by ';'")


def run(equation: Equation, options: Namespace) -> DensityCheck:
    flux = None if options.flux is None else source_text(options.flux)
    return verify_density(equation, source_text(options.density), flux)
