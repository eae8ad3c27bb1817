"""Writing blocks as text, as LaTeX, or as input for Mathematica and Maple."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from cas_core import InputError
from cas_core.names import GREEK, latex_text
from cas_core.printing import STYLES

from .blocks import Block, Formula, Heading, Note, Part, Table


def render_blocks(blocks: Iterable[Block], style: str = "text") -> str:
    """The blocks in one of the `STYLES`. In program input, everything but formulas is comment."""
    if style not in STYLES:
        raise InputError(f"style must be one of {', '.join(STYLES)}, not {style!r}")
    if style == "latex":
        from .latex import render_latex

        return render_latex(blocks)
    if style == "text":
        return "\n".join(map(_text, blocks)).strip("\n")
    from .programs import render_program

    return render_program(blocks, style)


def plain(part: Part) -> str:
    """Words or mathematics as plain text."""
    return part if isinstance(part, str) else part.render("text")


def _text(block: Block) -> str:
    if isinstance(block, Heading):
        return f"\n{block.text}" + ("\n" + "=" * len(block.text) if block.level == 1 else "")
    if isinstance(block, Note):
        return "".join(map(plain, block.parts))
    if isinstance(block, Formula):
        return f"  {plain(block.left)} = {plain(block.right)}"
    rows = [block.header, *block.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def latex_math(part: Part) -> str:
    """Words or mathematics for use in math mode."""
    return rf"\text{{{latex_text(part)}}}" if isinstance(part, str) else part.render("latex")


def with_symbols(words: str) -> str:
    """Words as they are typeset, with the Greek letters and signs that plain text spells out.

    >>> with_symbols("generic alpha1 != 0, alphabet")
    'generic α1 ≠ 0, alphabet'
    """
    spelled = re.sub(r"\b[A-Za-z]+(?=\d*\b)", lambda word: GREEK.get(word[0], word[0]), words)
    return spelled.replace(" != ", " ≠ ").replace(" <= ", " ≤ ").replace(" >= ", " ≥ ")


def note_runs(note: Note) -> Iterator[tuple[bool, str]]:
    """The words of a note and, marked True and as LaTeX, its mathematics."""
    for is_math, run in groupby(note.parts, key=lambda part: not isinstance(part, str)):
        yield is_math, "".join(map(latex_math if is_math else plain, run))


def render_markdown(blocks: Iterable[Block]) -> str:
    """The blocks as Markdown with LaTeX mathematics, which Jupyter typesets."""

    def words(text: str) -> str:
        return re.sub(r"[^\w .,:;=-]|_", lambda match: f"&#{ord(match[0])};", text)

    def written(block: Block) -> str:
        if isinstance(block, Heading):
            return f"{'#' * (block.level + 2)} {words(block.text)}"
        if isinstance(block, Note):
            return "".join(f"${run}$" if math else words(run) for math, run in note_runs(block))
        if isinstance(block, Table):
            rows = [block.header, ["---"] * len(block.header), *block.rows]
            return "\n".join(f"| {' | '.join(map(words, row))} |" for row in rows)
        return rf"$\displaystyle {latex_math(block.left)} = {latex_math(block.right)}$"

    return "\n\n".join(map(written, blocks))


def render_display(blocks: Iterable[Block]) -> str:
    """Only the formulas, as one LaTeX display."""
    lines = [
        f"{latex_math(block.left)} &= {latex_math(block.right)}"
        for block in blocks
        if isinstance(block, Formula)
    ]
    return r"$\displaystyle \begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}$"
