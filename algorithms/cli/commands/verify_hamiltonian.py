"""``integrability verify hamiltonian``"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from ...equation import Equation
from ...hamiltonian import verify_hamiltonian
from ...results import Result
from ..options import given, source_text


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "operator",
        metavar="OPERATOR",
        help="such as 'D_x^3 + u D_x + D_x u', [[a, b], [c, d]] or @FILE",
    )
    parser.add_argument("--hamiltonian", metavar="H", help="the density; by default it is found")
    parser.add_argument("--compatible-with", metavar="OPERATOR", help="the second of a pair")
    parser.add_argument("--symplectic", action="store_true", help="the operator is symplectic")


def run(equation: Equation, options: Namespace) -> Result:
    claims = given(options, "hamiltonian", "compatible_with")
    texts = {name: source_text(value) for name, value in claims.items()}
    operator = source_text(options.operator)
    return verify_hamiltonian(equation, operator, symplectic=options.symplectic, **texts)
