"""Closed forms as vectorised NumPy functions that do not overflow."""

from __future__ import annotations

from cmath import isfinite
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import symengine

from .closed_forms import ClosedForm
from .errors import Error, InputError
from .optional import optional_module
from .parsing import canonical_name
from .parsing.foreign import spelled
from .ring import natural_key
from .transcendental.steps import Step, Steps

if TYPE_CHECKING:
    from .transcendental.arrays import ArrayFunction


def read_values(values: Mapping[Any, Any] | None) -> dict[str, ClosedForm]:
    """Numbers, text or expressions as closed forms, by canonical name.

    >>> read_values({"α": 0.25})
    {'alpha': 1/4}
    """
    if not isinstance(values or {}, Mapping):
        raise InputError("values must map names to numbers, as in {'k': 1}")
    found = {}
    for key, value in (values or {}).items():
        name = canonical_name(spelled(key))
        try:
            found[name] = ClosedForm(exact_expression(value))
        except Error as error:
            raise type(error)(f"in the value of {name}: {error}") from None
    return found


def exact_expression(value: Any) -> Any:
    """A SymEngine expression with canonical names, and each float as the decimal it prints as."""
    if type(value).__module__ == "numpy" and value.ndim == 0:
        value = value.item()
    try:
        expression = ClosedForm(value).expression
    except symengine.SympifyError:
        expression = None
    if not isinstance(expression, symengine.Expr):
        raise InputError(f"expected a number or an expression, not {type(value).__name__}")
    inexact = expression.atoms(symengine.Float, symengine.ComplexDouble)
    images = {number: _decimal(complex(number)) for number in inexact}
    for symbol in expression.free_symbols:
        if (own := symengine.Symbol(canonical_name(symbol.name))) != symbol:
            images[symbol] = own
    return expression.xreplace(images) if images else expression


def _decimal(number: complex) -> Any:
    if not isfinite(number):
        raise InputError("the number is not finite")
    real, imaginary = (
        symengine.Rational(*Fraction(repr(part)).as_integer_ratio())
        for part in (number.real, number.imag)
    )
    return real + imaginary * symengine.I


def as_steps(steps: Steps, forms: Mapping[str, ClosedForm]) -> dict[str, Step]:
    """The step of each closed form."""
    return {name: steps.read(form.expression) for name, form in forms.items()}


def resolved(steps: Steps, definitions: Mapping[str, Step]) -> dict[str, Step]:
    """The definitions with each other put in. A name in its own value stays free."""
    done: dict[str, Step] = {}
    while pending := [name for name in definitions if name not in done]:
        waiting = set(pending)
        ready = [name for name in pending if waiting.isdisjoint(definitions[name].names - {name})]
        if not ready:
            raise InputError(f"the values of {', '.join(pending[:8])} depend on each other")
        for name in ready:
            done[name] = steps.with_values(definitions[name], done)
    return done


def array_function(step: Step, arguments: Sequence[str]) -> ArrayFunction:
    """The NumPy function of a step, all of whose names must be ``arguments``."""
    optional_module("numpy")
    from .transcendental.arrays import ArrayFunction

    if unset := sorted(step.names.difference(arguments), key=natural_key):
        raise InputError(f"no value is given for {', '.join(unset)}")
    return ArrayFunction(step, arguments)


def lambdify_closed_form(
    form: ClosedForm,
    arguments: Sequence[Any] | None = None,
    *,
    values: Mapping[Any, Any] | None = None,
) -> ArrayFunction:
    """A NumPy function of ``arguments``, with ``values`` for the other names.

    By default the arguments are all names without a value, alphabetically with t last.
    Exponentials are carried with their scale apart, so quotients of them are finite wherever
    their true value is.

    >>> f = lambdify_closed_form(ClosedForm("exp(k x)/(1 + exp(k x))"), values={"k": 2})
    >>> f([-1e4, 0, 1e4])
    array([0. , 0.5, 1. ])
    """
    steps = Steps()
    known = resolved(steps, as_steps(steps, read_values(values)))
    step = steps.with_values(steps.read(exact_expression(form)), known)
    if arguments is None:
        names = step.names | ({*form.names} - known.keys())
        arguments = sorted(names, key=lambda name: (name == "t", natural_key(name)))
    elif isinstance(arguments, str) or not isinstance(arguments, Iterable):
        arguments = spelled(arguments).replace(",", " ").split()
    return array_function(step, [canonical_name(spelled(name)) for name in arguments])
