"""Terms and integration by parts where the denominator may be a monomial in the jets.

A constant here is whatever D_x annihilates, so t and a(t) are constants too.
"""

from __future__ import annotations

from typing import TypeAlias

from ..coefficients import collect, gcd
from ..derivatives import total_derivative
from ..errors import UnsupportedError
from ..jets import Generator, Jet
from ..polynomial import DiffPoly
from ..ring import Ring
from ..variational import integrate_by_parts

Powers: TypeAlias = frozenset[tuple[Generator, int]]
"""A monomial in the jets and x whose exponents may be negative."""


def moving_generators(value: DiffPoly, variable: str) -> list[Generator]:
    """The generators whose derivative in ``variable`` is not 0."""
    depends = value.ring.depends_on
    return [
        g
        for g in value.generators()
        if (depends(g.field, variable) if isinstance(g, Jet) else g == variable)
    ]


def varying_denominator(value: DiffPoly, variable: str) -> DiffPoly:
    """The denominator without its constant factors."""
    if value.is_polynomial():
        return value.ring.one
    content = below = value.denominator
    for coefficient in collect(below, moving_generators(below, variable)).values():
        content = gcd(content, coefficient)
    return below / content


def _denominator_powers(value: DiffPoly, variable: str) -> tuple[dict[Generator, int], DiffPoly]:
    """The exponents in the `varying_denominator`, and the value times it."""
    if value.is_polynomial():
        return {}, value
    below = varying_denominator(value, variable)
    if len(below) > 1:
        raise UnsupportedError(f"the denominator {below} is not a monomial")
    return dict(next(below.terms())[0]), value * below


def _quotient(above: dict[Generator, int], below: dict[Generator, int]) -> Powers:
    exponents = ((g, above.get(g, 0) - below.get(g, 0)) for g in {*above, *below})
    return frozenset(item for item in exponents if item[1])


def laurent_terms(value: DiffPoly, variable: str) -> dict[Powers, DiffPoly]:
    """The constant coefficient of each monomial, leading monomial first."""
    below, cleared = _denominator_powers(value, variable)
    terms = collect(cleared, moving_generators(cleared, variable))
    return {_quotient(dict(monomial), below): c for monomial, c in terms.items()}


def leading_term(value: DiffPoly, variable: str) -> tuple[Powers, DiffPoly]:
    """The first of the `laurent_terms` of a nonzero value."""
    below, part = _denominator_powers(value, variable)
    layout, raw, divisor = part._data
    moving, above = set(moving_generators(part, variable)), {}
    for i, generator in enumerate(layout.generators):
        if generator in moving and (degree := int(raw.degrees()[i])):
            above[generator], raw = degree, raw // layout.gens[i] ** degree
    return _quotient(above, below), DiffPoly._cancelled(layout, raw, divisor)


def laurent_monomial(ring: Ring, powers: Powers) -> DiffPoly:
    """A monomial as an element of the ring."""
    above = ring.monomial(tuple(item for item in powers if item[1] > 0))
    return above / ring.monomial(tuple((g, -e) for g, e in powers if e < 0))


def integrate(value: DiffPoly, variable: str = "x") -> tuple[DiffPoly, DiffPoly]:
    """Split f = D_x g + r, with r in a normal form that vanishes exactly when f is exact.

    This is `integrate_by_parts` with negative exponents, and with terms that have no jet.

    >>> ring = Ring(["u"], ["x"])
    >>> integrate(ring.jet("u", x=1) / ring("u") ** 2 + ring.jet("u", x=1) / ring("u") + 1)
    (x - 1/u, u_x/u)
    """
    ring = value.ring
    if variable not in ring.variables:
        ring = ring.extend(variables=[variable])
        value = ring(value)
    below = value.denominator.generators()
    if variable in below or any(isinstance(generator, Jet) for generator in below):
        integral, rest = _integrate_terms(value, variable)
    else:
        integral, rest = integrate_by_parts(value, variable)
    moving = {jet for jet in rest.jets() if ring.depends_on(jet.field, variable)}
    if rest and rest.is_polynomial():
        explicit = rest.substitute(dict.fromkeys(moving, 0))
    else:
        terms = laurent_terms(rest, variable).items()
        kept = [(p, c) for p, c in terms if moving.isdisjoint(dict(p)) and (variable, -1) not in p]
        explicit = ring.sum(c * laurent_monomial(ring, p) for p, c in kept)
    if not explicit:
        return integral, rest
    return integral + _power_rule(explicit, variable, variable), rest - explicit


def _power_rule(value: DiffPoly, generator: Generator, variable: str) -> DiffPoly:
    ring = value.ring
    return ring(generator) * ring.sum(
        c * laurent_monomial(ring, powers) / (dict(powers).get(generator, 0) + 1)
        for powers, c in laurent_terms(value, variable).items()
    )


def _integrate_terms(value: DiffPoly, variable: str) -> tuple[DiffPoly, DiffPoly]:
    """From the highest jet down, integrate the terms in which it is the linear leader."""
    ring = value.ring

    def place(jet: Jet) -> tuple[int, tuple[object, ...]]:
        return jet.order_in(variable), ring.jet_key(jet)

    def is_integrable(powers: Powers, jet: Jet, lower: Jet) -> bool:
        others = (g for g, _ in powers if isinstance(g, Jet) and g != jet)
        is_linear = (jet, 1) in powers and (lower, -1) not in powers
        return is_linear and all(place(other) <= place(lower) for other in others)

    integral = ring.zero
    done: set[Jet] = set()
    while waiting := [j for j in value.jets() if j.order_in(variable) and j not in done]:
        jet = max(waiting, key=place)
        done.add(jet)
        lower = jet.shifted(variable, -1)
        factor = ring.sum(
            c * laurent_monomial(ring, powers - {(jet, 1)})
            for powers, c in laurent_terms(value, variable).items()
            if is_integrable(powers, jet, lower)
        )
        piece = _power_rule(factor, lower, variable)
        integral, value = integral + piece, value - total_derivative(piece, variable)
    return integral, value
