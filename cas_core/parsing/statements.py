"""Reading a whole text: where one equation ends and the next begins."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..errors import InputError, LimitError
from .grammar import Grammar
from .leibniz import with_operators
from .limits import MAX_EQUATIONS
from .source import Source
from .tokens import Vocabulary, tokenize
from .tree import Node, unbracketed

_UNFINISHED = frozenset(("+", "-", "*", "/", "^", "="))
_CONTINUING = frozenset(("+", "*", "/", "="))


class Reading(NamedTuple):
    """The trees of a text, the names that touch a bracket, and remarks for the user."""

    statements: list[Node]
    touching: list[tuple[Node, Node]]
    notes: list[str]


def read(source: Source, vocabulary: Vocabulary, *, operators: bool = False) -> Reading:
    """One tree for each equation or expression between ``;``, new lines or commas."""
    notes: list[str] = []
    tokens = with_operators(
        source, tokenize(source, vocabulary, notes), vocabulary.names, operators
    )
    grammar = Grammar(source, _likely_variables(tokens, vocabulary), operators, notes)
    statements = []
    lines = _lines(grammar.grouped(tokens))
    if len(lines) > MAX_EQUATIONS:
        raise LimitError(f"the input has more than {MAX_EQUATIONS:,} equations")
    for line in lines:
        while line and line[-1].kind == ",":
            line.pop()
        if line:
            entries = grammar.entries(line, Node("end", line[-1].end, line[-1].end))
            if len(entries) > 1:
                _check_commas(source, line, entries)
            statements += entries
    if not statements:
        raise InputError("the input is empty")
    return Reading(statements, grammar.touching, notes)


def _likely_variables(tokens: list[Node], vocabulary: Vocabulary) -> set[str]:
    """The names s for which ``a(s)`` is a function of s, and no product."""
    if vocabulary.variables:
        return set(vocabulary.variables)
    found = set("xyzt")
    for i, token in enumerate(tokens):
        if token.kind in ("subscript", "operator"):
            found.update(variable for variable, _ in token.value)
        elif token.kind in (",", "prime"):
            # The s of diff(w(s), s), D[w[s], {s, 2}] and w'(s).
            kinds = [following.kind for following in tokens[i + 1 : i + 4]]
            if token.kind == "," or kinds == ["(", "name", ")"]:
                found.update([t.value for t in tokens[i + 1 : i + 3] if t.kind == "name"][:1])
    return found


def _lines(items: list[Node]) -> list[list[Node]]:
    """Split at ``;`` and at line ends, unless an operator carries the line on."""
    rows: list[tuple[Node | None, list[Node]]] = [(None, [])]
    for item in items:
        if item.kind not in (";", "\n"):
            rows[-1][1].append(item)
        elif rows[-1][1]:
            rows.append((item, []))
        elif item.kind == ";":
            rows[-1] = item, []
    lines: list[list[Node]] = []
    for separator, row in rows:
        if row and lines and separator and _continues(lines[-1], separator, row):
            lines[-1] += row
        elif row:
            lines.append(row)
    return lines


def _continues(line: list[Node], separator: Node, row: list[Node]) -> bool:
    if separator.kind == ";":
        return False
    if line[-1].kind in _UNFINISHED or row[0].kind in _CONTINUING:
        return True
    # A row of an align environment that starts with a minus may also be a new equation.
    is_aligned = separator.value == "aligned row" and row[0].kind == "-"
    return is_aligned and not (_is_equation(row) and _is_equation(line))


def _is_equation(line: list[Node]) -> bool:
    return any(item.kind == "=" for item in line)


def _check_commas(source: Source, line: list[Node], entries: list[Node]) -> None:
    for comma in (item for item in line if item.kind == ","):
        if re.fullmatch("[0-9],[0-9]", source.text[comma.start - 1 : comma.end + 1]):
            raise source.error(comma, "write decimals with a point, and separate equations by ;")
        if any(entry.kind != "equation" for entry in entries):
            raise source.error(comma, "unexpected comma: separate equations by ; or new lines")


def equations_of(statements: list[Node]) -> list[Node]:
    """The statements, with lists such as ``{eq1, eq2}`` opened."""
    found: list[Node] = []
    for statement in statements:
        inner = unbracketed(statement)
        found += map(unbracketed, inner.children) if inner.kind == "list" else [inner]
    return found


def only_expression(source: Source, reading: Reading) -> Node:
    """The tree of a text that must hold one expression."""
    root, *more = reading.statements
    if more or root.kind == "equation":
        raise source.error((more or [root])[0], "expected one expression")
    return root
