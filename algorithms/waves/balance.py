"""The degrees of the profiles, from balancing the most singular terms.

Each function of the methods has simple poles, so a polynomial of degree M in it behaves like
A z^(−M) near one. The leading powers of z must cancel in every equation.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import product
from math import prod

from flint import fmpz_mat

from cas_core import DiffPoly, Jet, LimitError, collect
from cas_core.algebraic import roots_needed
from cas_core.jets import Monomial
from cas_core.solver import solve

from .reduction import WaveReduction

FREE_DEGREE = 2
"""Where balancing leaves a degree free, it is searched this far."""

_MAX_DEGREE = 16
_MAX_CHOICES = 5_000
_MAX_WORK = 200_000

Degrees = Mapping[str, int]


class Balance:
    """The highest degree of each profile that some balance allows, among those up to ``bound``.

    ``free`` tells that higher ones balance too. The answer holds where nothing in ``assumed``
    vanishes.
    """

    def __init__(self, reduction: WaveReduction, classify: Sequence[str], allow_zero: bool) -> None:
        self.profiles, self.classify = reduction.profiles, classify
        self.amplitudes = {u: reduction.names.fresh(f"top{u}") for u in self.profiles}
        self.ring = reduction.ring.extend(parameters=self.amplitudes.values())
        self.odes = [self.ring(ode) for ode in reduction.odes]
        self.unknowns = [*self.amplitudes.values(), *reduction.unknowns]
        self.nonzero = [] if allow_zero else [self.ring(name) for name in classify]
        self.assumed: dict[DiffPoly, None] = {}
        self.bound = _bound(self.odes, len(self.profiles))
        self.degrees = dict.fromkeys(self.profiles, 0)
        self.free = False
        for support in product([False, True], repeat=len(self.profiles)):
            if any(support):
                self._search([u for u, moves in zip(self.profiles, support, strict=True) if moves])

    def _search(self, moving: list[str]) -> None:
        """Take in the balances in which exactly these profiles are not constant."""
        resting = {
            jet: 0 if jet.derivatives else self.ring(self.amplitudes[jet.field])
            for ode in self.odes
            for jet in ode.jets()
            if jet.field not in moving
        }
        system = _System([ode.substitute(resting) for ode in self.odes])
        choices = sorted(product(range(1, self.bound + 1), repeat=len(moving)), key=sum)
        lowest: list[tuple[int, ...]] = []
        loose: list[Degrees] = []
        for choice in choices:
            degrees = dict(zip(moving, choice, strict=True))
            if lowest and all(degrees[u] <= self.degrees[u] for u in moving):
                continue
            ranks = list(self._balances(system, degrees))
            if not ranks:
                continue
            minimal = not any(all(map(int.__le__, low, choice)) for low in lowest)
            lowest += [choice] * minimal
            if minimal or max(ranks) == len(moving) or max(choice) <= FREE_DEGREE:
                self._admit(degrees)
            else:
                loose.append(degrees)
        if any(max(degrees.values()) >= self.bound - 1 for degrees in loose):
            self.free = True
        else:
            for bounded in loose:
                self._admit(bounded)

    def _admit(self, degrees: Degrees) -> None:
        if (highest := max(degrees.values())) > _MAX_DEGREE:
            raise LimitError(f"a wave would have degree {highest}, and the limit is {_MAX_DEGREE}")
        self.degrees.update({u: max(self.degrees[u], degree) for u, degree in degrees.items()})

    def _balances(self, system: _System, degrees: Degrees) -> Iterator[int]:
        """For each way to balance, the number of conditions it puts on the degrees."""
        tops = [_top_terms(terms, degrees) for terms in system.terms]
        adjustable = {*self.unknowns, *self.classify}
        for top in tops:
            first, *others = top.values()
            if not others and adjustable.isdisjoint(first.generators()):
                self.assumed[first] = None
                return
        amplitudes = [self.ring(self.amplitudes[u]) for u in degrees]
        found = solve(
            [self._leading(top, degrees) for top in tops],
            self.unknowns,
            nonzero=[*amplitudes, *self.nonzero],
            classify=self.classify,
            max_work=_MAX_WORK,
        )
        self.assumed.update(dict.fromkeys(found.nonzero))
        if found.undecided:
            yield _rank(tops, degrees)
        moving = {self.amplitudes[u] for u in degrees}
        for branch in found.branches:
            fixed = {
                name: value
                for name, value in branch.values.items()
                if moving.isdisjoint([name, *value.generators()]) and not roots_needed(value)
            }
            if any(not c.substitute(fixed) for top in tops for c in top.values()):
                # These values remove a leading term, so other terms must balance.
                special = [self.ring(ode.substitute(fixed).numerator) for ode in system.odes]
                yield from self._balances(_System(special), degrees)
            else:
                yield _rank(tops, degrees)

    def _leading(self, top: Mapping[Monomial, DiffPoly], degrees: Degrees) -> DiffPoly:
        """The coefficient of the most singular power of z."""

        def near_pole(jet: Jet) -> DiffPoly:
            factor = prod(-degrees[jet.field] - i for i in range(jet.order))
            return factor * self.ring(self.amplitudes[jet.field])

        return self.ring.sum(
            prod((near_pole(jet) ** power for jet, power in _jets(monomial)), start=coefficient)
            for monomial, coefficient in top.items()
        )


class _System:
    def __init__(self, odes: list[DiffPoly]) -> None:
        self.odes = [ode for ode in odes if ode]

    @cached_property
    def terms(self) -> list[dict[Monomial, DiffPoly]]:
        return [collect(ode) for ode in self.odes]


def _jets(monomial: Monomial) -> Iterator[tuple[Jet, int]]:
    return ((jet, power) for jet, power in monomial if isinstance(jet, Jet))


def _top_terms(terms: Mapping[Monomial, DiffPoly], degrees: Degrees) -> dict[Monomial, DiffPoly]:
    orders = {m: sum((degrees[j.field] + j.order) * power for j, power in _jets(m)) for m in terms}
    highest = max(orders.values())
    return {monomial: terms[monomial] for monomial in terms if orders[monomial] == highest}


def _rank(tops: list[dict[Monomial, DiffPoly]], degrees: Degrees) -> int:
    """How many independent linear equations for the degrees the ties between terms are."""
    rows = []
    for top in tops:
        counts = [[sum(n for j, n in _jets(m) if j.field == u) for u in degrees] for m in top]
        rows += [[a - b for a, b in zip(row, counts[0], strict=True)] for row in counts]
    return int(fmpz_mat(rows).rank()) if rows else 0


def _bound(odes: list[DiffPoly], profiles: int) -> int:
    """Above the degrees that differences of orders can give, as far as the choices stay few."""
    bound = max(6, sum(ode.order() for ode in odes) + 2)
    while (bound + 1) ** profiles > _MAX_CHOICES and bound > FREE_DEGREE:
        bound -= 1
    if (bound + 1) ** profiles > 2 * _MAX_CHOICES:
        raise LimitError(f"waves handles up to 8 real fields, and this system has {profiles}")
    return bound
