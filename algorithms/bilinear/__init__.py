"""Hirota bilinear forms.

`truncation` reads logarithmic substitutions off the Painlevé branches, `substitutions` applies and
integrates them, and `search` matches the result to Hirota operators.
"""

from .method import bilinear_forms
from .results import BilinearForm, BilinearForms

__all__ = ["BilinearForm", "BilinearForms", "bilinear_forms"]
