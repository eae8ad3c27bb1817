"""A quick look at a long text, so that a limit is refused before the text is parsed."""

from __future__ import annotations

import re
from itertools import accumulate

from ..errors import Error, LimitError
from .limits import MAX_EXPONENT, MAX_NESTING, MAX_ORDER
from .source import Source
from .tree import Node

_SHORT = 20_000
_DEPTH_CHANGE = {**dict.fromkeys("([{", 1), **dict.fromkeys(")]}", -1)}


def nesting_error(source: Source, place: Node) -> Error:
    """The refusal of a bracket that lies too deep."""
    return source.error(place, f"brackets nest deeper than the limit of {MAX_NESTING}", LimitError)


def exponent_error(source: Source, place: Node) -> Error:
    """The refusal of too large an exponent."""
    return source.error(place, f"the exponent is past the limit of {MAX_EXPONENT:,}", LimitError)


def order_error(source: Source, place: Node) -> Error:
    """The refusal of too high a derivative."""
    return source.error(place, f"the derivative order is past the limit of {MAX_ORDER}", LimitError)


def screen(source: Source) -> None:
    """Refuse deep brackets, and exponents and orders that are plainly too large."""
    if len(source.text) < _SHORT or source.stored:
        return
    text = re.sub("#.*", _blank, source.text)
    levels = re.sub(r"_\{[^{}]*\}", _blank, text)
    depths = list(accumulate(_DEPTH_CHANGE.get(character, 0) for character in levels))
    if MAX_NESTING + 1 in depths:
        start = depths.index(MAX_NESTING + 1)
        raise nesting_error(source, Node("(", start, start + 1))
    for match in re.finditer(r"(?:\^|\*\*) *[{(]?-?0*([0-9]{4,})(?![0-9.e/^*])", text):
        if len(match[1]) > 4 or int(match[1]) > MAX_EXPONENT:
            raise exponent_error(source, Node("number", *match.span(1)))
    for match in re.finditer(r"_\{?([1-9][0-9]{2,})[xyzt]", text):
        if len(match[1]) > 3 or int(match[1]) > MAX_ORDER:
            raise order_error(source, Node("subscript", *match.span()))


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])
