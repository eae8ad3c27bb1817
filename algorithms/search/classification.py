"""The values of named parameters at which a linear problem has solutions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cas_core import DiffPoly, InputError, nonzero_factors, nullspace, primitive_part
from cas_core.algebraic import root_relations, roots_needed
from cas_core.linear import add_multiple
from cas_core.spans import Vector

from .ansatz import Ansatz
from .novelty import new_vectors


class Case(NamedTuple):
    """New solutions that exist where ``conditions`` vanish, written with ``values`` put in."""

    vectors: list[Vector]
    values: Mapping[str, DiffPoly] = {}
    conditions: tuple[DiffPoly, ...] = ()
    nonzero: tuple[DiffPoly, ...] = ()


class Cases(NamedTuple):
    """All cases, wherever nothing in ``nonzero`` vanishes and apart from ``undecided``."""

    cases: list[Case]
    nonzero: tuple[DiffPoly, ...] = ()
    undecided: tuple[str, ...] = ()


class Classification(NamedTuple):
    """The parameters to classify by, and what is known not to vanish."""

    names: tuple[str, ...]
    allow_zero: bool
    nonzero: tuple[DiffPoly, ...]

    def note(self) -> str:
        """The sentence that says which values were considered."""
        taken = "which may vanish" if self.allow_zero else "taken as nonzero (see --allow-zero)"
        return f"Classified by {', '.join(self.names)}, {taken}."

    def invertible(self, entry: DiffPoly) -> bool:
        """Whether dividing by ``entry`` loses no case."""
        if set(entry.numerator.generators()).isdisjoint(self.names):
            return True
        return len(entry) == 1 and not self.allow_zero


def classify(ansatz: Ansatz, by: Classification) -> Cases:
    """Eliminate what needs no case distinction, then solve the few equations that are left."""
    relations = ansatz.relations(by.invertible)
    width, ring = len(relations.basis), ansatz.ring
    assumed = [*by.nonzero, *(() if by.allow_zero else map(ring, by.names))]
    special, nonzero, undecided = _special_values(relations.unsolved, by.names, assumed)
    cases: list[Case] = []
    for values, conditions in [({}, ()), *special]:
        rows = [_specialised(row, values) for row in relations.unsolved]
        basis = [_specialised(row, values) for row in relations.basis]
        solutions = []
        for multipliers in nullspace(filter(None, rows), width, ring.one).basis:
            coefficients: dict[int, DiffPoly] = {}
            for k, multiplier in multipliers.items():
                add_multiple(coefficients, multiplier, basis[k])
            solutions.append(ansatz.vector(coefficients))
        inherited = [vector for case in cases for vector in _inherited(case, values)]
        if vectors := new_vectors(solutions, ansatz.split, inherited):
            below = [value.denominator for value in values.values()]
            cases.append(Case(vectors, values, conditions, nonzero_factors([*assumed, *below])))
    return Cases(cases, (*relations.pivots, *nonzero), undecided)


def _specialised(
    row: Mapping[int, DiffPoly], values: Mapping[str, DiffPoly]
) -> dict[int, DiffPoly]:
    return {j: value for j, entry in row.items() if (value := entry.substitute(values))}


def _inherited(wider: Case, values: Mapping[str, DiffPoly]) -> Iterator[Vector]:
    """The solutions of a case that contains the one given by ``values``."""
    try:
        for name, value in wider.values.items():
            if value.substitute(values) != values.get(name, value.ring(name)):
                return
    except InputError:
        # The wider case has a pole here, so it does not contain this one.
        return
    for vector in wider.vectors:
        yield tuple(entry.substitute(values) for entry in vector)


def _special_values(
    rows: Sequence[Mapping[int, DiffPoly]], names: Sequence[str], assumed: Sequence[DiffPoly]
) -> tuple[list[tuple[dict[str, DiffPoly], tuple[DiffPoly, ...]]], list[DiffPoly], tuple[str, ...]]:
    """Where the rows have a nonzero solution, widest first; what was assumed; what is open."""
    from cas_core.solver import solve

    columns = sorted({j for row in rows for j in row})
    found: dict[str, tuple[dict[str, DiffPoly], tuple[DiffPoly, ...]]] = {}
    nonzero: list[DiffPoly] = []
    undecided = []
    for start, first in enumerate(columns):
        # The first multiplier that is not zero can be taken as 1.
        ring = next(iter(rows[0].values())).ring
        unknowns = ring.fresh_names("c", len(columns) - start - 1)
        ring = ring.extend(parameters=unknowns)
        multipliers = {first: ring.one} | dict(
            zip(columns[start + 1 :], map(ring, unknowns), strict=True)
        )
        equations = [
            ring.sum(ring(row[j]) * c for j, c in multipliers.items() if j in row) for row in rows
        ]
        solutions = solve(equations, unknowns, nonzero=assumed, classify=names)
        nonzero += solutions.nonzero
        undecided += [str(case) for case in solutions.undecided]
        for branch in solutions.branches:
            if values := {name: branch.values[name] for name in names if name in branch.values}:
                found[str(values)] = values, _conditions(values, branch.conditions)
    ordered = sorted(found.values(), key=lambda item: (len(item[0]), len(str(item[1])), str(item)))
    return ordered, nonzero, tuple(undecided)


def _conditions(
    values: Mapping[str, DiffPoly], rational: tuple[DiffPoly, ...]
) -> tuple[DiffPoly, ...]:
    """A result that holds a root is valid for that root only, so its conditions name it."""
    if not any(roots_needed(value) for value in values.values()):
        return rational
    stated = (primitive_part(value.ring(name) - value) for name, value in values.items())
    return (*stated, *root_relations(list(values.values())))
