"""The value of an expression on solutions, for equations that need not be evolutionary."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, permutations
from typing import Any

from cas_core import DiffPoly, Jet, LimitError, UnsupportedError, total_derivative

from .equation import Equation
from .evolution import try_evolution_form

_MAX_TERMS = 200_000
_MAX_FIELD_ORDERS = 24

Ranking = Callable[[Jet], tuple[Any, ...]]


def on_solutions(equation: Equation) -> Callable[[DiffPoly], DiffPoly]:
    """The normal form modulo the equation and its derivatives, without auxiliary fields."""
    if evolution := try_evolution_form(equation):
        return lambda value: evolution.without_auxiliary(evolution.reduce(value))
    return Reduction(equation.expressions, equation.fields)


def space_and_time(equation: Equation) -> tuple[str, str]:
    """The two independent variables. Time is t, or the one the equation evolves in, or the last."""
    if len(equation.variables) != 2:
        listed = ", ".join(equation.variables) or "none"
        raise UnsupportedError(
            f"this method covers one space variable and time, but the variables are {listed}"
        )
    x, t = equation.variables
    evolution = None if t == "t" else try_evolution_form(equation)
    return (evolution.x, evolution.time) if evolution else (x, t)


class Reduction:
    """The ``expressions`` solved for leading derivatives of distinct ``fields``.

    Such a system has no integrability conditions, so a value vanishes on all its solutions
    exactly when calling this returns zero. The ``divisors`` are what solving divided by.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x", "t"])
    >>> Reduction([ring.jet("u", x=1, t=1) - ring("u") ** 2], ["u"])(ring.jet("u", x=2, t=1))
    2*u*u_x
    """

    def __init__(self, expressions: Sequence[DiffPoly], fields: Sequence[str]) -> None:
        self._rules: dict[str, tuple[Jet, DiffPoly]] = {}
        self._known: dict[Jet, DiffPoly] = {}
        self.divisors: list[DiffPoly] = []
        rankings = _rankings(fields, expressions[0].ring.variables)
        if not any(self._solve(expressions, fields, ranking) for ranking in rankings):
            raise UnsupportedError(
                "cannot solve the equations for highest derivatives of distinct fields: write "
                "one equation for each field, linear in its highest derivative; weights, "
                "painleve, waves and verify solution apply as it is"
            )

    def _solve(self, expressions: Sequence[DiffPoly], fields: Sequence[str], key: Ranking) -> bool:
        self._rules, self._known, self.divisors = {}, {}, []
        for expression in expressions:
            value = self(expression).numerator
            jets = [jet for jet in value.jets() if jet.field in fields]
            if not jets:
                continue
            leader = max(jets, key=key)
            if leader.field in self._rules or value.degree(leader) > 1:
                return False
            self.divisors.append(value.partial(leader))
            self._rules[leader.field] = leader, -value.substitute({leader: 0}) / self.divisors[-1]
            self._known = {}
        return True

    def __call__(self, value: DiffPoly) -> DiffPoly:
        """``value`` without the leading derivatives and their own derivatives."""
        images = {jet: self._image(jet) for jet in value.jets() if self.is_principal(jet)}
        return value.substitute(images) if images else value

    def is_principal(self, jet: Jet) -> bool:
        """Whether the equations determine this jet."""
        rule = self._rules.get(jet.field)
        return rule is not None and all(jet.order_in(v) >= k for v, k in rule[0].derivatives)

    def _image(self, jet: Jet) -> DiffPoly:
        leader, solved = self._rules[jet.field]
        if leader not in self._known:
            self._known[leader] = self(solved)
        path = []
        while jet not in self._known:
            variable = next(v for v, count in jet.derivatives if count > leader.order_in(v))
            path.append((jet, variable))
            jet = jet.shifted(variable, -1)
        value = self._known[jet]
        for higher, variable in reversed(path):
            if len(value) > _MAX_TERMS:
                raise LimitError(f"on solutions, {higher} has more than {_MAX_TERMS:,} terms")
            value = self._known[higher] = self(total_derivative(value, variable))
        return value


def _rankings(fields: Sequence[str], variables: Sequence[str]) -> Iterator[Ranking]:
    """Time before space, then the reverse; each by order first, then by field first."""

    def ranking(steps: Sequence[str], order: Sequence[str], by_field: bool) -> Ranking:
        def key(jet: Jet) -> tuple[Any, ...]:
            orders, place = tuple(map(jet.order_in, steps)), -order.index(jet.field)
            return (place, orders) if by_field else (orders, place)

        return key

    for steps in (variables[::-1], variables):
        for by_field in (False, True):
            for order in islice(permutations(fields), _MAX_FIELD_ORDERS):
                yield ranking(steps, order, by_field)
