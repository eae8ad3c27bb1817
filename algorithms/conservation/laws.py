"""Conservation laws as results, each checked as it is made."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import ClassVar

from cas_core import DiffPoly, Jet, VerificationError, euler, integrate_by_parts, total_derivative
from cas_core.divergences import divergence, inverse_divergence
from cas_core.names import latex_name

from ..evolution import Evolution
from ..results import Block, Formula, Label, Record, Search, assumptions
from ..search.ranked import Finding


class ConservationLaw(Record):
    """D_t ``density`` + Σ D_i ``flux[i]`` = 0 on solutions.

    It holds where all ``conditions`` vanish and nothing in ``nonzero`` does. A law found through
    a ``multiplier`` has the left side Σ multiplier[k]·equation[k].
    """

    rank: Fraction
    density: DiffPoly
    flux: Mapping[str, DiffPoly]
    multiplier: tuple[DiffPoly, ...] | None = None
    conditions: tuple[DiffPoly, ...] = ()
    nonzero: tuple[DiffPoly, ...] = ()

    def blocks(self) -> Iterator[Block]:
        yield from assumptions(self.conditions, self.nonzero)
        yield Formula(Label("density", r"\rho"), self.density)
        yield from flux_blocks(self.flux)
        for k, value in enumerate(self.multiplier or (), 1):
            alone = len(self.multiplier or ()) == 1
            yield Formula(
                Label("multiplier", "Q") if alone else Label(f"multiplier[{k}]", f"Q_{{{k}}}"),
                value,
            )


def flux_blocks(flux: Mapping[str, DiffPoly]) -> Iterator[Block]:
    """The components of a flux, as formulas."""
    for variable, value in flux.items():
        label = Label(f"flux[{variable}]", f"J^{{{latex_name(variable)}}}")
        yield Formula(Label("flux", "J") if list(flux) == ["x"] else label, value)


class ConservationLaws(Search[ConservationLaw]):
    """The conservation laws found, by rising rank."""

    key: ClassVar[str] = "laws"
    noun: ClassVar[tuple[str, str]] = ("conservation law", "conservation laws")

    laws: tuple[ConservationLaw, ...]

    def title(self, number: int, item: ConservationLaw) -> str:
        return f"Law {number}, rank {item.rank}"


def law_of(finding: Finding) -> ConservationLaw:
    """The law of a density: with its flux, checked, and in the user's variables."""
    system, (density, *known) = finding.system, finding.vector
    outflow = -system.time_derivative(density)
    flux = dict(zip(system.space, known, strict=False))
    if not flux or divergence(flux) != outflow:
        flux = inverse_divergence(outflow, system.space) or {}
        if not flux or divergence(flux) != outflow:
            raise VerificationError(f"a density of rank {finding.rank} is not conserved")
    if system.auxiliary or "t" in flux:
        current = _in_users_fields(system, density) or {system.time: density, **flux}
        time = "t" if "t" in current else system.time
        density, flux, _ = split_current(current, time, system.reduce)
    return ConservationLaw(
        rank=finding.rank,
        density=density,
        flux=flux,
        conditions=finding.conditions,
        nonzero=finding.nonzero,
    )


def _in_users_fields(system: Evolution, density: DiffPoly) -> dict[str, DiffPoly] | None:
    """A short current without auxiliary fields: the one whose divergence is Σ δρ/δu (u_t − F)."""
    if not system.auxiliary:
        return None
    ring = system.ring
    total = ring.sum(
        euler(density, field) * (ring(Jet.of(field, {system.time: 1})) - flow)
        for field, flow in system.flow.items()
    )
    current = inverse_divergence(system.without_auxiliary(total), ring.variables)
    if current is None:
        raise VerificationError(f"the density {density} has no multiplier")
    return current


def split_current(
    current: Mapping[str, DiffPoly], time: str, reduce: Callable[[DiffPoly], DiffPoly]
) -> tuple[DiffPoly, dict[str, DiffPoly], DiffPoly]:
    """The density and flux of a conserved current, checked with ``reduce``, and their scale.

    A curl (D_x a, −D_t a) moves terms between them. It shortens the density, or, if that leaves
    nothing, gives it the time derivatives of the flux, which is how such a law is usually written.
    """
    density = current[time]
    flux = {name: current[name] for name in density.ring.variables if name != time}
    x = next(iter(flux))
    if all(value.is_polynomial() for value in current.values()):
        integral, shorter = integrate_by_parts(density, x)
        if shorter.order() <= density.order():
            density, flux[x] = shorter, flux[x] + total_derivative(integral, time)
        if not density:
            integral, flux[x] = integrate_by_parts(flux[x], time)
            density = total_derivative(integral, x)
    scale = 1 / density.ring(next(density.terms())[1]) if density else density.ring.one
    density, flux = density * scale, {name: value * scale for name, value in flux.items()}
    if reduce(divergence({time: density, **flux})):
        raise VerificationError(f"the density {density} is not conserved")
    return density, flux, scale
