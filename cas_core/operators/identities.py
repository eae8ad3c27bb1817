"""The Nijenhuis torsion, the Schouten bracket and the exterior derivative of operators.

Each is evaluated on two vectors f and g of arbitrary functions, as iterated integrals in normal
form. A′[X] is the derivative of the operator A in the direction X.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from ..jets import Jet
from ..polynomial import DiffPoly, common_ring
from ..ring import Ring
from .composition import derivatives
from .integrals import Integrals, NonLocal, local, product, scaled, total
from .matrix import OperatorMatrix
from .scalar import common_variable

Vector: TypeAlias = Sequence[NonLocal]
Pencil: TypeAlias = Sequence[tuple[DiffPoly | int, OperatorMatrix]]
"""The operator Σ c A. The constants c may be unknowns: obstructions are polynomial in them."""


class Obstruction(NamedTuple):
    """A nonzero ``coefficient`` of an identity: that of ``integral``, in the row of ``field``.

    ``integral`` is text, and empty for the local part.
    """

    field: str
    integral: str
    coefficient: DiffPoly


def torsion(operator: OperatorMatrix, fields: Sequence[str]) -> list[Obstruction]:
    """R′[Rf]g − R′[Rg]f − R(R′[f]g − R′[g]f), which vanishes exactly when R is hereditary.

    >>> from cas_core import Ring
    >>> from cas_core.operators import parse_operator_matrix
    >>> ring = Ring(["u"], ["x"])
    >>> torsion(parse_operator_matrix("D^2 + 4 u + 2 u_x D^-1", ring), ["u"])
    []
    """
    space = _Space([operator], fields)
    f, g, (own,) = space.f, space.g, space.operators
    plain = _difference(space.variation(own, f, g), space.variation(own, g, f))
    return space.obstructions(_difference(space.along_images(own, own), space.apply(own, plain)))


def schouten_bracket(pencil: Pencil, fields: Sequence[str]) -> list[Obstruction]:
    """J′[Jf]g − J′[Jg]f − J δ⟨g, Jf⟩/δu: for a skew J, its vanishing is the Jacobi identity.

    >>> from cas_core import Ring
    >>> from cas_core.operators import parse_operator_matrix
    >>> J = parse_operator_matrix("D^3 + u^2 D + D u^2", Ring(["u"], ["x"]))
    >>> bool(schouten_bracket([(1, J)], ["u"]))
    True
    """
    space = _Space([operator for _, operator in pencil], fields)
    members = list(zip((c for c, _ in pencil), space.operators, strict=True))
    parts = []
    for c, varied in members:
        gradient = space.gradient(varied)
        for d, other in members:
            bracket = _difference(space.along_images(varied, other), space.apply(other, gradient))
            parts.append([scaled(c * d, value) for value in bracket])
    return space.obstructions([total(row) for row in zip(*parts, strict=True)])


def exterior_derivative(pencil: Pencil, fields: Sequence[str]) -> list[Obstruction]:
    """S′[f]g − S′[g]f + δ⟨g, Sf⟩/δu, which vanishes exactly when a skew S is symplectic.

    >>> from cas_core import Ring
    >>> from cas_core.operators import parse_operator_matrix
    >>> S = parse_operator_matrix("D + u D^-1 u", Ring(["u"], ["x"]))
    >>> exterior_derivative([(1, S)], ["u"])
    []
    """
    space = _Space([operator for _, operator in pencil], fields)
    f, g, parts = space.f, space.g, []
    for (c, _), own in zip(pencil, space.operators, strict=True):
        rest = _difference(space.variation(own, g, f), space.gradient(own))
        parts.append([scaled(c, value) for value in _difference(space.variation(own, f, g), rest)])
    return space.obstructions([total(row) for row in zip(*parts, strict=True)])


def _difference(first: Vector, second: Vector) -> list[NonLocal]:
    return [total([a, scaled(-1, b)]) for a, b in zip(first, second, strict=True)]


class _Space:
    """Some operators in a ring that also has the arbitrary functions f and g."""

    def __init__(self, operators: Sequence[OperatorMatrix], fields: Sequence[str]) -> None:
        self.fields = tuple(fields)
        self.variable = common_variable(entry for A in operators for row in A for entry in row)
        coefficients = [c for operator in operators for c in operator.coefficients()]
        ring = common_ring(coefficients) if coefficients else Ring()
        ring = ring.extend(fields=fields, variables=[self.variable])
        first, second = ring.fresh_names("f", len(fields)), ring.fresh_names("g", len(fields))
        ring = ring.extend(fields=[*first, *second])
        order = max(0, *(A.order for A in operators), *(c.order() for c in coefficients))
        names = (*fields, *first, *second)
        ring.reserve(self._jet(name, k) for name in names for k in range(2 * order + 2))
        self.operators = [operator.map_coefficients(ring) for operator in operators]
        self.calculus = Integrals(self.variable)
        self.apply = self.calculus.apply
        self.f = [local(ring(name)) for name in first]
        self.g = [local(ring(name)) for name in second]

    def _jet(self, field: str, order: int) -> Jet:
        return Jet.of(field, {self.variable: order})

    def along_images(self, varied: OperatorMatrix, other: OperatorMatrix) -> list[NonLocal]:
        """A′[Bf]g − A′[Bg]f, where A is ``varied`` and B is ``other``."""
        first = self.variation(varied, self.apply(other, self.f), self.g)
        return _difference(first, self.variation(varied, self.apply(other, self.g), self.f))

    def variation(
        self, operator: OperatorMatrix, direction: Vector, argument: Vector
    ) -> list[NonLocal]:
        """A′[direction] applied to f or g."""
        calculus = self.calculus
        prolonged = {field: [value] for field, value in zip(self.fields, direction, strict=True)}

        def varied(value: DiffPoly) -> NonLocal:
            parts = []
            for jet in value.jets():
                if known := prolonged.get(jet.field):
                    while len(known) <= jet.order:
                        known.append(calculus.derivative(known[-1]))
                    parts.append(scaled(value.partial(jet), known[jet.order]))
            return total(parts)

        rows = []
        for row in operator:
            parts: list[NonLocal] = []
            for entry, g in zip(row, (value[()] for value in argument), strict=True):
                derived = derivatives(g, self.variable, entry.order)
                parts += map(scaled, derived, map(varied, entry.local))
                for a, b in entry.nonlocal_terms:
                    parts.append(product(varied(a), calculus.integral(local(b * g))))
                    parts.append(scaled(a, calculus.integral(scaled(g, varied(b)))))
            rows.append(total(parts))
        return rows

    def gradient(self, operator: OperatorMatrix) -> list[NonLocal]:
        """δ/δu of ∫ g · A f dx."""
        calculus = self.calculus
        # The integrand, up to total derivatives, varies like Σ coefficient · multiplier.
        pairs: list[tuple[DiffPoly, NonLocal]] = []
        for row, g in zip(operator, (value[()] for value in self.g), strict=True):
            for entry, f in zip(row, (value[()] for value in self.f), strict=True):
                derived = derivatives(f, self.variable, entry.order)
                pairs += [(c, local(g * d)) for c, d in zip(entry.local, derived, strict=False)]
                for a, b in entry.nonlocal_terms:
                    pairs.append((a, scaled(g, calculus.integral(local(b * f)))))
                    pairs.append((b, scaled(-f, calculus.integral(local(a * g)))))
        top = max((c.order() for c, _ in pairs), default=-1)
        components = []
        for field in self.fields:
            value: NonLocal = {}
            for k in range(top, -1, -1):
                parts = [scaled(c.partial(self._jet(field, k)), factor) for c, factor in pairs]
                value = total([*parts, scaled(-1, calculus.derivative(value))])
            components.append(value)
        return components

    def obstructions(self, vector: Vector) -> list[Obstruction]:
        return [
            Obstruction(field, self.calculus.describe(word), value[word])
            for field, value in zip(self.fields, vector, strict=True)
            for word in sorted(value, key=lambda word: (len(word), word))
        ]
