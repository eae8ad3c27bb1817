"""Maps from the solutions of one equation to those of another: finding and checking them."""

from .maps import MiuraMap, MiuraMaps
from .search import miura_maps
from .verification import verify_map

__all__ = ["MiuraMap", "MiuraMaps", "miura_maps", "verify_map"]
