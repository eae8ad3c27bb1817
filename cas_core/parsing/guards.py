"""Arithmetic that estimates the size of its result first.

FLINT aborts the interpreter when memory runs out, so nothing may reach it unchecked.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import prod

from flint import fmpq

from ..algebraic import roots_needed, sqrt
from ..derivatives import total_derivative
from ..errors import LimitError
from ..jets import Jet
from ..layout import Layout, raw_sum, raw_text
from ..polynomial import Data, DiffPoly, aligned
from .limits import (
    MAX_DEGREE,
    MAX_DIGITS,
    MAX_DIVISOR_DEGREE,
    MAX_GENERATORS,
    MAX_ORDER,
    MAX_ROOTS,
    MAX_TERMS,
)
from .sizes import (
    Size,
    coefficients,
    denominator_digits,
    dense_terms,
    derivative_terms,
    power_size,
    product_size,
    size_of,
)
from .tree import Orders

# Work is counted in bytes written, roughly. The allowance takes under a second.
_ALLOWANCE = 2 * 10**8
_TERM_OVERHEAD = 40


class Guard:
    """The arithmetic of one input. It also limits the total work, however that is spread."""

    def __init__(self, text_length: int = 0, *, stored: bool = False) -> None:
        self.allowance = _ALLOWANCE + (2000 if stored else 200) * text_length
        self.credit = 5 * _ALLOWANCE
        self.max_order = 5 * MAX_ORDER if stored else MAX_ORDER

    def spend(self, work: float) -> None:
        """Account for work about to be done."""
        self.allowance -= int(work)
        if self.allowance < 0:
            raise _too_much_work()

    def admit(self, size: Size, layout: Layout) -> None:
        """Account for a polynomial about to be made."""
        if size.terms > MAX_TERMS:
            raise LimitError("expanding this would pass the limit of a million terms")
        if size.digits > MAX_DIGITS - 1e-3:
            raise LimitError("expanding this would pass the limit of a million digits")
        if max(size.degrees.values(), default=0) > MAX_DEGREE:
            raise LimitError(f"expanding this would give an exponent past {MAX_DEGREE:,}")
        self.spend(size.terms * (size.digits + len(layout.generators) + _TERM_OVERHEAD))

    def admit_sum(self, terms: int, numbers: Iterable[fmpq], layout: Layout) -> None:
        """Account for a sum of so many terms, with these coefficients."""
        self.spend(terms * (len(layout.generators) + _TERM_OVERHEAD))
        self.spend(terms * denominator_digits(numbers))

    def _admit_cancellation(self, above: Size, below: Size) -> None:
        """Cancelling can make a polynomial dense: think of (a^1000 - 1)/(a - 1)."""
        if below.terms > 1 and above.terms > 1:
            shared = above.degrees.keys() & below.degrees.keys()
            degrees = {i: max(above.degrees[i], below.degrees[i]) for i in shared}
            dense = dense_terms(degrees, max(above.total_degree, below.total_degree))
            self.spend(min(dense, _ALLOWANCE) * (100 + above.digits + below.digits))

    def _admit_roots(self, size: Size, layout: Layout) -> None:
        """Powers of a root unfold into powers of its radicand."""
        degrees, sizes = dict(size.degrees), [size]
        for root in reversed(layout.ring.roots):
            if times := degrees.get(layout.position[root.name], 0) // root.degree:
                sizes.append(power_size(size_of(layout.build(root.power)), times))
                for i, degree in sizes[-1].degrees.items():
                    degrees[i] = degrees.get(i, 0) + degree
        if len(sizes) > 1:
            self.admit(product_size(sizes), layout)

    def sum(self, values: Sequence[DiffPoly]) -> DiffPoly:
        """The sum. Terms over the same denominator are added first."""
        data = aligned(values)
        layout = data[0][0]
        numbers = (number for _, raw, _ in data for number in coefficients(raw))
        self.admit_sum(sum(map(len, values)), numbers, layout)
        groups: dict[str, list[Data]] = {}
        for item in data:
            groups.setdefault("" if item[2] is None else raw_text(item[2]), []).append(item)
        divisors = [group[0][2] for group in groups.values() if group[0][2] is not None]
        if sizes := [size_of(divisor) for divisor in divisors if len(divisor) > 1]:
            self.admit(product_size(sizes), layout)
        total, *rest = map(self._sum_of_numerators, groups.values())
        for part in rest:
            total = self._add_fractions(total, part)
        return total

    def _sum_of_numerators(self, group: list[Data]) -> DiffPoly:
        layout, _, divisor = group[0]
        if len(group) == 1:
            return DiffPoly(*group[0])
        total = DiffPoly(layout, raw_sum([raw for _, raw, _ in group], layout.zero))
        return total if divisor is None else self.product([total, 1 / DiffPoly(layout, divisor)])

    def _add_fractions(self, first: DiffPoly, second: DiffPoly) -> DiffPoly:
        (layout, a, p), (_, b, q) = aligned([first, second])
        below = [size_of(layout.one if raw is None else raw) for raw in (p, q)]
        for factors in (below, (size_of(a), below[1]), (size_of(b), below[0])):
            size = product_size(factors)
            self.admit(size, layout)
            self.spend(size.terms * 500)
            self._admit_cancellation(size, min(below, key=lambda size: size.terms))
        return first + second

    def product(self, values: Sequence[DiffPoly]) -> DiffPoly:
        """The product."""
        data = aligned(values)
        layout = data[0][0]
        if (term := _small_term(data)) is not None:
            return term
        above = product_size([size_of(raw) for _, raw, _ in data])
        self.admit(above, layout)
        if divisors := [size_of(divisor) for _, _, divisor in data if divisor is not None]:
            below = product_size(divisors)
            self.admit(below, layout)
            self._admit_cancellation(above, below)
        self._admit_roots(above, layout)
        parts = [DiffPoly(*item) for item in data]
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
            size = power_size(size_of(part), exponent)
            self.admit(size, layout)
            self.spend(size.terms * min(len(part), size.terms) * (1 + size.digits / 20))
        if not (layout.ring.roots and roots_needed(base)):
            below = None if divisor is None or not exponent else divisor**exponent
            return DiffPoly(layout, raw**exponent, below)
        result = base.ring.one
        for bit in bin(exponent)[2:]:
            result = self.product([result, result, base] if bit == "1" else [result, result])
        return result

    def reciprocal(self, value: DiffPoly) -> DiffPoly:
        """1/value. Clearing roots from a denominator multiplies all its conjugates."""
        layout, raw, _ = value._data
        if len(raw) > 1 and raw.total_degree() > MAX_DIVISOR_DEGREE:
            # Denominators are factored, for printing and for the nonzero assumptions.
            raise LimitError(
                f"the degree of a denominator is past the limit of {MAX_DIVISOR_DEGREE}"
            )
        roots = roots_needed(value) if layout.ring.roots else []
        if roots and (len(raw) > 1 or any(len(root.power) > 1 for root in roots)):
            conjugates = prod(root.degree for root in roots)
            size = product_size([size_of(raw), *(size_of(layout.build(r.power)) for r in roots)])
            algebraic = range(layout.first_constant, layout.first_parameter)
            free = {i: degree for i, degree in size.degrees.items() if i not in algebraic}
            norm = power_size(size._replace(degrees=free), conjugates)
            self.admit(norm, layout)
            self.spend(conjugates**2 * (10**4 + norm.terms * (1000 + norm.digits)))
        return 1 / value

    def square_root(self, value: DiffPoly) -> DiffPoly:
        """The square root of a constant, which takes factoring it."""
        layout, raw, divisor = value._data
        for size in map(size_of, (raw,) if divisor is None else (raw, divisor)):
            if (
                size.digits > 1000
                or size.terms > 2000
                or (size.terms > 1 and size.total_degree > 60)
            ):
                raise LimitError("the expression under this root is too large to factor")
            self.spend(10**4 * size.terms + (10**7 if size.digits > 18 else 0))
        content = fmpq(0)
        for number in raw.coeffs():
            content = content.gcd(number)
        primes = (content.p * content.q).factor_smooth(16) if content else []
        new = sum(count % 2 == 1 and f"sqrt({p})" not in layout.ring.names for p, count in primes)
        roots = len(layout.ring.roots)
        if roots + new > (2 * MAX_ROOTS if new == 0 else MAX_ROOTS):
            raise LimitError(f"the input has more than {MAX_ROOTS} independent square roots")
        # Looking for a root among products of the known ones doubles with each of those.
        if new or f"sqrt({value.render('python')})" not in layout.ring.names:
            self.spend(10**4 * 2**roots * (new + bool(value.generators())))
        return sqrt(value)

    def check_order(self, order: int) -> None:
        """Refuse a derivative of too high an order."""
        if order > self.max_order:
            raise LimitError(f"the derivative order is past the limit of {self.max_order}")

    def derivative(self, value: DiffPoly, orders: Orders) -> DiffPoly:
        """A total derivative."""
        self.check_order(max(value.order(), 0) + sum(count for _, count in orders))
        ring, jets = value.ring, set(value.jets())
        for variable, count in orders:
            moving = [jet for jet in jets if ring.depends_on(jet.field, variable)]
            if len(moving) * count > 20 * MAX_GENERATORS:
                raise too_many_generators()
            jets.update(jet.shifted(variable, k) for jet in moving for k in range(1, count + 1))
        jets.update(ring._layout.jets)
        if len(jets) > MAX_GENERATORS:
            raise too_many_generators()
        ring.reserve(jets)
        for variable, count in orders:
            self._foresee_derivative(value, count, len(jets))
            for _ in range(count):
                value = self._derivative_step(value, variable)
        return value

    def _foresee_derivative(self, value: DiffPoly, order: int, width: int) -> None:
        """Refuse at once where the derivatives of the leading term alone are too large."""
        leading = next(value.terms())[0] if 0 < len(value) < 1000 and order > 5 else ()
        fields = value.ring.fields
        exponents = {g.field: e for g, e in leading if isinstance(g, Jet) and g.field in fields}
        counts = derivative_terms(list(exponents.values()), order)
        if counts[-1] > MAX_TERMS:
            raise LimitError("expanding this would pass the limit of a million terms")
        work = sum(_step_cost(terms, k, width) for k, terms in enumerate(counts[:-1]))
        # Work that is foreseen to end may take longer than work of unknown length.
        self.credit -= int(work)
        if self.credit < 0:
            raise _too_much_work()
        self.allowance += int(work)

    def _derivative_step(self, value: DiffPoly, variable: str) -> DiffPoly:
        layout, raw, divisor = value._data
        used = len(value.generators())
        self.spend(_step_cost(len(raw), used, len(layout.generators)))
        if divisor is not None and not value.is_polynomial():
            below = size_of(divisor)
            for size in (product_size([size_of(raw), below]), product_size([below, below])):
                self.admit(size, layout)
                self.spend(_step_cost(size.terms, used, len(layout.generators)))
                self._admit_cancellation(size, below)
        return total_derivative(value, variable)


def _too_much_work() -> LimitError:
    return LimitError("this is too large to expand within the limit of a million terms or digits")


def _step_cost(terms: int, generators_used: int, width: int) -> float:
    return 2000 + 100 * width + terms * (generators_used + 1) * (4 + width / 100)


def _small_term(data: Sequence[Data]) -> DiffPoly | None:
    """The product of a few short terms, which needs no estimate; None for any other product."""
    layout = data[0][0]
    if len(data) > 50 or any(len(root.power) > 1 for root in layout.ring.roots):
        return None
    product = layout.one
    for _, raw, divisor in data:
        if divisor is not None or len(raw) != 1 or raw.leading_coefficient().height_bits() > 4000:
            return None
        product = product * raw
    if product.total_degree() > MAX_DEGREE // 50:
        return None
    return DiffPoly(layout, layout.reduce(product) if layout.ring.roots else product)


def too_many_generators() -> LimitError:
    """The refusal of an input with too many names and derivatives."""
    return LimitError(f"the input has more than {MAX_GENERATORS:,} different names and derivatives")
