"""Choosing J among the invariant skew operators and H among the densities: a quadratic system."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

from cas_core import DiffPoly, collect, combine
from cas_core.operators import OperatorMatrix
from cas_core.operators.identities import schouten_bracket
from cas_core.solver import Branch, solve
from cas_core.spans import Vector

from ..recursion.bases import combination
from ..recursion.spaces import Spaces
from .functionals import formal_images, padded_flow


class Choice(NamedTuple):
    """J and δH/δu, with the number of constants that were free in J."""

    matrix: OperatorMatrix
    gradient: Vector
    free_constants: int


class PoissonSystem:
    """Σ c_i J_i (Σ d_j γ_j) = F, and the Jacobi identity of Σ c_i J_i."""

    def __init__(
        self, spaces: Spaces, operators: Sequence[OperatorMatrix], gradients: Sequence[Vector]
    ) -> None:
        self.spaces, self.operators, self.gradients = spaces, operators, gradients
        self.c = spaces.ring.fresh_names("c", len(operators))
        self.d = spaces.ring.fresh_names("d", len(gradients))
        self.ring = spaces.ring.extend(parameters=[*self.c, *self.d])
        self.is_decided = True
        system = spaces.linearization
        images = formal_images(list(product(operators, gradients)), system)
        factors = [self.ring(c) * self.ring(d) for c, d in product(self.c, self.d)]
        sides = combine(dict(enumerate(factors)), images), padded_flow(system, len(images[0]))
        self.equations = self._coefficients([a - b for a, b in zip(*sides, strict=True)])

    def _coefficients(self, values: Sequence[DiffPoly]) -> list[DiffPoly]:
        """Polynomials in the unknowns that vanish exactly when the values do."""
        found = (
            self.ring(part)
            for value in values
            for coefficient in collect(value.numerator).values()
            for part in collect(coefficient, self.spaces.scaled.weighted).values()
        )
        return list(dict.fromkeys(found))

    def choices(self) -> Iterator[Choice]:
        """A member of each family of solutions, normalised by its first nonzero c_i."""
        jacobi: list[DiffPoly] | None = None
        for k in reversed(range(len(self.c))):
            fixed = [*map(self.ring, self.c[:k]), self.ring(self.c[k]) - 1]
            branches = self._solve([*fixed, *self.equations])
            if branches:
                if jacobi is None:
                    pencil = list(zip(map(self.ring, self.c), self.operators, strict=True))
                    bracket = schouten_bracket(pencil, self.spaces.fields)
                    jacobi = self._coefficients([part.coefficient for part in bracket])
                branches = self._solve([*fixed, *self.equations, *jacobi]) if jacobi else branches
            yield from map(self._simplest, branches)

    def _solve(self, equations: list[DiffPoly]) -> Sequence[Branch]:
        solutions = solve(equations, [*self.d, *self.c])
        self.is_decided &= not solutions.undecided
        self.spaces.pivots += solutions.nonzero
        return solutions.branches

    def _simplest(self, branch: Branch) -> Choice:
        """Give each free constant the first of 0, 1, 2, … that the branch allows."""
        values = {name: branch.apply(branch.ring(name)) for name in (*self.c, *self.d)}
        in_operator = {g for name in self.c for g in values[name].generators()}
        avoided = [*branch.nonzero, *(value.denominator for value in values.values())]
        for name in branch.free:
            number = next(n for n in count() if all(v.substitute({name: n}) for v in avoided))
            avoided = [value.substitute({name: number}) for value in avoided]
            values = {key: value.substitute({name: number}) for key, value in values.items()}
        self.spaces.pivots += avoided
        ring = self.spaces.ring.extend(roots=branch.ring.roots)
        terms = zip((ring(values[name]) for name in self.c), self.operators, strict=True)
        multipliers = {j: ring(values[name]) for j, name in enumerate(self.d)}
        free = len(in_operator.intersection(branch.free))
        return Choice(combination(terms), combine(multipliers, self.gradients), free)
