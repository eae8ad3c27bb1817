"""Seeded points at which a formula is meaningful, and near which its waves are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice
from math import isfinite, log10
from random import Random
from typing import Any

from flint import fmpq

from ..ring import natural_key
from .balls import evaluate, precision
from .steps import JACOBI, Step, needed

Point = dict[str, fmpq]

_SIGN_PATTERNS = 32
_TRIES = 24


def sign_patterns(names: Sequence[str]) -> Iterator[tuple[str, ...]]:
    """Choices of the names to make negative, fewest first.

    >>> list(sign_patterns("ab"))
    [(), ('a',), ('b',), ('a', 'b')]
    """
    choices = (c for count in range(len(names) + 1) for c in combinations(names, count))
    return islice(choices, _SIGN_PATTERNS)


class Sampler:
    """Draws real points at which no radicand, and no argument of a logarithm, is negative.

    Constants are positive as far as that allows, and a Jacobi parameter lies between 0 and 1.
    If there is no such point, as few arguments as possible are negative.

    >>> import symengine
    >>> from .steps import Steps
    >>> sampler = Sampler([Steps().read(symengine.sqrt(-symengine.Symbol("b")))], [])
    >>> sampler.negative, sampler.is_real
    (('b',), True)
    """

    def __init__(self, results: Sequence[Step], variables: Sequence[str]) -> None:
        steps, self._random = needed(results), Random(0)
        self.variables = tuple(variables)
        names = {name for step in results for name in step.names} - {*variables}
        self.constants = sorted(names, key=natural_key)
        self._radicands = [step.operands[0] for step in steps if step.kind == "log"]
        self._radicand_steps = needed(self._radicands)
        self._moduli = {n for step in steps if step.kind in JACOBI for n in step.operands[1].names}
        functions = (step for step in steps if step.kind in ("exp", "sinh", "cosh", *JACOBI))
        self._phases = [s.operands[0] for s in functions if s.names.intersection(variables)]
        # A formula may change its branch where a sum under a root changes sign.
        sums = (step for step in self._radicand_steps if step.kind == "sum")
        self._phases += [step for step in sums if step.names.intersection(variables)]
        self.negative: tuple[str, ...] = ()
        self._allowed = self._choose_signs()

    @property
    def is_real(self) -> bool:
        """Whether the points avoid all negative radicands."""
        return self._allowed == 0

    @property
    def under_radicals(self) -> list[str]:
        """The constants on which the branch of a root or of a logarithm may depend."""
        return [name for name in self.constants if any(name in r.names for r in self._radicands)]

    @property
    def has_branch_points(self) -> bool:
        """Whether a root or a logarithm depends on the variables."""
        return any(radicand.names.intersection(self.variables) for radicand in self._radicands)

    def _choose_signs(self) -> int:
        best = len(self._radicands) + 1, self.negative
        for negative in sign_patterns(self.under_radicals):
            self.negative = negative
            for attempt in range(_TRIES):
                count = self._negatives(self._moved(self._constants(2, attempt), 2))
                best = min(best, (count, self.negative), key=lambda pair: pair[0])
                if not count:
                    return 0
        count, self.negative = best
        return count

    def point(self, digits: int, constants: Mapping[str, fmpq] | None = None) -> Point:
        """A point with about this many decimals. It keeps the values in ``constants``."""
        for attempt in range(20 * _TRIES):
            point = self._moved(constants or self._constants(digits, attempt % _TRIES), digits)
            if self._negatives(point) <= self._allowed:
                break
        return point

    def _constants(self, digits: int, attempt: int) -> Point:
        spread, point = 0.25 + attempt / 12, {}
        for name in self.constants:
            size = 10 ** self._random.uniform(-spread, spread)
            if name in self._moduli and attempt < _TRIES // 2:
                size = self._random.uniform(0.2, 0.9)
            point[name] = self._decimal(-size if name in self.negative else size, digits, size)
        return point

    def _decimal(self, value: float, digits: int, scale: float = 1) -> fmpq:
        unit = 10 ** max(0, digits - int(log10(scale)))
        return fmpq(round(fmpq(*value.as_integer_ratio()) * unit), unit)

    def _moved(self, constants: Mapping[str, fmpq], digits: int) -> Point:
        """Values for the variables too, mostly where one of the phases is small."""
        uniform = self._random.uniform
        point = {**constants, **{v: self._decimal(uniform(-2, 2), digits) for v in self.variables}}
        if not self._phases or uniform(0, 1) < 0.1:
            return point
        phase = self._random.choice(self._phases)
        name = next(name for name in self.variables if name in phase.names)
        with precision(128):
            here, there = (
                evaluate(needed([phase]), {**point, name: point[name] + step})[phase].real
                for step in (0, 1)
            )
            slope = float(there - here)
        if isfinite(slope) and 1e-30 < abs(slope) < 1e30 and abs(float(here)) < 1e30:
            shift = (uniform(-3, 3) - float(here)) / slope
            point[name] += self._decimal(shift, digits, min(1, 1 / abs(slope)))
        return point

    def _negatives(self, point: Point) -> int:
        with precision(128):
            values = evaluate(self._radicand_steps, point)
            return sum(_is_negative(values[radicand]) for radicand in self._radicands)


def _is_negative(value: Any) -> bool:
    return bool(value.imag.contains(0) and value.real < 0)
