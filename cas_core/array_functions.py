"""Evaluating a differential polynomial on NumPy arrays."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .algebraic import roots_needed
from .conversion import from_expression
from .errors import InputError
from .jets import Generator, Jet
from .optional import optional_module
from .parsing import parse_expression
from .parsing.foreign import own_name
from .polynomial import DiffPoly


class NumericFunction:
    """A value as a function of its ``arguments``, which broadcast against each other."""

    def __init__(self, value: DiffPoly, arguments: Any) -> None:
        optional_module("numpy")
        ring = value.ring
        radicals = [root for root in roots_needed(value) if root.is_radical]
        self._value = value
        self._radicands = {root.name: ring.from_terms(root.power) for root in radicals}
        used = {g for part in (value, *self._radicands.values()) for g in part.generators()}
        jets = sorted((g for g in used if isinstance(g, Jet)), key=lambda jet: _rank(value, jet))
        names = (*ring.variables, *ring.parameters, *(root.name for root in ring.roots))
        needed: list[Generator] = [
            *jets,
            *(n for n in names if n in used and n not in self._radicands),
        ]
        if isinstance(arguments, str):
            arguments = arguments.replace(",", " ").split()
        elif not isinstance(arguments, Iterable | None):
            arguments = [arguments]
        self._generators = needed if arguments is None else [self._generator(a) for a in arguments]
        self.arguments = tuple(map(str, self._generators))
        if missing := [str(g) for g in needed if g not in self._generators]:
            raise InputError(f"the arguments must include {', '.join(missing)}")
        if len(set(self.arguments)) < len(self.arguments):
            raise InputError(f"an argument is listed twice in {', '.join(self.arguments)}")

    def _generator(self, argument: Any) -> Generator:
        read = parse_expression if isinstance(argument, str) else from_expression
        value = read(argument, self._value.ring)
        generators = value.generators()
        if len(generators) != 1 or value != value.ring(generators[0]):
            raise InputError(f"the argument {own_name(argument)} is not a name or a derivative")
        return generators[0]

    def __call__(self, *positional: Any, **named: Any) -> Any:
        numpy = optional_module("numpy")
        rest = self.arguments[len(positional) :]
        if len(positional) > len(self.arguments) or set(named) != set(rest):
            raise InputError(f"this function takes the arguments {', '.join(self.arguments)}")
        arrays = [numpy.asarray(a) * 1.0 for a in (*positional, *(named[name] for name in rest))]
        known = dict(zip(self._generators, arrays, strict=True))
        for name, radicand in self._radicands.items():
            known[name] = numpy.emath.sqrt(_evaluate(radicand, known))
        result = _evaluate(self._value, known) / _evaluate(self._value.denominator, known)
        return result + numpy.zeros(numpy.broadcast_shapes(*map(numpy.shape, arrays)))

    def __repr__(self) -> str:
        return f"<function of ({', '.join(self.arguments)})>"


def _rank(value: DiffPoly, jet: Jet) -> tuple[Any, ...]:
    """Field by field, by rising order, with x before t."""
    ring = value.ring
    orders = [-jet.order_in(variable) for variable in ring.variables]
    return [*ring.fields, *ring.functions].index(jet.field), jet.order, orders


def _evaluate(numerator: DiffPoly, known: dict[Generator, Any]) -> Any:
    total: Any = 0.0
    for monomial, number in numerator.terms():
        term = int(number.p) / int(number.q)
        for generator, exponent in monomial:
            term = term * known[generator] ** exponent
        total = total + term
    return total
