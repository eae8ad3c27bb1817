"""Explicit formulas in the independent variables: what a solution is made of."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import symengine

from .coefficients import factor
from .conversion import render_expression, to_symengine, with_originals, without_originals
from .errors import InputError, UnsupportedError
from .polynomial import DiffPoly
from .ring import Ring, natural_key
from .written import Written

_JACOBI = ("sn", "cn", "dn")


def jacobi(name: str, argument: Any, parameter: Any) -> Any:
    """``sn``, ``cn`` or ``dn`` as a SymEngine expression. The parameter is the modulus squared.

    >>> jacobi("cn", symengine.Symbol("z"), symengine.Symbol("m"))
    cn(z, m)
    """
    if parameter == 1:
        return symengine.tanh(argument) if name == "sn" else symengine.sech(argument)
    if parameter == 0 or argument == 0:
        return {"sn": symengine.sin, "cn": symengine.cos, "dn": symengine.exp}[name](
            0 if name == "dn" else argument
        )
    return symengine.function_symbol(name, argument, parameter)


def factored(value: DiffPoly) -> Any:
    """A value without jets as a SymEngine product of its irreducible factors.

    >>> a = Ring(parameters=["a"])("a")
    >>> factored(a**3 - a**2)
    a**2*(-1 + a)
    """
    unit, factors = factor(value)
    powers = (to_symengine(base, plain=True) ** exponent for base, exponent in factors)
    return symengine.Mul(unit.to_symengine(), *powers)


class ClosedForm(Written):
    """An immutable formula of exponential, hyperbolic, trigonometric and Jacobi functions.

    ``expression`` is a SymEngine expression, with Jacobi functions as `jacobi` builds them.
    ``ring`` knows the caller's own symbols, if there are any. Two closed forms are equal when
    they are written the same way.

    >>> x, m = symengine.symbols("x m")
    >>> ClosedForm(jacobi("sn", x, m)).diff("x").substitute({"m": 1}).to_symengine()
    sech(x)**2
    """

    __slots__ = ("_expression", "_ring", "_text")

    def __init__(self, expression: Any, ring: Ring | None = None) -> None:
        if isinstance(expression, DiffPoly) and ring is None:
            ring = expression.ring
        self._expression = _as_expression(expression)
        self._ring = ring or Ring()
        self._text: str | None = None

    @property
    def expression(self) -> Any:
        """This formula in SymEngine, with the plain symbol of each of its `names`."""
        return self._expression

    @property
    def ring(self) -> Ring:
        """The ring that knows the caller's own symbols."""
        return self._ring

    @property
    def names(self) -> tuple[str, ...]:
        """The variables and constants that occur."""
        return tuple(sorted((s.name for s in self._expression.free_symbols), key=natural_key))

    def _symbol(self, name: Any) -> Any:
        """The plain symbol for a name, or for one of the caller's symbols."""
        originals = {} if isinstance(name, str) else self._ring.originals
        own = (key for key, original in originals.items() if original == name)
        return symengine.Symbol(next(own, str(name)))

    def diff(self, variable: Any) -> ClosedForm:
        """The derivative with respect to a name."""
        return ClosedForm(_derivative(self._expression, self._symbol(variable)), self._ring)

    def substitute(self, values: Mapping[Any, Any]) -> ClosedForm:
        """Replace names, all at once, by numbers, text or expressions."""
        if not isinstance(values, Mapping):
            raise InputError("values must map names to numbers, as in {'k': 1}")
        images = {
            self._symbol(name): _as_expression(value, self._ring) for name, value in values.items()
        }
        result = self._expression.xreplace(images)
        while elementary := {
            call: value
            for call in _jacobi_calls(result)
            if (value := jacobi(call.get_name(), *call.args)) != call
        }:
            result = result.xreplace(elementary)
        if result.has(symengine.zoo) or result.has(symengine.nan):
            listed = ", ".join(f"{name} = {value}" for name, value in images.items())
            raise InputError(f"division by zero: the formula is not defined at {listed}")
        return ClosedForm(result, self._ring)

    def to_symengine(self) -> Any:
        """This formula as a SymEngine expression, in the caller's own symbols."""
        return with_originals(self._expression, self._ring)

    def to_sympy(self) -> Any:
        """This formula as a SymPy expression, in the caller's own symbols."""
        return with_originals(self._expression, self._ring, "sympy")

    def lambdify(self, *arguments: Any, **options: Any) -> Callable[..., Any]:
        """A vectorised NumPy function; see `cas_core.numerics.lambdify_closed_form`."""
        from .numerics import lambdify_closed_form

        return lambdify_closed_form(self, *arguments, **options)

    def render(self, style: str = "text") -> str:
        """This formula in one of the `STYLES`: text, python, latex, mathematica or maple."""
        if style != "python":
            return render_expression(self._expression, style)
        if self._text is None:
            self._text = render_expression(self._expression, style)
        return self._text

    def to_data(self, write: Callable[[DiffPoly], str]) -> str:
        """The text that a saved result holds."""
        return self.render("python")

    @staticmethod
    def from_data(data: Any, read: Callable[[Any], DiffPoly]) -> ClosedForm:
        """The closed form that `to_data` wrote."""
        from .parsing import parse_closed_form

        if not isinstance(data, str):
            raise InputError("a saved closed form must be text")
        ring = read("0").ring
        form = ClosedForm(parse_closed_form(data, ring, stored=True), ring)
        # SymEngine may regroup what it reads, so equality rests on the text.
        form._text = data
        return form

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ClosedForm):
            return NotImplemented
        return self.render("python") == other.render("python")

    def __hash__(self) -> int:
        return hash(self.render("python"))


def _as_expression(value: Any, ring: Ring | None = None) -> Any:
    if isinstance(value, str):
        from .parsing import parse_closed_form

        return parse_closed_form(value, ring or Ring())
    if isinstance(value, DiffPoly):
        return factored(value)
    if isinstance(value, ClosedForm):
        return value.expression
    if isinstance(value, Fraction):
        return symengine.Rational(value.numerator, value.denominator)
    if isinstance(value, int | float | complex | symengine.Basic) or hasattr(value, "free_symbols"):
        return symengine.sympify(value if ring is None else without_originals(value, ring))
    raise InputError(f"expected a number or an expression, not {type(value).__name__}")


def _jacobi_calls(expression: Any) -> list[Any]:
    return [c for c in expression.atoms(symengine.FunctionSymbol) if c.get_name() in _JACOBI]


def _derivative(expression: Any, variable: Any) -> Any:
    """The chain rule, with each Jacobi function standing as a symbol."""
    symbols = {call: symengine.Dummy() for call in _jacobi_calls(expression)}
    plain = expression.xreplace(symbols)
    total = plain.diff(variable)
    for call, symbol in symbols.items():
        argument, m = call.args
        if variable in m.free_symbols:
            raise UnsupportedError(f"cannot differentiate {call} in its parameter")
        sn, cn, dn = (jacobi(name, argument, m) for name in _JACOBI)
        outer = {"sn": cn * dn, "cn": -sn * dn, "dn": -m * sn * cn}[call.get_name()]
        total += plain.diff(symbol) * outer * _derivative(argument, variable)
    return total.xreplace({symbol: call for call, symbol in symbols.items()})
