"""The raw polynomials of one system: factored once, shared, and charged to a work budget."""

from __future__ import annotations

from collections.abc import Mapping
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from math import comb

from ..coefficients import rational_content, raw_coefficients
from ..layout import Layout, Raw, raw_support, raw_text
from ..polynomial import DiffPoly
from ..ring import Ring

# No single product may be expected to have more terms than this.
_MAX_TERMS = 20_000
# Nor may a polynomial that is to be factored print longer than this.
_MAX_CHARACTERS = 500_000
# Factoring cannot be interrupted. Its effort is taken as terms × degree × generators.
_MAX_FACTORING_EFFORT = 500_000


class TooLargeError(Exception):
    """A step would pass the work limit. The search turns its case into an undecided one."""


class Level(IntEnum):
    """The kinds of variable. An equation is solved only for one of the first kind it holds."""

    UNKNOWN_ROOT = 0
    UNKNOWN = 1
    PARAMETER_ROOT = 2
    PARAMETER = 3


class Factor:
    """A polynomial irreducible over Q. A workspace makes each once, so ``is`` compares them.

    ``degrees`` covers the variables that occur, earliest first. A factor without variables is
    a nonzero constant of the ground field.
    """

    def __init__(self, space: Workspace, raw: Raw) -> None:
        self.space, self.raw, self.size = space, raw, len(raw)
        degrees = raw.degrees()
        self.degrees = {i: int(degrees[i]) for i in space.variables if degrees[i]}
        self.leader = next(iter(self.degrees), -1)
        self._coefficients: dict[int, dict[int, Raw]] = {}

    def coefficients(self, variable: int) -> dict[int, Raw]:
        """The nonzero coefficients of the powers of ``variable``."""
        found = self._coefficients.get(variable)
        if found is None:
            found = raw_coefficients(self.space.layout, self.raw, variable)
            self._coefficients[variable] = found
        return found

    def initial(self, variable: int) -> Raw:
        """The coefficient of the highest power of ``variable``."""
        return self.coefficients(variable)[self.degrees[variable]]

    def tail(self, variable: int) -> Raw:
        """What is left without the highest power of ``variable``."""
        power: Raw = self.space.layout.gens[variable] ** self.degrees[variable]
        return self.raw % power

    @cached_property
    def shape(self) -> tuple[object, ...] | None:
        """The variable of a univariate polynomial over Q, or the two variables and their ratio
        of weights for a weighted homogeneous one. None for any other polynomial."""
        if not 0 < len(self.degrees) <= 2 or len(raw_support(self.raw)) > len(self.degrees):
            return None
        if len(self.degrees) == 1:
            return (self.leader,)
        (x, p), (y, q) = self.degrees.items()
        if any(powers[x] * q + powers[y] * p != p * q for powers in self.raw.monoms()):
            return None
        return x, y, Fraction(p, q)

    @cached_property
    def linear(self) -> list[tuple[int, Raw]]:
        """The variables this may be solved for rationally, each with its coefficient."""
        level = self.space.level
        return [
            (i, self.raw.derivative(i))
            for i, degree in self.degrees.items()
            if degree == 1 and level[i] == level[self.leader]
        ]


Product = tuple[Factor, ...]


