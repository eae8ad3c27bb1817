"""Hirota's expansion in powers of the exponentials, order by order.

It runs on the bilinear form where there is one. Otherwise it runs on the homogeneous equation,
which is the simplified method of Hereman and Göktaş.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from cas_core import DiffPoly, Ring, UnsupportedError, substitute_fields
from cas_core.solver import solve

from ..bilinear.search import bilinear_system, confirm, confirm_homogeneous, expanded
from ..bilinear.substitutions import Substitution, tau_degree
from ..families import names_in
from ..progress import announce
from .limits import require_affordable
from .residuals import Residual, expansion, hirota_conditions
from .tau_functions import Mode, TauFunctions


@dataclass(frozen=True)
class Obstruction:
    """The ``residuals`` that no choice of coefficients removes, all on one number of solitons.

    For a single soliton, ``mode`` is the attempt that left them.
    """

    substitution: Substitution
    residuals: Sequence[Residual]
    mode: Mode | None = None

    @property
    def solitons(self) -> int:
        """The number of solitons at which the expansion fails."""
        return sum(map(bool, self.residuals[0].powers))


@dataclass
class SingleSolitons:
    """The ``modes`` that solve the equation, and the ``obstructions`` to the other attempts."""

    modes: list[Mode] = field(default_factory=list)
    obstructions: list[Obstruction] = field(default_factory=list)
    assumed: list[DiffPoly] = field(default_factory=list)


class Perturbation:
    """The expansion for one substitution. The ``wave_numbers`` are the names that stay symbols."""

    def __init__(self, substitution: Substitution, wave_numbers: Collection[str]) -> None:
        self.substitution, self.wave_numbers = substitution, frozenset(wave_numbers)
        self.ring = substitution.ring.extend(parameters=wave_numbers)
        self.bilinear = bilinear_system(substitution)
        if self.bilinear is None:
            confirm_homogeneous(substitution)
            self.equations = substitution.homogeneous
        else:
            self.equations = tuple(expanded(equation, substitution) for equation in self.bilinear)
            own = (substitution.ring(e) for e in substitution.equation.expressions)
            claims = [substitute_fields(expression, substitution.images) for expression in own]
            premises = [substitution.in_logarithms(equation) for equation in self.equations]
            confirm(premises, substitution.taus, claims)

    def sums(self, modes: Sequence[Mode]) -> TauFunctions:
        """The tau functions of these modes, as yet without interactions."""
        return TauFunctions(self.substitution.denominators, self.substitution.numerators, modes)

    def single_solitons(self, wave: Mapping[str, DiffPoly], time: str) -> SingleSolitons:
        """The dispersion laws and amplitudes for a wave vector of symbols."""
        found = SingleSolitons()
        taus = self.substitution.taus
        frequency, *names = self.ring.fresh_names("unknown", 2 * len(taus) + 1)
        constants = next(iter(wave.values())).ring.extend(parameters=[frequency, *names])
        rates = {**{v: constants(k) for v, k in wave.items()}, time: -constants(frequency)}
        slots = [(tau, 1) for tau in taus] + [(tau, 2) for tau in self.substitution.denominators]
        unknown = dict(zip(slots, map(constants, names), strict=False))
        for normalised in self._normalisations(unknown):
            mode = Mode(rates, unknown | normalised)
            free = [str(value) for slot, value in unknown.items() if slot not in normalised]
            first_order = self._expansion_of(mode, 1)
            laws = solve([residual.value for residual in first_order], [*free, frequency])
            found.assumed += laws.nonzero
            for law in laws.branches:
                if frequency in law.values:
                    left = [name for name in free if name in law.free]
                    self._complete(mode.substitute(law.values), left, found)
        return found

    def _normalisations(
        self, unknown: Mapping[tuple[str, int], DiffPoly]
    ) -> Iterator[dict[tuple[str, int], DiffPoly]]:
        """The ways to use the phase: the first tau function with a linear term gets it as E."""
        poles, numerators = self.substitution.denominators, self.substitution.numerators
        zero = unknown[poles[0], 1].ring.zero
        if len(poles) == 2:
            yield {(poles[0], 1): unknown[poles[1], 1] + 1}
            return
        order = (*numerators, *poles)
        for i, tau in enumerate(order):
            yield {(earlier, 1): zero for earlier in order[:i]} | {(tau, 1): zero + 1}

    def _expansion_of(self, mode: Mode, order: int | None = None) -> Iterator[Residual]:
        return expansion(
            self.equations,
            self.sums([mode]),
            [0],
            (),
            highest=order,
            wanted=lambda powers: order is None or powers == (order,),
        )

    def _complete(self, mode: Mode, unknowns: list[str], found: SingleSolitons) -> None:
        """Let the expansion of one mode end at the first power, or else at the second."""
        poles = self.substitution.denominators
        linear = {slot: value for slot, value in mode.amplitudes.items() if slot[1] == 1}
        quotients = any(linear[tau, 1] for tau in self.substitution.numerators)
        attempts = [replace(mode, amplitudes=linear)] * (not quotients) + [mode] * (len(poles) == 1)
        for attempt in attempts:
            values, left = settle(self._expansion_of(attempt), unknowns)
            attempt = attempt.substitute(values)
            if not all(attempt.amplitudes[tau, attempt.degree] for tau in poles):
                continue
            if attempt.degree == 2 and not quotients and attempt.amplitudes[poles[0], 2] * 4 == 1:
                continue  # The square of 1 + E/2, which belongs to another substitution.
            if not left:
                found.modes.append(_balanced(attempt, poles))
                return
            found.obstructions.append(Obstruction(self.substitution, left, attempt))

    def collide(self, modes: Sequence[Mode]) -> TauFunctions | Obstruction:
        """The checked tau functions of all the modes together."""
        taus, count = self.sums(modes), len(modes)
        for last in range(count):
            for size in range(1, last + 1 if taus.degree > 1 else 2):
                for others in combinations(range(last), size):
                    if left := self._interact(taus, (*others, last)):
                        return Obstruction(self.substitution, left)
            # What is not integrable fails by the third soliton, so it is told so for any number.
            if last < 3 or last == count - 1:
                announce(f"checking {last + 1} solitons")
                if left := self._check(taus, last + 1):
                    return Obstruction(self.substitution, left)
            if last == 2 < count - 1:
                degree = max(map(tau_degree, self.equations))
                require_affordable(taus, degree, self.wave_numbers, self._has_conditions(taus))
        return taus

    def _interact(self, taus: TauFunctions, group: tuple[int, ...]) -> list[Residual]:
        """Add the coefficients that these modes bring, and return what is left on the way."""
        keys = taus.new_interactions(group)
        names = self.ring.fresh_names("unknown", len(keys))
        ring = taus.modes[0].constants()[0].ring.extend(parameters=names)
        taus.interactions.update(zip(keys, map(ring, names), strict=True))
        highest = 1 if len(group) > 2 else None
        residuals = expansion(
            self.equations,
            taus,
            group,
            self.wave_numbers if taus.degree > 1 else (),
            highest=highest,
            wanted=lambda powers: all(0 < powers[i] <= (highest or powers[i]) for i in group),
        )
        values, left = settle(residuals, names, to_the_end=False)
        taus.interactions.update((key, values[name]) for key, name in zip(keys, names, strict=True))
        return left

    def _has_conditions(self, taus: TauFunctions) -> bool:
        return self.bilinear is not None and taus.degree == 1 and not taus.numerators

    def _check(self, taus: TauFunctions, count: int) -> list[Residual]:
        """The first failure among the first ``count`` modes."""
        if self.bilinear is not None and self._has_conditions(taus):
            residuals = hirota_conditions(self.bilinear, taus, count, self.wave_numbers)
        else:
            residuals = expansion(self.equations, taus, range(count), self.wave_numbers)
        first = next(residuals, None)
        return [first] if first else []


def settle(
    residuals: Iterable[Residual], unknowns: Sequence[str], *, to_the_end: bool = True
) -> tuple[dict[str, DiffPoly], list[Residual]]:
    """Let each residual in turn fix an unknown in which it is linear; the others are left.

    An unknown that nothing fixes is 0. Unless ``to_the_end``, it stops once all are fixed.
    """
    values: dict[str, DiffPoly] = {}
    left = []
    for powers, residual in residuals:
        residual = residual.substitute(values)
        present = [name for name in unknowns if name in names_in(residual)]
        linear = [
            name
            for name in present
            if residual.degree(name) == 1 and names_in(residual.partial(name)).isdisjoint(unknowns)
        ]
        if linear:
            step = {linear[0]: -residual.substitute({linear[0]: 0}) / residual.partial(linear[0])}
            values = {name: value.substitute(step) for name, value in values.items()} | step
        elif present:
            raise UnsupportedError("the expansion in exponentials is not linear in its next term")
        elif residual:
            left.append(Residual(powers, residual))
        if not to_the_end and (left or len(values) == len(unknowns)):
            break
    zeros = {name: Ring().zero for name in unknowns if name not in values}
    return {name: value.substitute(zeros) for name, value in values.items()} | zeros, left


def _balanced(mode: Mode, poles: Sequence[str]) -> Mode:
    """Two poles get amplitudes 1 ± B, or ±1 where they are opposite."""
    if len(poles) == 1:
        return mode
    first, second = (mode.amplitudes[tau, 1] for tau in poles)
    unit = (first + second) / 2 or first
    return replace(mode, amplitudes={slot: a / unit for slot, a in mode.amplitudes.items()})
