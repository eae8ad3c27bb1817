"""N-soliton solutions, by Hirota's method and by its simplification without a bilinear form.

`search` tries each substitution of `bilinear`, `perturbation` expands in the exponentials of
`tau_functions`, `residuals` checks the result exactly, and `formulas` writes it down.
"""

from .method import solitons
from .results import Soliton, Solitons

__all__ = ["Soliton", "Solitons", "solitons"]
