"""Branch points at which the fields stay finite and the separant vanishes.

Write the system as A y′ = b, for the jets y just below the highest ones. With dg/ds = det A it
becomes dy/ds = adj(A) b, which is regular. If that flow crosses the zeros of a factor of det A
of multiplicity m, then g ~ s**(m + 1), and y − y0 ~ g**(1/(m + 1)): the solution folds back.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from cas_core import DiffPoly, Jet, Ring, nonzero_factors, total_derivative
from cas_core.jets import Generator
from cas_core.solver import solve

from .frozen import renamed
from .matrices import determinant
from .system import System


class Fold(NamedTuple):
    """Where ``factor`` vanishes, ``jet`` has a term g**exponent, if none of ``nonzero`` does."""

    factor: DiffPoly
    jet: Jet
    exponent: Fraction
    nonzero: tuple[DiffPoly, ...]


class Crossing:
    """The flow dy/ds of a system. One equation that is not linear in y′ is differentiated first."""

    def __init__(self, system: System) -> None:
        self._system, x = system, system.names.x
        equations, highest = system.adapted, system.highest
        self._constraints: Sequence[DiffPoly] = ()
        if len(equations) == 1 and equations[0].degree(highest[0]) > 1:
            self._constraints = equations
            equations, highest = [total_derivative(equations[0], x)], [highest[0].shifted(x)]
        matrix = [[e.partial(jet) for jet in highest] for e in equations]
        sides = [-e.substitute(dict.fromkeys(highest, 0)) for e in equations]
        self._orders = {jet.field: jet.order for jet in highest}
        self._velocity: dict[Jet, DiffPoly] = {}
        known = (*sides, *(entry for row in matrix for entry in row))
        if system.separant and all(self._depth(j) > 0 for v in known for j in system.jets_in(v)):
            for j, jet in enumerate(highest):
                if jet.order:
                    rows = zip(matrix, sides, strict=True)
                    replaced = [[*row[:j], side, *row[j + 1 :]] for row, side in rows]
                    self._velocity[jet.shifted(x, -1)] = determinant(replaced)

    def _depth(self, jet: Jet) -> int:
        """How many derivatives across the manifold a jet lies below the highest."""
        return self._orders[jet.field] - jet.order_in(self._system.names.x)

    def is_removable(self) -> bool:
        """Whether the separant cancels, as in the derivative of Weierstrass's equation."""
        system = self._system
        rates = [velocity / system.separant for velocity in self._velocity.values()]
        return len(rates) == len(system.fields) and not any(
            system.jets_in(rate.denominator) for rate in rates
        )

    def fold(self, base: DiffPoly) -> Fold | None:
        """The branch point on the zeros of one factor of the separant, if the flow crosses them."""
        system = self._system
        jets = [jet for jet in system.jets_in(base) if self._depth(jet) < 2]
        if not jets or not all(jet in self._velocity for jet in jets):
            return None
        rest, multiplicity = system.separant, 0
        while (quotient := rest / base).denominator == 1:
            rest, multiplicity = quotient, multiplicity + 1
        rate = system.ring.sum(base.partial(jet) * self._velocity[jet] for jet in jets)
        if not multiplicity or not rate:
            return None
        for jet in jets:
            if (needed := self._point(base, [rate, rest, self._velocity[jet]])) is not None:
                return Fold(base, jet, Fraction(1, multiplicity + 1), needed)
        return None

    def _point(self, base: DiffPoly, nonzero: list[DiffPoly]) -> tuple[DiffPoly, ...] | None:
        """What it takes for ``base`` to vanish all along the manifold, and none of ``nonzero``."""
        system, x = self._system, self._system.names.x
        if not all(nonzero):
            return None
        equations = latest = [base, *self._constraints]
        jets = [jet for value in nonzero for jet in system.jets_in(value)]
        for _ in range(max((jet.order - jet.order_in(x) for jet in jets), default=0)):
            latest = [system.along(value, v) for value in latest for v in system.names.along]
            equations = [*equations, *latest]
        moving = dict.fromkeys(
            generator
            for value in (*equations, *nonzero)
            for generator in value.generators()
            if isinstance(generator, Jet) or generator in system.ring.variables
        )
        names: dict[Generator, Generator] = {
            generator: f"{system.names.frozen_stem}{i}" for i, generator in enumerate(moving)
        }
        parameters = [*system.ring.parameters, *map(str, names.values())]
        ring = Ring(parameters=parameters, roots=system.ring.roots)
        unknowns = [g for g in moving if isinstance(g, Jet) and g.field in system.fields]
        unknowns.sort(key=lambda jet: -jet.order)
        nonzero = [renamed(value, names, ring) for value in nonzero]
        solved = solve(
            [renamed(value, names, ring) for value in equations],
            [str(names[jet]) for jet in unknowns],
            nonzero=nonzero,
        )
        if not solved.branches:
            return None
        return nonzero_factors([*solved.nonzero, *map(solved.branches[0].apply, nonzero)])
