"""Constants with square roots: taking them apart, and writing them as short expressions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import prod
from typing import Any

import symengine

from cas_core import DiffPoly, collect, factor
from cas_core.algebraic import roots_needed
from cas_core.closed_forms import factored


def radical_parts(value: DiffPoly) -> Iterator[tuple[DiffPoly, DiffPoly]]:
    """The pairs (product of roots, coefficient without roots) whose products add up to a value."""
    names = [root.name for root in value.ring.roots]
    for monomial, coefficient in collect(value, names).items():
        yield value.ring.monomial(monomial), coefficient


def under_root(value: DiffPoly, name: str) -> bool:
    """Whether a name occurs under one of the roots in a value."""
    radicands = (value.ring.from_terms(root.power) for root in roots_needed(value))
    return any(radicand.degree(name) > 0 for radicand in radicands)


def short_constant(value: DiffPoly) -> Any:
    """A constant as a SymEngine expression: factored, or with its square roots gathered.

    >>> from cas_core import Ring, sqrt
    >>> short_constant(sqrt(24 / Ring(parameters=["beta"])("beta")))
    2*sqrt(6)/sqrt(beta)
    """
    roots = [root for root in roots_needed(value) if root.name != "I"]
    return Spelling()(value) if roots and all(r.is_radical for r in roots) else factored(value)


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
