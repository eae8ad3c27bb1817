"""Choosing weights under which all terms of each equation have one rank."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, islice
from typing import Literal, NamedTuple

from flint import fmpq

from cas_core import DiffPoly, InputError, Jet, Ring, UnsupportedError
from cas_core.jets import Monomial
from cas_core.ring import as_fmpq, as_fraction

from .region import CONSTANT, Form, Region, difference, offset

# Past this many subsets, a set of weighted parameters that is merely minimal will do.
_MOST_SUBSETS = 200

Sign = Literal["positive", "nonnegative", "any"]


class Balance(NamedTuple):
    """Weights by name, the names whose weight was a choice, and whether ranks are uniform.

    If they are not, the terms of lower rank need powers of an auxiliary parameter.
    """

    weights: dict[str, Fraction]
    free: tuple[str, ...]
    uniform: bool


class _Term(NamedTuple):
    rank: Form
    time_order: int
    order: int
    degree: int


def balance(
    expressions: Sequence[DiffPoly],
    ring: Ring,
    time: str,
    fixed: Mapping[str, Fraction],
    unweighted: Collection[str],
    unit: str,
) -> Balance:
    """Weights for a system. ``fixed`` are given, and ``unweighted`` parameters get none.

    The derivative ``unit`` has weight 1.
    """
    problem = _Problem(expressions, ring, time, fixed, unweighted, unit)
    for region, uniform in problem.attempts():
        if region is None:
            continue
        # An auxiliary parameter must not hide a mistake in the weights the user gave.
        if not uniform and fixed and balance(expressions, ring, time, {}, unweighted, unit).uniform:
            break
        return Balance(*problem.choose(region), uniform)
    if fixed:
        given = ", ".join(f"W({name}) = {weight}" for name, weight in fixed.items())
        raise InputError(f"no consistent weights: with {given} the terms differ in rank")
    raise UnsupportedError(
        "no consistent weights: no scaling gives the terms one rank; painleve and verify apply"
    )


class _Problem:
    def __init__(
        self,
        expressions: Sequence[DiffPoly],
        ring: Ring,
        time: str,
        fixed: Mapping[str, Fraction],
        unweighted: Collection[str],
        unit: str,
    ) -> None:
        self.ring, self.time = ring, time
        self.names = [*ring.fields, *ring.parameters, *(f"D_{name}" for name in ring.variables)]
        self.index = index = {name: i for i, name in enumerate(self.names)}
        self.equations = [self._terms(expression) for expression in expressions]
        if fixed.get(unit, 1) != 1:
            raise InputError(f"the weight of {unit} is the unit, so it cannot be {fixed[unit]}")
        known = {**dict.fromkeys(unweighted, Fraction(0)), **fixed, unit: Fraction(1)}
        self.given = [offset(index[name], as_fmpq(weight)) for name, weight in known.items()]
        self.fields = [index[name] for name in ring.fields if name not in known]
        self.parameters = [index[name] for name in ring.parameters if name not in known]
        self.space = [index[f"D_{name}"] for name in ring.variables if name != time]

    def _terms(self, expression: DiffPoly) -> list[_Term]:
        """One term for each form of rank, time derivatives first and then by falling order."""
        found: dict[frozenset[tuple[int, int]], _Term] = {}
        for monomial, _ in expression.terms():
            counts = self._counts(monomial)
            jets = [(jet, power) for jet, power in monomial if isinstance(jet, Jet)]
            key = frozenset(item for item in counts.items() if item[1])
            if key not in found:
                found[key] = _Term(
                    {i: fmpq(count) for i, count in key},
                    max((jet.order_in(self.time) for jet, _ in jets), default=0),
                    max((jet.order for jet, _ in jets), default=0),
                    sum(power for _, power in jets),
                )
        return sorted(found.values(), key=lambda term: (-term.time_order, -term.order, term.degree))

    def _counts(self, monomial: Monomial) -> Counter[int]:
        counts: Counter[int] = Counter()
        for generator, power in monomial:
            if isinstance(generator, Jet):
                counts[self.index[generator.field]] += power
                for variable, order in generator.derivatives:
                    counts[self.index[f"D_{variable}"]] += power * order
            elif generator in self.ring.variables:
                counts[self.index[f"D_{generator}"]] -= power
            elif generator in self.index:
                counts[self.index[generator]] += power
        return counts

    def attempts(self) -> Iterator[tuple[Region | None, bool]]:
        """Sets of weights, best first, and whether they make the ranks uniform.

        Positive weights keep each search finite, and the plainer scaling is preferred.
        """
        yield self._uniform("positive", ()), True
        # Weights of zero fit any first-order system, and would hide its scaling in a moving frame.
        first_order = all(term.order == 1 for terms in self.equations for term in terms)
        if not first_order:
            yield self._uniform("nonnegative", ()), True
        yield self._fewest_parameters("positive"), True
        yield self._dominant("positive", keep_top_order=not first_order), False
        yield self._fewest_parameters("nonnegative"), True
        yield self._dominant("nonnegative", keep_top_order=True), False
        yield self._uniform("any", ()), True
        yield self._dominant("positive", keep_top_order=False), False

    def _start(self, sign: Sign, weighted: Collection[int], zero: list[Form]) -> Region | None:
        fields = [offset(i) for i in self.fields]
        return Region().where(
            [*self.given, *(offset(i) for i in self.parameters if i not in weighted), *zero],
            [*map(offset, self.space), *(fields if sign == "positive" else ())],
            [*map(offset, weighted), *(fields if sign == "nonnegative" else ())],
        )

    def _uniform(self, sign: Sign, weighted: Collection[int]) -> Region | None:
        gaps = [difference(t[0].rank, term.rank) for t in self.equations for term in t[1:]]
        return self._start(sign, weighted, gaps)

    def _fewest_parameters(self, sign: Sign) -> Region | None:
        region = self._uniform(sign, self.parameters) if self.parameters else None
        if region is None:
            return None
        needed = []
        for i in reversed(self.parameters):
            if smaller := region.where(zero=[offset(i)]):
                region = smaller
            else:
                needed.append(i)
        subsets = (s for size in range(1, len(needed)) for s in combinations(self.parameters, size))
        fewer = (self._uniform(sign, subset) for subset in islice(subsets, _MOST_SUBSETS))
        return next(filter(None, fewer), region)

    def _dominant(self, sign: Sign, keep_top_order: bool) -> Region | None:
        """Weights under which no term outranks the first of its equation, and many equal it."""
        terms = [
            (t, difference(first.rank, t.rank)) for first, *rest in self.equations for t in rest
        ]
        # The first term to keep is the one of the highest order; then the most nonlinear ones.
        terms.sort(key=lambda item: (-item[0].order, item[0].degree))
        kept = int(keep_top_order or any(term.order != 1 for term, _ in terms))
        terms[kept:] = sorted(terms[kept:], key=lambda item: (-item[0].degree, -item[0].order))
        gaps = [gap for _, gap in terms]
        region = self._start(sign, (), gaps[:1] if keep_top_order else [])
        region = region and region.where(nonnegative=gaps)
        for gap in gaps:
            if region is None or not region.bounds:
                break
            region = region.where(zero=[gap]) or region
        return region

    def choose(self, region: Region) -> tuple[dict[str, Fraction], tuple[str, ...]]:
        """One point: space variables alike, then fields alike, then the lightest field at 1."""
        free = self._free(region)
        if free:
            for i in self.space:
                region = region.where(zero=[offset(i, 1)]) or region
            alike = [difference(offset(i), offset(j)) for i, j in combinations(self.fields, 2)]
            region = region.where(zero=alike, positive=map(offset, self.fields)) or region
            at_least_one = region.where(nonnegative=(offset(i, 1) for i in self.fields))
            for i in self.fields if at_least_one else ():
                if at_least_one and (lightest := at_least_one.where(zero=[offset(i, 1)])):
                    region = at_least_one = lightest
            for i in range(len(self.names)):
                if region.value(i) is None:
                    region = region.with_simplest(i)
        solved = region.solved
        values = {name: solved[i].get(CONSTANT, fmpq(0)) for name, i in self.index.items()}
        return {name: as_fraction(value) for name, value in values.items()}, free

    def _free(self, region: Region) -> tuple[str, ...]:
        free, equations = [], Region(region.solved)
        for name, i in self.index.items():
            if equations.value(i) is None:
                free.append(name)
                equations = equations.where(zero=[offset(i)]) or equations
        return tuple(free)
