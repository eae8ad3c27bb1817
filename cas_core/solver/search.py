"""Splitting a system into triangular ones, over the rationals.

A case is a set of equations with nonzero assumptions. Each move replaces a case by cases whose
solutions together are the same: eliminate a variable that occurs linearly, split a product,
split on whether a coefficient vanishes, or lower degrees by pseudo-division.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from ..layout import Raw
from .workspace import Factor, Product, TooLargeError, Workspace


@dataclass(frozen=True)
class Case:
    """The points where every product in ``equations`` vanishes and nothing in ``nonzero`` does.

    ``eliminated`` pairs each variable already removed with the linear equation that gives it.
    """

    equations: tuple[Product, ...]
    nonzero: dict[Factor, None]
    eliminated: tuple[tuple[int, Factor], ...] = ()


Move = Callable[[], Iterable[Case | None]]


class Search:
    """Triangular decomposition. It records what it assumed and what it had to leave open."""

    def __init__(self, space: Workspace) -> None:
        self.space = space
        self.assumed: dict[Factor, None] = {}
        self.undecided: list[Case] = []

    def case(
        self,
        equations: Iterable[Product],
        nonzero: Iterable[Factor],
        eliminated: tuple[tuple[int, Factor], ...] = (),
    ) -> Case | None:
        """The case without factors known to be nonzero, or None if it is plainly empty."""
        known = dict.fromkeys(factor for factor in nonzero if factor.degrees)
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
        return Case(needed, known, eliminated)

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
                move = self._cheapest_move(case) or self._triangulating_move(case)
                if move is None:
                    yield case
                else:
                    pending += reversed(list(move()))
            except TooLargeError:
                self.undecided.append(case)

    def _cheapest_move(self, case: Case) -> Move | None:
        best: Move | None = None
        lowest = float("inf")
        for equation in sorted(case.equations, key=_size):
            if _size(equation) >= lowest:
                break
            for cost, move in self._moves(case, equation):
                if cost < lowest:
                    best, lowest = move, cost
        return best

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
            weight = size * len(coefficient)
            if self._doubtful(case, coefficient):
                yield 4 * weight + 8, partial(self._split_initial, case, factor, variable)
            else:
                yield weight + 1, partial(self._eliminate, case, factor, variable)
        if len(factor.degrees) == 1 and not factor.linear and self._reduces(case, factor):
            yield size, partial(self._divide, case, factor, factor.leader)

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
            nonzero = (*case.nonzero, *factors[:i])
            yield self.case(((factor,), *case.equations), nonzero, case.eliminated)

    def _split_initial(self, case: Case, factor: Factor, variable: int) -> Iterator[Case | None]:
        doubtful = self._doubtful(case, factor.initial(variable))
        yield self.case(case.equations, (*case.nonzero, *doubtful), case.eliminated)
        others = [equation for equation in case.equations if equation != (factor,)]
        if tail := factor.tail(variable):
            others.append(self.space.factors(tail))
        yield self.case((doubtful, *others), case.nonzero, case.eliminated)

    def _eliminate(self, case: Case, factor: Factor, variable: int) -> Iterator[Case | None]:
        nonzero: list[Factor] = []
        for assumption in case.nonzero:
            image = self.space.remainder(assumption, factor, variable)
            if image is None:
                return
            nonzero += image
        equations = self._remainders(case, factor, variable)
        yield self.case(equations, nonzero, (*case.eliminated, (variable, factor)))

    def _divide(self, case: Case, factor: Factor, variable: int) -> Iterator[Case | None]:
        equations = [(factor,), *self._remainders(case, factor, variable)]
        yield self.case(equations, case.nonzero, case.eliminated)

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
