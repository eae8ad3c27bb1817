"""Writing operators as text, Python, LaTeX, Mathematica or Maple."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import InputError
from ..names import latex_name, maple_name, mathematica_name
from ..polynomial import DiffPoly
from ..printing import STYLES, join_signed
from .tensors import Term

# Mathematica and Maple get functions, whose argument cannot collide with a user's name.
_ARGUMENTS = {"mathematica": "#", "maple": "_f"}


def render_operator(
    local: Sequence[DiffPoly], terms: Sequence[Term], variable: str, style: str
) -> str:
    """The local terms by falling order, then the non-local ones."""
    if style not in STYLES:
        raise InputError(f"style must be one of {', '.join(STYLES)}, not {style!r}")
    pieces = [
        _times(c, _power(variable, k, style), style)
        for k, c in reversed(list(enumerate(local)))
        if c
    ]
    pieces += [_times(a, _integral(b, variable, style), style) for a, b in terms]
    template = {"mathematica": "({} &)", "maple": "(_f -> {})"}.get(style, "{}")
    return template.format(join_signed(pieces))


def render_matrix(rows: Sequence[Sequence[str]], style: str) -> str:
    """A matrix of entries that are written already."""
    if style == "latex":
        body = r" \\ ".join(" & ".join(row) for row in rows)
        return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"
    template = "{{{}}}" if style == "mathematica" else "[{}]"
    return template.format(", ".join(template.format(", ".join(row)) for row in rows))


def _power(variable: str, k: int, style: str) -> str:
    if k == 0:
        return _ARGUMENTS.get(style, "")
    if style == "mathematica":
        return f"D[#, {{{mathematica_name(variable)}, {k}}}]"
    if style == "maple":
        return f"diff(_f, {maple_name(variable)}${k})"
    if style == "latex":
        return rf"\mathrm{{D}}_{{{latex_name(variable)}}}" + (f"^{{{k}}}" if k != 1 else "")
    return f"D_{variable}" + ("" if k == 1 else f"**{k}" if style == "python" else f"^{k}")


def _integral(b: DiffPoly, variable: str, style: str) -> str:
    if style == "mathematica":
        return f"Integrate[{_times(b, '#', style)}, {mathematica_name(variable)}]"
    if style == "maple":
        return f"int({_times(b, '_f', style)}, {maple_name(variable)})"
    inverse = _power(variable, -1, style)
    if b == 1:
        return inverse
    text = b.render(style)
    return inverse + _sign(style) + (_bracket(text, style) if len(b) > 1 or "/" in text else text)


def _times(coefficient: DiffPoly, operator: str, style: str) -> str:
    text = coefficient.render(style)
    if not operator:
        return text
    if text in ("1", "-1"):
        return text[:-1] + operator
    if len(coefficient) > 1:
        is_negative = text.startswith("-")
        text = "-" * is_negative + _bracket(
            (-coefficient).render(style) if is_negative else text, style
        )
    return text + _sign(style) + operator


def _sign(style: str) -> str:
    return " " if style == "latex" else "*"


def _bracket(text: str, style: str) -> str:
    return rf"\left({text}\right)" if style == "latex" else f"({text})"
