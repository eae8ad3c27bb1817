"""Tau functions as finite sums of exponentials.

With E_i = exp(θ_i), a tau function is Σ c(m) E^m over the indices m with 0 ≤ m_i ≤ d. Far behind
soliton i, the coefficient of E_i^d must be a solution of the same kind, with shifted phases:

    c(m) = c(d e_i) · Π_j shift(i, j)^m_j · c(m without i)        where m_i = d.

For d = 1 the shifts are Hirota's interaction coefficients, and nothing else is unknown. For d = 2
there remains one *core* coefficient for each set of solitons that all occur to the first power.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, NamedTuple

from cas_core import DiffPoly

Index = tuple[int, ...]


@dataclass(frozen=True)
class Mode:
    """One exponential exp(Σ rates[v] v), and its coefficient ``amplitudes[tau, power]`` alone.

    Modes of the same ``kind`` differ only in the names of their wave numbers.
    """

    rates: Mapping[str, DiffPoly]
    amplitudes: Mapping[tuple[str, int], DiffPoly]
    kind: Hashable = None

    @property
    def degree(self) -> int:
        """The highest power d of the exponential."""
        return max(power for _, power in self.amplitudes)

    def constants(self) -> list[DiffPoly]:
        """The rates and the amplitudes."""
        return [*self.rates.values(), *self.amplitudes.values()]

    def substitute(self, values: Mapping[str, DiffPoly]) -> Mode:
        """The mode at other wave numbers."""
        return replace(
            self,
            rates={v: rate.substitute(values) for v, rate in self.rates.items()},
            amplitudes={key: a.substitute(values) for key, a in self.amplitudes.items()},
        )


class Interaction(NamedTuple):
    """A shift between two ``modes`` or, if it names a ``tau`` function, a core coefficient."""

    modes: tuple[int, ...]
    tau: str | None = None


@dataclass
class TauFunctions:
    """The sums for ``denominators``, which start with 1, and ``numerators``, which do not."""

    denominators: tuple[str, ...]
    numerators: tuple[str, ...]
    modes: Sequence[Mode]
    interactions: dict[Interaction, DiffPoly] = field(default_factory=dict)

    @property
    def names(self) -> tuple[str, ...]:
        """Denominators, then numerators."""
        return self.denominators + self.numerators

    @property
    def degree(self) -> int:
        """The highest power of one exponential."""
        return self.modes[0].degree

    @property
    def is_linear(self) -> bool:
        """Whether the modes so far simply add up, as the fronts of Burgers' equation do."""
        return self.degree == 1 and bool(self.interactions) and not any(self.interactions.values())

    def new_interactions(self, group: tuple[int, ...]) -> list[Interaction]:
        """The coefficients that first appear when exactly these modes meet."""
        if self.degree == 1:
            return [Interaction(group)]
        shifts = [Interaction(group), Interaction(group[::-1])] if len(group) == 2 else []
        return [Interaction(group, tau) for tau in self.names] + shifts

    def indices(self, group: Sequence[int], highest: int | None = None) -> list[Index]:
        """The indices on these modes, up to a ``highest`` power, but for those known to vanish."""
        found: list[Index] = [(0,) * len(self.modes)]
        for i in group:
            apart = [j for j in range(i) if self.interactions.get(Interaction((j, i))) == 0]
            found += [
                (*m[:i], power, *m[i + 1 :])
                for power in range(1, (highest or self.degree) + 1)
                for m in found
                if self.degree > 1 or not any(m[j] for j in apart)
            ]
        return found

    def coefficients(
        self,
        tau: str,
        indices: Sequence[Index],
        amplitude: Callable[[DiffPoly], Any],
        interaction: Callable[[Interaction], Any],
    ) -> dict[Index, Any]:
        """c(m) for each index, as products of whatever the two functions make of the factors."""
        degree, pole = self.degree, tau if tau in self.denominators else self.denominators[0]
        top = cache(lambda i: amplitude(self.modes[i].amplitudes[pole, degree]))
        found: dict[Index, Any] = {}
        for m in indices:
            present = tuple(i for i, power in enumerate(m) if power)
            if degree in m:
                i = m.index(degree)
                value = top(i) * found[(*m[:i], 0, *m[i + 1 :])]
                for j in present:
                    for _ in range(m[j] if j != i else 0):
                        value = value * interaction(Interaction((i, j)))
            elif len(present) > 1:
                value = interaction(Interaction(present, tau))
            elif present:
                value = amplitude(self.modes[present[0]].amplitudes[tau, 1])
            else:
                value = int(tau == pole)
            found[m] = value
        return found

    def constants(self, group: Sequence[int]) -> Iterator[DiffPoly]:
        """Everything that the sums on these modes are made of: interactions first."""
        for key in sorted(self.interactions, key=lambda key: (-len(key.modes), sorted(key.modes))):
            if set(key.modes) <= set(group):
                yield self.interactions[key]
        for i in group:
            yield from self.modes[i].constants()
