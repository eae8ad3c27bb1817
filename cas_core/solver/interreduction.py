"""Simpler equations for the same ideal: row reduction over monomials, and Gröbner bases."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq_mat, fmpz_mpoly_ctx, fmpz_mpoly_vec

from ..layout import Raw, raw_support
from .workspace import Level, Workspace

_MAX_MATRIX_ENTRIES = 200_000
# Polynomials in a basis, terms of one of them, and bits of a coefficient.
_GROEBNER_LIMITS = (60, 150, 600)


def row_reduced(space: Workspace, polynomials: Sequence[Raw]) -> list[Raw]:
    """The echelon basis of the span over Q; monomials of high degree are eliminated first."""
    rows = [polynomial.to_dict() for polynomial in polynomials]
    unknowns = [i for i, level in space.level.items() if level <= Level.UNKNOWN]

    def weight(monomial: tuple[int, ...]) -> tuple[object, ...]:
        powers = [monomial[i] for i in space.variables]
        return sum(monomial[i] for i in unknowns), sum(powers), powers, monomial

    monomials = sorted({monomial for row in rows for monomial in row}, key=weight, reverse=True)
    entries = len(rows) * len(monomials)
    if entries > _MAX_MATRIX_ENTRIES:
        return list(polynomials)
    space.charge(5 * entries)
    column = {monomial: j for j, monomial in enumerate(monomials)}
    matrix = fmpq_mat(len(rows), len(monomials))
    for i, row in enumerate(rows):
        for monomial, number in row.items():
            matrix[i, column[monomial]] = number
    echelon, rank = matrix.rref()
    build = space.layout.context.from_dict
    return [
        build({monomial: c for monomial, c in zip(monomials, row, strict=True) if c})
        for row in echelon.tolist()[:rank]
    ]


def groebner_basis(space: Workspace, polynomials: Sequence[Raw]) -> list[Raw] | None:
    """The reduced basis in the degree order, or None if it passes fixed limits.

    The polynomials have integer coefficients.
    """
    count, terms, _ = _GROEBNER_LIMITS
    if len(polynomials) > count or max(map(len, polynomials)) > terms:
        return None
    # With generic parameters as further variables the basis is far larger than it need be.
    if any(i not in space.level for polynomial in polynomials for i in raw_support(polynomial)):
        return None
    space.charge(100_000)
    size = len(space.layout.gens)
    order = [*space.variables, *(i for i in range(size) if i not in space.level)]
    back = sorted(range(size), key=order.__getitem__)
    context = fmpz_mpoly_ctx.get(("v", size), "degrevlex")
    moved = [
        context.from_dict({tuple(m[i] for i in order): c.p for m, c in polynomial.terms()})
        for polynomial in polynomials
    ]
    generators: Any = fmpz_mpoly_vec(moved, context)
    basis, complete = generators.buchberger_naive(limits=_GROEBNER_LIMITS)
    if not complete:
        return None
    build = space.layout.context.from_dict
    return [
        build({tuple(m[i] for i in back): c for m, c in polynomial.terms()})
        for polynomial in basis.autoreduction()
    ]
