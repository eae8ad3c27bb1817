"""The LaTeX that the printers write, read into a tree that knows roughly how wide it is."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

Nodes: TypeAlias = "Sequence[Node]"

_TOKEN = re.compile(
    r"\\(?:mathrm|operatorname|text)\{(?:\\[A-Za-z]+\{\}|\\.|[^{}\\])*\}"
    r"|\\(?:begin|end)\{\w+\}|\\(?:left|right)(?![A-Za-z])\\?."
    r"|\\[A-Za-z]+|\\.|[0-9]+|\S"
)
_SIGNS = {"+", "-", "=", r"\neq", r"\sim", r"\pm", r"\mp"}
_SPACES = {r"\,": 0.17, r"\ ": 0.33, r"\;": 0.28, r"\quad": 1.0}
_ARITY = {r"\frac": 2, r"\sqrt": 1, r"\overline": 1}
_FUNCTIONS = re.compile(r"\\(exp|log|(arc)?(sin|cos|tan|cot|sec|csc)h?)|\\operatorname.*")
_LONG_NAME = re.compile(r"\{?\\mathrm\{\w\w")
_ENDS = ("}", "&", "\\\\", r"\right", r"\end{")

# Widths in em of Computer Modern, rounded up.
_WIDTHS = {"m": 0.88, "w": 0.75, "t": 0.37, "i": 0.35, "M": 1.08, "W": 1.08, r"\cdot": 0.73}
_SCRIPT_SCALE = 0.8


class Node(NamedTuple):
    """A piece of mathematics with its LaTeX ``source`` and its ``width`` in em.

    The ``parts`` of a ``script`` are its base, subscript and superscript; those of a ``fence``
    its opening, content and closing; and those of a ``matrix`` its rows of ``group`` nodes.
    """

    kind: str
    source: str
    width: float
    parts: tuple[Nodes, ...] = ()

    @property
    def head(self) -> Node:
        """The node without its subscript and superscript."""
        return self.parts[0][0] if self.kind == "script" else self


def width_of(nodes: Nodes) -> float:
    """The width of nodes set side by side."""
    return sum(node.width for node in nodes)


def source_of(nodes: Nodes) -> str:
    """The LaTeX of nodes set side by side."""
    text = " ".join(node.source for node in nodes)
    return "-" + text[2:] if text.startswith("- ") else text


def _script_source(nodes: Nodes) -> str:
    """A subscript or superscript, with a space only where a command needs one."""
    return "".join(node.source + " " * (node.source[0] == "\\") for node in nodes).rstrip()


def parse_math(latex: str) -> list[Node]:
    r"""The nodes of a formula.

    >>> [(node.kind, node.source) for node in parse_math(r"\frac{a}{2} - u_{x}^{2}")]
    [('frac', '\\frac{a}{2}'), ('sign', '-'), ('script', 'u_{x}^{2}')]
    """
    return _Parser(latex).sequence()


def fenced(nodes: Nodes) -> Node:
    """The nodes in round brackets."""
    return _fence(r"\left(", nodes, r"\right)")


def scripted(base: Node, below: Nodes, above: Nodes) -> Node:
    """A node with a subscript and a superscript, either of which may be empty."""
    marks = (
        f"{mark}{{{_script_source(part)}}}" for mark, part in [("_", below), ("^", above)] if part
    )
    width = base.width + _SCRIPT_SCALE * max(width_of(below), width_of(above)) + 0.05
    return Node("script", base.source + "".join(marks), width, ([base], below, above))


def command(name: str, *arguments: Nodes) -> Node:
    """A fraction, a square root or an overline."""
    source = name + "".join(f"{{{source_of(argument)}}}" for argument in arguments)
    width = max(map(width_of, arguments)) + (1.0 if name == r"\sqrt" else 0.3)
    return Node(name[1:], source, width, arguments)


def leaf(token: str) -> Node:
    """The node of one token."""
    if token in _SIGNS:
        return Node("sign", token, 1.3)
    if token in _SPACES:
        return Node("space", token, _SPACES[token])
    if token.isdigit():
        return Node("number", token, 0.5 * len(token))
    if _FUNCTIONS.fullmatch(token):
        return Node("function", token, 0.5 * len(token.rpartition("{")[2]))
    if token.endswith("}"):
        kind = "text" if token.startswith(r"\text") else "word"
        return Node(kind, token, 0.55 * len(token.partition("{")[2]) - 0.3)
    return Node("symbol", token, _WIDTHS.get(token, 0.82 if token.isupper() else 0.59))


def _fence(opening: str, nodes: Nodes, closing: str) -> Node:
    ends = (
        [Node("end", opening.removeprefix(r"\left"), 0.7)],
        [Node("end", closing.removeprefix(r"\right"), 0.7)],
    )
    source = f"{opening}{source_of(nodes)}{closing}"
    return Node("fence", source, width_of(nodes) + 1.4, (ends[0], nodes, ends[1]))


def _group(nodes: Nodes) -> Node:
    return Node("group", f"{{{source_of(nodes)}}}", width_of(nodes), (nodes,))


def _run_together(first: Node, second: Node) -> bool:
    """Whether a name of several letters would merge with the factor beside it."""
    if not (_LONG_NAME.match(first.source) or _LONG_NAME.match(second.source)):
        return False
    return all(node.kind != "sign" and re.search(r"\w", node.source) for node in (first, second))


class _Parser:
    def __init__(self, latex: str) -> None:
        self.tokens = ["}", *reversed(_TOKEN.findall(latex))]
        self.leaves: dict[str, Node] = {}

    def take(self) -> str:
        return self.tokens.pop() if len(self.tokens) > 1 else "}"

    def sequence(self) -> list[Node]:
        nodes: list[Node] = []
        while not self.tokens[-1].startswith(_ENDS):
            node = self.atom()
            scripts: dict[str, Nodes] = {}
            while self.tokens[-1] in ("_", "^"):
                mark = self.take()
                if mark in scripts:
                    node = _group([scripted(node, scripts.pop("_", ()), scripts.pop("^", ()))])
                scripts[mark] = self.argument()
            if scripts:
                node = scripted(node, scripts.get("_", ()), scripts.get("^", ()))
            if nodes and _run_together(nodes[-1].head, node.head):
                nodes.append(leaf(r"\,"))
            nodes.append(node)
        return nodes

    def argument(self) -> Nodes:
        node = self.atom()
        return node.parts[0] if node.kind == "group" else [node]

    def atom(self) -> Node:
        token = self.take()
        if token in self.leaves:
            return self.leaves[token]
        if token == "{" or token.startswith(r"\left"):
            nodes, closing = self.sequence(), self.take()
            return _group(nodes) if token == "{" else _fence(token, nodes, closing)
        if token in _ARITY:
            return command(token, *(self.argument() for _ in range(_ARITY[token])))
        if token.startswith(r"\begin{"):
            return self.matrix(token)
        return self.leaves.setdefault(token, leaf(token))

    def matrix(self, opening: str) -> Node:
        rows: list[list[Node]] = []
        separator = "\\\\"
        while separator in ("&", "\\\\"):
            if separator != "&":
                rows.append([])
            rows[-1].append(_group(self.sequence()))
            separator = self.take()
        body = r" \\ ".join(" & ".join(source_of(cell.parts[0]) for cell in row) for row in rows)
        columns = zip(*rows, strict=False)
        width = sum(max(cell.width for cell in column) + 1 for column in columns) + 1
        return Node("matrix", f"{opening} {body} {separator}", width, tuple(rows))
