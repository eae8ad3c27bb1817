"""Blocks as HTML with MathML, which browsers typeset without scripts."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape

from cas_core.names import GREEK

from .blocks import Block, Heading, Note, Table
from .line_breaking import Piece, Room, equations, pieces
from .math_tree import Node, Nodes, parse_math
from .rendering import latex_math, note_runs, with_symbols

# Terms fit a telephone. Fractions and matrices fit the page, and scroll on a narrower one.
_ROOM = Room(term=17, block=40)
_OPERATORS = {
    "-": "−",
    "'": "′",
    r"\neq": "≠",
    r"\sim": "∼",
    r"\pm": "±",
    r"\mp": "∓",
    r"\cdot": "⋅",
    r"\times": "×",
    r"\partial": "∂",
    r"\{": "{",
    r"\}": "}",
}
_ESCAPED = {"backslash": "\\", "asciicircum": "^", "asciitilde": "~"}
_ESCAPED |= {"less": "<", "greater": ">", "bar": "|"}
_THIN_SPACE = '<mspace width="0.17em"></mspace>'


def html_block(block: Block) -> str:
    """One block. A displayed formula is a ``div`` of class ``formula``."""
    if isinstance(block, Heading):
        return f"<h{block.level + 1}>{html_words(block.text)}</h{block.level + 1}>"
    if isinstance(block, Note):
        runs = (
            inline_math(run) if is_math else html_words(run) for is_math, run in note_runs(block)
        )
        return f"<p>{''.join(runs)}</p>"
    if isinstance(block, Table):
        rows = [("th", block.header), *(("td", row) for row in block.rows)]
        cells = ("".join(_tag(name, html_words(cell)) for cell in row) for name, row in rows)
        return _tag("table", "".join(_tag("tr", row) for row in cells))
    found = equations(latex_math(block.left), latex_math(block.right), _ROOM)
    return "\n".join(f'<div class="formula">{_flowing(cut)}</div>' for cut in found)


def html_words(text: str) -> str:
    """Words, which stay words whatever they hold."""
    return escape(with_symbols(text))


def inline_math(latex: str) -> str:
    r"""A formula in the LaTeX of the printers, as MathML.

    >>> inline_math(r"\alpha^{2}")
    '<math><msup><mi>α</mi><mn>2</mn></msup></math>'
    """
    return _flowing(pieces(parse_math(latex), _ROOM))


def _flowing(found: Iterable[Piece]) -> str:
    """Browsers break no line inside a ``math`` element, so each piece gets its own."""
    return "<wbr>".join(_tag("math", _sequence(cut, i > 0)) for i, cut in enumerate(found))


def _tag(name: str, content: str) -> str:
    return f"<{name}>{content}</{name}>"


def _row(nodes: Nodes) -> str:
    return _element(nodes[0]) if len(nodes) == 1 else _tag("mrow", _sequence(nodes))


def _sequence(nodes: Nodes, continues: bool = False) -> str:
    written, before = [], "term" if continues else "open"
    for node in nodes:
        kind = node.head.kind
        if node.kind == "sign":
            form = "prefix" if before in ("open", "sign") else "infix"
            written.append(f'<mo form="{form}">{_OPERATORS.get(node.source, node.source)}</mo>')
        else:
            is_spaced = (kind == "function" and before not in ("open", "sign")) or (
                before in ("function", "sqrt") and kind not in ("fence", "open", "close")
            )
            written.append(_THIN_SPACE * is_spaced + _element(node))
        before = "open" if node.source in ("(", "[") else kind
    return "".join(written)


def _element(node: Node) -> str:
    match node.kind:
        case "number" | "digits":
            return _tag("mn", node.source)
        case "space":
            return f'<mspace width="{node.width}em"></mspace>'
        case "function" | "word" | "text":
            return _word(node.source)
        case "open" | "close":
            return f'<mo minsize="1.5em" maxsize="1.5em">{escape(node.source[5:])}</mo>'
        case "script":
            name = "m" + "sub" * bool(node.parts[1]) + "sup" * bool(node.parts[2])
            return _tag(name, "".join(_row(part) for part in node.parts if part))
        case "frac" | "sqrt":
            return _tag(f"m{node.kind}", "".join(map(_row, node.parts)))
        case "overline":
            return f'<mrow class="overline">{_sequence(node.parts[0])}</mrow>'
        case "group":
            return _row(node.parts[0])
        case "fence":
            # Browsers pad a bracket that may stretch, even where it need not.
            start = "<mo>" if r"\frac" in node.source else '<mo stretchy="false">'
            opening, closing = (f"{start}{escape(e.source[-1])}</mo>" for (e,) in node.parts[::2])
            return _tag("mrow", opening + _row(node.parts[1]) + closing)
        case "matrix":
            rows = ("".join(_tag("mtd", _element(cell)) for cell in row) for row in node.parts)
            table = _tag("mtable", "".join(_tag("mtr", row) for row in rows))
            return _tag("mrow", f"<mo>(</mo>{table}<mo>)</mo>")
    return _symbol(node.source)


def _word(source: str) -> str:
    name, brace, rest = source.partition("{")
    text = re.sub(
        r"\\text([a-z]+)\{\}|\\(.)",
        lambda match: match[2] or _ESCAPED.get(match[1], ""),
        rest[:-1] if brace else name[1:],
    )
    if name == r"\text":
        return _tag("mtext", escape(text).replace(" ", "\N{NO-BREAK SPACE}"))
    return f'<mi mathvariant="normal">{escape(text)}</mi>'


def _symbol(source: str) -> str:
    name = source.lstrip("\\")
    if source in _OPERATORS or not name.isalpha():
        spacing = ' lspace="0" rspace="0"' if source == "/" else ""
        return f'<mo stretchy="false"{spacing}>{escape(_OPERATORS.get(source, name))}</mo>'
    upright = ' mathvariant="normal"' if name in GREEK and name[0].isupper() else ""
    return f"<mi{upright}>{GREEK.get(name, name)}</mi>"
