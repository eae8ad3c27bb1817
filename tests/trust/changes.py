"""Changes of an equation that must change no count and no verdict. They work on its text."""

from fractions import Fraction
from math import comb, prod

import integrability as ig
from cas_core import Jet


def _rewritten(equation, jet, constant, names=None):
    def written(generator):
        return jet(generator) if isinstance(generator, Jet) else constant(generator)

    def side(value):
        return " + ".join(
            "*".join([f"({number})", *(f"({written(g)})^{power}" for g, power in monomial)])
            for monomial, number in value.terms()
        )

    names = names or {}
    return ig.Equation(
        [side(expression.numerator) for expression in equation.expressions],
        fields=[names.get(name, name) for name in equation.fields],
        variables=[names.get(name, name) for name in equation.variables],
    )


def _derivative(field, orders):
    subscript = " ".join(f"{count}{variable}" for variable, count in orders.items() if count)
    return f"{field}_{{{subscript}}}" if subscript else field


def renamed(equation, names):
    """With other names for some fields, parameters and variables."""

    def name(old):
        return names.get(old, old)

    def jet(old):
        return _derivative(name(old.field), {name(v): count for v, count in old.derivatives})

    return _rewritten(equation, jet, name, names)


def rescaled(equation, factors):
    """With each named field or variable replaced by a multiple of itself."""

    def factor(name):
        return Fraction(factors.get(name, 1))

    def jet(old):
        number = factor(old.field) / prod(factor(v) ** count for v, count in old.derivatives)
        return f"({number})*{_derivative(old.field, dict(old.derivatives))}"

    return _rewritten(equation, jet, lambda name: f"({factor(name)})*{name}")


def reordered(equation):
    """With the equations, and so the fields, in reverse."""
    return ig.Equation(str(equation).split(";")[::-1], fields=equation.fields[::-1])


def moving(equation, speed):
    """In a frame that moves: D_t becomes D_t + speed D_x."""

    def jet(old):
        orders, n = dict(old.derivatives), old.order_in("t")
        return " + ".join(
            f"({comb(n, k) * Fraction(speed) ** k})*"
            + _derivative(old.field, orders | {"t": n - k, "x": old.order_in("x") + k})
            for k in range(n + 1)
        )

    return _rewritten(equation, jet, str)


def shifted(equation, field, constant):
    """With a constant added to a field. With `moving` it makes a Galilean transformation."""

    def jet(old):
        text = _derivative(old.field, dict(old.derivatives))
        return f"{text} + ({constant})" if text == field else text

    return _rewritten(equation, jet, str)
