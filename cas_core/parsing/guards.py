"""Arithmetic that estimates the size of its result first.

FLINT aborts the interpreter when memory runs out, so nothing may reach it unchecked.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from math import comb, log10, prod
from typing import NamedTuple

from ..algebraic import roots_needed, sqrt
from ..derivatives import total_derivative
from ..errors import LimitError
from ..jets import Jet
from ..layout import Raw
from ..polynomial import DiffPoly, aligned
from .limits import MAX_DEGREE, MAX_DIGITS, MAX_GENERATORS, MAX_ORDER, MAX_ROOTS, MAX_TERMS
from .tree import Orders

# Work is counted in bytes written, roughly. The allowance is a second or two.
_ALLOWANCE = 2 * 10**8


class _Size(NamedTuple):
    """Upper bounds for a polynomial; ``digits`` is that of the sum of its coefficients."""

    terms: int
    digits: float
    degrees: Mapping[int, int]
    total_degree: int


def _size(raw: Raw) -> _Size:
    if not raw:
        return _Size(1, 0, {}, 0)
    bits = max(number.height_bits() for number in raw.coeffs())
    if len(raw) == 1 and bits < 1000:
        number = raw.leading_coefficient()
        digits = log10(max(abs(int(number.p)), int(number.q)))
    else:
        digits = (bits - 1) * log10(2) + log10(len(raw))
    degrees = {i: int(degree) for i, degree in enumerate(raw.degrees()) if degree}
    return _Size(len(raw), digits, degrees, int(raw.total_degree()))


def _dense_terms(degrees: Mapping[int, int], total_degree: int) -> int:
    """How many monomials have at most these degrees."""
    box = prod(degree + 1 for degree in degrees.values())
    return min(box, comb(total_degree + len(degrees), len(degrees)))


def _product_size(sizes: Sequence[_Size]) -> _Size:
    degrees: Counter[int] = Counter()
    terms = 1
    for size in sizes:
        degrees.update(size.degrees)
        terms = min(terms * size.terms, MAX_TERMS + 1)
    total = sum(size.total_degree for size in sizes)
    terms = min(terms, _dense_terms(degrees, total)) if terms > 1 else 1
    return _Size(terms, sum(size.digits for size in sizes), degrees, total)


def _power_size(size: _Size, exponent: int) -> _Size:
    degrees = {i: degree * exponent for i, degree in size.degrees.items()}
    total = size.total_degree * exponent
    terms = min(comb(size.terms + exponent - 1, exponent), _dense_terms(degrees, total))
    return _Size(terms, size.digits * exponent, degrees, total)


def _derivative_terms(exponents: Sequence[int], order: int) -> int:
    """The number of terms in a derivative of a monomial in different fields: partitions."""
    ways = [1] + [0] * order
    for part in (k for exponent in exponents[:10] for k in range(1, min(exponent, order) + 1)):
        for total in range(part, order + 1):
            ways[total] += ways[total - part]
    return ways[order]


class Guard:
    """The arithmetic of one input. It also limits the total work, however that is spread."""

    def __init__(self, text_length: int = 0, *, stored: bool = False) -> None:
        self.allowance = _ALLOWANCE + (2000 if stored else 200) * text_length
        self.max_order = 5 * MAX_ORDER if stored else MAX_ORDER

    def spend(self, work: float) -> None:
        """Account for work about to be done."""
        self.allowance -= int(work)
        if self.allowance < 0:
            raise LimitError("expanding this would pass the limit of a million terms or digits")

    def _admit(self, size: _Size, width: int) -> None:
        if size.terms > MAX_TERMS:
            raise LimitError("expanding this would pass the limit of a million terms")
        if size.digits >= MAX_DIGITS:
            raise LimitError("expanding this would pass the limit of a million digits")
        if max(size.degrees.values(), default=0) > MAX_DEGREE:
            raise LimitError(f"this would have an exponent past the limit of {MAX_DEGREE:,}")
        self.spend(size.terms * (size.digits + width + 40))

    def _admit_cancellation(self, above: _Size, below: _Size) -> None:
        """Cancelling can make a polynomial dense: think of (a^1000 - 1)/(a - 1)."""
        if below.terms > 1 and above.terms > 1:
            shared = {
                i: max(degree, above.degrees[i])
                for i, degree in below.degrees.items()
                if i in above.degrees
            }
            dense = _dense_terms(shared, max(above.total_degree, below.total_degree))
            self.spend(min(dense, _ALLOWANCE) * (100 + above.digits + below.digits))

    def _admit_roots(self, values: Sequence[DiffPoly], size: _Size) -> None:
        """Powers of a root unfold into powers of its radicand."""
        ring, layout = values[0].ring, values[0]._data[0]
        degrees, sizes = dict(size.degrees), [size]
        for root in reversed(ring.roots):
            if times := degrees.get(layout.position[root.name], 0) // root.degree:
                sizes.append(_power_size(_size(layout.build(root.power)), times))
                for i, degree in sizes[-1].degrees.items():
                    degrees[i] = degrees.get(i, 0) + degree
        if len(sizes) > 1:
            self._admit(_product_size(sizes), len(layout.generators))

    def sum(self, values: Sequence[DiffPoly]) -> DiffPoly:
        """The sum. Terms over the same denominator are added first."""
        data = aligned(values)
        layout = data[0][0]
        groups: dict[str, list[DiffPoly]] = {}
        for item in data:
            groups.setdefault("" if item[2] is None else item[2].str(), []).append(DiffPoly(*item))
        self.spend(sum(map(len, values)) * (len(layout.generators) + 40))
        total = None
        for group in groups.values():
            part = layout.ring.sum([value.numerator for value in group])
            if group[0]._data[2] is not None:
                part = self.product([part, 1 / group[0].denominator])
            total = part if total is None else self._add_fractions(total, part)
        assert total is not None
        return total

    def _add_fractions(self, first: DiffPoly, second: DiffPoly) -> DiffPoly:
        (layout, a, p), (_, b, q) = aligned([first, second])
        below = [_size(layout.one if raw is None else raw) for raw in (p, q)]
        for size in (
            _product_size(below),
            _product_size([_size(a), below[1]]),
            _product_size([_size(b), below[0]]),
        ):
            self._admit(size, len(layout.generators))
            self._admit_cancellation(size, min(below, key=lambda size: size.terms))
        return first + second

    def product(self, values: Sequence[DiffPoly]) -> DiffPoly:
        """The product."""
        data = aligned(values)
        layout = data[0][0]
        width = len(layout.generators)
        sizes = [_size(raw) for _, raw, _ in data]
        above = _product_size(sizes)
        self._admit(above, width)
        if divisors := [_size(divisor) for _, _, divisor in data if divisor is not None]:
            below = _product_size(divisors)
            self._admit(below, width)
            self._admit_cancellation(above, below)
        parts = [DiffPoly(*item) for item in data]
        self._admit_roots(parts, above)
        while len(parts) > 1:
            pairs = list(zip(parts[::2], parts[1::2], strict=False))
            self.spend(sum(len(a) * len(b) for a, b in pairs) * (2 + above.digits / 20))
            parts = [a * b for a, b in pairs] + parts[2 * len(pairs) :]
        return parts[0]

    def power(self, base: DiffPoly, exponent: int) -> DiffPoly:
        """A whole power."""
        if exponent < 0:
            base, exponent = self.reciprocal(base), -exponent
        layout, raw, divisor = base._data
        for part in (raw,) if divisor is None else (divisor, raw):
            size = _power_size(_size(part), exponent)
            self._admit(size, len(layout.generators))
            self.spend(size.terms * min(len(part), size.terms) * (1 + size.digits / 20))
        if not roots_needed(base):
            below = None if divisor is None or not exponent else divisor**exponent
            return DiffPoly(layout, raw**exponent, below)
        result = base.ring.one
        for bit in bin(exponent)[2:]:
            result = self.product([result, result, base] if bit == "1" else [result, result])
        return result

    def reciprocal(self, value: DiffPoly) -> DiffPoly:
        """1/value. Clearing roots from a denominator multiplies all its conjugates."""
        if len(value) > 1 and (roots := roots_needed(value)):
            layout, raw, _ = value._data
            conjugates = prod(root.degree for root in roots)
            size = _product_size([_size(raw), *(_size(layout.build(r.power)) for r in roots)])
            free = {
                i: d
                for i, d in size.degrees.items()
                if not layout.first_constant <= i < layout.first_parameter
            }
            norm = _power_size(size._replace(degrees=free), conjugates)
            self._admit(norm, len(layout.generators))
            self.spend(conjugates**2 * (10**4 + norm.terms * (1000 + norm.digits)))
        return 1 / value

    def square_root(self, value: DiffPoly) -> DiffPoly:
        """The square root of a constant, which takes factoring it."""
        layout, raw, divisor = value._data
        primes: set[int] = set()
        for part in (raw,) if divisor is None else (raw, divisor):
            size = _size(part)
            if size.digits > 1000 or (
                size.terms > 1 and (size.terms > 2000 or size.total_degree > 60)
            ):
                raise LimitError("the expression under this root is too large to factor")
            number = (
                part.leading_coefficient()
                if size.terms == 1 and part
                else layout.one.leading_coefficient()
            )
            primes.update(int(p) for p, k in abs(number.p * number.q).factor_smooth(16) if k % 2)
            self.spend(10**4 * size.terms + (10**7 if size.digits > 18 else 0))
        new = sum(f"sqrt({p})" not in layout.ring.names for p in primes)
        if len(layout.ring.roots) + new > MAX_ROOTS:
            raise LimitError(f"the input has more than {MAX_ROOTS} independent square roots")
        if not any(root.name == f"sqrt({value.render('python')})" for root in layout.ring.roots):
            self.spend(10**4 * 2 ** len(layout.ring.roots) * (new + bool(value.generators())))
        return sqrt(value)

    def check_order(self, order: int) -> None:
        """Refuse a derivative of too high an order."""
        if order > self.max_order:
            raise LimitError(f"the derivative order is past the limit of {self.max_order}")

    def derivative(self, value: DiffPoly, orders: Orders) -> DiffPoly:
        """A total derivative."""
        self.check_order(max(value.order(), 0) + sum(count for _, count in orders))
        jets = set(value.jets())
        for variable, count in orders:
            moving = [jet for jet in jets if value.ring.depends_on(jet.field, variable)]
            if len(moving) * count > 20 * MAX_GENERATORS:
                raise too_many_generators()
            jets.update(jet.shifted(variable, k) for jet in moving for k in range(1, count + 1))
        if len(jets.union(value.ring._layout.jets)) > MAX_GENERATORS:
            raise too_many_generators()
        value.ring.reserve(jets)
        for variable, count in orders:
            leading = next(value.terms())[0] if 0 < len(value) < 1000 else ()
            fields = {
                g.field: e
                for g, e in leading
                if isinstance(g, Jet) and g.field in value.ring.fields
            }
            if _derivative_terms(list(fields.values()), count) > MAX_TERMS:
                raise LimitError("expanding this would pass the limit of a million terms")
            for _ in range(count):
                value = self._derivative_step(value, variable)
        return value

    def _derivative_step(self, value: DiffPoly, variable: str) -> DiffPoly:
        layout, raw, divisor = value._data
        width, used = len(layout.generators), len(value.generators())
        self.spend(2000 + 100 * width + len(raw) * (used + 1) * (10 + width / 8))
        if divisor is not None and not value.is_polynomial():
            below = _size(divisor)
            for size in (_product_size([_size(raw), below]), _product_size([below, below])):
                self._admit(size, width * used)
                self._admit_cancellation(size, below)
        return total_derivative(value, variable)


def too_many_generators() -> LimitError:
    """The refusal of an input with too many names and derivatives."""
    return LimitError(f"the input has more than {MAX_GENERATORS:,} different names and derivatives")