class Workspace:
    """Arithmetic for the search, over the ground field of generic parameters and roots.

    ``levels`` lists the variables, earliest first.
    """

    def __init__(self, ring: Ring, levels: Mapping[str, Level], max_work: int) -> None:
        self.ring = ring
        self.layout: Layout = ring.one._data[0]
        self.names = {self.layout.position[name]: name for name in levels}
        self.level = {self.layout.position[name]: level for name, level in levels.items()}
        self.variables = tuple(self.level)
        self.rank = {variable: i for i, variable in enumerate(self.variables)}
        self.work_left = max_work
        self._known: dict[str, Product] = {}
        self._remainders: dict[tuple[Factor, Factor, int], Product | None] = {}

    def raw(self, value: DiffPoly) -> Raw:
        """The numerator of an element."""
        return self.ring(value)._data[1]

    def element(self, raw: Raw) -> DiffPoly:
        """A raw polynomial as an element of the ring."""
        return DiffPoly(self.layout, raw)

    def charge(self, work: int) -> None:
        """Spend part of the budget, but never most of it: later cases may be easier."""
        if 4 * work > self.work_left:
            raise TooLargeError
        self.work_left -= work

    def factors(self, raw: Raw) -> Product:
        """The distinct irreducible factors of a nonzero polynomial; none for a number."""
        if raw.is_constant():
            return ()
        key = raw_text(raw)
        found = self._known.get(key)
        if found is None:
            self.charge(50 + len(key))
            if len(key) > _MAX_CHARACTERS:
                raise TooLargeError
            found = tuple(factor for base in self._bases(raw) for factor in self._shared(base))
            self._known[key] = found
        return found

    def _bases(self, raw: Raw) -> list[Raw]:
        """The primitive irreducible factors. Most equations need no factoring to find them."""
        content = raw.term_content()
        rest = raw if content.is_one() else raw / content
        for i, degree in enumerate(rest.degrees()):
            # A single term times a variable, plus terms without it, is irreducible.
            if degree == 1 and len(rest.derivative(i)) == 1:
                variables = [self.layout.gens[j] for j in raw_support(content)]
                return [*variables, rest / rational_content(rest)]
        effort = len(rest) * int(rest.total_degree()) * len(raw_support(rest))
        if effort > _MAX_FACTORING_EFFORT:
            raise TooLargeError
        self.charge(effort)
        return [base for base, _ in raw.factor()[1]]

    def _shared(self, base: Raw) -> Product:
        key = raw_text(base)
        if key not in self._known:
            factor = Factor(self, base)
            scaled = self._rationalised(factor) if self.ring.roots and factor.degrees else None
            self._known[key] = (factor,) if scaled is None else self.factors(scaled)
        return self._known[key]

    def _rationalised(self, factor: Factor) -> Raw | None:
        """A multiple with no root in its leading coefficient; None if it has none already.

        Algebraic multiples of one polynomial thus become equal, and their numbers stay small.
        """
        leading = factor.raw
        for variable in factor.degrees:
            leading = leading // self.layout.gens[variable] ** leading.degrees()[variable]
        if not any(leading.degrees()[: self.layout.first_parameter]):
            return None
        return self.layout.reduce(self._product(factor.raw, self.raw(1 / self.element(leading))))

    def remainder(self, value: Factor, divisor: Factor, variable: int) -> Product | None:
        """Factors that vanish with ``value`` where ``divisor`` does; None if it always does.

        They are those of the pseudo-remainder in ``variable``, unless there is a shorter way.
        """
        if value is divisor:
            return None
        if (
            value.leader == variable == divisor.leader
            and divisor.shape
            and value.shape == divisor.shape
        ):
            # Distinct irreducible polynomials of one shape meet at most in the origin, where
            # Euclid would end after much swell.
            others = list(divisor.degrees)[1:]
            return self.factors(self.layout.gens[others[0]]) if others else ()
        if value.degrees.get(variable, 0) < divisor.degrees[variable]:
            return (value,)
        key = value, divisor, variable
        if key not in self._remainders:
            raw = self._pseudo_remainder(value, divisor, variable)
            raw = self.layout.reduce(raw) if self.ring.roots and raw else raw
            self._remainders[key] = self.factors(raw) if raw else None
        return self._remainders[key]

    def _pseudo_remainder(self, value: Factor, divisor: Factor, variable: int) -> Raw:
        if divisor.size == 1:
            return value.raw.subs({variable: 0})
        zero, degree = self.layout.zero, divisor.degrees[variable]
        lower = dict(divisor.coefficients(variable))
        initial = lower.pop(degree)
        parts = dict(value.coefficients(variable))
        for k in range(value.degrees[variable], degree - 1, -1):
            if not (top := parts.pop(k, zero)):
                continue
            common = top.gcd(initial)
            top, scale = top / common, initial / common
            if scale.is_constant():
                top = top / scale
            else:
                parts = {j: self._product(part, scale) for j, part in parts.items()}
            for j, part in lower.items():
                slot = j + k - degree
                parts[slot] = parts.get(slot, zero) - self._product(top, part)
        gen = self.layout.gens[variable]
        return sum((part * gen**j for j, part in parts.items()), zero)

    def _product(self, first: Raw, second: Raw) -> Raw:
        pairs = len(first) * len(second)
        if pairs > _MAX_TERMS:
            self.charge(pairs // 50)
            used = sum(map(any, zip(first.degrees(), second.degrees(), strict=True)))
            dense = comb(int(first.total_degree() + second.total_degree()) + used, used)
            if min(pairs // 50, dense) > _MAX_TERMS:
                raise TooLargeError
        product = first * second
        if len(product) > _MAX_TERMS:
            raise TooLargeError
        return product
