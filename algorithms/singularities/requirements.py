"""From a condition that holds arbitrary functions to what it requires of the equation."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from math import prod

from cas_core import DiffPoly, Jet, Ring, collect, nonzero_factors
from cas_core.jets import Generator


def is_given(generator: Generator, ring: Ring) -> bool:
    """Whether a generator belongs to the equation with this ring, and was not invented."""
    return (generator.field if isinstance(generator, Jet) else generator) in ring.names


def split(value: DiffPoly, kept: Collection[Generator]) -> list[DiffPoly]:
    """What must vanish for ``value`` to vanish identically in all generators but the kept.

    Roots count among those generators, since each conjugate of a balance is a balance too.
    """
    others = [generator for generator in value.generators() if generator not in kept]
    return list(collect(value.numerator, others).values())


def requirements(
    conditions: Iterable[DiffPoly], ring: Ring, nonzero: Collection[DiffPoly]
) -> list[DiffPoly]:
    """The equations for the parameters and functions of ``ring``; [1] if none can hold."""
    found: set[frozenset[DiffPoly]] = set()
    for condition in conditions:
        given = [g for g in condition.generators() if is_given(g, ring)]
        if not any(isinstance(generator, Jet) for generator in given):
            given = [generator for generator in given if generator not in ring.variables]
        for part in split(condition, given):
            factors = (base for base in nonzero_factors([ring(part)]) if base not in nonzero)
            found.add(frozenset(base for base in factors if not is_explicit(base)))
    least = (factors for factors in found if not any(other < factors for other in found))
    return sorted((prod(f, start=ring.one) for f in least), key=lambda v: (len(v), str(v)))


def is_explicit(value: DiffPoly) -> bool:
    """Whether a value holds independent variables only, and so cannot vanish identically."""
    return all(generator in value.ring.variables for generator in value.generators())
