"""Travelling waves that are polynomials in a hyperbolic or a Jacobi function of one phase."""

from .results import TravelingWave, TravelingWaves
from .search import traveling_waves

__all__ = ["TravelingWave", "TravelingWaves", "traveling_waves"]
