"""The value of an expression on solutions, for equations that need not be evolutionary."""

from __future__ import annotations

from collections.abc import Callable

from cas_core import DiffPoly, Jet, UnsupportedError, total_derivative

from .equation import Equation
from .evolution import solve_for, try_evolution_form


def is_derivative(jet: Jet, of: Jet) -> bool:
    """Whether ``jet`` is ``of`` or one of its derivatives."""
    return jet.field == of.field and all(jet.order_in(v) >= count for v, count in of.derivatives)


def solved_form(equation: Equation) -> dict[Jet, DiffPoly]:
    """The system solved for the leading derivative of each field.

    Jets rank by their order in one variable, then by their total order. That ranking respects
    differentiation, so eliminating leading derivatives comes to an end.
    """
    jets = {jet for expression in equation.expressions for jet in expression.jets()}
    for variable in reversed(equation.variables):

        def height(jet: Jet, variable: str = variable) -> tuple[object, ...]:
            return jet.order_in(variable), equation.ring.jet_key(jet)

        leading = [
            max((jet for jet in jets if jet.field == field), key=height, default=Jet(field))
            for field in equation.fields
        ]
        solved = solve_for(equation.expressions, leading)
        if solved and all(
            height(jet) < height(top)
            for top, rest in solved.items()
            for jet in rest.jets()
            if jet.field in equation.fields
        ):
            return solved
    raise UnsupportedError(
        f"cannot solve for the highest derivative {leading[0]}: its coefficient holds a field; "
        "weights, painleve, waves and verify solution apply"
    )


def on_solutions(equation: Equation) -> Callable[[DiffPoly], DiffPoly]:
    """The normal form modulo the equation and its derivatives, in the user's fields."""
    if evolution := try_evolution_form(equation):
        return lambda value: evolution.without_auxiliary(evolution.reduce(value))
    images = solved_form(equation)
    leading = list(images)

    def image(jet: Jet, top: Jet) -> DiffPoly:
        if jet not in images:
            variable = next(v for v, count in jet.derivatives if count > top.order_in(v))
            images[jet] = reduce(total_derivative(image(jet.shifted(variable, -1), top), variable))
        return images[jet]

    def reduce(value: DiffPoly) -> DiffPoly:
        pairs = (
            (j, top) for j in reversed(value.jets()) for top in leading if is_derivative(j, top)
        )
        return value.substitute({jet: image(jet, top) for jet, top in pairs})

    return reduce
