"""How large the result of an operation on polynomials can be, found without doing it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from math import comb, log10, prod
from typing import NamedTuple

from flint import fmpq, fmpz

from ..layout import Raw
from .limits import MAX_TERMS

_SAMPLE = 20_000


class Size(NamedTuple):
    """Bounds for a polynomial. ``digits`` is the logarithm of the sum of its coefficients."""

    terms: int
    digits: float
    degrees: Mapping[int, int]
    total_degree: int


def coefficients(raw: Raw) -> list[fmpq]:
    """All the coefficients, or an even sample of very many."""
    if len(raw) <= _SAMPLE:
        return raw.coeffs()
    return [raw.coefficient(i) for i in range(0, len(raw), len(raw) // 1000)]


def denominator_digits(numbers: Iterable[fmpq]) -> float:
    """The length of the common denominator, by which FLINT multiplies every coefficient."""
    parts = list({number.q for number in numbers}) or [fmpz(1)]
    while len(parts) > 1:
        pairs = list(zip(parts[::2], parts[1::2], strict=False))
        parts = [a.lcm(b) for a, b in pairs] + parts[2 * len(pairs) :]
    return log10(int(parts[0]))


def size_of(raw: Raw) -> Size:
    """The size of a polynomial."""
    if not raw:
        return Size(1, 0, {}, 0)
    numbers = coefficients(raw)
    largest = max(abs(number.p) for number in numbers)
    digits = log10(int(largest) * len(raw)) + denominator_digits(numbers)
    degrees = {i: int(degree) for i, degree in enumerate(raw.degrees()) if degree}
    return Size(len(raw), digits, degrees, int(raw.total_degree()))


def dense_terms(degrees: Mapping[int, int], total_degree: int) -> int:
    """A bound for the number of monomials that have at most these degrees."""
    box = prod(degree + 1 for degree in degrees.values())
    return min(box, comb(total_degree + len(degrees), len(degrees)))


def product_size(sizes: Sequence[Size]) -> Size:
    """The size of a product."""
    degrees: Counter[int] = Counter()
    terms = 1
    for size in sizes:
        degrees.update(size.degrees)
        terms = min(terms * size.terms, MAX_TERMS + 1)
    total = sum(size.total_degree for size in sizes)
    terms = min(terms, dense_terms(degrees, total)) if terms > 1 else 1
    return Size(terms, sum(size.digits for size in sizes), degrees, total)


def power_size(size: Size, exponent: int) -> Size:
    """The size of a power."""
    degrees = {i: degree * exponent for i, degree in size.degrees.items()}
    total = size.total_degree * exponent
    terms = min(comb(size.terms + exponent - 1, exponent), dense_terms(degrees, total))
    return Size(terms, size.digits * exponent, degrees, total)


def derivative_terms(exponents: Sequence[int], order: int) -> list[int]:
    """The number of terms in each derivative of a monomial in different fields, up to ``order``.

    Those of the nth derivative of u^d are the partitions of n into at most d parts.

    >>> derivative_terms([3], 5)
    [1, 1, 2, 3, 4, 5]
    """
    ways = [1] + [0] * order
    for part in (k for exponent in exponents[:10] for k in range(1, min(exponent, order) + 1)):
        for total in range(part, order + 1):
            ways[total] += ways[total - part]
    return ways
