"""One soliton: its dispersion law, and the power at which its expansion ends."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from math import prod

from cas_core import DiffPoly, UnsupportedError, nonzero_factors
from cas_core.solver import solve

from ..families import names_in
from .perturbation import Obstruction, Perturbation, settle
from .residuals import Residual, expansion
from .tau_functions import Mode

Vector = Mapping[str, DiffPoly]


class SingleSolitons:
    """The ``modes`` with an arbitrary ``wave`` vector, and the ``obstructions`` to other attempts.

    Both hold where nothing in ``assumed`` vanishes. ``plane_waves`` are the modes that live in
    one numerator and leave the denominator at 1. ``refusals`` tell of attempts left unfinished.
    """

    def __init__(self, perturbation: Perturbation, wave: Vector, time: str) -> None:
        self.perturbation, self.time = perturbation, time
        substitution = self.substitution = perturbation.substitution
        self.poles, self.numerators = substitution.denominators, substitution.numerators
        slots = [(tau, 1) for tau in substitution.taus] + [(self.poles[0], 2)]
        self.frequency, *names = perturbation.ring.fresh_names("unknown", len(slots) + 1)
        self.ring = next(iter(wave.values())).ring.extend(parameters=[self.frequency, *names])
        self.unknown = dict(zip(slots, map(self.ring, names), strict=True))
        self.modes: list[Mode] = []
        self.plane_waves: list[Mode] = []
        self.obstructions: list[Obstruction] = []
        self.refusals: list[UnsupportedError] = []
        self.assumed: list[DiffPoly] = []
        self.undecided = False
        travelling = []
        for mode, free in self._attempts(wave):
            first_order = [residual.value for residual in self._expansion(mode, 1)]
            laws = solve(first_order, [*free, self.frequency])
            self.assumed += laws.nonzero
            self.undecided |= bool(laws.undecided)
            # Without a frequency any profile would do, and nothing travels.
            for law in (law for law in laws.branches if law.values.get(self.frequency)):
                left = [name for name in free if name in law.free]
                exceptions = _exceptions(laws.nonzero, law.values[self.frequency], wave)
                travelling.append((mode.substitute(law.values), left, exceptions))
        # Nor does it in a frame that moves, beside waves that disperse.
        dispersive = [item for item in travelling if not _drifts(item[0].rates[time], wave)]
        for item in dispersive or travelling:
            try:
                self._complete(*item)
            except UnsupportedError as error:
                self.refusals.append(error)

    def _attempts(self, wave: Vector) -> Iterator[tuple[Mode, list[str]]]:
        """Modes with unknown amplitudes, of which the phase is used to fix one."""
        rates = {**wave, self.time: -self.ring(self.frequency)}
        for fixed in self._normalisations():
            free = [str(value) for slot, value in self.unknown.items() if slot not in fixed]
            yield Mode(rates, self.unknown | fixed), free

    def _normalisations(self) -> Iterator[dict[tuple[str, int], DiffPoly]]:
        if len(self.poles) == 2:
            yield {(self.poles[0], 1): self.unknown[self.poles[1], 1] + 1}
            return
        order = self.numerators + (self.poles if self.substitution.poles[0].operators else ())
        for i, tau in enumerate(order):
            zeros = {(earlier, 1): self.ring.zero for earlier in order[:i]}
            yield zeros | {(tau, 1): self.ring.one}

    def _expansion(self, mode: Mode, order: int | None = None) -> Iterator[Residual]:
        return expansion(
            self.perturbation.equations,
            self.perturbation.sums([mode]),
            [0],
            (),
            highest=order,
            wanted=lambda powers: order is None or powers == (order,),
        )

    def _has_quotients(self, mode: Mode) -> bool:
        return any(mode.amplitudes[tau, 1] for tau in self.numerators)

    def _complete(self, mode: Mode, unknowns: list[str], exceptions: DiffPoly) -> None:
        """Let the expansion end at the first power, or else at the second."""
        attempts = [_linear(mode)] * (not self._has_quotients(mode))
        for attempt in attempts + [mode] * (len(self.poles) == 1):
            values, left = settle(self._expansion(attempt), unknowns)
            attempt = attempt.substitute(values)
            tops = [attempt.amplitudes[tau, attempt.degree] for tau in self.poles]
            # The square of 1 + E/2 belongs to another substitution.
            is_square = (
                attempt.degree == 2 and not self._has_quotients(attempt) and 4 * tops[0] == 1
            )
            if not (left or any(tops)) and self._has_quotients(attempt):
                self.plane_waves.append(_linear(attempt))
            elif all(tops) and not is_square:
                if not left:
                    self.modes.append(self._balanced(attempt))
                    return
                self.obstructions.append(
                    Obstruction([Residual(powers, exceptions * value) for powers, value in left])
                )

    def isolated(self, wave: Vector, unknown: str | None) -> list[Mode]:
        """The modes of degree 1 at this wave vector, or at special values of an unknown in it."""
        found = []
        for attempt, free in self._attempts(wave):
            if self._has_quotients(mode := _linear(attempt)):
                continue
            names = [*free[:-1], self.frequency, *([unknown] if unknown else [])]
            nonzero = [*(mode.amplitudes[tau, 1] for tau in self.poles), next(iter(wave.values()))]
            equations = [residual.value for residual in self._expansion(mode)]
            points = solve(equations, names, nonzero=nonzero)
            self.assumed += points.nonzero
            self.undecided |= bool(points.undecided)
            found += [
                self._balanced(mode.substitute(p.values)) for p in points.branches if not p.free
            ]
        return found

    def _balanced(self, mode: Mode) -> Mode:
        """Two poles get the amplitudes 1 ± B, or ±1 where they are opposite."""
        if len(self.poles) == 1:
            return mode
        first, second = (mode.amplitudes[tau, 1] for tau in self.poles)
        unit = (first + second) / 2 or first
        return replace(mode, amplitudes={slot: a / unit for slot, a in mode.amplitudes.items()})


def _linear(mode: Mode) -> Mode:
    return replace(
        mode, amplitudes={slot: a for slot, a in mode.amplitudes.items() if slot[1] == 1}
    )


def _drifts(rate: DiffPoly, wave: Vector) -> bool:
    """Whether the frequency is linear in the wave vector, so that all wave numbers keep pace."""
    names = {name for k in wave.values() for name in k.generators()} & {*rate.generators()}
    slopes = {name: rate.partial(name) for name in names}
    is_linear = all(names.isdisjoint(slope.generators()) for slope in slopes.values())
    return is_linear and rate == sum(rate.ring(name) * slope for name, slope in slopes.items())


def _exceptions(assumed: Iterable[DiffPoly], frequency: DiffPoly, wave: Vector) -> DiffPoly:
    """What vanishes at the wave numbers for which the first order leaves the frequency open."""
    names, poles = set(map(str, wave.values())), nonzero_factors([frequency.denominator])
    factors = [v for v in assumed if len(v) > 1 and v not in poles and names & names_in(v)]
    return prod(factors, start=frequency.ring.one)
