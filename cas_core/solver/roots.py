"""The roots of a polynomial in one variable: by square roots if possible, else by name."""

from __future__ import annotations

from math import prod

from ..algebraic import adjoin_root, sqrt
from ..polynomial import DiffPoly, common_ring
from ..univariate import Univariate, irreducible_factors, monic, shifted
from .workspace import TooLargeError

# Bounds on the degree over Q of a field that has roots already, and on the terms of its
# polynomials: factoring a norm cannot be interrupted.
_MAX_DEGREE = 160
_MAX_DEGREE_WITH_PARAMETERS = 32
_MAX_TERMS = 2_000


def all_roots(polynomial: Univariate, stem: str) -> list[DiffPoly]:
    """The distinct roots, each in the ring it needs.

    A root that square roots cannot express is named after ``stem`` and stands for all the roots
    of its irreducible factor.
    """
    ring = common_ring(polynomial)
    polynomial = [ring(coefficient) for coefficient in polynomial]
    _check_size(polynomial)
    if len(polynomial) <= 3:
        return _radical_roots(monic(polynomial))
    roots = []
    for part in irreducible_factors(polynomial):
        roots += _radical_roots(part) or [adjoin_root(part, stem)]
    return roots


def _check_size(polynomial: Univariate) -> None:
    ring = polynomial[0].ring
    if sum(map(len, polynomial)) > _MAX_TERMS:
        raise TooLargeError
    if not ring.roots or (len(polynomial) <= 3 and all(r.degree == 2 for r in ring.roots)):
        return
    used = {generator for value in polynomial for generator in value.generators()}
    used.update(g for root in ring.roots for monomial, _ in root.power for g, _ in monomial)
    limit = _MAX_DEGREE if used.isdisjoint(ring.parameters) else _MAX_DEGREE_WITH_PARAMETERS
    if (len(polynomial) - 1) * prod(root.degree for root in ring.roots) > limit:
        raise TooLargeError


def _radical_roots(polynomial: Univariate) -> list[DiffPoly]:
    """The roots of a monic polynomial, irreducible above degree 2; none if they need a name."""
    degree = len(polynomial) - 1
    if degree < 2:
        return [-coefficient for coefficient in polynomial[:-1]]
    if degree & (degree - 1):
        return []
    centre = -polynomial[-2] / degree
    centred = shifted(polynomial, centre)
    if any(centred[1::2]):
        offsets = _quartic_roots(*centred[:3]) if degree == 4 else []
    else:
        offsets = [root for square in _radical_roots(centred[::2]) for root in _both(square)]
    return [centre + offset for offset in offsets]


def _quartic_roots(r: DiffPoly, q: DiffPoly, p: DiffPoly) -> list[DiffPoly]:
    """The roots of z⁴ + p z² + q z + r, if its resolvent cubic has a root in the field."""
    resolvent = [-(q**2), p**2 - 4 * r, 2 * p, p.ring.one]
    squares = [-part[0] for part in irreducible_factors(resolvent) if len(part) == 2]
    if not squares:
        return []
    square = min(squares, key=lambda value: (len(value), len(str(value)), str(value)))
    return [(s + t) / 2 for s in _both(square) for t in _both(-square - 2 * p - 2 * q / s)]


def _both(square: DiffPoly) -> list[DiffPoly]:
    root = sqrt(square)
    return [root, -root] if root else [root]
