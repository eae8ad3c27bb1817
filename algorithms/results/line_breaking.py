"""Cutting formulas into pieces that fit a line, for LaTeX and for HTML.

Brackets, fractions, roots and matrices cannot span lines. One that is too wide is rewritten:
brackets get a fixed size, N/D becomes (1/D)(N) or (N)(D)⁻¹, √A becomes (A)^(1/2), and a matrix
is given entry by entry.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from .math_tree import Node, Nodes, command, fenced, leaf, parse_math, scripted, width_of

Piece: TypeAlias = list[Node]

_DIGITS_PER_PIECE = 16
_LEAST_ROOM = 10.0


class Room(NamedTuple):
    """The widest ``term`` that stays in one piece, and the widest fraction, root or matrix."""

    term: float
    block: float

    def less(self, width: float) -> Room:
        """What is left beside something of this width."""
        return Room(max(self.term - width, _LEAST_ROOM), max(self.block - width, _LEAST_ROOM))


def equations(left: str, right: str, room: Room) -> Iterator[list[Piece]]:
    """The pieces of ``left = right``, or of one equation for each entry of a wide matrix."""
    name, value = parse_math(left), parse_math(right)
    if [node.kind for node in value] != ["matrix"] or width_of([*name, *value]) <= room.block:
        yield pieces([*name, leaf("="), *value], room)
        return
    base = name[0] if len(name) == 1 and name[0].kind != "script" else fenced(name)
    for i, row in enumerate(value[0].parts, 1):
        for j, entry in enumerate(row, 1):
            indexed = scripted(base, parse_math(f"{i},{j}"), ())
            yield pieces([indexed, leaf("="), *entry.parts[0]], room)


def pieces(nodes: Nodes, room: Room) -> list[Piece]:
    """The formula, cut wherever a line may end: before a sign, or else between factors."""
    found = []
    for term in _terms(nodes):
        if width_of(term) <= room.term:
            found.append(term)
            continue
        cut: list[Piece] = []
        for *lead, node in _factors(term):
            first, *rest = _opened(node, room.less(width_of(lead)))
            first = [*lead, *first]
            if cut and width_of([*cut[-1], *first]) <= room.term:
                cut[-1] += first
            else:
                cut.append(first)
            cut += rest
        found += cut
    return found


def lines(found: Iterable[Piece], width: float) -> list[Piece]:
    """The pieces, joined into lines of at most this width."""
    filled: list[Piece] = []
    used = width
    for piece in found:
        own = width_of(piece)
        if not filled or (used + own > width and used > width / 10):
            filled.append([])
            used = 0
        filled[-1] += piece
        used += own
    return filled


def _terms(nodes: Nodes) -> Iterator[Piece]:
    term: Piece = []
    for node in nodes:
        if node.kind == "sign" and term and term[-1].kind != "sign":
            yield term
            term = []
        term.append(node)
    yield term


def _factors(term: Nodes) -> Iterator[Piece]:
    """The factors, each with the signs and the function name that must not end a line."""
    factor: Piece = []
    for node in term:
        factor.append(node)
        if node.head.kind not in ("sign", "function"):
            yield factor
            factor = []
    if factor:
        yield factor


def _opened(node: Node, room: Room) -> list[Piece]:
    """One factor, in several pieces if it is too wide."""
    if node.kind == "fence" and node.width > room.term:
        (opening,), content, (closing,) = node.parts
        first, *rest = pieces(content, room.less(node.width - width_of(content)))
        found = [[opening._replace(kind="open", source=rf"\Bigl{opening.source}"), *first], *rest]
        found[-1].append(closing._replace(kind="close", source=rf"\Bigr{closing.source}"))
        return found
    if node.kind == "script" and node.head.kind == "fence":
        found = _opened(node.head, room.less(node.width - node.head.width))
        found[-1][-1] = scripted(found[-1][-1], *node.parts[1:])
        return found
    if node.width > room.term and node.kind == "text":
        return [[leaf(rf"\text{{{word}}}")] for word in re.findall(r" *[^ ]+ *", node.source[6:-1])]
    if node.width <= room.block:
        return [[node]]
    if node.kind == "frac":
        return pieces(_as_product(*node.parts, room=room), room)
    if node.kind == "sqrt":
        return _opened(scripted(fenced(node.parts[0]), (), parse_math("1/2")), room)
    if node.kind == "number":
        starts = range(0, len(node.source), _DIGITS_PER_PIECE)
        runs = [leaf(node.source[start : start + _DIGITS_PER_PIECE]) for start in starts]
        return [runs[:1], *([run._replace(kind="digits")] for run in runs[1:])]
    return [[node]]


def _as_product(above: Nodes, below: Nodes, *, room: Room) -> list[Node]:
    is_plain = not any(node.kind in ("sign", "number") for node in above)
    top = list(above) if is_plain else [fenced(above)]
    if width_of(below) <= room.block / 2:
        return [command(r"\frac", [leaf("1")], below), *top]
    inverse = scripted(fenced(below), (), parse_math("-1"))
    return [inverse] if [node.source for node in above] == ["1"] else [*top, inverse]
