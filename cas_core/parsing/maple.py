"""Maple's operator notation for derivatives, such as ``D[1,1](u)(x,t)`` and ``(D@@2)(w)(x)``."""

from __future__ import annotations

import re
from collections import Counter

from .source import Source
from .tree import Node

_NAME = "[A-Za-z][A-Za-z0-9]{0,99}"
_PLACE = r"[0-9]{1,9}(?:\$[0-9]{1,9})?"
_INDEXED = rf"D\[\ *{_PLACE}(?:\ *,\ *{_PLACE})*+\ *\]|\(D@@[0-9]{{1,9}}\)"
_CALL = rf"\(\ *{_NAME}\ *\)"
_ARGUMENTS = rf"\(\ *{_NAME}(?:\ *,\ *{_NAME})*+\ *\)"

OPERATOR_FORM = rf"(?:(?:{_INDEXED}|D){_CALL}|\((?:{_INDEXED}|D){_CALL}\)){_ARGUMENTS}"
"""The pattern of such a derivative, with or without the brackets that Maple prints round it."""


def operator_form_tokens(source: Source, whole: Node) -> list[Node]:
    """The tokens of the function at its arguments, and of the subscript that means the same."""
    text, start, end = whole.value, whole.start, whole.end
    _, function, *arguments = (
        Node("name", start + name.start(), start + name.end(), name[0])
        for name in re.finditer(_NAME, text)
    )
    counts: Counter[str] = Counter()
    if indices := re.search(r"\[(.*)\]", text):
        for place, times in re.findall(r"([0-9]+)\$?([0-9]*)", indices[1]):
            if not 1 <= int(place) <= len(arguments):
                raise source.error(whole, f"{function.value} has no argument number {int(place)}")
            counts[arguments[int(place) - 1].value] += int(times or 1)
    elif len(arguments) == 1:
        power = re.search("@@([0-9]+)", text)
        counts[arguments[0].value] = int(power[1]) if power else 1
    else:
        raise source.error(whole, "say which argument is differentiated, as in D[1](u)(x, t)")
    listed = [token for name in arguments for token in (Node(",", name.start, name.start), name)]
    return [
        function,
        Node("(", function.end, arguments[0].start),
        *listed[1:],
        Node(")", end - 1, end),
        Node("subscript", end, end, tuple((+counts).items())),
    ]
