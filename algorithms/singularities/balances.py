"""Dominant balances: the exponents and leading coefficients with which a solution can be singular.

On each cell of the Newton diagrams, u_j = c_j g**α_j turns the dominant terms into polynomial
equations for the c_j and for any exponents that the cell leaves free.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import factorial, prod

from cas_core import DiffPoly, Jet
from cas_core.coefficients import is_number
from cas_core.solver import Branch

from .frozen import Frozen, generators_of, real_parts_positive
from .matrices import Matrix, determinant
from .newton import Cell, Form, affine, feasible
from .system import System, Term


def falling(value: DiffPoly, count: int) -> DiffPoly:
    """value (value − 1) … (value − count + 1)."""
    return prod((value - k for k in range(count)), start=value.ring.one)


def integers(values: Sequence[DiffPoly]) -> list[int] | None:
    """The values as integers, if they all are."""
    numbers = [value.as_fraction() for value in values]
    whole = [int(number) for number in numbers if number is not None and number.denominator == 1]
    return whole if len(whole) == len(numbers) else None


class Ansatz:
    """The dominant terms of one cell at u_j = c_j g**α_j, or c_j log g if j is ``logarithmic``."""

    def __init__(
        self, system: System, frozen: Frozen, cell: Cell, logarithmic: Sequence[int] = ()
    ) -> None:
        self.system, self.frozen, self.cell, self.logarithmic = system, frozen, cell, logarithmic
        self.terms = [
            [term for point in face for term in groups[point]]
            for groups, face in zip(system.groups, cell.faces, strict=True)
        ]
        self.jets = {jet for terms in self.terms for term in terms for jet in term.jets}
        self.exponents = [self.at(form) for form in cell.exponents]
        self.unknowns = [*(frozen.exponents[j] for j in cell.free), *frozen.leading]

    def at(self, form: Form) -> DiffPoly:
        """A form in the free exponents, as an element of the frozen ring."""
        ring, names = self.frozen.ring, self.frozen.exponents
        return sum((ring(n) * c for n, c in zip(names, form, strict=False) if c), ring(form[-1]))

    @cached_property
    def _leading(self) -> dict[Jet, DiffPoly]:
        """The leading coefficient of each jet."""
        values = {}
        for jet in self.jets:
            j, n = self.system.fields.index(jet.field), jet.order
            logarithm = j in self.logarithmic
            scale = -factorial(n - 1) * (-1) ** n if logarithm else falling(self.exponents[j], n)
            values[jet] = self.frozen.ring(self.frozen.leading[j]) * scale
        return values

    def product(self, term: Term, without: int | None = None) -> DiffPoly:
        """The leading coefficient of a term, or of the term without one of its jets."""
        factors = (self._leading[jet] for k, jet in enumerate(term.jets) if k != without)
        return prod(factors, start=self.frozen(term.coefficient))

    @cached_property
    def equations(self) -> list[DiffPoly]:
        """What must vanish at the lowest order."""
        return [self.frozen.ring.sum(map(self.product, terms)) for terms in self.terms]

    @cached_property
    def matrix(self) -> Matrix:
        """Q(r): the dominant terms, linearized in a perturbation g**(α_j + r) of each field."""
        ring, fields = self.frozen.ring, self.system.fields
        r = ring(self.system.names.resonance)
        rows = [[ring.zero] * len(fields) for _ in self.terms]
        for row, terms in zip(rows, self.terms, strict=True):
            for term in terms:
                for k, jet in enumerate(term.jets):
                    j = fields.index(jet.field)
                    row[j] += self.product(term, k) * falling(self.exponents[j] + r, jet.order)
        return rows

    @cached_property
    def determinant(self) -> DiffPoly:
        """det Q(r), before the leading coefficients are known."""
        return determinant(self.matrix)


class Balance:
    """One irreducible family of solutions of an ansatz. It exists where ``nonzero`` holds."""

    def __init__(self, ansatz: Ansatz, solution: Branch, assumed: Sequence[DiffPoly]) -> None:
        self.ansatz, self.system, self.frozen = ansatz, ansatz.system, ansatz.frozen
        self.at = solution.apply
        self.exponents = [self.at(exponent) for exponent in ansatz.exponents]
        self.leading = [self.at(self.frozen.ring(name)) for name in self.frozen.leading]
        self.free = solution.free
        self.nonzero = [*solution.nonzero, *assumed]

    @cached_property
    def powers(self) -> list[int] | None:
        """The exponents, if the fields start with integer powers of g."""
        return None if self.ansatz.logarithmic else integers(self.exponents)

    @cached_property
    def orders(self) -> list[int]:
        """The order in g of the dominant terms of each equation, for integer exponents."""
        point = affine(self.powers or (), 1)
        forms = (self.system.order_of(terms[0]) for terms in self.ansatz.terms)
        return [int(sum(a * b for a, b in zip(form, point, strict=True))) for form in forms]

    @cached_property
    def matrix(self) -> Matrix:
        """Q(r), which multiplies the coefficients of level r in the recursion."""
        return [[self.at(entry) for entry in row] for row in self.ansatz.matrix]

    def matrix_at(self, level: int) -> Matrix:
        """Q at an integer."""
        value = {self.system.names.resonance: level}
        return [[entry.substitute(value) for entry in row] for row in self.matrix]

    @cached_property
    def determinant(self) -> DiffPoly:
        """det Q(r), whose roots are the resonances."""
        return determinant(self.matrix)

    def lies_in_cell(self) -> bool:
        """Whether the terms taken as dominant are, at least for some values of the parameters."""
        excess = [self.at(self.ansatz.at(form)) for form in self.ansatz.cell.positive]
        numbers = [value for value in excess if is_number(value) and value.as_fraction() is None]
        if numbers and not real_parts_positive(numbers):
            return False
        tables = [dict(v.terms()) for v in excess if v.denominator == 1 and v not in numbers]
        monomials = [*{monomial for table in tables for monomial in table if monomial}, ()]
        zero = affine((), 0)[0]
        return feasible(tuple(table.get(m, zero) for m in monomials) for table in tables)

    def is_vacuous(self) -> bool:
        """Whether some equation balances only because each of its dominant terms vanishes."""
        return any(
            not any(self.at(self.ansatz.product(term)) for term in terms)
            for terms in self.ansatz.terms
        )

    def is_special_case_of(self, other: Balance) -> bool:
        """Whether this is ``other`` with some of its arbitrary leading coefficients set to 0."""
        if other.system is not self.system or not self.powers or not other.powers:
            return False
        gaps = [mine - theirs for mine, theirs in zip(self.powers, other.powers, strict=True)]
        varies = [not generators_of(c).isdisjoint(other.free) for c in other.leading]
        if (
            min(gaps) < 0
            or not any(gaps)
            or any(g and not v for g, v in zip(gaps, varies, strict=True))
        ):
            return False
        values = [0 if gap else c for gap, c in zip(gaps, self.leading, strict=True)]
        point = dict(zip(self.frozen.leading, values, strict=True))
        point |= dict(zip(self.frozen.exponents, other.exponents, strict=True))
        if any(equation.substitute(point) for equation in other.ansatz.equations):
            return False
        limit = other.ansatz.determinant.substitute(point)
        r = self.system.names.resonance
        ratio = limit / other.determinant
        return bool(limit) and r not in ratio.generators()
