"""Reading equations and expressions: plain text, LaTeX, Mathematica, Maple and SymPy's forms."""

from .closed_form import parse_closed_form
from .encoding import decode
from .evaluation import conjugate
from .expression import Tree, parse_expression, parse_tree
from .settings import canonical_name, parse_assignments
from .system import ParsedSystem, parse_system
from .tree import Node, fold, walk

__all__ = [
    "Node",
    "ParsedSystem",
    "Tree",
    "canonical_name",
    "conjugate",
    "decode",
    "fold",
    "parse_assignments",
    "parse_closed_form",
    "parse_expression",
    "parse_system",
    "parse_tree",
    "walk",
]
