"""Input text in a clean form, and errors that point into it."""

from __future__ import annotations

import re
import unicodedata
from typing import Any

from ..errors import Error, InputError, LimitError
from .limits import MAX_TEXT_BYTES
from .tree import Node

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₓₜ"

_LOOK_ALIKES = {
    **dict.fromkeys("−‐‑‒–—―﹣", "-"),
    **dict.fromkeys("·⋅∙•×∗⨯\u2062", "*"),
    **dict.fromkeys("÷⁄∕", "/"),
    **dict.fromkeys("′’‘´ʹ", "'"),
    **dict.fromkeys("\x85\u2028\u2029", "\n"),
    **dict.fromkeys("∣│", "|"),
    **dict.fromkeys("″”", "''"),
    "‴": "'''",
    "⁗": "''''",
    "ˆ": "^",
    "∆": "Δ",
    "ⅈ": "I",
    "ħ": r"\hbar ",
    "ℏ": r"\hbar ",
}
# Papers use both shapes of these letters side by side, for different things.
_SECOND_SHAPES = {"ϵ": "epsilon", "ϕ": "phi", "ϑ": "theta", "ϱ": "rho", "ϰ": "kappa"}
_CONTEXT = 60


def _plain(character: str) -> str:
    if character in _LOOK_ALIKES:
        return _LOOK_ALIKES[character]
    if character in SUPERSCRIPTS or character in SUBSCRIPTS:
        return character
    if unicodedata.category(character) == "Cf":
        return ""
    if unicodedata.decomposition(character).startswith(("<super>", "<sub>", "<circle>")):
        return character
    plain = unicodedata.normalize("NFKD", character)
    if plain[1:] not in ("\u0304", "\u0307") and character not in "üẍÿẅ":
        # Only bars and dots are accents with a meaning.
        plain = unicodedata.normalize("NFKC", character)
    return f"({plain.replace('⁄', '/')})" if "⁄" in plain else plain


def clean(text: str) -> str:
    """Text with plain line ends, spaces and signs, and without invisible characters."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    table = {c: _plain(c) for c in set(text) if not c.isascii()}
    for shape, name in _SECOND_SHAPES.items():
        if shape in table and table[shape] in table:
            table[shape] = rf"\mathrm{{var{name}}}"
    return text.translate(str.maketrans(table))


class Source:
    """The text that a tree was read from.

    >>> source = Source("u_t + ?")
    >>> print(source.error(Node("name", 6, 7), "what is this"))
    what is this (column 7)
      u_t + ?
            ^
    """

    is_text = True

    def __init__(self, text: str, *, stored: bool = False) -> None:
        if not isinstance(text, str):
            raise InputError(f"expected text, not {type(text).__name__}")
        if not stored and (
            len(text) > MAX_TEXT_BYTES or len(text.encode(errors="replace")) > MAX_TEXT_BYTES
        ):
            raise LimitError("the input text is longer than the limit of 1 MB")
        self.text = clean(text)
        self.stored = stored
        self.originals: dict[str, Any] = {}

    def quote(self, node: Node) -> str:
        """How a node was written, shortened if it is long."""
        return shortened(
            _printable(
                " ".join(self.text[node.start : min(node.end, node.start + 4 * _CONTEXT)].split())
            )
        )

    def error(self, node: Node, message: str, kind: type[Error] = InputError) -> Error:
        """An error to raise, which shows the line and marks the node in it."""
        text = self.text
        first = text.rfind("\n", 0, node.start) + 1
        last = found if (found := text.find("\n", node.start)) >= 0 else len(text)
        place = f"column {node.start - first + 1}"
        if "\n" in text.rstrip():
            line_number = text.count("\n", 0, node.start) + 1
            place = f"line {line_number}, {place}"
        left, right = max(first, node.start - _CONTEXT), min(last, node.start + _CONTEXT)
        before = ("..." if left > first else "") + text[left : node.start]
        line = _printable(before + text[node.start : right]) + ("..." if right < last else "")
        marks = " " * len(before) + "^" * max(1, min(node.end, right) - node.start)
        return kind(f"{message} ({place})\n  {line}\n  {marks}")


def shortened(text: str) -> str:
    """Text cut to a length that suits a message."""
    return text if len(text) <= _CONTEXT else text[: _CONTEXT - 3] + "..."


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else "?" for c in re.sub(r"\s", " ", text))
