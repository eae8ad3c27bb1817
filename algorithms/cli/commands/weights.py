"""``integrability weights``."""

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...scaling import Weights, weights


def add_options(parser: ArgumentParser) -> None:
    """There are none beyond those of every command."""


def run(equation: Equation, options: Namespace) -> Weights:
    return weights(equation)
