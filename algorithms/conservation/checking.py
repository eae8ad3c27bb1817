"""Checking a claimed conservation law, and supplying the flux of a claimed density."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from cas_core import (
    DiffPoly,
    LimitError,
    UnsupportedError,
    VerificationError,
    total_derivative,
)
from cas_core.divergences import divergence, divergence_obstruction, inverse_divergence
from cas_core.jets import Generator, Monomial
from cas_core.spans import Vector
from cas_core.variational import partial_euler

from ..claims import components_of, read_formula, verdict
from ..equation import Equation, EquationLike, as_equation
from ..evolution import Evolution, try_evolution_form
from ..reduction import on_solutions
from ..results import Block, Heading, Verification
from ..search.ansatz import Ansatz
from .laws import ConservationLaw, flux_blocks
from .multipliers import multiplier_monomials, pairing
from .periodic import changes_on_average

_CLAIM = "the density is conserved"
_MOST_MULTIPLIER_TERMS = 3000


class DensityCheck(Verification):
    """The verdict on a density. If it is conserved, ``flux`` completes the law."""

    flux: Mapping[str, DiffPoly] | None = None

    def blocks(self) -> Iterator[Block]:
        yield from super().blocks()
        if self.flux:
            yield Heading("Flux")
            yield from flux_blocks(self.flux)


def verify_density(equation: EquationLike, density: Any, flux: Any = None) -> DensityCheck:
    """Whether D_t ρ + Σ D_i J_i = 0 on solutions, for the given flux J or for some flux.

    Without a flux, the residual is what keeps D_t ρ from being a divergence. A density that is
    itself a divergence is ``trivial``.

    >>> verify_density("u_t + 6 u u_x + u_3x = 0", "u^2").flux["x"]
    2*u*u_xx - u_x^2 + 4*u^3
    >>> verify_density("u_t + 6 u u_x + u_3x = 0", "2 u^3 + u_x^2").residual
    -12*u_x^3
    """
    equation = as_equation(equation)
    if isinstance(density, ConservationLaw):
        density, flux = density.density, density.flux if flux is None else flux
    system, reduce = try_evolution_form(equation), on_solutions(equation)
    time = "t" if "t" in equation.variables else system.time if system else None
    space = [variable for variable in equation.variables if variable != time]
    if time is None or not space:
        raise UnsupportedError("a conservation law needs the time t and a space variable")
    density = read_formula(equation, density, varied=True)
    rate = total_derivative(density, time)
    if flux is not None:
        flux = components_of(equation, flux, space)
        residual = reduce(rate + divergence(flux))
    elif system and system.time == time:
        flux, residual = _evolution_flux(system, density)
    else:
        flux, residual = _multiplier_flux(equation, density, space)
    if not residual and reduce(rate + divergence(flux)):
        raise VerificationError(f"the flux found for {density} is wrong")
    trivial = not any(partial_euler(reduce(density), space).values())
    return DensityCheck(
        **verdict(equation, _CLAIM, {"residual": residual}, trivial),
        flux=None if residual else flux,
    )


def _residual(value: DiffPoly, space: list[str]) -> DiffPoly:
    return next(filter(None, divergence_obstruction(value, space).values()))


def _evolution_flux(system: Evolution, density: DiffPoly) -> tuple[dict[str, DiffPoly], DiffPoly]:
    rate = system.time_derivative(density)
    flux = inverse_divergence(-rate, system.space)
    if flux is None:
        return {}, system.without_auxiliary(_residual(rate, list(system.space)))
    return {name: system.without_auxiliary(v) for name, v in flux.items()}, density.ring.zero


def _multiplier_flux(
    equation: Equation, density: DiffPoly, space: list[str]
) -> tuple[dict[str, DiffPoly], DiffPoly]:
    """Look for Q with D_t ρ − Σ Q_k Δ_k a divergence in space, unless ρ is refuted at once."""
    rate = total_derivative(density, "t")
    if changes_on_average(equation, density):
        return {}, _residual(rate, space)
    degree = max(_degree(density, density.jets()) - 1, 0)
    widest = degree + max(_degree(e, e.jets()) for e in equation.expressions)
    explicit, order = _degree(density, equation.variables), max(2, density.order())
    deepest = max(2 * density.order(), *(e.order() for e in equation.expressions))
    # A multiplier can be an integral of δρ/δu, which the equation makes local or explicit.
    bounds = [(order, degree, explicit), (order, degree, explicit + 2)]
    bounds += [(k, d, explicit) for d in range(degree, widest) for k in range(order, deepest + 1)]
    for bound in dict.fromkeys(bounds):
        with suppress(LimitError):
            monomials = multiplier_monomials(equation, *bound, _MOST_MULTIPLIER_TERMS)
            if flux := _flux_by(monomials, equation, rate, space):
                return flux, rate.ring.zero
    raise UnsupportedError(
        "undecided: no local flux was found for this density, and nothing refutes it; "
        "give the flux with --flux for an exact verdict"
    )


def _degree(value: DiffPoly, generators: Sequence[Generator]) -> int:
    return max((sum(k for g, k in m if g in generators) for m, _ in value.terms()), default=0)


def _flux_by(
    monomials: Sequence[Monomial], equation: Equation, rate: DiffPoly, space: list[str]
) -> dict[str, DiffPoly] | None:
    """The flux, if a multiplier in these monomials gives one. D_t ρ is the last unknown's term."""

    def difference(vector: Vector) -> DiffPoly:
        return vector[-1] * rate - pairing(vector[:-1], equation.expressions)

    ansatz = Ansatz(
        rate.ring,
        [*[monomials] * len(equation.expressions), [()]],
        lambda *_: lambda vector: partial_euler(difference(vector), space).values(),
    )
    for vector in ansatz.solve().vectors:
        if vector[-1]:
            return inverse_divergence(-difference(vector) / vector[-1], space)
    return None
