"""Reading an explicit formula, such as a solution, into SymEngine without SymEngine's parser."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from math import log10
from typing import Any

from ..errors import Error, InputError, LimitError, UnsupportedError
from ..names import GREEK
from ..polynomial import DiffPoly
from ..ring import Ring
from .guards import Guard
from .limits import MAX_DEGREE, MAX_DIGITS, MAX_EXPONENT, MAX_TERMS
from .roles import name_prime
from .settings import canonical_name
from .source import Source
from .spelling import JACOBI
from .statements import only_expression
from .tokens import Vocabulary
from .tree import PRIME, Node, fold
from .words import read_words

_COST_OF_A_PART = 300


def parse_closed_form(
    text: str,
    ring: Ring | None = None,
    *,
    values: Mapping[str, Any] | None = None,
    stored: bool = False,
) -> Any:
    """Read a formula in elementary and Jacobi functions as a SymEngine expression.

    Every name becomes a symbol. ``ring`` tells the independent variables (by default x, y, z
    and t) and the names that are taken: unless they are, ``pi`` is the number, ``i`` the
    imaginary unit, and ``e^x`` the exponential. ``values`` replaces names by numbers,
    expressions or text. ``stored`` is for saved results: it lifts the limit on the length of the
    text, and takes every name as it is written.

    >>> parse_closed_form("2k^2 sech^2(kx)")
    2*k**2*sech(k*x)**2
    >>> parse_closed_form("(log f)_x", values={"f": "1 + e^x"})
    exp(x)/(1 + exp(x))
    """
    ring = ring or Ring(variables="xyzt")
    known: dict[str, Any] = {}
    for name, value in (values or {}).items():
        known[canonical_name(name)] = _value(value, ring, known)
    return _parse(Source(text, stored=stored), ring, known)


def _value(value: Any, ring: Ring, known: Mapping[str, Any]) -> Any:
    import symengine

    if isinstance(value, str | int | Fraction):
        return _parse(Source(str(value)), ring, known)
    if isinstance(value, DiffPoly):
        return _parse(Source(value.render("python"), stored=True), ring, known)
    if not isinstance(value, symengine.Basic):
        raise InputError(f"a value must be text or an exact number, not {type(value).__name__}")
    return value


def _parse(source: Source, ring: Ring, values: Mapping[str, Any]) -> Any:
    # The variables stand in for fields, so that a run such as kx is split where it ends in one.
    vocabulary = Vocabulary({*ring.names, *values}, ring.variables, ring.variables)
    reading, _ = read_words(source, vocabulary)
    builder = _Builder(source, ring, values)
    for name, group in reading.touching:
        if len(name.value) > 1 and name.value.isalpha() and not builder.is_known(name.value):
            raise builder.unknown_function(Node("applied", name.start, group.end, name.value))
    return fold(only_expression(source, reading), builder.combine, builder.children)


class _Builder:
    def __init__(self, source: Source, ring: Ring, values: Mapping[str, Any]) -> None:
        import symengine

        self.engine, self.source, self.ring, self.values = symengine, source, ring, values
        self.guard = Guard(len(source.text), stored=source.stored)
        constants = {"I": symengine.I, "pi": symengine.pi}
        if not source.stored:
            constants |= {"i": symengine.I, "Pi": symengine.pi}
        self.constants = {n: c for n, c in constants.items() if n == "I" or n not in ring.names}

    def is_known(self, name: str) -> bool:
        return name in GREEK or name in self.ring.names or name in self.values

    def unknown_function(self, node: Node) -> Error:
        message = f"{node.value} is not a known function; if this is a product, write it with *"
        return self.source.error(node, message, UnsupportedError)

    def children(self, node: Node) -> Sequence[Node]:
        if node.kind == "applied":
            if node.value not in self.values or any(n.kind != "name" for n in node.children):
                raise self.unknown_function(node)
            return ()
        if node.kind == "power" and self._is_exponential(node):
            return node.children[1:]
        if node.kind == "product":
            self._check_arguments(node.children)
        return node.children

    def _is_exponential(self, power: Node) -> bool:
        base, exponent = power.children
        if base.kind != "name" or base.value not in ("e", "E") or self.is_known(base.value):
            return False
        return not self.source.stored and any(map(str.isalpha, self.source.quote(exponent)))

    def _check_arguments(self, factors: Sequence[Node]) -> None:
        """Refuse ``tanh k x``, where nothing shows how far the argument reaches."""
        text = self.source.text
        for factor, following in pairwise(factors):
            call = factor.children[0] if factor.kind == "power" else factor
            if call.kind != "function" or call.value in ("sqrt", "abs", "conj"):
                continue
            is_open = call.children[-1].end == call.end and text[call.end - 1] not in ")]"
            after = (
                following.children[0] if following.kind in ("power", "reciprocal") else following
            )
            if is_open and after.kind != "function" and "*" not in text[factor.end : after.start]:
                raise self.source.error(call, f"put the argument of {call.value} in brackets")

    def combine(self, node: Node, parts: list[Any]) -> Any:
        try:
            value = getattr(self, "_" + node.kind)(node, parts)
        except Error as error:
            raise self.source.error(node, str(error), type(error)) from None
        except RuntimeError:
            raise self.source.error(node, f"{self.source.quote(node)} has no value") from None
        if type(value).__name__ in ("NaN", "Infinity", "NegativeInfinity", "ComplexInfinity"):
            raise self.source.error(
                node, f"division by zero: {self.source.quote(node)} is infinite"
            )
        return value

    def _number(self, node: Node, parts: list[Any]) -> Any:
        self._admit_digits(node.value.height_bits() * log10(2))
        return self.engine.Integer(int(node.value.p)) / self.engine.Integer(int(node.value.q))

    def _name(self, node: Node, parts: list[Any]) -> Any:
        name = node.value
        if name in self.values:
            return self.values[name]
        if name in self.ring.fields:
            raise InputError(f"the formula must be explicit, but it holds the field {name}")
        return self.constants[name] if name in self.constants else self.engine.Symbol(name)

    _applied = _name

    def _list(self, node: Node, parts: list[Any]) -> Any:
        if len(parts) > 1:
            raise InputError("expected one expression, not a list")
        return parts[0]

    def _equation(self, node: Node, parts: list[Any]) -> Any:
        raise InputError("an equation cannot be part of an expression")

    def _sum(self, node: Node, parts: list[Any]) -> Any:
        return parts[0] if len(parts) == 1 else self.engine.Add(*parts)

    def _negative(self, node: Node, parts: list[Any]) -> Any:
        return -parts[0]

    def _product(self, node: Node, parts: list[Any]) -> Any:
        digits = sum(map(_digits, parts))
        self._admit_digits(digits)
        self.guard.spend(len(parts) * digits / 10)
        return self.engine.Mul(*parts)

    def _reciprocal(self, node: Node, parts: list[Any]) -> Any:
        return parts[0] ** -1

    def _admit_digits(self, digits: float) -> None:
        if digits > MAX_DIGITS - 1e-3:
            raise LimitError("this number would pass the limit of a million digits")
        self.guard.spend(digits * (10 + digits / 20_000))

    def _power(self, node: Node, parts: list[Any]) -> Any:
        if len(parts) == 1:
            return self.engine.exp(parts[0])
        base, exponent = parts
        if base == 0 and not (exponent.is_Rational and exponent != 0):
            raise InputError(f"{self.source.quote(node)} has no value")
        if not exponent.is_Rational:
            # SymEngine would merge 2^(n + x) 2^(-x) into a number, however large n is.
            return self.engine.exp(exponent * self.engine.log(base))
        if max(abs(exponent.p), exponent.q) > MAX_EXPONENT:
            raise LimitError(f"the exponent is past the limit of {MAX_EXPONENT:,}")
        self._admit_digits(_digits(base) * abs(exponent.p))
        result = base**exponent
        for factor in _factors(result):
            power = factor.args[1] if factor.is_Pow else None
            if power is not None and power.is_Rational and max(abs(power.p), power.q) > MAX_DEGREE:
                raise LimitError(f"this would have an exponent past the limit of {MAX_DEGREE:,}")
        return result

    def _function(self, node: Node, parts: list[Any]) -> Any:
        if node.value in JACOBI:
            from ..closed_forms import jacobi

            return jacobi(node.value, *parts)
        name = {"abs": "Abs", "conj": "conjugate"}.get(node.value, node.value)
        return getattr(self.engine, name)(*parts)

    def _derivative(self, node: Node, parts: list[Any]) -> Any:
        from ..closed_forms import ClosedForm

        operand, value = node.children[0], parts[0]
        if operand.kind == "name" and operand.value not in (*self.values, *self.ring.variables):
            raise InputError(f"{operand.value} is a constant, and cannot carry a derivative")
        if PRIME in dict(node.value):
            name_prime(self.source, node, self.ring.variables)
        self.guard.check_order(sum(count for _, count in node.value))
        for variable, count in node.value:
            if variable not in self.ring.variables:
                raise InputError(f"{variable} is not an independent variable")
            for _ in range(count):
                self.guard.spend(_COST_OF_A_PART * (100 + _derivative_size(value)))
                value = ClosedForm(value).diff(variable).expression
        return value


def _factors(value: Any) -> Sequence[Any]:
    return value.args if value.is_Mul else (value,)


def _digits(value: Any) -> float:
    """The digits of the numbers that SymEngine multiplies out with a value."""
    total = 0.0
    for factor in _factors(value):
        number = factor.args[0] if factor.is_Pow else factor
        if number.is_Number:
            parts = (
                [number] if number.is_Rational else [number.real_part(), number.imaginary_part()]
            )
            total += sum(
                log10(max(abs(int(part.p)), int(part.q))) + (len(parts) - 1) / 6 for part in parts
            )
    return total


def _derivative_size(value: Any) -> int:
    """About how many parts the derivative has, written out; the count stops once it is large."""
    total, pending = 0, [(value, 1)]
    while pending and total < MAX_TERMS:
        part, copies = pending.pop()
        total += copies + 10
        arguments = part.args
        more = 0 if part.is_Add else len(arguments) if part.is_Mul else 2
        pending.extend((argument, copies + more) for argument in arguments)
    return total // 5
