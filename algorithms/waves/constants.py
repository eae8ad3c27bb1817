"""Writing constants with square roots as short expressions."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import Any

import symengine

from cas_core import DiffPoly, factor
from cas_core.algebraic import roots_needed
from cas_core.closed_forms import factored

from .normal_form import radical_parts


class Spelling:
    """One way to write each square root in ``values``, so that sqrt(β m)/β reads sqrt(m/β).

    That may change the sign of a root, which is harmless if it changes everywhere. So the roots
    in ``principal``, and those under other roots, keep their meaning.
    """

    def __init__(self, values: Iterable[DiffPoly] = (), principal: Iterable[DiffPoly] = ()) -> None:
        values = list(values)
        inner = [v.ring.from_terms(root.power) for v in values for root in roots_needed(v)]
        fixed = {root.name for value in (*principal, *inner) for root in roots_needed(value)}
        self._below: dict[str, DiffPoly] = {}
        for part, size in (pair for value in values for pair in radical_parts(value)):
            for name in map(str, part.generators()):
                if name not in fixed and name not in self._below:
                    self._below[name] = _shared(part.ring(name) ** 2, size.denominator)

    def __call__(self, value: DiffPoly) -> Any:
        return symengine.Add(*(self._term(*pair) for pair in radical_parts(value)))

    def _term(self, part: DiffPoly, size: DiffPoly) -> Any:
        numbers, roots = part.ring.one, []
        for name in map(str, part.generators()):
            radicand = part.ring(name) ** 2
            if (radicand.as_fraction() or 0) > 0:
                numbers *= radicand
            elif name == "I":
                roots.append(symengine.I)
            elif (radicand / _shared(radicand, size.denominator)).as_fraction() and (
                name not in self._below or (radicand / self._below[name]).as_fraction()
            ):
                size *= radicand
                roots.append(1 / symengine.sqrt(self(radicand)))
            elif (below := self._below.get(name, 1)) != 1 and not (radicand / below).as_fraction():
                size *= below
                roots.append(symengine.sqrt(self(radicand / below**2)))
            else:
                roots.append(symengine.sqrt(self(radicand)))
        return symengine.Mul(shortest(size), symengine.sqrt(numbers.to_symengine()), *roots)


def _shared(value: DiffPoly, other: DiffPoly) -> DiffPoly:
    """The product of the irreducible factors that two polynomials have in common."""
    bases = {base for base, _ in factor(other)[1]}
    return prod((base for base, _ in factor(value)[1] if base in bases), start=value.ring.one)


def shortest(value: DiffPoly) -> Any:
    """A value factored or multiplied out, whichever is shorter."""
    forms = [factored(value)]
    if len(value.denominator) == 1:
        forms.append(symengine.expand(forms[0]))
    return min(forms, key=lambda form: len(str(form)))


def looks_negative(expression: Any) -> bool:
    """Whether an expression, or every term of it, is written with a minus sign."""
    if expression.is_Add:
        return all(map(looks_negative, expression.args))
    return str(expression).lstrip("(").startswith("-") and (
        expression.is_Number or (expression.is_Mul and expression.args[0].is_Number)
    )
