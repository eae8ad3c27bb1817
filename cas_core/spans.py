"""Canonical bases for spans of differential polynomials, by operations on whole polynomials."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple, TypeAlias

from .coefficients import collect, common_denominator, leading_coefficient
from .jets import Monomial
from .polynomial import DiffPoly

Vector: TypeAlias = tuple[DiffPoly, ...]


class _Pivot(NamedTuple):
    component: int
    monomial: Monomial
    parameters: Monomial


def echelon_basis(
    vectors: Iterable[Sequence[DiffPoly]],
    *,
    split: Collection[str] = (),
    modulo: Iterable[Sequence[DiffPoly]] = (),
) -> list[Vector]:
    """The reduced echelon basis of a span over the constants, lowest leading term first.

    Each vector leads with a monomial that no other has, and is scaled to have the coefficient 1
    there, then cleared of denominators. Parameters in ``split`` count as indeterminates. With
    ``modulo``, it is a basis of the quotient, free of the leading monomials of that subspace.

    >>> from cas_core import Ring
    >>> u = Ring(["u"], ["x"])("u")
    >>> echelon_basis([[2 * u**3 + u], [u**2 + u]], modulo=[[u**2]])
    [(u,), (u^3,)]
    """
    known = _echelon(map(tuple, modulo), split)
    rows = _echelon((_reduced(tuple(vector), known, split) for vector in vectors), split)
    basis = []
    for pivot in sorted(rows, key=lambda pivot: _height(pivot, rows[pivot][0])):
        scale = common_denominator(rows[pivot], rows[pivot][0].ring.one)
        basis.append(rows[pivot] if scale == 1 else tuple(entry * scale for entry in rows[pivot]))
    return basis


def _echelon(vectors: Iterable[Vector], split: Collection[str]) -> dict[_Pivot, Vector]:
    rows: dict[_Pivot, Vector] = {}
    for given in vectors:
        vector = _reduced(given, rows, split)
        component = next((i for i, entry in enumerate(vector) if entry), None)
        if component is None:
            continue
        leading = vector[component]
        parameters, scale = next(iter(collect(leading_coefficient(leading), split).items()))
        pivot = _Pivot(component, _leading_monomial(leading), parameters)
        new = {pivot: vector if scale == 1 else tuple(entry / scale for entry in vector)}
        rows = {other: _reduced(row, new, split) for other, row in rows.items()} | new
    return rows


def _reduced(vector: Vector, rows: dict[_Pivot, Vector], split: Collection[str]) -> Vector:
    for pivot, row in rows.items():
        constant = _coefficient(vector[pivot.component], pivot.monomial)
        if scale := collect(constant, split).get(pivot.parameters):
            vector = tuple(a - scale * b for a, b in zip(vector, row, strict=True))
    return vector


def _leading_monomial(value: DiffPoly) -> Monomial:
    layout, raw, _ = value._data
    exponents = raw.monomial(0)[: layout.first_constant]
    return tuple((layout.generators[i], int(k)) for i, k in enumerate(exponents) if k)


def _coefficient(value: DiffPoly, monomial: Monomial) -> DiffPoly:
    """The constant that multiplies a monomial in the jets and variables."""
    layout, raw, divisor = value._data
    if not all(generator in layout.position for generator, _ in monomial):
        return value.ring.zero
    multiples = raw // layout.build([(monomial, 1)])
    constant = multiples.subs(dict.fromkeys(range(layout.first_constant), 0))
    return DiffPoly._cancelled(layout, constant, divisor)


def _height(pivot: _Pivot, sample: DiffPoly) -> tuple[object, ...]:
    ring = sample.ring
    factors = [
        (1, ring.jet_key(g), k) if not isinstance(g, str) else (0, (g,), k)
        for g, k in (*pivot.monomial, *pivot.parameters)
    ]
    orders = [factor[1][1] for factor in factors if factor[0]]
    return max(orders, default=-1), pivot.component, factors
