"""The defining equations of symmetries, cosymmetries and densities of u_t = F, as linear maps."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator
from operator import add
from typing import TypeAlias

from cas_core import DiffPoly, Jet, Prolongation, Ring, frechet_adjoint
from cas_core.divergences import divergence_obstruction
from cas_core.spans import Vector

from ..evolution import Evolution
from .ansatz import DefectOver, LinearMap

Defect: TypeAlias = Callable[[Evolution, Vector], Vector]


def symmetry_defect(system: Evolution, symmetry: Vector) -> Vector:
    """D_t G − F′[G]."""
    along = Prolongation(dict(zip(system.fields, symmetry, strict=True)))
    pairs = zip(symmetry, system.flow.values(), strict=True)
    return tuple(system.time_derivative(component) - along(flow) for component, flow in pairs)


def cosymmetry_defect(system: Evolution, cosymmetry: Vector) -> Vector:
    """D_t γ + F′*[γ]."""
    pairs = list(zip(system.flow.values(), cosymmetry, strict=True))
    defect = []
    for field, component in zip(system.fields, cosymmetry, strict=True):
        adjoint = (frechet_adjoint(flow, other, field) for flow, other in pairs if other)
        defect.append(sum(adjoint, system.time_derivative(component)))
    return tuple(defect)


def density_defect(system: Evolution, density: Vector) -> tuple[DiffPoly, ...]:
    """What keeps D_t ρ from being a divergence."""
    (rho,) = density
    return tuple(divergence_obstruction(system.time_derivative(rho), system.space).values())


def over_any_ring(defect: Defect, system: Evolution) -> DefectOver:
    """A defect in the form that `Ansatz` takes."""

    def over(ring: Ring, jets: Collection[Jet]) -> LinearMap:
        ring.reserve(_reach(system, jets))
        moved = system.with_flow(system.flow, ring)
        return lambda vector: defect(moved, vector)

    return over


def _reach(system: Evolution, jets: Collection[Jet]) -> Iterator[Jet]:
    """The jets in a time derivative of these, and all below. Reserving them spares conversions."""

    def orders(listed: Iterable[Jet]) -> set[tuple[int, ...]]:
        return {tuple(map(jet.order_in, system.space)) for jet in listed}

    steps = orders(jet for value in system.flow.values() for jet in value.jets())
    pending = {tuple(map(add, start, step)) for start in orders(jets) for step in steps}
    found = set()
    while pending:
        found.add(counts := pending.pop())
        lower = ((*counts[:i], k - 1, *counts[i + 1 :]) for i, k in enumerate(counts) if k)
        pending.update(below for below in lower if below not in found)
    for counts in found:
        derivatives = tuple((v, k) for v, k in zip(system.space, counts, strict=True) if k)
        yield from (Jet(field, derivatives) for field in system.fields)
