"""The series cut off at the constant level, and the logarithmic substitution it suggests."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import factorial
from typing import NamedTuple

from cas_core import (
    DiffPoly,
    Jet,
    Prolongation,
    coefficients_in,
    collect,
    primitive_part,
    total_derivative,
)

from ..equation import Equation
from .balances import Balance
from .charts import GeneralChart
from .expansion import Expansion, arbitrary_names
from .results import Logarithm, Truncation
from .series import Substitution
from .survey import survey
from .system import System

# The constraints on g grow quickly with the order of the pole in the equation, and with the
# number of terms of the coefficients.
_DEEPEST_POLE, _LARGEST = 9, 60

Logarithms = Mapping[Jet, DiffPoly]
"""The coefficient of each derivative of log g, which is named by the same derivative of g."""


class LeadingBehaviour(NamedTuple):
    """The pole of one balance.

    ``logarithms[u]`` gives u = Σ c_J ∂_J log g + background, and is empty if u has no pole. A
    field whose pole is not of this form is missing. ``leading`` belongs to a ring with ``g``.
    """

    exponents: Mapping[str, int]
    leading: Mapping[str, DiffPoly]
    logarithms: Mapping[str, Logarithms]
    g: str


def leading_behaviours(equation: Equation) -> list[LeadingBehaviour]:
    """The balances with a pole and integer exponents, without the rest of the test.

    >>> from integrability import Equation
    >>> (pole,) = leading_behaviours(Equation("u_t + 6 u u_x + u_3x = 0"))
    >>> pole.exponents, pole.leading, {str(j): c for j, c in pole.logarithms["u"].items()}
    ({'u': -2}, {'u': -2*g_x^2}, {'g_xx': 2})
    """
    found = []
    for balance in filter(pole_order, survey(System.of(equation), finite=False).balances):
        if not GeneralChart.covers(balance):
            continue
        expansion = general_expansion(balance, pole_order(balance) - 1)
        exponents = dict(zip(equation.fields, balance.powers or (), strict=True))
        leading = dict(zip(equation.fields, expansion.levels[0], strict=True))
        found.append(
            LeadingBehaviour(exponents, leading, logarithms(expansion), balance.system.names.g)
        )
    return found


def pole_order(balance: Balance) -> int:
    """The highest order of a pole among the fields; 0 if the exponents are not integers."""
    return max(0, -min(balance.powers or [0]))


def general_expansion(balance: Balance, last: int, resonances: Iterable[int] = ()) -> Expansion:
    """The series with a general g up to level ``last``. It can go on through ``resonances``."""
    levels = sorted({*range(pole_order(balance) + 1), *resonances})
    expansion = Expansion(GeneralChart(balance, arbitrary_names(balance, levels)))
    expansion.reach(last)
    return expansion


def truncation(expansion: Expansion) -> Truncation:
    """The pole of each field plus a background, and what makes that a solution."""
    chart, balance = expansion.chart, expansion.balance
    ring, fields, powers = chart.ring, balance.system.fields, balance.powers or []
    background = {
        u: ring(chart.names.coefficient(u, -power)) if power < 0 else leading * (power == 0)
        for u, power, leading in zip(fields, powers, expansion.levels[0], strict=True)
    }
    poles = singular_parts(expansion)
    return Truncation(
        g=chart.manifold,
        fields={u: poles[u] + background[u] for u in fields},
        background=background,
        logarithms={
            u: tuple(
                Logarithm(
                    coefficient=c, variables=tuple(v for v, k in jet.derivatives for _ in range(k))
                )
                for jet, c in parts.items()
            )
            for u, parts in logarithms(expansion).items()
        },
        constraints=_constraints(expansion, list(background.values())),
        relations=tuple(chart.relations),
    )


def _constraints(expansion: Expansion, background: list[DiffPoly]) -> tuple[DiffPoly, ...] | None:
    """The coefficients of the negative powers of g, once the truncation is substituted."""
    balance, zero = expansion.balance, expansion.chart.ring.zero
    if min(balance.orders) < -_DEEPEST_POLE or expansion.size > _LARGEST:
        return None
    powers = balance.powers or []
    series = Substitution(expansion.chart, powers)
    for k in range(pole_order(balance) + 1):
        known = zip(powers, expansion.levels[k], background, strict=True)
        series.set(k, [c if k < -p else rest if k == -p else zero for p, c, rest in known])
    residuals = (
        series.residual(i, power)
        for i, order in enumerate(balance.orders)
        for power in range(order, 0)
    )
    return tuple(dict.fromkeys(_essential_part(value, expansion) for value in residuals if value))


def _essential_part(value: DiffPoly, expansion: Expansion) -> DiffPoly:
    """A constraint without the factors that cannot vanish: roots, and first derivatives of g."""
    units: list[Jet | str] = [root.name for root in value.ring.roots]
    units += (Jet.of(expansion.chart.names.g, {v: 1}) for v in value.ring.variables)
    value = value.numerator
    for unit in units:
        parts = coefficients_in(value, unit)
        if lowest := min(parts):
            value = value.ring.sum(c * value.ring(unit) ** (k - lowest) for k, c in parts.items())
    return primitive_part(value)


def singular_parts(expansion: Expansion) -> dict[str, DiffPoly]:
    """The terms of each field with negative powers of g."""
    balance, ring = expansion.balance, expansion.chart.ring
    g = ring(balance.system.names.g)
    return {
        field: ring.sum(expansion.levels[k][j] * g ** (power + k) for k in range(-power))
        for j, (field, power) in enumerate(
            zip(balance.system.fields, balance.powers or (), strict=True)
        )
    }


def logarithms(expansion: Expansion) -> dict[str, Logarithms]:
    """The singular parts that are combinations of derivatives of log g."""
    allowed = expansion.balance.system.ring.names
    g = expansion.chart.names.g
    found = {u: _as_logarithms(part, g) for u, part in singular_parts(expansion).items()}
    return {
        field: parts
        for field, parts in found.items()
        if parts is not None
        and all(jet.field in allowed for c in parts.values() for jet in c.jets())
    }


def _as_logarithms(part: DiffPoly, g: str) -> Logarithms | None:
    """Peel off the highest pole: that of ∂_J log g is (−1)^(n−1) (n−1)! Π g_v / g**n."""
    ring, found = part.ring, {}
    gradient = [Jet.of(g, {variable: 1}) for variable in ring.variables]
    while part:
        order = part.denominator.degree(g)
        top = (part * ring(g) ** order).substitute({g: 0})
        if any(jet.field == g for jet in top.denominator.jets()):
            return None
        for monomial, coefficient in collect(top, gradient).items():
            counts = {
                ring.variables[gradient.index(jet)]: k
                for jet, k in monomial
                if isinstance(jet, Jet)
            }
            if sum(counts.values()) != order or any(jet.field == g for jet in coefficient.jets()):
                return None
            jet = Jet.of(g, counts)
            found[jet] = coefficient / (-factorial(order - 1) * (-1) ** order)
            part -= found[jet] * _derivative_of_logarithm(ring(g), jet)
    return found


def _derivative_of_logarithm(g: DiffPoly, jet: Jet) -> DiffPoly:
    first = jet.derivatives[0][0]
    return Prolongation({jet.field: total_derivative(g, first) / g})[jet.shifted(first, -1)]
