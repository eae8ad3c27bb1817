"""Solving for an L without a term in D^(n−1), a few of its terms at a time.

A term has a grade: its degree in the fields, then how far its rank falls short of the highest.
The part of the Lax equation of one grade holds only the terms of L up to that grade. The lowest
grade that L has gives an eigenvalue problem for the constants in M, and the later ones are nearly
linear. A large ansatz thus falls into small systems, and most end at the first two.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TypeAlias

from cas_core import DiffPoly, Jet, Prolongation, collect
from cas_core.algebraic import roots_needed
from cas_core.jets import Monomial, jet_degree
from cas_core.solver import solve

from ..families import Family, assumed_by, combination, distinct, names_in, undecided_cases
from ..scaling import ScaledSystem
from .gelfand_dickey import Hierarchy, reserve_derivatives

Grade: TypeAlias = tuple[int, Fraction]

# Up to this many terms, one system is solved sooner than several.
_FEW = 3
_MAX_WORK = 5_000_000


class Ansatz:
    """The coefficient a_i of L is a combination of ``monomials[i]``, and M one of ``hierarchy``.

    A family lists the a_i, then the constants in M. Solving fills ``assumed`` and ``undecided``.
    """

    def __init__(
        self,
        scaled: ScaledSystem,
        hierarchy: Hierarchy,
        monomials: Sequence[Sequence[DiffPoly]],
        classify: Sequence[str],
    ) -> None:
        self.scaled, self.hierarchy, self.classify = scaled, hierarchy, classify
        self.ring, self.size = scaled.original.ring, len(monomials)
        self._step = scaled.weights[f"D_{hierarchy.x}"]
        self._time_rank = scaled.weights[f"D_{scaled.original.time}"]
        self.terms: dict[Grade, list[tuple[int, DiffPoly]]] = {}
        for i, listed in enumerate(monomials):
            for m in listed:
                self.terms.setdefault(self._grade(next(m.terms())[0], i), []).append((i, m))
        self.assumed: list[DiffPoly] = []
        self.undecided: list[str] = []

    def _grade(self, monomial: Monomial, i: int, raised: Fraction | int = 0) -> Grade:
        """The grade of a monomial in a_i, or in something whose rank is ``raised`` above it."""
        degree = jet_degree(monomial)
        highest = (self.size + 1 - i) * self._step + raised
        return degree, highest - self.scaled.scaling.monomial_rank(monomial)

    def solutions(self, nonzero: Sequence[DiffPoly]) -> list[Family]:
        """All solutions in which L is not constant, and nothing in ``nonzero`` vanishes."""
        grades = sorted(grade for grade in self.terms if grade[0])
        if not grades:
            return []
        start = self._constant_family(nonzero)
        is_small = not self.classify and sum(len(self.terms[grade]) for grade in grades) <= _FEW
        if is_small or self._is_forced():
            return self._solved(self._with_terms(start, grades), None)
        staged = (self._rising(start, grades[i:], grades[i]) for i in range(len(grades)))
        return distinct((family for families in staged for family in families), self.ring)

    def _is_forced(self) -> bool:
        """A term of the flow without fields lowers degrees, so that they do not separate."""
        terms = (m for value in self.scaled.original.flow.values() for m, _ in value.terms())
        return any(not any(isinstance(g, Jet) for g, _ in monomial) for monomial in terms)

    def _constant_family(self, nonzero: Sequence[DiffPoly]) -> Family:
        speeds = self.ring.fresh_names("m", len(self.hierarchy.powers))
        ring = self.ring.extend(parameters=speeds)
        values = (*[ring.zero] * self.size, *map(ring, speeds))
        # Without a term of order 2 or more, M would only translate.
        moving = [ring(m) for m, k in zip(speeds, self.hierarchy.powers, strict=True) if k > 1]
        required = moving if len(moving) == 1 else []
        empty = Family(values, tuple(speeds), nonzero=(*nonzero, *required))
        return self._with_terms(empty, [grade for grade in self.terms if not grade[0]])

    def _with_terms(self, family: Family, grades: Sequence[Grade]) -> Family:
        """The family with the general terms of these grades added to L."""
        terms = [term for grade in grades for term in self.terms[grade]]
        if not terms:
            return family
        names = family.values[0].ring.fresh_names("c", len(terms))
        ring, unused = family.values[0].ring.extend(parameters=names), iter(names)
        reserve_derivatives(
            ring, self.hierarchy.x, self.hierarchy.order + max(self.hierarchy.powers)
        )
        values = [
            ring(value) + combination(ring, unused, [m for j, m in terms if j == i])
            for i, value in enumerate(family.values)
        ]
        return replace(family, values=tuple(values), free=(*names, *family.free))

    def _has_terms(self, family: Family, grade: Grade) -> bool:
        wanted = {(i, next(m.terms())[0]) for i, m in self.terms[grade]}
        lower = enumerate(family.values[: self.size])
        return any((i, monomial) in wanted for i, a in lower for monomial in collect(a))

    def _rising(self, family: Family, grades: list[Grade], lowest: Grade) -> Iterator[Family]:
        """The solutions that add terms of these grades, and keep some of the ``lowest``."""
        grade, *later = grades
        family = self._with_terms(family, [grade])
        found = self._solved(family, later[0] if later else None)
        found = [member for member in found if self._has_terms(member, lowest)]
        if not later:
            yield from found
            return
        if any(map(self._has_root_of_unknown, found)):
            # Later equations may make the root rational, so these are solved again with them.
            found = [family]
        for member in found:
            yield from self._rising(member, later, lowest)

    def _has_root_of_unknown(self, family: Family) -> bool:
        values = (*family.values, *family.settings.values())
        roots = (value.ring(root.name) for value in values for root in roots_needed(value))
        return any(not names_in(root).isdisjoint((*family.free, *self.classify)) for root in roots)

    def _solved(self, family: Family, below: Grade | None) -> list[Family]:
        """The members with a varying L that satisfy the Lax equation, ``below`` a grade."""
        ring = family.values[0].ring
        lower, speeds = family.values[: self.size], family.values[self.size :]
        flow = self.scaled.original.flow
        rate = Prolongation({u: ring(F.substitute(family.settings)) for u, F in flow.items()})
        equations: list[DiffPoly] = []
        for i, change in enumerate(self.hierarchy.flow(speeds, lower)):
            residual = rate(lower[i]) - change
            terms = collect(residual.numerator)
            if below is not None:
                # An independent variable in the denominator has a rank too.
                under = next(iter(collect(residual.denominator)))
                raised = self._time_rank + self.scaled.scaling.monomial_rank(under)
                terms = {m: c for m, c in terms.items() if self._grade(m, i, raised) < below}
            equations += terms.values()
        poles = (value.denominator for value in family.values)
        solutions = solve(
            equations,
            family.free,
            nonzero=[*family.nonzero, *(pole for pole in poles if pole != 1)],
            classify=[name for name in self.classify if name not in family.settings],
            max_work=_MAX_WORK,
        )
        self.assumed += assumed_by(solutions, self.ring)
        self.undecided += undecided_cases(solutions, f"L of order {self.size + 1}")
        varying = (b for b in solutions.branches if any(b.apply(a).jets() for a in lower))
        return [family.on(branch, self.ring) for branch in varying]
