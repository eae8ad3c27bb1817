"""Balances that differ by the sign of a square root. The series of one gives that of the other."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any, TypeVar

from cas_core import DiffPoly

from ..results import Record
from .balances import Balance
from .frozen import generators_of, roots_in

Value = TypeVar("Value")


def conjugating_root(balance: Balance, other: Balance) -> str | None:
    """The constant square root whose sign turns ``other`` into ``balance``, if there is one."""
    if balance.ansatz is not other.ansatz or not other.powers or balance.powers != other.powers:
        return None
    roots = roots_in(other.leading)
    ring = other.frozen.ring.sum(other.leading).ring
    for root in roots:
        inside = any(root.name in generators_of(ring.from_terms(outer.power)) for outer in roots)
        if inside or root.degree != 2 or root in other.system.ring.roots:
            continue
        constant = not other.frozen.varies(ring(root.name))
        if constant and conjugated(tuple(other.leading), root.name) == tuple(balance.leading):
            return root.name
    return None


def conjugated(value: Value, root: str) -> Value:
    """A ring element, or a record or collection of them, with the sign of a root changed."""
    result: Any = value
    if isinstance(value, DiffPoly):
        if root in value.ring.names:
            result = value.substitute({root: -value.ring(root)})
    elif isinstance(value, Record):
        parts = {part.name: getattr(result, part.name) for part in fields(result)}
        result = replace(result, **conjugated(parts, root))
    elif isinstance(value, Mapping):
        result = {key: conjugated(entry, root) for key, entry in value.items()}
    elif isinstance(value, tuple):
        result = tuple(conjugated(entry, root) for entry in value)
    return result  # type: ignore[no-any-return]
