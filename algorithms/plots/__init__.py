"""Pictures of solutions. NumPy and matplotlib are imported only when one is drawn."""

from .pictures import plot_solution, representative_picture

__all__ = ["plot_solution", "representative_picture"]
