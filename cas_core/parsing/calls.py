"""The calls by which Mathematica, Maple and SymPy write derivatives and equations."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from ..errors import UnsupportedError
from .source import Source
from .spelling import JACOBI
from .tree import Node, differentiated


def function_call(source: Source, call: Node, square: bool) -> Node:
    """The meaning of a ``function`` node; ``square`` tells whether its brackets were."""
    name, arguments = call.value, call.children
    if name == "diff":
        return _derivative(source, call)
    if name == "integral":
        message = f"the integral {source.quote(call)} is not polynomial: name it as a further field"
        raise source.error(call, message, UnsupportedError)
    needed = 2 if name in ("Eq", "Rational", *JACOBI) or name.startswith("Jacobi") else 1
    if len(arguments) != needed:
        raise source.error(call, f"{name} takes {'one argument' if needed == 1 else 'two'}")
    start, end = call.start, call.end
    if name == "Eq":
        return Node("equation", start, end, None, arguments)
    if name == "Hold":
        return Node("sum", start, end, None, arguments)
    if name == "Rational":
        below = Node("reciprocal", start, end, None, arguments[1:])
        return Node("product", start, end, None, (arguments[0], below))
    if name.startswith("Jacobi"):
        # Mathematica gives the parameter m, and Maple the modulus, whose square it is.
        two = Node("number", start, end, fmpq(2))
        m = arguments[1] if square else Node("power", start, end, None, (arguments[1], two))
        return Node("function", start, end, name[6:].lower(), (arguments[0], m))
    return call


def _count(node: Node) -> int | None:
    return int(node.value.p) if node.kind == "number" and node.value.q == 1 else None


def _derivative(source: Source, call: Node) -> Node:
    """``diff(f, x, x)``, ``diff(f, x, 2)``, ``diff(f, x$2)``, ``D[f, {x, 2}]`` and the like."""
    result, *pending = call.children
    steps: list[tuple[str, int]] = []
    pending.reverse()
    while pending:
        step = pending.pop()
        if step.kind == "list":
            pending.extend(reversed(step.children))
        elif step.kind == "name":
            count = _count(pending[-1]) if pending else None
            steps.append((step.value, 1 if count is None else count))
            if count is not None:
                pending.pop()
        else:
            raise source.error(step, "expected a variable to differentiate in")
    if not steps:
        raise source.error(call, "this derivative names no variable")
    return _repeated(result, steps, call)


def indexed_derivative(source: Source, whole: Node, groups: Sequence[Node]) -> Node:
    """``Derivative[3, 0][u][x, t]``, from its three brackets."""
    counts = [_count(node) for node in groups[0].children]
    heads, arguments = (group.children for group in groups[1:]) if len(groups) == 3 else ((), ())
    if (
        None in counts
        or len(counts) != len(arguments)
        or len(heads) != 1
        or any(node.kind != "name" for node in (*heads, *arguments))
    ):
        raise source.error(whole, "expected the form Derivative[3, 0][u][x, t]")
    applied = Node("applied", whole.start, whole.end, heads[0].value, arguments)
    steps = [(node.value, count or 0) for node, count in zip(arguments, counts, strict=True)]
    return _repeated(applied, steps, whole)


def _repeated(operand: Node, steps: list[tuple[str, int]], place: Node) -> Node:
    counts: dict[str, int] = {}
    for variable, count in steps:
        if count:
            counts[variable] = counts.get(variable, 0) + count
    return differentiated(operand, tuple(counts.items()), place.start, place.end)
