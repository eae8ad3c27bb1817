"""Hirota's bilinear operators."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from math import comb, prod
from typing import Any

from .derivatives import total_derivative
from .errors import InputError
from .jets import Jet, variable_key
from .names import latex_name, maple_name, mathematica_name
from .polynomial import DiffPoly, Operand
from .printing import join_signed
from .ring import Ring
from .written import Written

Orders = tuple[tuple[str, int], ...]
"""A product of powers of the D_v, written like the derivatives of a `Jet`."""

_FACTOR = re.compile(r"(?:^|\*)D_(\w+)(?:\*\*(\d{1,3}))?$")


def hirota(first: Any, second: Any, /, **orders: int) -> Any:
    """D_x^m D_t^n f·g = (∂_x − ∂_x′)^m (∂_t − ∂_t′)^n f(x, t) g(x′, t′) at x′ = x, t′ = t.

    f and g are ring elements, closed forms, or SymEngine or SymPy expressions.

    >>> ring = Ring(["f", "g"], ["x", "t"])
    >>> hirota(ring("f"), ring("g"), x=2)
    g*f_xx + f*g_xx - 2*f_x*g_x
    >>> from symengine import exp, symbols
    >>> x = symbols("x")
    >>> hirota(exp(5 * x), exp(2 * x), x=3)
    27*exp(7*x)
    """
    for variable, count in orders.items():
        if not isinstance(count, int) or count < 0:
            raise InputError(f"the order in {variable} must be a whole number, not {count!r}")
    first, second = _operand(first), _operand(second)
    left, right = _derivatives(first, orders), _derivatives(second, orders)
    total = 0
    for taken, derivative in left.items():
        rest = tuple(n - j for n, j in zip(orders.values(), taken, strict=True))
        weight = (-1) ** sum(rest) * prod(map(comb, orders.values(), taken))
        total += weight * derivative * right[rest]
    return total


def _operand(value: Any) -> Any:
    if isinstance(value, DiffPoly | int) or hasattr(value, "free_symbols"):
        return value
    if hasattr(value, "to_symengine"):
        return value.to_symengine()
    raise InputError(f"a Hirota operator acts on expressions, not on {type(value).__name__}")


def _derivatives(value: Any, orders: Mapping[str, int]) -> dict[tuple[int, ...], Any]:
    """Every derivative up to the given order in each variable."""
    names = list(orders)
    found: dict[tuple[int, ...], Any] = {}
    for counts in product(*(range(count + 1) for count in orders.values())):
        i = next((i for i, count in enumerate(counts) if count), None)
        if i is None:
            found[counts] = value
        else:
            below = found[(*counts[:i], counts[i] - 1, *counts[i + 1 :])]
            found[counts] = _derivative(below, names[i])
    return found


def _derivative(value: Any, variable: str) -> Any:
    if isinstance(value, DiffPoly):
        return total_derivative(value, variable)
    symbols = [s for s in getattr(value, "free_symbols", ()) if s.name == variable]
    if not symbols:
        return 0
    if type(value).__module__.startswith("symengine"):
        from .closed_forms import ClosedForm

        return ClosedForm(value).diff(variable).to_symengine()
    return value.diff(symbols[0])


class HirotaOperator(Written):
    """A polynomial in the D_v with constant coefficients. Calling it applies it to a pair.

    ``terms`` maps each product of powers, given as pairs of a variable and an order, to its
    coefficient.

    >>> operator = HirotaOperator({(("t", 1),): 1, (("x", 3),): 1})
    >>> ring = Ring(["f"], ["x", "t"])
    >>> operator, operator(ring("f"), ring.one)
    (D_t + D_x^3, f_3x + f_t)
    """

    __slots__ = ("_terms",)

    def __init__(self, terms: Mapping[Orders, Operand]) -> None:
        merged: dict[Orders, DiffPoly] = {}
        for orders, given in terms.items():
            value = given if isinstance(given, DiffPoly) else Ring()(given)
            if not value.is_constant():
                raise InputError(f"the coefficient {value} of a Hirota operator is not constant")
            key = Jet.of("", dict(orders)).derivatives
            merged[key] = merged[key] + value if key in merged else value
        self._terms = tuple((key, merged[key]) for key in sorted(merged, key=_place) if merged[key])

    @property
    def terms(self) -> dict[Orders, DiffPoly]:
        """The nonzero coefficients: time derivatives first, then by falling order."""
        return dict(self._terms)

    def __call__(self, first: Any, second: Any) -> Any:
        first, second = _operand(first), _operand(second)
        total = 0
        for orders, coefficient in self._terms:
            term = hirota(first, second, **dict(orders))
            total += _like(coefficient, first, second) * term
        return total

    def render(self, style: str = "text") -> str:
        """This operator in one of the `STYLES`."""
        return self._written(style, lambda value: value.render(style))

    def _written(self, style: str, write: Callable[[DiffPoly], str]) -> str:
        times = " " if style == "latex" else "*"
        terms = []
        for orders, coefficient in self._terms:
            text, powers = write(coefficient), [_power(*pair, style) for pair in orders]
            if len(coefficient) > 1:
                text = rf"\left({text}\right)" if style == "latex" else f"({text})"
            if powers and text in ("1", "-1"):
                terms.append(text[:-1] + times.join(powers))
            else:
                terms.append(times.join([text, *powers]))
        return join_signed(terms)

    def to_data(self, write: Callable[[DiffPoly], str]) -> str:
        """The text that a saved result holds."""
        return self._written("python", write)

    @staticmethod
    def from_data(data: Any, read: Callable[[Any], DiffPoly]) -> HirotaOperator:
        """The operator that `to_data` wrote."""
        if not isinstance(data, str):
            raise InputError("a saved Hirota operator must be text")
        terms: dict[Orders, DiffPoly] = {}
        for sign, text in _summands(data):
            orders = {}
            while found := _FACTOR.search(text):
                orders[found[1]] = int(found[2] or 1)
                text = text[: found.start()]
            terms[tuple(orders.items())] = sign * read(text or "1")
        return HirotaOperator(terms)

    def __eq__(self, other: object) -> bool:
        return self._terms == other._terms if isinstance(other, HirotaOperator) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._terms)


def _place(orders: Orders) -> tuple[Any, ...]:
    counts = dict(orders)
    rest = [(variable_key(variable), -count) for variable, count in orders]
    return -counts.get("t", 0), -sum(counts.values()), rest


def _like(coefficient: DiffPoly, first: Any, second: Any) -> Any:
    """A coefficient as the kind of expression that the pair is, in the pair's own symbols."""
    for value in (first, second):
        if hasattr(value, "free_symbols"):
            if type(value).__module__.startswith("symengine"):
                return coefficient.to_symengine()
            own = {s.name: s for v in (first, second) for s in getattr(v, "free_symbols", ())}
            converted = coefficient.to_sympy()
            return converted.xreplace({s: own.get(s.name, s) for s in converted.free_symbols})
    rings = [value.ring for value in (first, second) if isinstance(value, DiffPoly)]
    return rings[0].join(coefficient.ring)(coefficient) if rings else coefficient


def _power(variable: str, count: int, style: str) -> str:
    if style == "latex":
        return f"D_{{{latex_name(variable)}}}" + (f"^{{{count}}}" if count > 1 else "")
    spell = {"mathematica": mathematica_name, "maple": maple_name}.get(style, str)
    raised = "**" if style == "python" else "^"
    return spell(f"D_{variable}") + (f"{raised}{count}" if count > 1 else "")


def _summands(text: str) -> Iterator[tuple[int, str]]:
    """The terms outside all brackets, each with its sign."""
    sign, start = (-1, 1) if text.startswith("-") else (1, 0)
    depth = 0
    for token in re.finditer(r"[()]| [+-] ", text):
        depth += {"(": 1, ")": -1}.get(token[0], 0)
        if depth == 0 and token[0] != ")":
            yield sign, text[start : token.start()]
            sign, start = -1 if "-" in token[0] else 1, token.end()
    yield sign, text[start:]
