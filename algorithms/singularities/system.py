"""The equations in coordinates that follow the singular manifold x = ψ.

Kruskal's coordinates replace x by g = x − ψ, where ψ depends on the other variables. A jet in x
then differentiates across the manifold, and any other jet along it. The coefficients of the
equations keep the name x for the position on the manifold.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from cas_core import (
    DiffPoly,
    Jet,
    Ring,
    UnsupportedError,
    coefficients_in,
    collect,
    nonzero_factors,
    total_derivative,
)

from ..equation import Equation
from ..evolution import require_one_equation_per_field
from .algebraic import AlgebraicFunction
from .matrices import determinant
from .newton import Form, Point, affine


class Term(NamedTuple):
    """A product of jets of the fields, with repeats, and its coefficient."""

    jets: tuple[Jet, ...]
    coefficient: DiffPoly


def terms_of(value: DiffPoly) -> list[Term]:
    """A polynomial in the jets of the fields, term by term."""
    jets = [jet for jet in value.jets() if jet.field in value.ring.fields]
    return [
        Term(tuple(g for g, k in monomial if isinstance(g, Jet) for _ in range(k)), coefficient)
        for monomial, coefficient in collect(value, jets).items()
    ]


class Names:
    """The names the test invents for one equation. None is a name of the user's."""

    def __init__(self, equation: Equation) -> None:
        ring = equation.ring
        self._taken = {name.rstrip("0123456789") for name in ring.names if name[-1].isdigit()}
        self._stems = {field: self.stem(field) for field in ring.fields}
        # The variable of highest order keeps ψ out of the leading terms.
        self.x = max(ring.variables, key=lambda v: max(e.order(v) for e in equation.expressions))
        self.along = tuple(variable for variable in ring.variables if variable != self.x)
        self.g = self._single("g", ring)
        self.position = self._single("psi", ring) if self.along else f"{self.stem(self.x)}0"
        self.resonance = self._single("r", ring)
        self.resonance_stem, self.exponent_stem = self.stem("s"), self.stem("p")
        self.algebraic_stem, self.frozen_stem = self.stem("w"), self.stem("z")
        self.offset = f"{self.stem('c')}1"

    def stem(self, wanted: str) -> str:
        """A new stem, to which any number may be appended."""
        while wanted in self._taken or wanted[-1].isdigit():
            wanted += "c"
        self._taken.add(wanted)
        return wanted

    def _single(self, wanted: str, ring: Ring) -> str:
        return f"{self.stem(wanted)}1" if wanted in ring.names else wanted

    def coefficient(self, field: str, level: int) -> str:
        """The name of a Laurent coefficient, such as ``u3``."""
        return f"{self._stems[field]}{level}"


