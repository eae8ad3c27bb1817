"""The defining equation of an operator that the flow u_t = F preserves."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple, TypeAlias

from cas_core import DiffPoly, VerificationError
from cas_core.operators import OperatorMatrix, frechet_operator

from ..evolution import Evolution

Vector: TypeAlias = tuple[DiffPoly, ...]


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

    def __init__(
        self, flow: Mapping[str, DiffPoly], x: str, time_derivative: Callable[[DiffPoly], DiffPoly]
    ) -> None:
        self.fields, self.flow, self.x = tuple(flow), tuple(flow.values()), x
        self.time_derivative = time_derivative
        self._frechet = frechet_operator(self.flow, self.fields, x)

    @staticmethod
    def of(evolution: Evolution) -> Linearization:
        flow = {field: evolution.flow[field] for field in evolution.fields}
        return Linearization(flow, evolution.x, evolution.time_derivative)

    def _generator(self, variance: Variance) -> OperatorMatrix:
        return self._frechet if variance is Variance.SYMMETRY else -self._frechet.adjoint()

    def defect(self, operator: OperatorMatrix, kind: Kind) -> OperatorMatrix:
        """X_t + X A − B X, where D_t = A on the source and D_t = B on the target of X."""
        change = operator.time_derivative(self.time_derivative)
        return (
            change
            + operator * self._generator(kind.source)
            - self._generator(kind.target) * operator
        )

    def residual(self, vector: Sequence[DiffPoly], variance: Variance) -> Vector:
        """What is left of the equation of a symmetry or cosymmetry."""
        images = zip(vector, self._generator(variance)(vector), strict=True)
        return tuple(self.time_derivative(value) - image for value, image in images)

    def require_invariant(self, operator: OperatorMatrix, kind: Kind) -> None:
        """Check a computed operator."""
        if self.defect(operator, kind):
            raise VerificationError(f"the flow does not preserve the operator {operator}")
