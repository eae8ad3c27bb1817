"""The equations in coordinates that follow the singular manifold x = ψ.

Kruskal's coordinates replace x by g = x − ψ, where ψ depends on the other variables. A jet in x
then differentiates across the manifold, and any other jet along it. The coefficients of the
equations keep the name x for the position on the manifold.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from cas_core import (
    DiffPoly,
    Jet,
    Ring,
    UnsupportedError,
    coefficients_in,
    collect,
    factor,
    substitute_fields,
    total_derivative,
)

from ..equation import Equation
from ..results import counted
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
    """Equations in Kruskal's coordinates, for the fields minus ``offset``."""

    def __init__(
        self, names: Names, ring: Ring, expressions: Sequence[DiffPoly], offset: DiffPoly
    ) -> None:
        self.names, self.ring, self.fields = names, ring, ring.fields
        self.expressions, self.offset = expressions, offset
        self._adapted = [self._in_new_coordinates(expression) for expression in expressions]
        self.terms = [terms_of(expression) for expression in self._adapted]

    @staticmethod
    def of(equation: Equation) -> System:
        """The system of an equation, with its denominators cleared."""
        expressions, fields = equation.expressions, equation.fields
        if len(expressions) != len(fields) or not equation.variables:
            raise UnsupportedError(
                "the Painlevé test needs one differential equation for each field, not "
                f"{counted(len(expressions), 'equation')} for {counted(len(fields), 'field')}"
            )
        names = Names(equation)
        ring = equation.ring.extend(functions={names.position: names.along} if names.along else {})
        return System(names, ring, [ring(e.numerator) for e in expressions], ring.zero)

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
    def _highest(self) -> list[Jet]:
        x, jets = self.names.x, {jet for e in self._adapted for jet in e.jets()}
        return [
            Jet.of(u, {x: max((jet.order_in(x) for jet in jets if jet.field == u), default=0)})
            for u in self.fields
        ]

    @cached_property
    def separant(self) -> DiffPoly:
        """Where this does not vanish, the system can be solved for its highest derivatives."""
        return determinant([[e.partial(jet) for jet in self._highest] for e in self._adapted])

    @property
    def order(self) -> int | None:
        """The number of arbitrary functions in the general solution, if the separant shows it."""
        return sum(jet.order for jet in self._highest) if self.separant else None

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

    def shifted(self) -> Iterator[System]:
        """For a single field, the system about each nonzero value where the separant vanishes."""
        field = self.fields[0]
        if len(self.fields) > 1 or self.separant.degree(field) < 1:
            return
        for base, _ in factor(self.separant)[1]:
            jets = [jet for jet in base.jets() if jet.field == field]
            if jets == [Jet(field)] and set(parts := coefficients_in(base, field)) == {0, 1}:
                offset = -parts[0] / parts[1]
                moved = substitute_fields(self.expressions[0], {field: self.ring(field) + offset})
                yield System(self.names, self.ring, [moved.numerator], offset)
