"""Explicit solutions: their common type, and checking a user's own."""

from .checking import SolutionCheck, verify_solution
from .solution import Solution

__all__ = ["Solution", "SolutionCheck", "verify_solution"]
