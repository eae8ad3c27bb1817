"""Reports on many equations, side by side."""

from .pipeline import Screened, batch

__all__ = ["Screened", "batch"]
