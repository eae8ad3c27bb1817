"""The singular part of the Painlevé expansion, as derivatives of the logarithm of its manifold."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import factorial

from cas_core import DiffPoly, Jet, Ring, collect
from cas_core.algebraic import roots_needed
from cas_core.hirota_operators import Orders

from ..equation import Equation
from ..families import names_in
from ..singularities.truncation import LeadingBehaviour, leading_behaviours

Operator = Mapping[Orders, DiffPoly]
"""A linear differential operator with constant coefficients."""


@dataclass(frozen=True)
class Pole:
    """One way to be singular where f vanishes: u = ``operators[u]`` ln f + regular terms.

    A field in ``quotients`` has a simple pole whose residue is no derivative of f, so that it
    needs a numerator of its own.
    """

    operators: Mapping[str, Operator]
    quotients: tuple[str, ...]

    def cancels(self, other: Pole) -> bool:
        """Whether the two have opposite first derivatives, as in (ln(f/g))_x."""

        def first_order(pole: Pole, sign: int) -> dict[tuple[str, Orders], DiffPoly]:
            return {
                (u, orders): sign * value
                for u, operator in pole.operators.items()
                for orders, value in operator.items()
                if Jet(u, orders).order == 1
            }

        mine = first_order(self, 1)
        return (
            bool(mine) and mine == first_order(other, -1) and not self.quotients + other.quotients
        )


def poles(equation: Equation) -> list[Pole]:
    """The poles of those Painlevé branches that tau functions can describe."""
    found: list[Pole] = []
    for branch in leading_behaviours(equation):
        singular = [field for field, power in branch.exponents.items() if power < 0]
        operators = {}
        for field in singular:
            terms = branch.logarithms.get(field) or _leading_logarithms(branch, field)
            if terms and all(_is_own_constant(c, equation) for c in terms.values()):
                operators[field] = {j.derivatives: _plain(c, equation) for j, c in terms.items()}
        pole = Pole(operators, tuple(field for field in singular if field not in operators))
        if all(branch.exponents[field] == -1 for field in pole.quotients) and pole not in found:
            found.append(pole)
    return found


def _leading_logarithms(branch: LeadingBehaviour, field: str) -> dict[Jet, DiffPoly]:
    """The operator that the highest pole alone asks for.

    Where the lower poles depend on the curvature of the manifold, as for equations that fail the
    test, this still serves for plane waves.
    """
    order, leading = -branch.exponents[field], branch.leading[field]
    slopes = {Jet(branch.g).shifted(variable): variable for variable in leading.ring.variables}
    terms = {}
    for monomial, coefficient in (
        collect(leading, slopes).items() if leading.is_polynomial() else ()
    ):
        jet = Jet.of(branch.g, {v: dict(monomial).get(slope, 0) for slope, v in slopes.items()})
        terms[jet] = coefficient / ((-1) ** (order - 1) * factorial(order - 1))
    return terms if all(jet.order == order for jet in terms) else {}


def _is_own_constant(value: DiffPoly, equation: Equation) -> bool:
    return value.is_constant() and names_in(value) <= equation.ring.names


def _plain(value: DiffPoly, equation: Equation) -> DiffPoly:
    """The value in a ring without the names of the Painlevé test."""
    roots = [*equation.ring.roots, *roots_needed(value)]
    return Ring(parameters=equation.parameters, roots=roots)(value)
