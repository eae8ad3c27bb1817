"""A system as the caller states it, moved to the smallest ring that holds it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..algebraic import roots_needed
from ..errors import InputError, UnsupportedError
from ..polynomial import DiffPoly, common_ring
from ..ring import Ring, Root
from .workspace import Level


class Problem:
    """The ``equations`` and ``nonzero`` polynomials in the ring ``small``, with their variables.

    A square root of a variable is no constant of the search. It becomes a variable of its own,
    named in ``stand_ins``, and its relation becomes an equation.
    """

    def __init__(
        self,
        equations: Sequence[DiffPoly],
        nonzero: Sequence[DiffPoly],
        unknowns: Sequence[str],
        classify: Sequence[str],
    ) -> None:
        self.unknowns, self.classify = tuple(unknowns), tuple(classify)
        self.ring = ring = _ring_of([*equations, *nonzero], [*unknowns, *classify])
        given = [ring(value) for value in (*equations, *nonzero)]
        needed = {root for value in given if ring.roots for root in roots_needed(value)}
        roots = [root for root in ring.roots if root in needed]
        used = {str(generator) for value in given for generator in value.generators()}
        used.update(*map(_names_under, roots))
        levels = dict.fromkeys(unknowns, Level.UNKNOWN) | dict.fromkeys(classify, Level.PARAMETER)
        self.stand_ins: dict[str, str] = {}
        for root, name in zip(roots, ring.fresh_names("s", len(roots)), strict=True):
            under = [self.stand_ins.get(inner, inner) for inner in _names_under(root)]
            if inside := [levels[inner] for inner in under if inner in levels]:
                if not root.is_radical:
                    raise UnsupportedError(f"{root.name} is defined by a name to solve for")
                self.stand_ins[root.name] = name
                of_unknown = min(inside) <= Level.UNKNOWN
                levels = {name: Level.UNKNOWN_ROOT if of_unknown else Level.PARAMETER_ROOT} | levels
        self.levels = dict(sorted(levels.items(), key=lambda item: item[1]))
        self.small = Ring(
            parameters=[*levels, *used.intersection(ring.parameters)],
            roots=[root for root in roots if root.name not in self.stand_ins],
        )
        moved = [self._inward(value) for value in given]
        self.equations = [value.numerator for value in moved[: len(equations)] if value]
        self.equations += [
            self.small(self.stand_ins[root.name]) ** 2 - self._inward(ring.from_terms(root.power))
            for root in roots
            if root.name in self.stand_ins
        ]
        self.nonzero = [value.numerator for value in moved[len(equations) :]]
        self.nonzero += dict.fromkeys(v.denominator for v in moved if v.denominator != 1)

    def _inward(self, value: DiffPoly) -> DiffPoly:
        return renamed(value, self.stand_ins, self.small) if self.stand_ins else self.small(value)

    def outward(self, value: DiffPoly) -> DiffPoly:
        """An element of the small ring in the caller's."""
        if not self.stand_ins:
            return self.ring(value)
        return renamed(value, {new: old for old, new in self.stand_ins.items()}, self.ring)

    @property
    def root_stem(self) -> str:
        """A stem for the names of new roots that no name of the caller's has."""
        stem = "r"
        while any(name.rstrip("0123456789") == stem != name for name in self.ring.names):
            stem += "r"
        return stem


def renamed(value: DiffPoly, names: Mapping[str, str], ring: Ring) -> DiffPoly:
    """``value`` in ``ring``, with other names for some generators of its numerator."""
    terms = (
        (tuple((names.get(str(generator), generator), power) for generator, power in monomial), c)
        for monomial, c in value.terms()
    )
    return ring.from_terms(terms) / ring.from_terms(value.denominator.terms())


def _names_under(root: Root) -> set[str]:
    return {str(generator) for monomial, _ in root.power for generator, _ in monomial}


def _ring_of(values: list[DiffPoly], names: list[str]) -> Ring:
    """The ring of the values, with ``names`` among its parameters."""
    for value in values:
        if not isinstance(value, DiffPoly):
            raise InputError(f"{value!r} is not an element of a ring")
        if not value.is_constant():
            raise InputError(f"{value} is not a constant: collect its coefficients first")
    ring = common_ring(values) if values else Ring()
    for name in names:
        if not isinstance(name, str) or (name in ring.names and name not in ring.parameters):
            raise InputError(f"cannot solve for {name!r}: it is not the name of a parameter")
        if names.count(name) > 1:
            raise InputError(f"{name} is listed twice among the names to solve for")
    return ring if set(names) <= set(ring.parameters) else ring.extend(parameters=names)
