"""Checking a claimed conservation law, and supplying the flux of a claimed density."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from cas_core import (
    DiffPoly,
    Jet,
    UnsupportedError,
    VerificationError,
    linear_relations,
    total_derivative,
)
from cas_core.divergences import divergence, divergence_obstruction, inverse_divergence
from cas_core.variational import partial_euler

from ..claims import components_of, read_formula, verdict
from ..equation import Equation, EquationLike, as_equation
from ..evolution import Evolution, try_evolution_form
from ..reduction import on_solutions
from ..results import Block, Heading, Verification
from .laws import ConservationLaw, flux_blocks
from .multipliers import multiplier_monomials

_CLAIM = "the density is conserved"
_MOST_MULTIPLIER_TERMS = 20_000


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
    notes: list[str] = []
    rate = total_derivative(density, time)
    if flux is not None:
        flux = components_of(equation, flux, space)
        residual = reduce(rate + divergence(flux))
    elif system and system.time == time:
        flux, residual = _evolution_flux(system, density)
    else:
        flux, residual = _multiplier_flux(equation, density, space, notes)
    if not residual and reduce(rate + divergence(flux)):
        raise VerificationError(f"the flux found for {density} is wrong")
    trivial = not any(partial_euler(reduce(density), space).values())
    return DensityCheck(
        **verdict(equation, _CLAIM, {"residual": residual}, trivial),
        flux=None if residual else flux,
        notes=tuple(notes),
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
    equation: Equation, density: DiffPoly, space: list[str], notes: list[str]
) -> tuple[dict[str, DiffPoly], DiffPoly]:
    """Look for Q with D_t ρ − Σ Q_k Δ_k a divergence in space."""
    rate = total_derivative(density, "t")
    sizes = [
        (
            sum(k for g, k in m if isinstance(g, Jet)),
            sum(k for g, k in m if g in equation.variables),
        )
        for m, _ in density.terms()
    ]
    degree = max((size for size, _ in sizes), default=1) - 1
    # A multiplier can be an integral of δρ/δu in space, once for each order of the equation.
    explicit = max((size for _, size in sizes), default=0)
    explicit += 2 if try_evolution_form(equation) else 0
    order = max(2, 2 * density.order())
    monomials = multiplier_monomials(
        equation, order, max(degree, 0), explicit, _MOST_MULTIPLIER_TERMS
    )
    ring = rate.ring
    terms = [rate, *(ring.monomial(m) * e for e in equation.expressions for m in monomials)]
    obstructions = [partial_euler(term, space) for term in terms]
    keys = list(dict.fromkeys(key for found in obstructions for key in found))
    vectors = [[found.get(key, ring.zero) for key in keys] for found in obstructions]
    for relation in linear_relations(vectors).basis:
        if 0 in relation:
            total = ring.sum(terms[j] * c for j, c in relation.items()) / relation[0]
            return inverse_divergence(-total, space) or {}, ring.zero
    notes.append(
        f"No multiplier of order up to {order}, degree up to {degree}, and degree up to {explicit} "
        "in the variables gives this density. Give the flux for a verdict without such bounds."
    )
    return {}, _residual(rate, space)
