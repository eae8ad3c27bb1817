"""Hamiltonians: densities from their gradients, and the equation u_t = J δH/δu."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from cas_core import DiffPoly, Jet, UnsupportedError, combine, euler, linear_relations
from cas_core.operators import OperatorMatrix
from cas_core.operators.laurent import integrate, laurent_monomial, laurent_terms
from cas_core.operators.scalar import split_images
from cas_core.spans import Vector

from ..recursion.invariance import Linearization, Variance
from ..recursion.spaces import Spaces


def gradient(density: DiffPoly, fields: Sequence[str]) -> Vector:
    """δH/δu."""
    return tuple(euler(density, field) for field in fields)


def potential(vector: Vector, system: Linearization) -> DiffPoly:
    """∫₀¹ u · γ[λu] dλ modulo D_x: the density whose gradient is γ, if there is one."""
    ring = vector[0].ring
    paired = ring.sum(ring(u) * value for u, value in zip(system.fields, vector, strict=True))
    parts = []
    for powers, c in laurent_terms(paired, system.x).items():
        if degree := sum(e for g, e in powers if isinstance(g, Jet) and g.field in system.fields):
            parts.append(c * laurent_monomial(paired.ring, powers) / degree)
    return integrate(paired.ring.sum(parts), system.x)[1]


def conserved_gradients(spaces: Spaces, level: Fraction) -> list[Vector]:
    """A basis of the cosymmetries that are gradients of densities of this rank."""
    vectors = spaces.vectors(Variance.COSYMMETRY, level)
    recovered = (gradient(potential(v, spaces.linearization), spaces.fields) for v in vectors)
    errors = [
        [a - b for a, b in zip(*pair, strict=True)] for pair in zip(vectors, recovered, strict=True)
    ]
    solved = linear_relations(errors, split=spaces.scaled.weighted)
    spaces.pivots += solved.pivots
    return [combine(multipliers, vectors) for multipliers in solved.basis]


def highest_density_rank(spaces: Spaces) -> Fraction:
    """Above this rank of H, no entry of J could have the rank of D_x⁻¹ or more."""
    return spaces.time_weight + 2 * max(spaces.weights) + 1


def formal_images(
    pairs: Sequence[tuple[OperatorMatrix, Vector]], system: Linearization
) -> list[list[DiffPoly]]:
    """Each J γ as a vector: its local part, then the coefficient of each D_x⁻¹(monomial)."""
    locals_, tails = [], []
    for matrix, vector in pairs:
        rows = [split_images(zip(row, vector, strict=True)) for row in matrix]
        tail: dict[object, DiffPoly] = {}
        for i, (_, left_over) in enumerate(rows):
            for a, rest in left_over:
                for powers, c in laurent_terms(rest, system.x).items():
                    tail[i, powers] = tail.get((i, powers), 0) + a * c
        locals_.append([image for image, _ in rows])
        tails.append(tail)
    keys, zero = dict.fromkeys(key for tail in tails for key in tail), system.flow[0].ring.zero
    return [
        [*image, *(tail.get(key, zero) for key in keys)]
        for image, tail in zip(locals_, tails, strict=True)
    ]


def padded_flow(system: Linearization, length: int) -> list[DiffPoly]:
    """The right side F, in the form of `formal_images`."""
    return [*system.flow, *[system.flow[0].ring.zero] * (length - len(system.flow))]


def symplectic_hamiltonian(matrix: OperatorMatrix, system: Linearization) -> DiffPoly | None:
    """The density with S u_t = δH/δu, if there is one."""
    try:
        image = matrix(system.flow)
        density = potential(image, system)
    except UnsupportedError:
        return None
    return density if gradient(density, system.fields) == image else None


def find_hamiltonian(matrix: OperatorMatrix, spaces: Spaces) -> DiffPoly | None:
    """A density with u_t = J δH/δu, among those of every rank that the scaling allows."""
    system = spaces.original
    gradients: list[Vector] = []
    for level in spaces.levels(
        spaces.lowest_level(Variance.COSYMMETRY), highest_density_rank(spaces)
    ):
        if new := conserved_gradients(spaces, level):
            gradients += [tuple(map(spaces.restore, vector)) for vector in new]
            images = formal_images([(matrix, vector) for vector in gradients], system)
            for relation in linear_relations([padded_flow(system, len(images[0])), *images]).basis:
                if 0 in relation:
                    multipliers = {j - 1: -c / relation[0] for j, c in relation.items() if j}
                    return (
                        potential(combine(multipliers, gradients), system) if multipliers else None
                    )
    return None
