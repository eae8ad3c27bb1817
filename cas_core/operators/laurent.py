"""Terms and integration by parts where the denominator may be a monomial in the jets."""

from __future__ import annotations

from typing import TypeAlias

from ..coefficients import collect, gcd, leading_coefficient
from ..derivatives import total_derivative
from ..errors import UnsupportedError
from ..jets import Generator, Jet
from ..polynomial import DiffPoly
from ..ring import Ring
from ..variational import integrate_by_parts

Powers: TypeAlias = frozenset[tuple[Generator, int]]
"""A monomial in the jets and variables whose exponents may be negative."""


def varying_denominator(value: DiffPoly) -> DiffPoly:
    """The denominator without its constant factors."""
    if value.is_polynomial():
        return value.ring.one
    content = below = value.denominator
    for coefficient in collect(below).values():
        content = gcd(content, coefficient)
    return below / content


def _denominator_powers(value: DiffPoly) -> tuple[dict[Generator, int], DiffPoly]:
    """The exponents of the jets and variables in the denominator, and the value times them."""
    if value.is_polynomial():
        return {}, value
    below = varying_denominator(value)
    if len(below) > 1:
        raise UnsupportedError(f"the denominator {below} is not a monomial")
    return dict(next(below.terms())[0]), value * below


def _quotient(above: dict[Generator, int], below: dict[Generator, int]) -> Powers:
    exponents = ((g, above.get(g, 0) - below.get(g, 0)) for g in {*above, *below})
    return frozenset(item for item in exponents if item[1])


def laurent_terms(value: DiffPoly) -> dict[Powers, DiffPoly]:
    """The constant coefficient of each monomial, leading monomial first."""
    below, cleared = _denominator_powers(value)
    return {_quotient(dict(monomial), below): c for monomial, c in collect(cleared).items()}


def leading_term(value: DiffPoly) -> tuple[Powers, DiffPoly]:
    """The first of the `laurent_terms` of a nonzero value."""
    below, cleared = _denominator_powers(value)
    layout, raw, _ = cleared._data
    exponents = zip(layout.generators[: layout.first_constant], raw.monomial(0), strict=False)
    return _quotient({g: int(e) for g, e in exponents if e}, below), leading_coefficient(cleared)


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
        terms = laurent_terms(rest).items()
        kept = [(p, c) for p, c in terms if moving.isdisjoint(dict(p)) and (variable, -1) not in p]
        explicit = ring.sum(c * laurent_monomial(ring, p) for p, c in kept)
    if not explicit:
        return integral, rest
    return integral + _power_rule(explicit, variable), rest - explicit


def _power_rule(value: DiffPoly, generator: Generator) -> DiffPoly:
    ring = value.ring
    return ring(generator) * ring.sum(
        c * laurent_monomial(ring, powers) / (dict(powers).get(generator, 0) + 1)
        for powers, c in laurent_terms(value).items()
    )


def _integrate_terms(value: DiffPoly, variable: str) -> tuple[DiffPoly, DiffPoly]:
    """From the highest jet down, integrate the terms in which it is the linear leader."""
    ring = value.ring

    def place(jet: Jet) -> tuple[int, tuple[object, ...]]:
        order = jet.order_in(variable) if ring.depends_on(jet.field, variable) else -1
        return order, ring.jet_key(jet)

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
            for powers, c in laurent_terms(value).items()
            if is_integrable(powers, jet, lower)
        )
        piece = _power_rule(factor, lower)
        integral, value = integral + piece, value - total_derivative(piece, variable)
    return integral, value
