"""Systems of polynomial equations: every solution, as branches with free constants."""

from .results import Branch, Solutions, Undecided
from .solving import solve

__all__ = ["Branch", "Solutions", "Undecided", "solve"]
