"""Linear relations among differential polynomials: the solve step of undetermined coefficients."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import compress, count, pairwise
from operator import ne

from flint import fmpq

from .coefficients import common_denominator
from .layout import SHORT, Layout, Raw, raw_monomial_names, raw_sum, raw_support
from .linear import Nullspace, nullspace
from .polynomial import DiffPoly, common_ring
from .ring import Ring

Vector = Sequence[DiffPoly]


def linear_relations(
    vectors: Sequence[Vector],
    *,
    split: Collection[str] = (),
    invertible: Callable[[DiffPoly], bool] | None = None,
) -> Nullspace[DiffPoly]:
    """All constants c_j with Σ c_j vectors[j] = 0 identically in the jets and variables.

    The c_j may depend on every parameter except those in ``split``, which count as
    indeterminates. ``invertible`` restricts the pivots, as in `nullspace`.

    >>> ring = Ring(["u"], ["x"], ["a"])
    >>> u, a = ring("u"), ring("a")
    >>> linear_relations([[u], [a * u], [u**2]]).basis
    [{1: 1, 0: -a}]
    """
    entries = [entry for vector in vectors for entry in vector]
    ring = common_ring(entries) if entries else Ring()
    rows: dict[tuple[int, str], dict[int, list[tuple[str, fmpq]]]] = defaultdict(dict)
    columns = []
    for component in zip(*vectors, strict=True):
        scale = common_denominator(component, ring.one)
        columns.append([ring(entry if scale == 1 else entry * scale) for entry in component])
    layout = ring._layout_with(jet for column in columns for e in column for jet in e.jets())
    for i, column in enumerate(columns):
        for j, entry in enumerate(column):
            for key, constant, number in _split_terms(layout, entry._placed(layout)[1], split):
                rows[i, key].setdefault(j, []).append((constant, number))
    return _solve(layout, list(rows.values()), len(vectors), invertible)


def tagged_relations(
    residuals: Iterable[DiffPoly],
    tag: str,
    columns: int,
    *,
    split: Collection[str] = (),
    invertible: Callable[[DiffPoly], bool] | None = None,
) -> Nullspace[DiffPoly]:
    """As `linear_relations`, with vector j given as the coefficient of ``tag**(j + 1)``.

    A linear map applied once to Σ tag**(j + 1) candidate_j builds the whole matrix in FLINT.
    """
    residuals = list(residuals)
    ring = common_ring(residuals)
    residuals = [ring(residual) for residual in residuals]
    layout = ring._layout_with(jet for residual in residuals for jet in residual.jets())
    position = layout.position[tag]
    raws = [residual._placed(layout)[1] for residual in residuals if residual]
    if position == len(layout.generators) - 1 and not any(
        _constants(layout, raw, split, position) for raw in raws
    ):
        numeric = (row for raw in raws for row in _numeric_rows(raw, position))
        return _solve_numeric(ring, numeric, columns)
    rows: list[dict[int, list[tuple[str, fmpq]]]] = []
    for raw in raws:
        found: dict[Hashable, dict[int, list[tuple[str, fmpq]]]] = defaultdict(dict)
        for key, column, constant, number in _tagged_terms(layout, raw, split, position):
            found[key].setdefault(column, []).append((constant, number))
        rows += found.values()
    return _solve(layout, rows, columns, invertible)


def _tagged_terms(
    layout: Layout, raw: Raw, split: Collection[str], tag: int
) -> Iterator[tuple[Hashable, int, str, fmpq]]:
    """As `_split_terms`, with the column of each term after its monomial in the indeterminates."""
    if len(raw) > SHORT:
        # Differentiating multiplies each coefficient by its exponent, and keeps the order.
        terms, scaled = _split_terms(layout, raw, split, tag), raw.derivative(tag).coeffs()
        for (key, constant, number), multiple in zip(terms, scaled, strict=True):
            yield key, int(multiple / number) - 1, constant, number
        return
    trailing = range(layout.first_constant, len(layout.generators))
    constants = [i for i in trailing if i != tag and layout.generators[i] not in split]
    kept = [i != tag and i not in constants for i in range(len(layout.generators))]
    for powers, number in zip(raw.monoms(), raw.coeffs(), strict=True):
        constant = "*".join([f"v{i}^{powers[i]}" for i in constants if powers[i]])
        yield tuple(compress(powers, kept)), int(powers[tag]) - 1, constant, number


def _numeric_rows(raw: Raw, tag: int) -> Iterator[dict[int, fmpq]]:
    """The rows, when the tag is the last generator: the terms of each are then adjacent."""
    numbers = raw.coeffs()
    keys: Sequence[Hashable]
    if len(raw) <= SHORT:
        exponents = raw.monoms()
        keys, tags = [powers[:tag] for powers in exponents], [int(p[tag]) - 1 for p in exponents]
    else:
        # Splitting the printed polynomial finds all monomials and tags in one pass outside Python.
        parts = re.split(rf"v{tag}(?:\^(\d+))?(?: [+-] |$)(?:[\d/]+\*)?", raw.str())
        parts[0] = parts[0].lstrip("-0123456789/*")
        keys, tags = parts[:-1:2], [int(k or 1) - 1 for k in parts[1::2]]
    cuts = [0, *compress(count(1), map(ne, keys, keys[1:])), len(keys)]
    for start, end in pairwise(cuts):
        yield dict(zip(tags[start:end], numbers[start:end], strict=True))


def _constants(layout: Layout, raw: Raw, split: Collection[str], tag: int | None) -> set[str]:
    """FLINT's names for the constants that occur and belong to the coefficients."""
    trailing = (i for i in raw_support(raw) if i >= layout.first_constant)
    return {f"v{i}" for i in trailing if i != tag and layout.generators[i] not in split}


