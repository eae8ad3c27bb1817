"""The pieces a result describes itself with, whatever the output style."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol, TypeAlias

from cas_core.names import latex_text


class Printable(Protocol):
    """Mathematics: anything that writes itself in each of `cas_core.printing.STYLES`."""

    def render(self, style: str = "text") -> str: ...


Part: TypeAlias = "str | Printable"
"""Plain strings are words, and are escaped wherever the style needs it."""


class Label(NamedTuple):
    """Mathematics given as plain text and as LaTeX, such as the name of a result."""

    text: str
    latex: str | None = None

    def render(self, style: str = "text") -> str:
        if style != "latex":
            return self.text
        return self.latex or rf"\text{{{latex_text(self.text)}}}"


class Heading(NamedTuple):
    """A title. Level 1 opens a method in a report, level 2 one of its results."""

    text: str
    level: int = 2


class Note:
    """A sentence of words and inline mathematics."""

    def __init__(self, *parts: Part) -> None:
        self.parts = parts


class Formula(NamedTuple):
    """A displayed equation ``left = right``."""

    left: Part
    right: Printable


class Table(NamedTuple):
    """Rows of words under a header."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]


Block: TypeAlias = Heading | Note | Formula | Table


def assumptions(
    conditions: Sequence[Printable] = (), nonzero: Sequence[Printable] = (), lead: str = "Where"
) -> Iterator[Block]:
    """The sentence that states which expressions vanish and which do not, if there are any."""
    claims = [(value, Label(" = 0", " = 0")) for value in conditions]
    claims += [(value, Label(" != 0", r" \neq 0")) for value in nonzero]
    parts: list[Part] = []
    for claim in claims:
        parts += [", " if parts else f"{lead} ", *claim]
    if parts:
        yield Note(*parts, ".")


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """A count with its noun.

    >>> counted(0, "law"), counted(1, "law"), counted(2, "symmetry", "symmetries")
    ('no laws', '1 law', '2 symmetries')
    """
    return f"{count or 'no'} {singular if count == 1 else plural or singular + 's'}"
