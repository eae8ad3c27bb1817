"""Lax pairs: finding them from the equation alone, and checking a user's own."""

from .pairs import LaxPair, LaxPairs
from .search import lax_pairs
from .verification import verify_lax

__all__ = ["LaxPair", "LaxPairs", "lax_pairs", "verify_lax"]
