"""The catalogue of named equations. It holds equations, never answers."""

from __future__ import annotations

import os
import re
from typing import NamedTuple

from cas_core import InputError


class Entry(NamedTuple):
    """A named equation: its usual title, and its text."""

    title: str
    equation: str


def catalogue() -> dict[str, Entry]:
    """The named equations. Every function takes a name in place of an equation.

    >>> catalogue()["kdv"].equation
    'u_t + alpha*u*u_x + u_3x = 0'
    """
    import tomllib

    with open(os.path.join(os.path.dirname(__file__), "catalogue.toml"), "rb") as stream:
        return {name: Entry(*entry) for name, entry in tomllib.load(stream).items()}


def resolve(text: str) -> str:
    """The equation that ``text`` names, or ``text`` itself if it is not a name."""
    word = text.strip()
    if len(word) > 60 or not re.fullmatch(r"[A-Za-z][\w–-]*( [A-Za-z]{3,})*", word):
        return text
    entries = catalogue()
    name = re.sub(r"[– -]", "_", word.lower())
    if name in entries:
        return entries[name].equation
    if re.search(r"_[\dxyzt]+(-|$| )", word):
        return text
    from difflib import get_close_matches

    close = get_close_matches(name, entries) or [known for known in entries if name in known][:3]
    hint = f"did you mean {' or '.join(close)}? " if close else ""
    raise InputError(
        f"{word} is neither an equation nor a name in the catalogue: {hint}"
        "`integrability list` shows the names"
    )
