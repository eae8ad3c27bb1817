"""Algebraic constants: square roots, other roots, and division by them.

Square roots are formal. Numbers split into I and roots of primes, so equal numbers have equal
forms; squares of parameters leave the root as if the parameters were positive.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from math import prod

from flint import acb, fmpq, fmpz

from .coefficients import coefficients_in, factor, is_number
from .effort import count_step
from .errors import InputError, UnsupportedError
from .jets import Generator, Monomial
from .polynomial import DiffPoly, common_ring
from .ring import Ring, Root, as_fmpq
from .univariate import irreducible_factors

_IMAGINARY_UNIT = Root("I", 2, (((), fmpq(-1)),))


def imaginary_unit(ring: Ring) -> DiffPoly:
    """I with I² = −1, in ``ring`` or an extension of it.

    >>> imaginary_unit(Ring()) ** 2
    -1
    """
    return _simple_root(ring(-1))


def sqrt(value: DiffPoly) -> DiffPoly:
    """A square root of a constant, in its ring extended as far as needed.

    >>> beta = Ring(parameters=["beta"])("beta")
    >>> root = sqrt(-24 * beta)
    >>> root, root**2, 1 / root
    (2*sqrt(-6*beta), -24*beta, -sqrt(-6*beta)/(12*beta))
    """
    if not value.is_constant():
        raise UnsupportedError(f"the square root of {value} is not polynomial")
    if not value:
        return value
    unit, factors = factor(value)
    number = as_fmpq(unit.as_fraction() or 0)
    outside, inside = value.ring(fmpq(1, number.q)), value.ring.one
    for base, exponent in factors:
        outside *= base ** (exponent // 2)
        inside *= base ** (exponent % 2)
    odd = [exponent for _, exponent in factors if exponent % 2]
    if number < 0 and len(odd) == 1 and odd[0] < 0:
        # sqrt(-1/b) is real for negative b, and there it equals -sqrt(-b)/b.
        outside = -outside
    whole = abs(number.p * number.q)
    for prime, count in whole.factor() if whole.bit_length() < 120 else whole.factor_smooth(16):
        outside *= fmpz(prime) ** (count // 2)
        if count % 2:
            outside *= _simple_root(outside.ring(prime))
    return outside * _simple_root(outside.ring(-inside if number < 0 else inside))


def _simple_root(radicand: DiffPoly) -> DiffPoly:
    """The square root of a polynomial: found in its ring, or adjoined."""
    ring = radicand.ring
    name = "I" if radicand == -1 else f"sqrt({radicand.render('python')})"
    if name in ring.names:
        return ring(name)
    known = exact_square_root(radicand)
    if known is not None:
        return _principal(known)
    root = _IMAGINARY_UNIT if name == "I" else Root(name, 2, tuple(radicand.terms()))
    return ring.extend(roots=[root])(name)


def _principal(root: DiffPoly) -> DiffPoly:
    """Of ±root, the one in the right half plane if it is a number in radicals."""
    needed = roots_needed(root)
    if not is_number(root) or not all(inner.is_radical for inner in needed):
        return root
    balls: dict[Generator, acb] = {}

    def enclosure(terms: Iterable[tuple[Monomial, fmpq]]) -> acb:
        parts = (prod((balls[g] ** k for g, k in powers), start=acb(c)) for powers, c in terms)
        return sum(parts, acb(0))

    for inner in needed:
        balls[inner.name] = enclosure(inner.power).sqrt()
    ball = enclosure(root.terms())
    return -root if (ball.imag if ball.real.contains(0) else ball.real) < 0 else root


def exact_square_root(value: DiffPoly, depth: int | None = None) -> DiffPoly | None:
    """A square root of ``value`` built from the first ``depth`` roots of its ring."""
    ring = value.ring
    depth = len(ring.roots) if depth is None else depth
    if not value:
        return value
    count_step(value)
    if depth == 0:
        return _rational_square_root(value)
    if _cannot_be_square(value, ring.roots[:depth]):
        return None
    root = ring.roots[depth - 1]
    parts = coefficients_in(value, root.name)
    square = ring.from_terms(root.power)
    if root.degree != 2 or square.degree(root.name) > 0:
        if root.degree % 2 and set(parts) == {0}:
            return exact_square_root(value, depth - 1)
        return _square_root_by_factoring(value, depth)
    s, a, b = ring(root.name), parts.get(0, ring.zero), parts.get(1, ring.zero)
    if not b:
        if (plain := exact_square_root(a, depth - 1)) is not None:
            return plain
        scaled = exact_square_root(a / square, depth - 1)
        return None if scaled is None else scaled * s
    # (p + q s)² = a + b s needs p² = (a ± √norm)/2.
    norm = exact_square_root(a * a - b * b * square, depth - 1)
    for half in () if norm is None else ((a + norm) / 2, (a - norm) / 2):
        if p := exact_square_root(half, depth - 1):
            return p + b / (2 * p) * s
    return None


def _cannot_be_square(value: DiffPoly, roots: Sequence[Root]) -> bool:
    """A quick proof that a value without roots has no square root in a tower of plain radicals.

    It has one only if it is a square times a product of radicands. That is tested on the
    irreducible polynomials that occur to odd powers, so the subsets need not all be tried.
    """
    if len(roots) < 3 or any(root.degree != 2 for root in roots) or roots_needed(value):
        return False
    radicands = [value.ring.from_terms(root.power) for root in roots]
    if any(map(roots_needed, radicands)):
        return False
    echelon: list[tuple[DiffPoly, set[DiffPoly]]] = []
    for element in (*radicands, value):
        odd = {base for base, exponent in factor(element)[1] if exponent % 2}
        for pivot, row in echelon:
            if pivot in odd:
                odd ^= row
        if odd:
            echelon.append((next(iter(odd)), odd))
    return bool(odd)


def _square_root_by_factoring(value: DiffPoly, depth: int) -> DiffPoly | None:
    field = Ring(parameters=value.ring.parameters, roots=value.ring.roots[:depth])
    part = irreducible_factors([-field(value), field.zero, field.one])[0]
    return value.ring(part[0]) if len(part) == 2 else None


def _rational_square_root(value: DiffPoly) -> DiffPoly | None:
    unit, factors = factor(value)
    number = as_fmpq(unit.as_fraction() or 0)
    if any(exponent % 2 for _, exponent in factors):
        return None
    if not (number.p.is_square() and number.q.is_square()):
        return None
    result = value.ring(fmpq(number.p.isqrt(), number.q.isqrt()))
    for base, exponent in factors:
        result *= base ** (exponent // 2)
    return result


def adjoin_root(coefficients: list[DiffPoly], stem: str = "r") -> DiffPoly:
    """A root of the irreducible polynomial Σ coefficients[k] z**k, in an extended ring.

    A quadratic is solved by `sqrt`. Any other root gets a fresh name, and `root_relations`
    states its equation.

    >>> ring = Ring()
    >>> r = adjoin_root([ring(-1), ring(-1), ring(0), ring(1)])
    >>> r**3, root_relations([r])
    (r1 + 1, (r1^3 - r1 - 1,))
    """
    *lower, top = coefficients
    lower = [coefficient / top for coefficient in lower]
    degree = len(lower)
    if degree == 1:
        return -lower[0]
    if degree == 2:
        return (sqrt(lower[1] ** 2 - 4 * lower[0]) - lower[1]) / 2
    scale = _integral_scale(lower)
    lower = [c * scale ** (degree - k) for k, c in enumerate(lower)]
    ring = top.ring.sum(lower).ring
    name = next(n for i in range(1, len(ring.names) + 2) if (n := f"{stem}{i}") not in ring.names)
    power = tuple(
        (((name, k), *monomial) if k else monomial, -number)
        for k, coefficient in enumerate(lower)
        for monomial, number in ring(coefficient).terms()
    )
    return ring.extend(roots=[Root(name, degree, power)])(name) / scale


def _integral_scale(lower: list[DiffPoly]) -> DiffPoly:
    """The least s for which s·z has a relation without denominators.

    So the root of a homogeneous polynomial is a number times a product of parameters.
    """
    ring = common_ring(lower)
    valuations = {len(lower) - k: dict(factor(c)[1]) for k, c in enumerate(lower) if c}
    scale = ring.one
    for base in dict.fromkeys(base for powers in valuations.values() for base in powers):
        if not roots_needed(base):
            scale /= base ** min(powers.get(base, 0) // k for k, powers in valuations.items())
    return scale


def roots_needed(value: DiffPoly) -> list[Root]:
    """The roots that occur in ``value``, directly or under another root, earliest first."""
    names = set(value.generators())
    for root in reversed(value.ring.roots):
        if root.name in names:
            names.update(generator for monomial, _ in root.power for generator, _ in monomial)
    return [root for root in value.ring.roots if root.name in names]


def root_relations(values: list[DiffPoly]) -> tuple[DiffPoly, ...]:
    """The equations of the roots without a closed form, with those roots as parameters."""
    found: dict[Root, DiffPoly] = {}
    for value in values:
        ring, needed = value.ring, roots_needed(value)
        named = [root for root in needed if not root.is_radical]
        if named:
            parameters = (*ring.parameters, *(root.name for root in named))
            free = Ring(parameters=parameters, roots=[r for r in needed if r.is_radical])
            for root in named:
                found[root] = free(root.name) ** root.degree - free.from_terms(root.power)
    return tuple(found.values())


def algebraic_inverse(value: DiffPoly) -> DiffPoly:
    """1/value with a rational denominator, by Euclid's algorithm in its latest root."""
    ring = value.ring
    root = roots_needed(value)[-1]
    s = ring(root.name)
    # Pairs (remainder, multiplier) with remainder = multiplier·value, as polynomials in s.
    power = coefficients_in(ring.from_terms(root.power), root.name)
    previous = {root.degree: ring.one} | {k: -c for k, c in power.items()}, ring.zero
    current = coefficients_in(value, root.name), ring.one
    while current[0] and (degree := max(current[0])) > 0:
        remainder, multiplier = dict(previous[0]), previous[1]
        while remainder and (top := max(remainder)) >= degree:
            count_step(remainder[top], current[0][degree])
            ratio = remainder[top] / current[0][degree]
            count_step(ratio, *current[0].values(), current[1])
            for k, coefficient in current[0].items():
                slot = k + top - degree
                remainder[slot] = remainder.get(slot, ring.zero) - ratio * coefficient
            remainder = {k: c for k, c in remainder.items() if c}
            multiplier -= ratio * s ** (top - degree) * current[1]
        previous, current = current, (remainder, multiplier)
    if not current[0]:
        raise InputError(f"division by zero: {value} vanishes for one value of {root.name}")
    count_step(current[1], current[0][0])
    return current[1] / current[0][0]


