"""The defining equation of an operator that the flow u_t = F preserves."""

from __future__ import annotations

from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from cas_core import VerificationError
from cas_core.operators import OperatorMatrix, frechet_operator
from cas_core.spans import Vector

from ..evolution import Evolution
from ..search.defects import cosymmetry_defect, symmetry_defect


class Variance(IntEnum):
    """What a vector is. The value is the sign with which a field's weight enters its rank."""

    SYMMETRY = 1
    COSYMMETRY = -1

    @property
    def dual(self) -> Variance:
        return Variance(-self)


class Kind(NamedTuple):
    """What an operator acts on, and what it gives."""

    source: Variance
    target: Variance


RECURSION = Kind(Variance.SYMMETRY, Variance.SYMMETRY)
HAMILTONIAN = Kind(Variance.COSYMMETRY, Variance.SYMMETRY)
SYMPLECTIC = Kind(Variance.SYMMETRY, Variance.COSYMMETRY)


class Linearization:
    """The equations D_t G = F′ G of symmetries and D_t γ = −F′* γ of cosymmetries."""

    def __init__(self, evolution: Evolution) -> None:
        self.evolution, self.fields, self.x = evolution, evolution.fields, evolution.x
        self.flow = tuple(evolution.flow.values())

    @cached_property
    def _frechet(self) -> OperatorMatrix:
        return frechet_operator(self.flow, self.fields, self.x)

    @cached_property
    def _negated_adjoint(self) -> OperatorMatrix:
        return -self._frechet.adjoint()

    def _generator(self, variance: Variance) -> OperatorMatrix:
        return self._frechet if variance is Variance.SYMMETRY else self._negated_adjoint

    def defect(self, operator: OperatorMatrix, kind: Kind) -> OperatorMatrix:
        """X_t + X A − B X, where D_t = A on the source and D_t = B on the target of X."""
        change = operator.time_derivative(self.evolution.time_derivative)
        return (
            change
            + operator * self._generator(kind.source)
            - self._generator(kind.target) * operator
        )

    def residual(self, vector: Vector, variance: Variance) -> Vector:
        """What is left of the equation of a symmetry or cosymmetry."""
        defect = symmetry_defect if variance is Variance.SYMMETRY else cosymmetry_defect
        return defect(self.evolution, vector)

    def require_invariant(self, operator: OperatorMatrix, kind: Kind) -> None:
        """Check a computed operator."""
        if self.defect(operator, kind):
            raise VerificationError(f"the flow does not preserve the operator {operator}")
