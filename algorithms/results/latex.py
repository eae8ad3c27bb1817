"""Blocks as LaTeX in plain ASCII, with long formulas broken over lines. It needs amsmath."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator

from cas_core.names import GREEK, latex_text

from .blocks import Block, Formula, Heading, Note, Table
from .line_breaking import Piece, Room, equations, lines, pieces
from .math_tree import parse_math, source_of, width_of
from .rendering import latex_math, note_runs, with_symbols

# Text widths in em: of the standard classes, and of our own document.
_USUAL_WIDTH, _DOCUMENT_WIDTH = 32.0, 43.0
_INDENT = 2.5
# TeX holds a whole display in memory, and by default on one page.
_LINES_PER_DISPLAY = 12
_INLINE = Room(12, 24)
_INSIDE_LONG_WORD = re.compile(r"(?<=[*/(])(?=[^\s*]\S{15})|(?<=\w{30})(?=\w)")

_PREAMBLE = r"""\documentclass[a4paper,fleqn]{article}
\usepackage[margin=2.2cm]{geometry}
\usepackage{amsmath}
\IfFileExists{lmodern.sty}{\usepackage[T1]{fontenc}\usepackage{lmodern}}{}
\allowdisplaybreaks
\raggedright
\raggedbottom
\setlength{\parskip}{0.5ex}
\setlength{\mathindent}{1.5em}
\renewcommand{\arraystretch}{1.25}
\begin{document}
\setlength{\abovedisplayskip}{0.6ex}\setlength{\abovedisplayshortskip}{0.6ex}
\setlength{\belowdisplayskip}{0.6ex}\setlength{\belowdisplayshortskip}{0.6ex}
"""
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030b\u030c\u0327",
        "`'^~=u.\"Hvc",
        strict=True,
    )
)
_COMMANDS = (
    "·cdot ×times ±pm ∓mp ≠neq ≤leq ≥geq ≈approx ≡equiv ∂partial ∞infty √surd →to ∑sum ∫int ∈in "
    "∇nabla ∘circ ∼sim †dagger"
)
_MATH = {
    **{letter: f"\\{name}" for name, letter in GREEK.items()},
    **{entry[0]: f"\\{entry[1:]}" for entry in _COMMANDS.split()},
    **{raised: f"{{}}^{{{c}}}" for raised, c in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿ", "0123456789+-n", strict=True)},
    **{lowered: f"{{}}_{{{digit}}}" for digit, lowered in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    "−": "-",
    "′": "'",
    "″": "''",
    "½": r"\frac12",
}
_WORDS = {"–": "--", "—": "---", "…": r"\dots{}", "‘": "`", "’": "'", "“": "``", "”": "''"}


def render_latex(blocks: Iterable[Block], width: float = _USUAL_WIDTH) -> str:
    """The blocks, for the body of a document whose text is ``width`` em wide."""
    text = ""
    for block in blocks:
        # A blank line before a display would put an empty line on the page.
        text += ("\n" if isinstance(block, Formula) else "\n\n") + _block(block, width)
    return re.sub(r"[^ -~\n]", lambda match: _in_ascii(match[0]), text.lstrip("\n"))


def latex_document(title: str, blocks: Iterable[Block]) -> str:
    """A whole document for pdflatex."""
    heading = rf"{{\LARGE\bfseries {latex_text(title)}\par}}\bigskip"
    return f"{_PREAMBLE}{heading}\n\n{render_latex(blocks, _DOCUMENT_WIDTH)}\n\\end{{document}}\n"


def _block(block: Block, width: float) -> str:
    if isinstance(block, Heading):
        return rf"\{'sub' * (block.level - 1)}section*{{{_words(block.text)}}}"
    if isinstance(block, Note):
        return "".join(
            _inline(run) if is_math else _words(run) for is_math, run in note_runs(block)
        )
    if isinstance(block, Table):
        return _table(block)
    return "\n".join(_displays(latex_math(block.left), latex_math(block.right), width))


def _words(text: str) -> str:
    """Text, in which a very long word may be broken. Formulas in plain text make such words."""
    chunks = _INSIDE_LONG_WORD.split(with_symbols(" ".join(text.splitlines())))
    return r"\allowbreak{}".join(map(latex_text, chunks)).replace("--", "-{}-")


def _inline(latex: str) -> str:
    nodes = parse_math(latex)
    found = pieces(nodes, _INLINE) if width_of(nodes) > _INLINE.term else [nodes]
    return "$" + "\n\\allowbreak ".join(map(source_of, found)) + "$"


def _displays(left: str, right: str, width: float) -> Iterator[str]:
    usable = width - _INDENT
    found = [lines(cut, usable) for cut in equations(left, right, Room(usable - 4, usable - 4))]
    if [len(rows) for rows in found] == [1]:
        yield rf"\[ {source_of(found[0][0])} \]"
        return
    rows = [row for cut in found for row in (f"& {source_of(cut[0])}", *map(_more, cut[1:]))]
    for start in range(0, len(rows), _LINES_PER_DISPLAY):
        body = " \\\\\n".join(rows[start : start + _LINES_PER_DISPLAY])
        yield f"\\begin{{align*}}\n{body}\n\\end{{align*}}"


def _more(line: Piece) -> str:
    """A continuation line, which shows whether it goes on with a sum, a product or a number."""
    link = {"sign": "", "text": "", "digits": r"\ldots "}.get(line[0].kind, r"\times ")
    return rf"& \quad {link}{source_of(line)}"


def _table(table: Table) -> str:
    rows = [table.header, *table.rows]
    sizes = [min(max(map(len, column)), 40) + 5 for column in zip(*rows, strict=True)]
    shares = (rf"p{{\dimexpr {size / sum(sizes):.3f}\linewidth-1.1em}}" for size in sizes)
    head, *body = (
        " & ".join(rf"\raggedright {_words(cell)}" for cell in row) + r" \tabularnewline"
        for row in rows
    )
    columns = r"@{\hspace{1em}}".join(shares)
    opening = rf"\noindent\begin{{tabular}}{{@{{}}{columns}@{{}}}}"
    return "\n".join([opening, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])


def _in_ascii(character: str) -> str:
    """A character as commands that every installation has, or else as its code point."""
    if character in _MATH:
        return rf"\ensuremath{{{_MATH[character]}}}"
    parts = unicodedata.normalize("NFD", character)
    if parts[0].isascii() and parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return " " if character.isspace() else _WORDS.get(character, f"(U+{ord(character):04X})")
