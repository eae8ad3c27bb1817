"""The value of an expression on solutions, for equations that need not be evolutionary."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, permutations
from typing import Any

from cas_core import DiffPoly, Jet, LimitError, UnsupportedError, total_derivative

from .equation import Equation
from .evolution import solve_for, try_evolution_form

_MAX_TERMS = 200_000
_MAX_FIELD_ORDERS = 24

Ranking = Callable[[Jet], tuple[Any, ...]]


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
                "one equation for each field, linear in its highest derivative"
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
        images = {jet: self._image(jet) for jet in value.jets() if self._is_principal(jet)}
        return value.substitute(images) if images else value

    def _is_principal(self, jet: Jet) -> bool:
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
