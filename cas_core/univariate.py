"""Factoring a polynomial in one variable over the constants of a ring, roots included.

A polynomial is the list of its coefficients by rising degree, the last one nonzero. The method
is Trager's: shift until the norm is squarefree, factor the norm over Q, and take greatest
common divisors.
"""

from __future__ import annotations

from itertools import count

from .coefficients import coefficients_in
from .effort import count_step
from .polynomial import DiffPoly

Univariate = list[DiffPoly]


def as_univariate(value: DiffPoly, name: str) -> Univariate:
    """The coefficients of the powers of ``name``."""
    parts, zero = coefficients_in(value, name), value.ring.zero
    return [parts.get(k, zero) for k in range(value.degree(name) + 1)]


def monic(polynomial: Univariate) -> Univariate:
    """The polynomial over its leading coefficient."""
    inverse = 1 / polynomial[-1]
    count_step(inverse, *polynomial)
    return [coefficient * inverse for coefficient in polynomial]


def shifted(polynomial: Univariate, shift: DiffPoly) -> Univariate:
    """p(z + shift), by Horner's rule."""
    result = list(polynomial)
    for start in range(len(result) - 1 if shift else 0):
        for k in range(len(result) - 2, start - 1, -1):
            result[k] += shift * result[k + 1]
    return result


def irreducible_factors(polynomial: Univariate) -> list[Univariate]:
    """The distinct monic irreducible factors. The coefficients belong to one ring.

    >>> from cas_core import Ring, sqrt
    >>> ring = sqrt(Ring()(2)).ring
    >>> sorted(map(str, irreducible_factors([ring(c) for c in (1, 0, 0, 0, 1)])))
    ['[1, -sqrt(2), 1]', '[1, sqrt(2), 1]']
    """
    ring, polynomial = polynomial[0].ring, monic(polynomial)
    if not ring.roots:
        return [monic(divisor) for divisor, _ in _factored_norm(polynomial)]
    derivative = [k * coefficient for k, coefficient in enumerate(polynomial)][1:]
    squarefree = _divide(polynomial, _gcd(polynomial, derivative))[0]
    for step in count(1):
        shift = ring.sum(step ** (i + 1) * ring(root.name) for i, root in enumerate(ring.roots))
        moved = shifted(squarefree, shift)
        parts = _factored_norm(moved)
        if all(power == 1 for _, power in parts):
            break
    found = []
    for divisor, _ in sorted(parts, key=lambda part: len(part[0]))[:-1]:
        found.append(_gcd(divisor, moved))
        moved = _divide(moved, found[-1])[0]
    return [shifted(part, -shift) for part in (*found, moved)]


def norm(value: DiffPoly, names: set[str] | None = None) -> DiffPoly:
    """The product of the numerator's conjugates over the named roots, by default over all."""
    layout, raw, _ = value._data
    for position, _, relation in layout.relations:
        if names is None or layout.generators[position] in names:
            raw = layout.reduce(relation.resultant(raw, position))
    return DiffPoly(layout, raw)


def _factored_norm(polynomial: Univariate) -> list[tuple[Univariate, int]]:
    ring = polynomial[0].ring
    name = ring.fresh_name("z")
    larger = ring.extend(parameters=[name])
    whole = larger.sum(larger(c) * larger(name) ** k for k, c in enumerate(polynomial))
    layout, raw, _ = norm(whole)._data
    parts = [(as_univariate(DiffPoly(layout, base), name), k) for base, k in raw.factor()[1]]
    return [([ring(c) for c in part], int(k)) for part, k in parts if len(part) > 1]


def _divide(dividend: Univariate, divisor: Univariate) -> tuple[Univariate, Univariate]:
    """Quotient and remainder for a monic divisor."""
    remainder = list(dividend)
    quotient: Univariate = []
    while len(remainder) >= len(divisor):
        top = remainder.pop()
        count_step(top, *divisor)
        quotient.insert(0, top)
        for k, coefficient in enumerate(divisor[:-1], len(remainder) - len(divisor) + 1):
            remainder[k] -= top * coefficient
    while remainder and not remainder[-1]:
        remainder.pop()
    return quotient, remainder


def _gcd(first: Univariate, second: Univariate) -> Univariate:
    while second:
        second = monic(second)
        first, second = second, _divide(first, second)[1]
    return first
