"""Splitting a system into triangular ones, over the rationals.

A case is a set of equations with nonzero assumptions. Each move replaces a case by cases whose
solutions together are the same: eliminate a variable that occurs linearly, split a product,
split on whether a coefficient vanishes, or lower degrees by pseudo-division.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from math import prod

from ..layout import Raw
from .interreduction import groebner_basis, row_reduced
from .workspace import Factor, Product, TooLargeError, Workspace


@dataclass(frozen=True)
class Case:
    """The points where every product in ``equations`` vanishes and nothing in ``nonzero`` does.

    ``eliminated`` pairs each variable already removed with the linear equation that gives it.
    ``interreduced`` counts the kinds of interreduction tried since the last of those.
    """

    equations: tuple[Product, ...]
    nonzero: dict[Factor, None]
    eliminated: tuple[tuple[int, Factor], ...] = ()
    interreduced: int = 0

    def triangular_set(self) -> list[Factor]:
        """All equations of a finished case, shortest first."""
        factors = [*(factor for (factor,) in self.equations), *(f for _, f in self.eliminated)]
        return sorted(factors, key=lambda factor: factor.size)


# Interreduction is tried before a move that costs more than this.
_ROW_REDUCTION_COST = 12
_GROEBNER_COST = 40

Move = Callable[[], Iterable[Case | None]]


class Search:
    """Triangular decomposition. It records what it assumed and what it had to leave open."""

    def __init__(self, space: Workspace) -> None:
        self.space = space
        self.assumed: dict[Factor, None] = {}
        self.undecided: list[Case] = []

    def case(
        self, parent: Case, equations: Iterable[Product], nonzero: Iterable[Factor] = ()
    ) -> Case | None:
        """``parent`` with other equations and further assumptions; None if plainly empty."""
        known = parent.nonzero | dict.fromkeys(factor for factor in nonzero if factor.degrees)
        kept: dict[Product, None] = {}
        divided: list[Factor] = []
        impossible: list[list[Factor]] = []
        for equation in equations:
            if len(equation) == 1 and equation[0].degrees and equation[0] not in known:
                kept[equation] = None
                continue
            rest = tuple(dict.fromkeys(f for f in equation if f.degrees and f not in known))
            constants = [factor for factor in equation if not factor.degrees]
            if rest:
                kept[rest] = None
                divided += constants
            else:
                impossible.append(constants)
        if impossible:
            self.assumed.update(dict.fromkeys(min(impossible, key=self._novelty)))
            return None
        self.assumed.update(dict.fromkeys(divided))
        single = {equation[0] for equation in kept if len(equation) == 1}
        needed = tuple(e for e in kept if len(e) == 1 or single.isdisjoint(e))
        return Case(needed, known, parent.eliminated, parent.interreduced)

    def _novelty(self, constants: list[Factor]) -> int:
        return sum(factor.size for factor in constants if factor not in self.assumed)

    def triangular_cases(self, start: Case | None) -> Iterator[Case]:
        """Disjoint cases whose equations have distinct leaders and nonzero initials."""
        pending = [start]
        while pending:
            case = pending.pop()
            if case is None:
                continue
            try:
                self.space.charge(20 + 5 * len(case.equations))
                move = self._next_move(case)
                if move is None:
                    yield case
                else:
                    pending += reversed(list(move()))
            except TooLargeError:
                self.undecided.append(case)

    def _next_move(self, case: Case) -> Move | None:
        cost, move = self._cheapest_move(case)
        if cost > _ROW_REDUCTION_COST and case.interreduced == 0 and len(case.equations) > 2:
            return partial(self._row_reduce, case)
        if cost > _GROEBNER_COST and case.interreduced < 2 and len(case.equations) > 1:
            return partial(self._groebner, case)
        return move or self._triangulating_move(case)

    def _cheapest_move(self, case: Case) -> tuple[float, Move | None]:
        best: Move | None = None
        lowest = float("inf")
        for equation in sorted(case.equations, key=_size):
            if _size(equation) >= lowest:
                break
            for cost, move in self._moves(case, equation):
                if cost < lowest:
                    best, lowest = move, cost
        return lowest, best

    def _moves(self, case: Case, equation: Product) -> Iterator[tuple[float, Move]]:
        """What one equation allows, at costs that are never below its size."""
        size = _size(equation)
        if len(equation) > 1:
            yield 2 * size + 2, partial(self._split, case, equation)
            return
        (factor,) = equation
        for variable, coefficient in factor.linear:
            if coefficient.is_constant():
                yield size, partial(self._eliminate, case, factor, variable)
                return
            # A quotient in many variables swells what it enters, so small subsystems go first.
            weight = size * len(coefficient) * max(1, len(factor.degrees) - 2) ** 2
            if self._doubtful(case, coefficient):
                yield 4 * weight + 8, partial(self._split_initial, case, factor, variable)
            else:
                yield weight + 1, partial(self._eliminate, case, factor, variable)
        leader = factor.leader
        if not factor.linear and self._reduces(case, factor):
            initial = factor.initial(leader)
            if not self._doubtful(case, initial):
                weight = size * len(initial) * len(factor.degrees)
                yield weight, partial(self._divide, case, factor, leader)

    def _triangulating_move(self, case: Case) -> Move | None:
        """With nothing linear left, divide by the equation in the latest variables."""
        rank = self.space.rank
        factors = [factor for (factor,) in case.equations]
        factors.sort(key=lambda f: (-rank[f.leader], f.degrees[f.leader], f.size))
        for factor in factors:
            if self._doubtful(case, factor.initial(factor.leader)):
                return partial(self._split_initial, case, factor, factor.leader)
            if self._reduces(case, factor):
                return partial(self._divide, case, factor, factor.leader)
        return None

    def _reduces(self, case: Case, divisor: Factor) -> bool:
        variable, degree = divisor.leader, divisor.degrees[divisor.leader]
        return any(
            factor.degrees.get(variable, 0) >= degree and factor is not divisor
            for equation in case.equations
            for factor in equation
        )

    def _doubtful(self, case: Case, value: Raw) -> Product:
        """The factors that may vanish in this case."""
        return tuple(f for f in self.space.factors(value) if f.degrees and f not in case.nonzero)

    def _split(self, case: Case, equation: Product) -> Iterator[Case | None]:
        factors = sorted(equation, key=lambda factor: factor.size)
        for i, factor in enumerate(factors):
            yield self.case(case, ((factor,), *case.equations), factors[:i])

    def _split_initial(self, case: Case, factor: Factor, variable: int) -> Iterator[Case | None]:
        doubtful = self._doubtful(case, factor.initial(variable))
        yield self.case(case, case.equations, doubtful)
        others = [equation for equation in case.equations if equation != (factor,)]
        if tail := factor.tail(variable):
            others.append(self.space.factors(tail))
        yield self.case(case, (doubtful, *others))

    def _eliminate(self, case: Case, factor: Factor, variable: int) -> Iterator[Case | None]:
        nonzero: list[Factor] = []
        for assumption in case.nonzero:
            image = self.space.remainder(assumption, factor, variable)
            if image is None:
                return
            nonzero += image
        equations = self._remainders(case, factor, variable)
        yield self.case(Case((), {}, (*case.eliminated, (variable, factor))), equations, nonzero)

    def _divide(self, case: Case, factor: Factor, variable: int) -> Iterator[Case | None]:
        equations = [(factor,), *self._remainders(case, factor, variable)]
        yield self.case(case, equations)

    def _row_reduce(self, case: Case) -> Iterator[Case | None]:
        rows = row_reduced(self.space, self._expanded(case))
        yield self._improved(replace(case, interreduced=1), rows)

    def _groebner(self, case: Case) -> Iterator[Case | None]:
        basis = groebner_basis(self.space, self._expanded(case))
        case = replace(case, interreduced=2)
        yield case if basis is None else self._improved(case, basis)

    def _expanded(self, case: Case) -> list[Raw]:
        one = self.space.layout.one
        return [prod((f.raw for f in equation), start=one) for equation in case.equations]

    def _improved(self, case: Case, equivalent: list[Raw]) -> Case | None:
        """The case with the equivalent equations if they are shorter, else with the shortest."""
        sizes = [prod(factor.size for factor in equation) for equation in case.equations]
        reduced = list(filter(None, map(self.space.layout.reduce, equivalent)))
        if sum(map(len, reduced)) <= sum(sizes):
            return self.case(case, map(self.space.factors, reduced))
        short = (self.space.factors(raw) for raw in reduced if len(raw) < min(sizes))
        return self.case(case, (*case.equations, *short))

    def _remainders(self, case: Case, divisor: Factor, variable: int) -> list[Product]:
        initial = self.space.factors(divisor.initial(variable))
        self.assumed.update((factor, None) for factor in initial if not factor.degrees)
        equations = []
        for equation in case.equations:
            product: Product = ()
            for factor in equation:
                image = self.space.remainder(factor, divisor, variable)
                if image is None:
                    break
                product += image
            else:
                equations.append(product)
        return equations


def _size(equation: Product) -> int:
    return equation[0].size if len(equation) == 1 else sum(factor.size for factor in equation)
