"""The scaling weights of an equation, as users see them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from cas_core.names import latex_name

from ..equation import EquationLike, as_equation
from ..evolution import try_evolution_form
from ..results import Block, Formula, Heading, Label, Result
from .system import ScaledSystem, Scaling


class Weights(Result):
    """The weight of each field, parameter and derivative. It can be indexed by name.

    ``free`` names the weights that were a choice. If the equation is not ``uniform`` in rank,
    these are the weights of its dominant terms.
    """

    weights: Mapping[str, Fraction]
    free: tuple[str, ...]
    uniform: bool

    def __getitem__(self, name: str) -> Fraction:
        return self.weights[name]

    def summary(self) -> str:
        shown = (
            item for item in self.weights.items() if item[1] or item[0] in self.equation.fields
        )
        return ", ".join(f"{name}: {weight}" for name, weight in shown)

    def blocks(self) -> Iterator[Block]:
        yield Heading("Weights")
        for name, weight in self.weights.items():
            variable = name.removeprefix("D_")
            derivative = variable != name and variable in self.equation.variables
            symbol = f"D_{{{latex_name(variable)}}}" if derivative else latex_name(name)
            yield Formula(Label(f"W({name})", f"W({symbol})"), self.equation.ring(weight))


def weights(equation: EquationLike) -> Weights:
    """The exponents W of a scaling u → λ^W(u) u, ∂_t → λ^W(D_t) ∂_t, … with W(D_x) = 1.

    Under it all terms of an equation have one rank, the sum of the weights of their factors. As
    few parameters as possible get a weight. ``Equation(…, weights=…)`` fixes some in advance.

    >>> weights("u_t + alpha u u_x + beta u^2 u_x + u_3x = 0").summary()
    'u: 1, alpha: 1, D_x: 1, D_t: 3'
    """
    equation = as_equation(equation)
    evolution = try_evolution_form(equation)
    if evolution is None:
        scaling = Scaling(equation.expressions, equation.ring, "t", equation.weights)
    else:
        scaling = ScaledSystem(evolution, equation.weights).scaling
    names = [*equation.fields, *equation.parameters, *(f"D_{v}" for v in equation.variables)]
    return Weights(
        equation=equation,
        weights={name: scaling.weights[name] for name in names},
        free=scaling.free,
        uniform=scaling.auxiliary is None,
        notes=tuple(scaling.choices()),
    )
