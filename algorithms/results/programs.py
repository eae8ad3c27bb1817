"""Writing blocks as input for Mathematica or Maple."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from cas_core.names import maple_name, mathematica_name

from .blocks import Block, Formula, Label
from .rendering import plain, render_blocks

# A name, with its arguments if they are names too.
_NAME = re.compile(r"(\\\[\w+\]|[A-Za-z][\w$]*)(\[[\w$\\, ]+\]|\([\w, ]+\))?")


def render_program(blocks: Iterable[Block], style: str) -> str:
    """One statement for each formula, and comments for everything else.

    A labelled formula is assigned to a variable named after its label. An assignment to a name
    that the equations use would change their meaning, so such a formula is an equation too.
    """
    blocks = list(blocks)
    formulas = {i: block for i, block in enumerate(blocks) if isinstance(block, Formula)}
    sides = {i: (_left_side(f, style), f.right.render(style)) for i, f in formulas.items()}
    labelled = {i for i, formula in formulas.items() if isinstance(formula.left, str | Label)}
    taken: dict[str, str] = {}
    for i, (left, right) in sides.items():
        for name, arguments in _NAME.findall(right if i in labelled else f"{left} {right}"):
            if arguments or i not in labelled or name == left:
                taken[name] = taken.get(name) or arguments
    equals, assigns = ("==", "=") if style == "mathematica" else ("=", ":=")
    lines: list[str] = []
    for i, block in enumerate(blocks):
        if i not in sides:
            lines += _comments(block, style)
            continue
        left, right = sides[i]
        if i in labelled and left not in taken:
            lines.append(f"{left} {assigns} {right};")
        else:
            lines.append(f"{left}{taken.get(left, '') if i in labelled else ''} {equals} {right};")
    return "\n".join(lines)


def _left_side(formula: Formula, style: str) -> str:
    if not isinstance(formula.left, str | Label):
        return formula.left.render(style)
    name = plain(formula.left)
    if not (name.isascii() and name.isidentifier()):
        name = re.sub(r"[^A-Za-z0-9]", "", name)
    return mathematica_name(name) if style == "mathematica" else maple_name(name)


def _comments(block: Block, style: str) -> Iterator[str]:
    for line in render_blocks([block]).splitlines():
        if style == "mathematica":
            yield f"(* {line.replace('(*', '( *').replace('*)', '* )')} *)"
        else:
            yield f"# {line}"