def with_roots_of(ring: Ring, other: Ring) -> Ring:
    """Extend ``ring`` by those roots of ``other`` that it cannot express already."""
    for root in other.roots:
        if root in ring.roots:
            continue
        if root.is_radical and root.degree == 2:
            ring = _simple_root(ring(other.from_terms(root.power))).ring
        else:
            ring = ring.extend(roots=[root])
    return ring


def rewrite_roots(value: DiffPoly, ring: Ring) -> DiffPoly:
    """Express the square roots that ``ring`` lacks by those it has."""
    used = value.generators()
    foreign = [r for r in value.ring.roots if r.name in used and r.name not in ring.names]
    if not foreign:
        return value
    root = foreign[-1]
    image = None
    if root.is_radical and root.degree == 2:
        image = exact_square_root(ring(value.ring.from_terms(root.power)))
    if image is None:
        raise InputError(f"{root.name} is not in {ring}")
    image = _principal(image)
    return ring.sum(ring(c) * image**k for k, c in coefficients_in(value, root.name).items())


def moved_roots(value: DiffPoly, images: Mapping[Generator, DiffPoly]) -> dict[Generator, DiffPoly]:
    """New values of the roots in ``value`` whose relations change under a substitution."""
    moved: dict[Generator, DiffPoly] = {}
    for root in roots_needed(value):
        power = value.ring.from_terms(root.power)
        if root.name in images or not any(g in images or g in moved for g in power.generators()):
            continue
        if not root.is_radical or root.degree != 2:
            raise UnsupportedError(f"cannot substitute into the relation that defines {root.name}")
        moved[root.name] = sqrt(power.substitute({**images, **moved}))
    return moved
