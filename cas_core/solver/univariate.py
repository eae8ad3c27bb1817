"""Roots of a polynomial in one variable over the constants of a ring.

A polynomial is the list of its coefficients by rising degree, the last one nonzero. Factoring
over algebraic extensions is Trager's method: shift until the norm is squarefree, factor the
norm over Q, and take greatest common divisors.
"""

from __future__ import annotations

from itertools import count

from ..algebraic import adjoin_root, sqrt
from ..coefficients import coefficients_in, factor
from ..polynomial import DiffPoly, common_ring
from ..ring import Ring

Univariate = list[DiffPoly]


def as_univariate(value: DiffPoly, name: str) -> Univariate:
    """The coefficients of the powers of ``name``."""
    parts = coefficients_in(value, name)
    return [parts.get(k, value.ring.zero) for k in range(value.degree(name) + 1)]


def all_roots(polynomial: Univariate, stem: str) -> list[DiffPoly]:
    """The distinct roots, each in the ring it needs.

    A root that square roots cannot express is named after ``stem`` and stands for all the roots
    of its irreducible factor.
    """
    ring = common_ring(polynomial)
    monic = _monic([ring(coefficient) for coefficient in polynomial])
    if len(monic) <= 3:
        return _quadratic_roots(monic)
    roots = []
    for part in _irreducible_factors(monic):
        roots += _radical_roots(part, stem) or [adjoin_root(part, stem)]
    return roots


def _quadratic_roots(monic: Univariate) -> list[DiffPoly]:
    if len(monic) < 3:
        return [-coefficient for coefficient in monic[:-1]]
    middle = -monic[1] / 2
    offset = sqrt(middle**2 - monic[0])
    return [middle + offset, middle - offset] if offset else [middle]


def _radical_roots(monic: Univariate, stem: str) -> list[DiffPoly]:
    """The roots of an irreducible polynomial by square roots; none if that fails."""
    degree = len(monic) - 1
    if degree <= 2:
        return _quadratic_roots(monic)
    centre = -monic[-2] / degree
    centred = _shifted(monic, centre)
    if any(centred[1::2]):
        return []
    squares = _radical_roots(centred[::2], stem)
    return [centre + sign * root for root in map(sqrt, squares) for sign in (1, -1)]


def _irreducible_factors(monic: Univariate) -> list[Univariate]:
    ring = monic[0].ring
    derivative = [k * coefficient for k, coefficient in enumerate(monic)][1:]
    squarefree = _divide(monic, _gcd(monic, derivative))[0]
    name = ring.fresh_name("z")
    larger = ring.extend(parameters=[name])
    for step in count():
        shift = ring.sum(step ** (i + 1) * ring(root.name) for i, root in enumerate(ring.roots))
        shifted = _shifted(squarefree, shift)
        norm = _norm(larger.sum(larger(c) * larger(name) ** k for k, c in enumerate(shifted)))
        parts = [(base, power) for base, power in factor(norm)[1] if base.degree(name) > 0]
        if all(power == 1 for _, power in parts):
            break
    if len(parts) == 1:
        return [squarefree]
    divisors = [[ring(c) for c in as_univariate(base, name)] for base, _ in parts]
    return [_shifted(_gcd(divisor, shifted), -shift) for divisor in divisors]


def _norm(value: DiffPoly) -> DiffPoly:
    """The product of the conjugates of the numerator, up to a constant."""
    ring: Ring = value.ring
    layout, raw, _ = value._data
    for position, _, relation in layout.relations:
        raw = layout.reduce(relation.resultant(raw, position))
    return ring(DiffPoly(layout, raw))


def _monic(polynomial: Univariate) -> Univariate:
    inverse = 1 / polynomial[-1]
    return [coefficient * inverse for coefficient in polynomial]


def _shifted(polynomial: Univariate, shift: DiffPoly) -> Univariate:
    """p(z + shift), by Horner's rule."""
    result = list(polynomial)
    for start in range(len(result) - 1 if shift else 0):
        for k in range(len(result) - 2, start - 1, -1):
            result[k] += shift * result[k + 1]
    return result


def _divide(dividend: Univariate, monic: Univariate) -> tuple[Univariate, Univariate]:
    remainder = list(dividend)
    quotient: Univariate = []
    while len(remainder) >= len(monic):
        top = remainder.pop()
        quotient.insert(0, top)
        for k, coefficient in enumerate(monic[:-1], len(remainder) - len(monic) + 1):
            remainder[k] -= top * coefficient
    while remainder and not remainder[-1]:
        remainder.pop()
    return quotient, remainder


def _gcd(first: Univariate, second: Univariate) -> Univariate:
    while second:
        second = _monic(second)
        first, second = second, _divide(first, second)[1]
    return first
