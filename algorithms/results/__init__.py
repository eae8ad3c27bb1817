"""What every method returns: immutable records that print, compare and save themselves."""

from .blocks import Block, Formula, Heading, Label, Note, Printable, Table, assumptions, counted
from .documents import Check, Result, Search, Verification
from .records import FrozenMap, Record

__all__ = [
    "Block",
    "Check",
    "Formula",
    "FrozenMap",
    "Heading",
    "Label",
    "Note",
    "Printable",
    "Record",
    "Result",
    "Search",
    "Table",
    "Verification",
    "assumptions",
    "counted",
]
