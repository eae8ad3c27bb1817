"""A family of waves as a point in the space of coefficients, and changes of its parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import prod

from cas_core import DiffPoly, Ring, coefficients_in, factor, sqrt
from cas_core.algebraic import roots_needed
from cas_core.jets import Generator
from cas_core.polynomial import common_ring

from ..radicals import under_root
from .methods import remainder


@dataclass(frozen=True)
class WaveFamily:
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

    def mapped(self, function: Callable[[DiffPoly], DiffPoly]) -> WaveFamily:
        """The family with a function applied to its values and relations."""
        values = {name: function(value) for name, value in self.values.items()}
        return WaveFamily(values, self.free, {n: function(r) for n, r in self.relations.items()})

    def substitute(self, images: Mapping[str, DiffPoly]) -> WaveFamily:
        """The same family with free names replaced by expressions."""
        return self.mapped(lambda value: value.substitute(images))

    def renamed(self, old: str, new: str, image: DiffPoly) -> WaveFamily:
        """The family with ``new`` free in place of ``old``, which is ``image``."""
        moved = self.substitute({old: image})
        relations = {
            (new if name == old else name): value for name, value in moved.relations.items()
        }
        return WaveFamily(
            moved.values,
            tuple(new if name == old else name for name in self.free),
            {name: _part_with(value, name) for name, value in relations.items()},
        )

    def exchanged(self, old: str, new: str, value: DiffPoly) -> WaveFamily | None:
        """The family in terms of ``new`` = ``value``, if that is linear in ``old``."""
        if value.degree(old) != 1 or value.denominator.degree(old) or under_root(value, old):
            return None
        # No relation may come to hold the name of a later one.
        tied = list(self.relations)
        for i, relation in enumerate(self.relations.values()):
            if occurs(old, relation) and any(occurs(name, value) for name in tied[i + 1 :]):
                return None
            if occurs(old, relation) and old != tied[i] and occurs(tied[i], value):
                return None
        parts = coefficients_in(value, old)
        return self.renamed(old, new, (value.ring(new) - parts.get(0, 0)) / parts[1])


def occurs(name: str, value: DiffPoly) -> bool:
    """Whether a value depends on a name."""
    return name in value.generators() or under_root(value, name)


def _part_with(value: DiffPoly, name: str) -> DiffPoly:
    bases = (base for base, power in factor(value)[1] if power > 0 and base.degree(name) > 0)
    return prod(bases, start=value.ring.one)


def family_of(
    values: Mapping[str, DiffPoly], free: tuple[str, ...], relations: Mapping[str, DiffPoly]
) -> WaveFamily:
    """The family with these values, and as far as possible with their own names as free ones.

    So a stand-in, or a root of higher degree, gives way to the unknown that it stands for.
    """
    family = _without_named_roots(WaveFamily(values, free, relations))
    for old in (name for name in family.free if name not in values):
        names = [*(name for name in values if old.startswith(name)), *reversed([*values])]
        exchanges = (
            family.exchanged(old, name, family.values[name])
            for name in names
            if name not in family.free
            and not (roots_needed(family.values[name]) and old in family.relations)
        )
        family = next(filter(None, exchanges), family)
    return family


def _without_named_roots(family: WaveFamily) -> WaveFamily:
    """Each root without a closed form becomes a free name with a relation."""
    everything = [*family.values.values(), *family.relations.values()]
    ring = common_ring(everything)
    used = {root for value in everything for root in roots_needed(ring(value))}
    roots = [root for root in ring.roots if root in used]
    named = [root.name for root in roots if not root.is_radical]
    plain = Ring(parameters=[*ring.parameters, *named], roots=() if named else roots)
    if not named:
        # Arithmetic between families is far quicker in rings without roots.
        bare = Ring(parameters=ring.parameters)
        return family.mapped(lambda value: (plain if roots_needed(value) else bare)(ring(value)))
    images: dict[Generator, DiffPoly] = {name: plain(name) for name in plain.parameters}

    def moved(value: DiffPoly) -> DiffPoly:
        above, below = (
            plain.sum(prod((images[g] ** n for g, n in m), start=plain(c)) for m, c in part.terms())
            for part in (value, value.denominator)
        )
        return above / below

    relations = {}
    for root in roots:
        power = moved(ring.from_terms(root.power))
        if root.is_radical:
            images[root.name] = sqrt(power)
            plain = plain.join(images[root.name].ring)
        else:
            relations[root.name] = plain(root.name) ** root.degree - power
    family = family.mapped(lambda value: moved(ring(value)))
    return WaveFamily(family.values, (*family.free, *named), {**relations, **family.relations})
