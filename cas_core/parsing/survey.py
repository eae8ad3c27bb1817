"""How each name of a text is used."""

from __future__ import annotations

from collections.abc import Iterable

from .source import Source
from .tree import Node, unbracketed, walk


def carrier(derivative: Node) -> Node | None:
    """The name that a derivative sits on directly, also through a conjugate."""
    operand = derivative.children[0]
    while operand.kind in ("sum", "derivative") or operand.value == "conj":
        inner = operand.children[0] if len(operand.children) == 1 else None
        if inner is None or (operand.kind == "sum" and inner.kind == "name"):
            break
        operand = inner
    return operand if operand.kind in ("name", "applied") else None


def is_in_time(node: Node) -> bool:
    """Whether a node is a derivative with respect to t, among others."""
    return node.kind == "derivative" and any(name == "t" for name, _ in node.value)


class Survey:
    """The names of some trees, each with its first occurrence, by the way they are written."""

    def __init__(self, source: Source, statements: Iterable[Node]) -> None:
        self.source = source
        self.names: dict[str, Node] = {}
        self.plain: dict[str, Node] = {}
        self.runs: dict[str, Node] = {}
        self.applied: dict[str, list[Node]] = {}
        self.carriers: dict[str, list[Node]] = {}
        self.bracket_derivatives: list[Node] = []
        self.conjugated: list[Node] = []
        self.evolving: list[list[str]] = []
        self.products_with_i: list[Node] = []
        for statement in statements:
            self.evolving.append([])
            for node in walk(statement):
                self._visit(node)

    def _visit(self, node: Node) -> None:
        kind, name = node.kind, node.value
        if kind == "name":
            if name not in self.runs:
                self.names.setdefault(name, node)
                self.plain.setdefault(name, node)
                if len(name) > 1 and self.source.text[node.start : node.end] == name:
                    self.runs[name] = node
        elif kind == "applied":
            self.names.setdefault(name, node)
            self.applied.setdefault(name, []).append(node)
        elif kind == "derivative":
            head = carrier(node)
            if head is None:
                self.bracket_derivatives.append(node)
                return
            self.carriers.setdefault(head.value, []).append(node)
            if is_in_time(node):
                self.evolving[-1].append(head.value)
        elif kind == "function" and name in ("conj", "abs"):
            self.conjugated.append(node)
        elif kind == "product" and "i" in self.source.text and any(map(_is_i, node.children)):
            self.products_with_i.append(node)

    def derivatives(self) -> list[Node]:
        """All the derivative nodes."""
        carried = [node for nodes in self.carriers.values() for node in nodes]
        return carried + self.bracket_derivatives


def _is_i(node: Node) -> bool:
    node = unbracketed(node)
    if node.kind in ("negative", "product"):
        return any(child.kind == "name" and child.value == "i" for child in node.children)
    return node.kind == "name" and node.value == "i"


def nodes_under(roots: Iterable[Node]) -> list[Node]:
    """The nodes of several trees, each once although the trees may lie inside one another."""
    seen: dict[int, Node] = {}
    for root in roots:
        if id(root) not in seen:
            seen.update((id(node), node) for node in walk(root))
    return list(seen.values())


def names_under(roots: Iterable[Node]) -> list[str]:
    """The names in several trees, in written order."""
    nodes = nodes_under(roots)
    return list(dict.fromkeys(node.value for node in nodes if node.kind in ("name", "applied")))
