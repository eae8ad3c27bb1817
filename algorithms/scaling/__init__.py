"""Scaling symmetry: weights, and the candidate terms of each rank."""

from .candidates import Candidates
from .result import Weights, weights
from .system import ScaledSystem, scaled_system

__all__ = ["Candidates", "ScaledSystem", "Weights", "scaled_system", "weights"]