class System:
    """Equations in Kruskal's coordinates, for the fields minus their ``offsets``.

    One of the offsets may be an ``algebraic`` function.
    """

    def __init__(
        self,
        names: Names,
        ring: Ring,
        expressions: Sequence[DiffPoly],
        offsets: Mapping[str, DiffPoly] | None = None,
        algebraic: AlgebraicFunction | None = None,
    ) -> None:
        self.names, self.ring, self.fields = names, ring, ring.fields
        self.expressions, self.offsets, self.algebraic = expressions, offsets or {}, algebraic
        self.adapted = [self._reduced(self._in_new_coordinates(e)) for e in expressions]
        self.terms = [terms_of(expression) for expression in self.adapted]

    @staticmethod
    def of(equation: Equation) -> System:
        """The system of an equation, with its denominators cleared."""
        require_one_equation_per_field(equation)
        if not equation.variables:
            raise UnsupportedError("the Painlevé test needs a differential equation")
        names = Names(equation)
        ring = equation.ring.extend(functions={names.position: names.along} if names.along else {})
        return System(names, ring, [ring(e.numerator) for e in equation.expressions])

    def _reduced(self, value: DiffPoly) -> DiffPoly:
        return self.algebraic.remainder(value) if self.algebraic else value

    def jets_in(self, value: DiffPoly) -> list[Jet]:
        """The jets of the fields in a value."""
        return [jet for jet in value.jets() if jet.field in self.fields]

    def along(self, value: DiffPoly, variable: str) -> DiffPoly:
        """The derivative along the manifold of a value in the new coordinates."""
        given = [g for g in value.generators() if g not in self.jets_in(value)]
        x = self.names.x
        across = (value.partial(g) * total_derivative(self.ring(g), x) for g in given)
        return total_derivative(value, variable) + self.slope(variable) * self.ring.sum(across)

    def _in_new_coordinates(self, expression: DiffPoly) -> DiffPoly:
        x, images = self.names.x, {}
        for jet in expression.jets():
            if jet.field in self.fields and jet.order > jet.order_in(x):
                image = self.ring(Jet.of(jet.field, {x: jet.order_in(x)}))
                for variable in self.names.along:
                    for _ in range(jet.order_in(variable)):
                        across = self.slope(variable) * total_derivative(image, x)
                        image = total_derivative(image, variable) - across
                images[jet] = image
        return expression.substitute(images)

    def slope(self, variable: str) -> DiffPoly:
        """The derivative of ψ in one of the other variables."""
        return self.ring(Jet.of(self.names.position, {variable: 1}))

    def order_of(self, term: Term) -> Form:
        """The order of a term in g, as a form in the exponents."""
        degrees = (sum(jet.field == field for jet in term.jets) for field in self.fields)
        return affine(degrees, -sum(jet.order_in(self.names.x) for jet in term.jets))

    @property
    def is_linear(self) -> bool:
        """Whether no term holds a product of fields."""
        return all(len(term.jets) < 2 for terms in self.terms for term in terms)

    @cached_property
    def groups(self) -> list[list[list[Term]]]:
        """For each equation and each degree in the fields, the terms with most derivatives."""
        found = []
        for terms in self.terms:
            by_order: dict[Form, list[Term]] = {}
            for term in terms:
                by_order.setdefault(self.order_of(term), []).append(term)
            lowest = {order[:-1]: by_order[order] for order in sorted(by_order, reverse=True)}
            found.append(list(lowest.values()))
        return found

    def diagrams(self) -> list[list[Point]]:
        """The Newton diagram of each equation."""
        return [[self._point(group) for group in groups] for groups in self.groups]

    def _point(self, group: list[Term]) -> Point:
        order = self.order_of(group[0])
        if len(group) > 1 or any(jet.order > jet.order_in(self.names.x) for jet in group[0].jets):
            return Point(order, None)
        # The n-th derivative of g**α vanishes for α = 0, …, n − 1.
        zeros = dict.fromkeys(
            affine((int(field == jet.field) for field in self.fields), -k)
            for jet in group[0].jets
            for k in range(jet.order)
        )
        return Point(order, tuple(zeros))

    @cached_property
    def highest(self) -> list[Jet]:
        """The highest derivative of each field across the manifold."""
        x, jets = self.names.x, {jet for e in self.adapted for jet in e.jets()}
        return [
            Jet.of(u, {x: max((jet.order_in(x) for jet in jets if jet.field == u), default=0)})
            for u in self.fields
        ]

    @cached_property
    def separant(self) -> DiffPoly:
        """Where this does not vanish, the system can be solved for its highest derivatives."""
        rows = [[e.partial(jet) for jet in self.highest] for e in self.adapted]
        return self._reduced(determinant(rows))

    @property
    def order(self) -> int | None:
        """The number of arbitrary functions in the general solution, if the separant shows it."""
        return sum(jet.order for jet in self.highest) if self.separant else None

    def is_regular(self, exponents: Iterable[int]) -> bool:
        """Whether zeros of these orders are ordinary points, with a Taylor series."""
        orders = dict(zip(self.fields, exponents, strict=True))
        if min(orders.values()) < 0:
            return False
        vanishing = {
            jet: 0
            for jet in self.separant.jets()
            if jet.order_in(self.names.x) < orders.get(jet.field, 0)
        }
        return not vanishing or bool(self.separant.substitute(vanishing))

    def critical_factors(self) -> list[DiffPoly] | None:
        """The factors with a field in them at whose zeros a solution can be singular.

        Those of the separant, and of the coefficient of a power of the highest derivative. It is
        None if the equations do not determine their highest derivatives at all.
        """
        values = [self.separant or self._weighted_separant()]
        if not values[0]:
            return None
        if len(self.fields) == 1 and self.separant.degree(self.highest[0]) > 0:
            parts = coefficients_in(self.separant, self.highest[0])
            values.append(parts[max(parts)])
        return [f for f in nonzero_factors(filter(self.jets_in, values)) if self.jets_in(f)]

    def _weighted_separant(self) -> DiffPoly:
        """The separant once the equations of lower order have been differentiated."""
        x, name = self.names.x, self.names.resonance
        ring = self.ring.extend(parameters=[name])

        def symbol(expression: DiffPoly, field: str) -> DiffPoly:
            jets = (j for j in expression.jets() if j.field == field and j.order == j.order_in(x))
            return ring.sum(expression.partial(jet) * ring(name) ** jet.order for jet in jets)

        whole = determinant([[symbol(e, field) for field in self.fields] for e in self.adapted])
        return whole and self.ring(coefficients_in(whole, name)[whole.degree(name)])
