"""Every method on one equation, with a verdict."""

from .results import Report
from .rows import Omission
from .survey import report

__all__ = ["Omission", "Report", "report"]
