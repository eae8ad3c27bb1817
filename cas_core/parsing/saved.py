"""The fast way through saved results, whose sums have many thousands of plain terms.

Each long run of such terms is built directly from its few different factors. The ordinary parser
reads those factors and what is left of the text, so it checks all the names and limits.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Mapping
from math import prod
from typing import TypeAlias

from flint import fmpq, fmpz

from ..layout import raw_sum
from ..polynomial import DiffPoly, aligned
from ..ring import Ring
from .expression import Tree
from .guards import Guard
from .sizes import size_of
from .tree import walk

Terms: TypeAlias = list[tuple[fmpq, list[str]]]

_POWER = r"[A-Za-z][A-Za-z0-9_]*+(?:\*\*[0-9]{1,3}+)?+"
_ROOT = r"sqrt\([^()]*+\)"
_POWERS = rf"{_POWER}(?:\*{_POWER}){{0,60}}+"
_NUMBER = "[1-9][0-9]*+"
_TERM = re.compile(
    rf"(?<=[\w)]) (?P<sign>[-+]) (?:(?P<top>{_NUMBER})\*)?"
    rf"(?P<roots>(?:(?:I|{_ROOT})\*)*+)(?P<powers>{_POWERS})"
    rf"(?:/(?P<bottom>{_NUMBER})|/(?P<alone>{_POWER})"
    rf"|/\((?:(?P<inner>{_NUMBER})\*)?(?P<under>{_POWERS})\))?(?= [-+] |\)|\Z)"
)


def saved_tree(text: str, ring: Ring, read: Callable[[str], Tree]) -> Tree:
    """What ``read(text)`` gives, with the long sums already evaluated."""
    if re.search(r"[^A-Za-z0-9_*/() +-]|_[ (]", text):
        return read(text)
    condensed, sums = _condense(text, {"I", *(root.name for root in ring.roots)})
    if not sums:
        return read(text)
    factors = list({name: None for terms in sums.values() for _, names in terms for name in names})
    tree = read(f"[{condensed}, {', '.join(factors)}]")
    tree.root, *leaves = tree.root.children
    known = dict(zip(factors, map(tree.evaluate, leaves), strict=True))
    built = _build(sums, known, tree.guard)
    for node in walk(tree.root):
        if node.kind == "number" and node.start - 1 in built:
            node.value = built[node.start - 1]
    return tree


def _condense(text: str, roots: Collection[str]) -> tuple[str, dict[int, Terms]]:
    """The text with a 0 in place of each sum of plain terms, and those terms by position."""
    pieces: list[str] = []
    sums: dict[int, Terms] = {}
    run: dict[str, Terms] = {}
    position = length = 0
    for match in _TERM.finditer(text):
        factors = match["powers"].replace("**", "^").split("*")
        if roots and any(factor.partition("^")[0] in roots for factor in factors):
            continue
        if match.start() > position:
            pieces.append(text[position : match.start()])
            length += len(pieces[-1])
            run = {}
        position = match.end()
        # Terms with the same roots and denominator share one sum.
        under = match["alone"] or match["under"]
        rest = f"*{match['roots']}1/({under})" if under else f"*{match['roots']}1"
        if rest not in run:
            run[rest] = sums[length + 3] = []
            pieces.append(" + 0" + rest)
            length += len(pieces[-1])
        top = fmpz(match["top"] or 1)
        number = fmpq(top, fmpz(match["bottom"] or match["inner"] or 1))
        run[rest].append((-number if match["sign"] == "-" else number, factors))
    return "".join(pieces) + text[position:], sums


def _build(
    sums: Mapping[int, Terms], factors: Mapping[str, DiffPoly], guard: Guard
) -> dict[int, DiffPoly]:
    """The value of each sum, given those of its factors, which are powers of generators."""
    data = aligned(list(factors.values()))
    layout = data[0][0]
    raws = {text: raw for text, (_, raw, _) in zip(factors, data, strict=True)}
    found = {}
    for position, terms in sums.items():
        guard.admit_sum(len(terms), (number for number, _ in terms), layout)
        parts = [prod(map(raws.__getitem__, names), start=layout.one) * c for c, names in terms]
        total = raw_sum(parts, layout.zero)
        guard.admit(size_of(total)._replace(terms=1), layout)
        found[position] = DiffPoly(layout, total)
    return found
