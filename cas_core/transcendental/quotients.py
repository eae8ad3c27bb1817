"""Rational functions with factored denominators, at a bounded cost.

Each derivative of a quotient only raises the powers in its denominator, so a zero test needs no
greatest common divisors.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ..coefficients import rational_content
from ..errors import InputError, LimitError
from ..polynomial import DiffPoly, Rational
from ..ring import Ring

# In products of two terms: a few seconds in all, and a few hundred megabytes at a time.
_TOTAL_WORK = 100_000_000
_LARGEST_PRODUCT = 40_000_000
_MOST_TERMS = 2_000_000
_COST_OF_A_CALL = 300
_LARGEST_EXPONENT = 10_000


class Quotient(NamedTuple):
    """``top`` times a power, of either sign, of each numbered factor."""

    top: DiffPoly
    powers: Mapping[int, int]


class Quotients:
    """Arithmetic on quotients. It raises `LimitError` before an expansion grows too large.

    >>> field = Quotients(Ring(parameters=["a"]))
    >>> a = field.of("a")
    >>> field.sum([field.product([a, field.power(a, -1)]), field.of(-1)]).top
    0
    """

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.factors: list[DiffPoly] = []
        self._work = 0

    def of(self, value: DiffPoly | Rational | str) -> Quotient:
        """A polynomial, a number or a generator."""
        return Quotient(self.ring(value), {})

    def sum(self, terms: Sequence[Quotient]) -> Quotient:
        """The sum, over the least common denominator."""
        terms = [term for term in terms if term.top]
        if not terms:
            return self.of(0)
        alike: dict[frozenset[tuple[int, int]], list[DiffPoly]] = {}
        for term in terms:
            alike.setdefault(frozenset(term.powers.items()), []).append(self.ring(term.top))
        groups = [Quotient(self.ring.sum(tops), dict(key)) for key, tops in alike.items()]
        tops, powers = self.over_one_denominator(groups)
        total = self.ring.sum(tops)
        return Quotient(total, powers if total else {})

    def over_one_denominator(
        self, values: Sequence[Quotient]
    ) -> tuple[list[DiffPoly], dict[int, int]]:
        """Polynomials proportional to the values, and the powers that they share."""
        used = sorted({i for value in values for i in value.powers})
        least = {i: min(value.powers.get(i, 0) for value in values) for i in used}
        tops = []
        for top, powers in values:
            for i in used:
                top = self._times_power(top, self.factors[i], powers.get(i, 0) - least[i])
            tops.append(top)
        return tops, {i: exponent for i, exponent in least.items() if exponent}

    def product(self, factors: Iterable[Quotient]) -> Quotient:
        """The product."""
        top, powers = self.ring.one, Counter[int]()
        for factor in sorted(factors, key=lambda factor: len(factor.top)):
            top = self._times(top, factor.top)
            powers.update(factor.powers)
        return Quotient(top, {i: n for i, n in powers.items() if n and top})

    def power(self, base: Quotient, exponent: int) -> Quotient:
        """A whole power, which is not expanded until it is added to something."""
        if not base.top and exponent <= 0:
            raise InputError("division by zero: a denominator of the formula vanishes identically")
        if exponent == 1 or not base.top:
            return base
        top, powers = self.factored(base)
        if abs(exponent) > _LARGEST_EXPONENT and top not in (1, -1):
            raise LimitError("a number is too large")
        return Quotient(top**exponent, {i: n * exponent for i, n in powers.items() if exponent})

    def factored(self, value: Quotient) -> Quotient:
        """A nonzero value as a number times powers of generators and of primitive polynomials."""
        layout, raw, _ = self.ring(value.top)._data
        monomial, number = raw.term_content(), rational_content(raw)
        powers = Counter(value.powers)
        for i, degree in enumerate(monomial.degrees()):
            if degree:
                powers[self._numbered(DiffPoly(layout, layout.gens[i]))] += int(degree)
        if len(raw) > 1:
            powers[self._numbered(DiffPoly(layout, raw / (monomial * number)))] += 1
        return Quotient(self.ring(number), {i: n for i, n in powers.items() if n})

    def fraction(self, value: Quotient) -> tuple[DiffPoly, Quotient]:
        """The expanded numerator, and the denominator."""
        (top, _), powers = self.over_one_denominator([value, self.of(1)])
        return top, Quotient(self.ring.one, {i: -n for i, n in powers.items()})

    def derivative(self, value: Quotient, images: Mapping[str, Quotient]) -> Quotient:
        """The derivation that sends each generator to its image, and all others to zero."""

        def of_polynomial(polynomial: DiffPoly) -> Quotient:
            moving = [name for name in map(str, polynomial.generators()) if name in images]
            return self.sum(
                [self.product([self.of(polynomial.partial(g)), images[g]]) for g in moving]
            )

        rates = [
            self.product([Quotient(self.ring(n), {i: -1}), of_polynomial(self.factors[i])])
            for i, n in value.powers.items()
        ]
        top = self.of(value.top)
        change = self.sum([of_polynomial(top.top), self.product([top, self.sum(rates)])])
        return self.product([change, Quotient(self.ring.one, value.powers)])

    def _numbered(self, factor: DiffPoly) -> int:
        for i, known in enumerate(self.factors):
            if len(known) == len(factor):
                self.factors[i] = self.ring(known)
                if self.factors[i] == factor:
                    return i
        self.factors.append(factor)
        return len(self.factors) - 1

    def _times_power(self, top: DiffPoly, base: DiffPoly, exponent: int) -> DiffPoly:
        if not exponent:
            return top
        if len(base) == 1 and str(base.generators()[0]) in base.ring.parameters:
            return self._times(top, base**exponent)
        if exponent > _LARGEST_EXPONENT:
            raise LimitError("a power is too large to expand")
        for _ in range(exponent):
            top = self._times(top, base)
        return top

    def _times(self, first: DiffPoly, second: DiffPoly) -> DiffPoly:
        cost = len(first) * len(second)
        self._work += cost * (1 + (_bits(first) + _bits(second)) // 256) + _COST_OF_A_CALL
        first, second = self.ring(first), self.ring(second)
        if self._work > _TOTAL_WORK or _most_terms(first, second) > _MOST_TERMS:
            raise LimitError("the expansion is too large")
        return first * second


def _bits(value: DiffPoly) -> int:
    """The size of a typical coefficient."""
    raw = value._data[1]
    return raw.coefficient(len(raw) // 2).height_bits() if raw else 0


def _most_terms(first: DiffPoly, second: DiffPoly) -> int:
    """An estimate of the length of a product. The terms of long factors mostly combine."""
    cost = len(first) * len(second)
    if cost > _LARGEST_PRODUCT:
        return cost
    return min(cost, 8 * (len(first) + len(second)) + cost // 30)
