"""Recursion operators. The Hamiltonian method shares their search for invariant operators."""

from .results import RecursionCheck, RecursionOperator, RecursionOperators
from .search import recursion_operators
from .verification import verify_recursion

__all__ = [
    "RecursionCheck",
    "RecursionOperator",
    "RecursionOperators",
    "recursion_operators",
    "verify_recursion",
]
