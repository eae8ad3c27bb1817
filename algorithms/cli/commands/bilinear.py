"""``integrability bilinear``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...bilinear import bilinear_forms
from ...equation import Equation
from ...results import Result


def add_options(parser: ArgumentParser) -> None:
    """The command has no options of its own."""


def run(equation: Equation, options: Namespace) -> Result:
    return bilinear_forms(equation)
