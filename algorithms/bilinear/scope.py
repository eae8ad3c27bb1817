"""Which equations tau functions can describe, and what to try for the others."""

from __future__ import annotations

from cas_core import DiffPoly, Jet, UnsupportedError, total_derivative

from ..equation import Equation
from ..evolution import require_one_equation_per_field
from .substitutions import axes
from .truncation import Pole, poles


def require_autonomous(equation: Equation) -> None:
    """Refuse what has no waves of the form exp(k x − ω t)."""
    require_one_equation_per_field(equation)
    if len(equation.variables) < 2:
        raise UnsupportedError("Hirota's method needs a PDE: this has one independent variable")
    varying = {*equation.variables, *equation.ring.functions}
    for expression in equation.expressions:
        for generator in expression.generators():
            name = generator.field if isinstance(generator, Jet) else generator
            if name in varying:
                raise UnsupportedError(
                    f"Hirota's method needs constant coefficients, and these depend on {name}: "
                    "try painleve, or transform the equation first"
                )


def required_poles(equation: Equation) -> list[Pole]:
    """The poles that tau functions describe. An equation without any is refused."""
    if found := poles(equation):
        return found
    advice = "try painleve or waves"
    if len(equation.fields) == 1:
        (u,), x, w = equation.fields, axes(equation)[0][0], equation.ring.fresh_name("w")
        if (derived := _for_the_slope(equation.expressions[0], u, x, w)) is not None:
            advice = f'try "{derived} = 0", the equation for {w} = {u}_{x}, and integrate its {w}'
    raise UnsupportedError(
        "no Painlevé branch has a pole whose singular part is a derivative of a logarithm, so "
        f"there is no substitution by tau functions: {advice}"
    )


def _for_the_slope(expression: DiffPoly, u: str, x: str, w: str) -> DiffPoly | None:
    """The equation for w = u_x, if u is a potential."""
    derived = total_derivative(expression, x)
    if Jet(u) in expression.jets() or not all(jet.order_in(x) for jet in derived.jets()):
        return None
    ring = derived.ring.extend(fields=[w])
    slopes = {jet: ring(Jet(w, jet.shifted(x, -1).derivatives)) for jet in derived.jets()}
    return ring(derived).substitute(slopes)
