"""Where the generators of a ring sit in a FLINT context.

FLINT caches contexts for ever and takes ASCII names only, so contexts are anonymous: there is
one for each number of variables, and a layout gives the positions their meaning.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from itertools import compress, count
from operator import add
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .jets import Generator, Jet, Monomial

if TYPE_CHECKING:
    from .ring import Ring

Raw: TypeAlias = fmpq_mpoly

# Printing is the fastest way to read the terms of a polynomial, but python-flint 0.9 never frees
# the text. Up to this many terms they are read from the exponent vectors, which leak nothing.
SHORT = 2000


def raw_sum(parts: Iterable[Raw], zero: Raw) -> Raw:
    """Add parts of like size first, so that many small ones do not cost quadratic time."""
    stack: list[Raw] = []
    for part in parts:
        while stack and len(stack[-1]) <= 2 * len(part):
            part = part + stack.pop()
        stack.append(part)
    return reduce(add, reversed(stack)) if stack else zero


def raw_support(raw: Raw) -> list[int]:
    """The positions of the generators that occur."""
    return list(compress(count(), raw.degrees())) if raw else []


def raw_monomial_names(raw: Raw) -> Iterator[str]:
    """Each monomial as FLINT prints it, such as ``v0^2*v3``; the empty string stands for 1."""
    if len(raw) <= SHORT:
        for powers in raw.monoms():
            used = compress(count(), powers)
            yield "*".join([f"v{i}" if powers[i] == 1 else f"v{i}^{powers[i]}" for i in used])
        return
    for term in raw.str().split(" ")[::2]:
        start = term.find("v")
        yield term[start:] if start >= 0 else ""


def raw_text(raw: Raw) -> str:
    """The polynomial as FLINT prints it.

    >>> v0, v1 = fmpq_mpoly_ctx.get(("v", 2), "lex").gens()
    >>> raw_text(-(v0**2) + v0 * v1 / 2 - 1)
    '-v0^2 + 1/2*v0*v1 - 1'
    """
    if len(raw) > SHORT:
        return raw.str()
    terms = []
    for name, number in zip(raw_monomial_names(raw), map(str, raw.coeffs()), strict=True):
        unit = number[:-1] if number in ("1", "-1") else number + "*"
        terms.append(unit + name if name else number)
    return " + ".join(terms).replace("+ -", "- ") or "0"


class Chain(NamedTuple):
    """By the position of a jet: its order in a variable, its place by falling order, the order
    up to which its derivatives and antiderivatives have no gap, and its antiderivative."""

    orders: dict[int, int]
    places: dict[int, int]
    reach: dict[int, int]
    below: list[int | None]


class Layout:
    """Jets from the highest down, then variables, roots (latest first) and parameters.

    The relative order of two generators is the same in every layout of a ring, so the
    lexicographic term order is canonical. A root precedes everything in its relation, so
    division by the relations gives a normal form.
    """

    def __init__(self, ring: Ring, jets: Iterable[Jet]) -> None:
        self.ring = ring
        self.jets = tuple(sorted(jets, key=ring.jet_key, reverse=True))
        self.generators: tuple[Generator, ...] = (
            *self.jets,
            *ring.variables,
            *(root.name for root in reversed(ring.roots)),
            *ring.parameters,
        )
        self.position = {generator: i for i, generator in enumerate(self.generators)}
        self.first_constant = len(self.jets) + len(ring.variables)
        self.first_parameter = self.first_constant + len(ring.roots)
        self.context = fmpq_mpoly_ctx.get(("v", len(self.generators)), "lex")
        self.zero = self.context.constant(0)
        self.one = self.context.constant(1)
        self._neighbours: dict[tuple[str, int], list[int | None]] = {}
        self._chains: dict[str, Chain] = {}

    @cached_property
    def gens(self) -> tuple[Raw, ...]:
        return self.context.gens()

    @cached_property
    def relations(self) -> list[tuple[int, int, Raw]]:
        """Position, degree and monic polynomial of each root, latest first."""
        found = []
        for root in reversed(self.ring.roots):
            i = self.position[root.name]
            found.append((i, root.degree, self.gens[i] ** root.degree - self.build(root.power)))
        return found

    def reduce(self, raw: Raw) -> Raw:
        """The normal form modulo the relations of the roots."""
        degrees = raw.degrees()
        for i, degree, relation in self.relations:
            if degrees[i] >= degree:
                raw = raw % relation
                degrees = raw.degrees()
        return raw

    def neighbours(self, variable: str, step: int) -> list[int | None]:
        """For each jet, where its derivative (step 1) or antiderivative (step -1) sits."""
        table = self._neighbours.get((variable, step))
        if table is None:
            table = [self.position.get(jet.shifted(variable, step)) for jet in self.jets]
            self._neighbours[variable, step] = table
        return table

    def chain(self, variable: str) -> Chain:
        """The jets that depend on ``variable``, by falling order in it."""
        known = self._chains.get(variable)
        if known is None:
            orders = {
                i: jet.order_in(variable)
                for i, jet in enumerate(self.jets)
                if self.ring.depends_on(jet.field, variable)
            }
            ranked = sorted(orders, key=lambda i: -orders[i])
            below, above = self.neighbours(variable, -1), self.neighbours(variable, 1)
            reach = dict.fromkeys(ranked, -1)
            for bottom in (i for i in ranked if not orders[i]):
                run = [bottom]
                while (following := above[run[-1]]) is not None:
                    run.append(following)
                reach.update(dict.fromkeys(run, len(run) - 1))
            places = {i: place for place, i in enumerate(ranked)}
            known = Chain({i: orders[i] for i in ranked}, places, reach, below)
            self._chains[variable] = known
        return known

    def adopt(self, raw: Raw, source: Layout) -> Raw:
        """Move a polynomial here. Every generator that occurs in it must have a place."""
        if source is self or source.generators == self.generators:
            return raw
        if raw.is_constant():
            return self.context.constant(raw.leading_coefficient()) if raw else self.zero
        # Projection multiplies by a dense matrix, which does not pay for a few terms.
        if len(raw) <= 8 or len(self.generators) > 200:
            return self.build(source.terms(raw))
        mapping: dict[str | int, str | int] = {
            i: self.position[source.generators[i]] for i in raw_support(raw)
        }
        if source.context is self.context:
            images = [self.gens[int(mapping.get(i, 0))] for i in range(len(self.gens))]
            return raw.compose(*images)
        return raw.project_to_context(self.context, mapping)

    def monomial(self, name: str) -> Monomial:
        """Read a monomial that FLINT printed."""
        factors = []
        for factor in name.split("*") if name else ():
            index, _, exponent = factor.partition("^")
            factors.append((self.generators[int(index[1:])], int(exponent or 1)))
        return tuple(factors)

    def terms(self, raw: Raw) -> Iterator[tuple[Monomial, fmpq]]:
        if len(raw) > SHORT:
            return zip(map(self.monomial, raw_monomial_names(raw)), raw.coeffs(), strict=True)
        monomials = (
            tuple([(self.generators[i], int(powers[i])) for i in compress(count(), powers)])
            for powers in raw.monoms()
        )
        return zip(monomials, raw.coeffs(), strict=True)

    def build(self, terms: Iterable[tuple[Monomial, fmpq | int]]) -> Raw:
        """The sum of the given terms."""
        parts = []
        for monomial, coefficient in terms:
            part = self.context.constant(coefficient)
            for generator, exponent in monomial:
                gen = self.context.gen(self.position[generator])
                part = part * (gen if exponent == 1 else gen**exponent)
            parts.append(part)
        return raw_sum(parts, self.zero)
