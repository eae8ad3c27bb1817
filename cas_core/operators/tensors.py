"""The canonical form of Σ a D_x⁻¹ b, which is that of the tensor Σ a ⊗ b over the constants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from ..coefficients import collect, common_denominator, primitive_part
from ..linear import reduced_echelon_form
from ..polynomial import DiffPoly, common_ring
from .laurent import moving_generators, varying_denominator

Term: TypeAlias = tuple[DiffPoly, DiffPoly]
"""The a and b of a D_x⁻¹ b."""


def canonical_terms(terms: Iterable[Term], variable: str) -> tuple[Term, ...]:
    """The fewest terms with the same sum. The b are a reduced echelon basis, without fractions."""
    terms = [(a, b) for a, b in terms if a and b]
    if len(terms) > 1:
        terms = [(a, b) for b, a in regrouped([(b, a) for a, b in terms], variable)]
    tidy = []
    for a, b in regrouped(terms, variable):
        scaled = primitive_part(b) / varying_denominator(b, variable)
        tidy.append((a * (b / scaled), scaled))
    return tuple(tidy)


def regrouped(terms: Sequence[Term], variable: str) -> list[Term]:
    """The same tensor, with the second factors replaced by the echelon basis of their span."""
    if not terms:
        return []
    basis, coordinates = echelon_basis([b for _, b in terms], variable)
    ring = terms[0][0].ring
    sums = [
        ring.sum(a * row[k] for (a, _), row in zip(terms, coordinates, strict=True) if k in row)
        for k in range(len(basis))
    ]
    return [(a, b) for a, b in zip(sums, basis, strict=True) if a]


def echelon_basis(
    values: Sequence[DiffPoly], variable: str
) -> tuple[list[DiffPoly], list[dict[int, DiffPoly]]]:
    """The reduced echelon basis of the span over the constants, and each value's coordinates."""
    ring = common_ring(values)
    below = common_denominator(
        (1 / varying_denominator(ring(v), variable) for v in values), ring.one
    )
    cleared = (ring(value) * below for value in values)
    rows = [collect(value, moving_generators(value, variable)) for value in cleared]
    listed = list(dict.fromkeys(monomial for row in rows for monomial in row))
    monomials = [monomial for monomial, _ in ring.from_terms((m, 1) for m in listed).terms()]
    column = {monomial: k for k, monomial in enumerate(monomials)}
    echelon = reduced_echelon_form({column[m]: c for m, c in row.items()} for row in rows)
    basis = [
        ring.sum(c * ring.monomial(monomials[k]) for k, c in row.items()) / below for row in echelon
    ]
    pivots = [monomials[min(row)] for row in echelon]
    return basis, [{k: row[m] for k, m in enumerate(pivots) if m in row} for row in rows]
