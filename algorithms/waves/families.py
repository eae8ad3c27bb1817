"""A family of waves as a point in the space of coefficients, and changes of its parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import prod

from cas_core import DiffPoly, Ring, coefficients_in, factor, sqrt
from cas_core.algebraic import roots_needed
from cas_core.jets import Generator
from cas_core.solver import Branch

from .methods import remainder


@dataclass(frozen=True)
class Family:
    """``values`` gives every unknown and classified parameter in terms of the ``free`` names.

    A free name that ``relations`` lists is any root of its polynomial, which may hold the
    earlier ones. The values have square roots, and no other.
    """

    values: Mapping[str, DiffPoly]
    free: tuple[str, ...]
    relations: Mapping[str, DiffPoly]

    @property
    def dimension(self) -> int:
        """The number of constants that can be chosen."""
        return len(self.free) - len(self.relations)

    def reduced(self, value: DiffPoly) -> DiffPoly:
        """A value that is zero exactly when this one vanishes on the family."""
        for name, relation in reversed(list(self.relations.items())):
            value = remainder(value.numerator, name, relation)
        return value

    def substitute(self, images: Mapping[str, DiffPoly]) -> Family:
        """The same family with free names replaced by expressions."""
        values = {name: value.substitute(images) for name, value in self.values.items()}
        relations = {name: value.substitute(images) for name, value in self.relations.items()}
        return replace(self, values=values, relations=relations)

    def renamed(self, old: str, new: str, image: DiffPoly) -> Family:
        """The family with ``new`` free in place of ``old``, which is ``image``."""
        moved = self.substitute({old: image})
        relations = {
            (new if name == old else name): value for name, value in moved.relations.items()
        }
        return Family(
            moved.values,
            tuple(new if name == old else name for name in self.free),
            {name: _part_with(value, name) for name, value in relations.items()},
        )

    def exchanged(self, old: str, new: str, value: DiffPoly) -> Family | None:
        """The family in terms of ``new`` = ``value``, if that is linear in ``old``."""
        if value.degree(old) != 1 or value.denominator.degree(old) or under_root(value, old):
            return None
        parts = coefficients_in(value, old)
        return self.renamed(old, new, (value.ring(new) - parts.get(0, 0)) / parts[1])


def under_root(value: DiffPoly, name: str) -> bool:
    """Whether a name occurs under one of the roots in a value."""
    radicands = (value.ring.from_terms(root.power) for root in roots_needed(value))
    return any(radicand.degree(name) > 0 for radicand in radicands)


def occurs(name: str, value: DiffPoly) -> bool:
    """Whether a value depends on a name."""
    return name in value.generators() or under_root(value, name)


def _part_with(value: DiffPoly, name: str) -> DiffPoly:
    bases = (base for base, power in factor(value)[1] if power > 0 and base.degree(name) > 0)
    return prod(bases, start=value.ring.one)


def family_of(branch: Branch, names: list[str], preferred: list[str]) -> Family:
    """The family of a branch. A root of higher degree gives way to the unknown it stands for."""
    ring = branch.ring
    values = {name: branch.values.get(name, ring(name)) for name in names}
    free = tuple(name for name in names if name not in branch.values)
    used = {root for value in values.values() for root in roots_needed(value)}
    named = [root.name for root in ring.roots if root in used and not root.is_radical]
    if not named:
        return Family(values, free, {})
    plain = Ring(parameters=[*ring.parameters, *named])
    images: dict[Generator, DiffPoly] = {name: plain(name) for name in plain.parameters}

    def moved(value: DiffPoly) -> DiffPoly:
        above, below = (
            plain.sum(prod((images[g] ** n for g, n in m), start=plain(c)) for m, c in part.terms())
            for part in (value, value.denominator)
        )
        return above / below

    relations = {}
    for root in (root for root in ring.roots if root in used):
        power = moved(ring.from_terms(root.power))
        if root.is_radical:
            images[root.name] = sqrt(power)
            plain = plain.join(images[root.name].ring)
        else:
            relations[root.name] = plain(root.name) ** root.degree - power
    family = Family({n: moved(v) for n, v in values.items()}, (*free, *named), relations)
    for root_name in named:
        later = list(family.relations)[named.index(root_name) + 1 :]
        exchanges = (
            family.exchanged(root_name, name, value)
            for name in preferred
            if not roots_needed(value := family.values[name])
            and not any(occurs(other, value) for other in later)
        )
        family = next(filter(None, exchanges), family)
    return family