def _split_terms(
    layout: Layout, raw: Raw, split: Collection[str], tag: int | None = None
) -> Iterable[tuple[str, str, fmpq]]:
    """For each term: its monomial in the indeterminates, in the constants, and its number."""
    constants = _constants(layout, raw, split, tag)
    terms = zip(raw_monomial_names(raw), raw.coeffs(), strict=True)
    if not constants and tag is None:
        return ((name, "", number) for name, number in terms)
    marker = f"v{tag}"

    def separated(name: str, number: fmpq) -> tuple[str, str, fmpq]:
        key, constant = [], []
        for part in name.split("*"):
            base = part.partition("^")[0]
            if base in constants:
                constant.append(part)
            elif base != marker:
                key.append(part)
        return "*".join(key), "*".join(constant), number

    return (separated(name, number) for name, number in terms)


def _solve_numeric(
    ring: Ring, rows: Iterable[dict[int, fmpq]], columns: int
) -> Nullspace[DiffPoly]:
    basis = nullspace(rows, columns, fmpq(1)).basis
    return Nullspace([{j: ring(c) for j, c in vector.items()} for vector in basis], [], [])


def _solve(
    layout: Layout,
    rows: list[dict[int, list[tuple[str, fmpq]]]],
    columns: int,
    invertible: Callable[[DiffPoly], bool] | None,
) -> Nullspace[DiffPoly]:
    names = {name for row in rows for entry in row.values() for name, _ in entry}
    ring = layout.ring
    if names <= {""}:
        numeric = ({j: entry[0][1] for j, entry in row.items()} for row in rows)
        return _solve_numeric(ring, numeric, columns)
    # Arithmetic is faster without the jets in the context, which a tiny system does not repay.
    small = layout if len(rows) < 50 else Ring(parameters=ring.parameters, roots=ring.roots)._layout
    monomials = {name: small.build([(layout.monomial(name), 1)]) for name in names}
    symbolic = (
        {
            j: DiffPoly(small, raw_sum([monomials[name] * c for name, c in entry], small.zero))
            for j, entry in row.items()
        }
        for row in rows
    )
    solved = nullspace(symbolic, columns, DiffPoly(small, small.one), invertible)

    def lifted(vectors: list[dict[int, DiffPoly]]) -> list[dict[int, DiffPoly]]:
        return [{j: ring(c) for j, c in vector.items()} for vector in vectors]

    return Nullspace(lifted(solved.basis), solved.pivots, lifted(solved.unsolved))


def combine(multipliers: Mapping[int, DiffPoly], vectors: Sequence[Vector]) -> tuple[DiffPoly, ...]:
    """Σ multipliers[j] vectors[j], component by component.

    >>> ring = Ring(["u"], ["x"])
    >>> combine({0: ring(2), 1: ring(-1)}, [[ring("u")], [ring("u") ** 2]])
    (-u^2 + 2*u,)
    """
    scaled = [
        vectors[j] if c == 1 else [entry * c for entry in vectors[j]]
        for j, c in multipliers.items()
    ]
    return tuple(parts[0].ring.sum(parts) for parts in zip(*scaled, strict=True))
