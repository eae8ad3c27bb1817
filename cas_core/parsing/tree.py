"""The syntax tree, and ways to visit it that do not recurse."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

T = TypeVar("T")

Orders: TypeAlias = tuple[tuple[str, int], ...]
"""How often to differentiate in each variable."""

PRIME = "'"
"""Stands in `Orders` for the variable that a prime leaves unnamed."""


class Node:
    """A piece of syntax, written at ``text[start:end]``.

    ============== ======================== ==============================================
    kind           value                    children
    ============== ======================== ==============================================
    ``number``     a FLINT rational
    ``name``       its canonical spelling
    ``operator``   `Orders`                 (D_x standing alone; only in operators)
    ``sum``                                 the terms; one term is a bracket
    ``negative``                            one
    ``product``                             the factors in written order
    ``reciprocal``                          one; a/b is the product of a and reciprocal b
    ``power``                               base and exponent
    ``derivative`` `Orders`                 one
    ``function``   ``sqrt``, ``conj``, …    the arguments
    ``applied``    the name in ``u(x, t)``  the arguments
    ``list``                                the entries; ``[a]`` also serves as a bracket
    ``equation``                            the two sides
    ============== ======================== ==============================================

    >>> from cas_core.parsing import parse_tree
    >>> parse_tree("2 u_x - 1").root
    sum(product(2, derivative[x](u)), negative(1))
    """

    __slots__ = ("children", "end", "kind", "start", "value")

    def __init__(
        self, kind: str, start: int, end: int, value: Any = None, children: Sequence[Node] = ()
    ) -> None:
        self.kind = kind
        self.start = start
        self.end = end
        self.value = value
        self.children = children

    def __repr__(self) -> str:
        return fold(self, _describe)


def _describe(node: Node, parts: list[str]) -> str:
    if node.kind in ("number", "name"):
        return str(node.value)
    label = node.value
    if isinstance(label, tuple):
        label = " ".join(name if count == 1 else f"{count}{name}" for name, count in label)
    head = f"{node.kind}[{label}]" if label else node.kind
    return f"{head}({', '.join(parts)})" if parts else head


def fold(
    root: Node,
    combine: Callable[[Node, list[T]], T],
    children: Callable[[Node], Sequence[Node]] | None = None,
) -> T:
    """The value of a tree, where ``combine(node, values of its children)`` is that of a node.

    ``children`` chooses which nodes are evaluated first; by default all the children are.

    >>> from cas_core.parsing import parse_tree
    >>> fold(parse_tree("a (b + c)").root, lambda node, depths: 1 + max(depths, default=0))
    3
    """
    values: list[T] = []
    pending: list[tuple[Node, int]] = [(root, 0)]
    while pending:
        node, count = pending.pop()
        if count:
            values[-count:] = [combine(node, values[-count:])]
        elif below := (children(node) if children and node.children else node.children):
            pending.append((node, len(below)))
            pending.extend([(child, 0) for child in reversed(below)])
        else:
            values.append(combine(node, []))
    return values[0]


def walk(root: Node) -> Iterator[Node]:
    """Every node in written order, each before its children.

    >>> from cas_core.parsing import parse_tree
    >>> [node.kind for node in walk(parse_tree("-a").root)]
    ['negative', 'name']
    """
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        if node.children:
            pending.extend(reversed(node.children))


def unbracketed(node: Node) -> Node:
    """What is inside the brackets around a node, if any."""
    while node.kind in ("sum", "list") and len(node.children) == 1:
        node = node.children[0]
    return node


def differentiated(operand: Node, orders: Orders, start: int, end: int) -> Node:
    """The derivative of ``operand``, merged with one that it carries already."""
    if operand.kind == "derivative":
        counts = dict(operand.value)
        for variable, count in orders:
            counts[variable] = counts.get(variable, 0) + count
        orders, operand = tuple(counts.items()), operand.children[0]
    return Node("derivative", start, end, orders, (operand,)) if orders else operand
