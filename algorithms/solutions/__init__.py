"""Explicit solutions: their common type, and checking a user's own."""

from .solution import Solution

__all__ = ["Solution"]
