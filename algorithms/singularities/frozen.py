"""Values at one point of the manifold, where functions are mere constants.

The leading coefficients and the resonances solve algebraic equations whose coefficients may
hold ψ_t, x or a(t). The solver works with parameters, so these get parameter names for a while.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from math import prod

from flint import acb, acb_poly, fmpq

from cas_core import DiffPoly, Ring, Root, adjoin_root, coefficients_in, nonzero_factors
from cas_core.algebraic import roots_needed
from cas_core.jets import Generator, Monomial

from .system import System


def renamed(value: DiffPoly, names: Mapping[Generator, Generator], ring: Ring) -> DiffPoly:
    """``value`` as an element of ``ring``, with some generators under other names."""

    def moved(part: DiffPoly) -> DiffPoly:
        return ring.from_terms((renamed_monomial(m, names), number) for m, number in part.terms())

    below = value.denominator
    return moved(value) if below == 1 else moved(value) / moved(below)


def renamed_monomial(monomial: Monomial, names: Mapping[Generator, Generator]) -> Monomial:
    """A monomial with some generators under other names."""
    return tuple((names.get(generator, generator), k) for generator, k in monomial)


def roots_in(values: Iterable[DiffPoly]) -> list[Root]:
    """The roots that the values need, each after those in its relation."""
    return list(dict.fromkeys(root for value in values for root in roots_needed(value)))


def generators_of(value: DiffPoly) -> set[Generator]:
    """The generators of a value, with those under its roots."""
    inner = (g for root in roots_needed(value) for monomial, _ in root.power for g, _ in monomial)
    return {*value.generators(), *inner}


class Frozen:
    """A ring of constants for the dominant terms of a system.

    It has the unknown ``leading`` coefficients and ``exponents``, the resonance, and a name for
    each jet or variable in a coefficient. ``originals`` maps those names back. An algebraic offset
    becomes a root, which is listed in ``algebraic`` under its frozen name.
    """

    def __init__(self, system: System) -> None:
        names, ring = system.names, system.ring
        self._source = ring
        self.leading = [names.coefficient(field, 0) for field in system.fields]
        self.exponents = [f"{names.exponent_stem}{j + 1}" for j in range(len(system.fields))]
        values = [term.coefficient for groups in system.groups for g in groups for term in g]
        values += [system.algebraic.polynomial] if system.algebraic else []
        used = dict.fromkeys(
            generator
            for value in values
            for generator in value.generators()
            if not isinstance(generator, str) or generator in ring.variables
        )
        self._names: dict[Generator, Generator] = {
            generator: f"{names.frozen_stem}{i}" for i, generator in enumerate(used)
        }
        self.originals = {name: generator for generator, name in self._names.items()}
        invented = [*self.leading, *self.exponents, names.resonance, *map(str, self.originals)]
        self.ring = Ring(parameters=[*ring.parameters, *invented], roots=ring.roots)
        self.algebraic: dict[Generator, DiffPoly] = {}
        if function := system.algebraic:
            parts = coefficients_in(function.polynomial, function.jet)
            root = adjoin_root([self(parts.get(k, ring.zero)) for k in range(max(parts) + 1)])
            self.ring, self.algebraic = root.ring, {self._names[function.jet]: root}

    def __call__(self, coefficient: DiffPoly) -> DiffPoly:
        value = renamed(coefficient, self._names, self.ring)
        return value.substitute(self.algebraic) if self.algebraic else value

    def factors(self, value: DiffPoly) -> Iterator[DiffPoly]:
        """The factors of a value that can vanish.

        Those without roots and unknowns are given in the ring of the system.
        """
        for base in nonzero_factors([value]):
            used = generators_of(base)
            thawed = used.isdisjoint([*self.leading, *self.exponents]) and not roots_needed(base)
            yield renamed(base, self.originals, self._source) if thawed else base

    def varies(self, value: DiffPoly) -> bool:
        """Whether a value depends on the point of the manifold, or on anything arbitrary."""
        return not generators_of(value).isdisjoint(
            [*self.originals, *self.leading, *self.exponents]
        )


def real_parts_positive(numbers: list[DiffPoly]) -> bool:
    """Whether these algebraic numbers all have a positive real part, by ball arithmetic.

    A square root is the principal one. Any other root may be any solution of its equation.
    """
    from cas_core.transcendental.balls import precision

    with precision(256):
        return any(
            all(_enclosure(number.terms(), point).real > 0 for number in numbers)
            for point in _embeddings(roots_in(numbers), {})
        )


def _enclosure(terms: Iterable[tuple[Monomial, fmpq]], point: Mapping[Generator, acb]) -> acb:
    return sum((prod((point[g] ** k for g, k in m), start=acb(c)) for m, c in terms), acb(0))


def _embeddings(roots: list[Root], point: dict[Generator, acb]) -> Iterator[dict[Generator, acb]]:
    if not roots:
        yield point
        return
    root = roots[0]
    if root.is_radical:
        values = [_enclosure(root.power, point).sqrt()]
    else:
        lower, at_one = [acb(0)] * root.degree, {**point, root.name: acb(1)}
        for term in root.power:
            lower[dict(term[0]).get(root.name, 0)] -= _enclosure([term], at_one)
        values = acb_poly([*lower, 1]).roots(tol=2.0**-100)
    for value in values:
        yield from _embeddings(roots[1:], {**point, root.name: value})
