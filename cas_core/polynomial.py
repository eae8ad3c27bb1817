"""Differential polynomials and their quotients: arithmetic and inspection."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from flint import fmpq, fmpz

from .errors import InputError
from .jets import Generator, Jet, Monomial
from .layout import Layout, Raw, raw_support
from .written import Written

if TYPE_CHECKING:
    from .ring import Ring

Rational: TypeAlias = int | Fraction | fmpz | fmpq
Operand: TypeAlias = "DiffPoly | Rational"
Data: TypeAlias = tuple[Layout, Raw, Raw | None]


class DiffPoly(Written):
    """An immutable element of a `Ring`: a polynomial over a denominator, in lowest terms.

    The denominator is monic and free of algebraic numbers, so equal values have equal forms.
    Usually it holds parameters only; see `is_polynomial`. ``len`` counts the terms of the
    numerator. Arithmetic merges the constants of two rings, and raises if neither has all
    the fields and variables of the other.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"], ["beta"])
    >>> p = (ring("u") + ring.jet("u", x=1)) ** 2 / ring("beta")
    >>> p, len(p), p.order()
    (u_x^2/beta + 2*u*u_x/beta + u^2/beta, 3, 1)
    """

    __slots__ = ("_data", "_generators")

    def __init__(self, layout: Layout, raw: Raw, divisor: Raw | None = None) -> None:
        # One slot, so that moving to a grown layout is atomic.
        self._data: Data = (layout, raw, divisor)
        self._generators: list[Generator] | None = None

    @staticmethod
    def _monic(layout: Layout, raw: Raw, divisor: Raw) -> DiffPoly:
        leading = divisor.leading_coefficient()
        if leading != 1:
            raw, divisor = raw / leading, divisor / leading
        return DiffPoly(layout, raw, None if divisor.is_one() or not raw else divisor)

    @staticmethod
    def _cancelled(layout: Layout, raw: Raw, divisor: Raw | None) -> DiffPoly:
        if divisor is None or not raw:
            return DiffPoly(layout, raw)
        common = raw.gcd(divisor)
        if not common.is_one():
            raw, divisor = raw / common, divisor / common
        return DiffPoly._monic(layout, raw, divisor)

    def _placed(self, layout: Layout) -> Data:
        """The data in a layout that has room for it."""
        source, raw, divisor = data = self._data
        if source is layout:
            return data
        moved = None if divisor is None else layout.adopt(divisor, source)
        data = (layout, layout.adopt(raw, source), moved)
        if source.ring is layout.ring:
            self._data = data
        return data

    def _paired(self, other: Operand) -> tuple[Data, Data]:
        mine = self._data
        layout = mine[0]
        if isinstance(other, DiffPoly):
            theirs = other._data
            if theirs[0] is layout:
                return mine, theirs
            first, second = aligned([self, other])
            return first, second
        if isinstance(other, Fraction):
            other = fmpq(other.numerator, other.denominator)
        return mine, (layout, layout.context.constant(other), None)

    def __add__(self, other: Operand) -> DiffPoly:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        (layout, a, p), (_, b, q) = self._paired(other)
        return DiffPoly(layout, a + b) if p is None and q is None else _add(layout, a, p, b, q)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> DiffPoly:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        (layout, a, p), (_, b, q) = self._paired(other)
        return DiffPoly(layout, a - b) if p is None and q is None else _add(layout, a, p, -b, q)

    def __rsub__(self, other: Rational) -> DiffPoly:
        return -self + other

    def __neg__(self) -> DiffPoly:
        layout, raw, divisor = self._data
        return DiffPoly(layout, -raw, divisor)

    def __mul__(self, other: Operand) -> DiffPoly:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        (layout, a, p), (_, b, q) = self._paired(other)
        product = layout.reduce(a * b) if layout.ring.roots else a * b
        if p is None and q is None:
            return DiffPoly(layout, product)
        return DiffPoly._cancelled(layout, product, q if p is None else p if q is None else p * q)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> DiffPoly:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        return self * (other if isinstance(other, DiffPoly) else self.ring(other))._inverse()

    def __rtruediv__(self, other: Rational) -> DiffPoly:
        return self._inverse() * other

    def _inverse(self) -> DiffPoly:
        layout, raw, divisor = self._data
        if not raw:
            raise InputError("division by zero")
        if layout.ring.roots and any(raw.degrees()[layout.first_constant : layout.first_parameter]):
            from .algebraic import algebraic_inverse

            return algebraic_inverse(self)
        return DiffPoly._monic(layout, layout.one if divisor is None else divisor, raw)

    def __pow__(self, exponent: int) -> DiffPoly:
        if exponent < 0:
            return self._inverse() ** -exponent
        layout, raw, divisor = self._data
        if exponent == 0:
            return DiffPoly(layout, layout.one)
        if not layout.ring.roots:
            return DiffPoly(layout, raw**exponent, None if divisor is None else divisor**exponent)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __bool__(self) -> bool:
        return not self._data[1].is_zero()

    def __len__(self) -> int:
        return len(self._data[1])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        if isinstance(other, DiffPoly) and other.ring != self.ring:
            if set(self.generators()) != set(other.generators()):
                return False
            if _roots_used(self) != _roots_used(other):
                return False
            other = self.ring(other)
        (_, a, p), (_, b, q) = self._paired(other)
        return a == b and (p is q or (p is not None and q is not None and p == q))

    def __hash__(self) -> int:
        number = self.as_fraction()
        if number is not None:
            return hash(number)
        # Signs are left out: they depend on the order of fields, which equality ignores.
        if self._data[2] is not None:
            return hash((frozenset(self.generators()), len(self), len(self.denominator)))
        return hash(frozenset((frozenset(monomial), c) for monomial, c in self.terms()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self.ring, list(self.terms()), list(self.denominator.terms()))

    @property
    def ring(self) -> Ring:
        """The ring this element belongs to."""
        return self._data[0].ring

    @property
    def numerator(self) -> DiffPoly:
        """This element times its denominator."""
        layout, raw, divisor = self._data
        return self if divisor is None else DiffPoly(layout, raw)

    @property
    def denominator(self) -> DiffPoly:
        """The monic denominator; 1 if there is none."""
        layout, _, divisor = self._data
        return DiffPoly(layout, layout.one if divisor is None else divisor)

    def generators(self) -> list[Generator]:
        """The generators that occur, in the order of the ring."""
        if self._generators is None:
            layout, raw, divisor = self._data
            used = raw_support(raw)
            if divisor is not None:
                used = sorted({*used, *raw_support(divisor)})
            self._generators = [layout.generators[i] for i in used]
        return self._generators.copy()

    def jets(self) -> list[Jet]:
        """The jets that occur, highest first."""
        return [generator for generator in self.generators() if isinstance(generator, Jet)]

    def order(self, variable: str | None = None) -> int:
        """The highest order of a jet, in one variable or in all; -1 if there is no jet."""
        orders = (jet.order if variable is None else jet.order_in(variable) for jet in self.jets())
        return max(orders, default=-1)

    def degree(self, generator: Generator) -> int:
        """The degree of the numerator in one generator; -1 for zero."""
        layout, raw, _ = self._data
        i = layout.position.get(layout.ring.generator(generator))
        return -1 if not raw else 0 if i is None else int(raw.degrees()[i])

    def is_polynomial(self) -> bool:
        """Whether the denominator holds constants only."""
        layout, _, divisor = self._data
        return divisor is None or not any(divisor.degrees()[: layout.first_constant])

    def is_constant(self) -> bool:
        """Whether every total derivative vanishes: only parameters and numbers occur."""
        layout, raw, _ = self._data
        return not raw or (self.is_polynomial() and not any(raw.degrees()[: layout.first_constant]))

    def as_fraction(self) -> Fraction | None:
        """The value if it is a rational number, else None."""
        _, raw, divisor = self._data
        if divisor is not None or not raw.is_constant():
            return None
        number = raw.leading_coefficient() if raw else fmpq(0)
        return Fraction(int(number.p), int(number.q))

    def terms(self) -> Iterator[tuple[Monomial, fmpq]]:
        """The monomials of the numerator with their rational coefficients, leading term first."""
        layout, raw, _ = self._data
        return layout.terms(raw)

    def partial(self, generator: Generator) -> DiffPoly:
        """The partial derivative with respect to one generator, all others held fixed."""
        layout, raw, divisor = self._data
        i = layout.position.get(layout.ring.generator(generator))
        if i is None:
            return DiffPoly(layout, layout.zero)
        if divisor is None or not (change := divisor.derivative(i)):
            return DiffPoly._cancelled(layout, raw.derivative(i), divisor)
        return DiffPoly._cancelled(layout, raw.derivative(i) * divisor - raw * change, divisor**2)

    def antiderivative(self, generator: Generator) -> DiffPoly:
        """The integral from 0 in one generator, which must not be in the denominator."""
        generator = self.ring.generator(generator)
        if isinstance(generator, Jet) and generator not in self._data[0].position:
            self._placed(self.ring._layout_with([generator, *self._data[0].jets]))
        layout, raw, divisor = self._data
        i = layout.position[generator]
        if divisor is not None and divisor.degrees()[i]:
            raise InputError(f"cannot integrate in {generator}: it is in the denominator")
        return DiffPoly(layout, raw.integral(i), divisor)

    def substitute(self, values: Mapping[Any, Operand]) -> DiffPoly:
        """Replace generators, given as names or jets, all at once.

        Derivatives of a replaced jet stay as they are; `substitute_fields` replaces those too.

        >>> from cas_core import Ring
        >>> ring = Ring(parameters=["a", "b"])
        >>> (ring("a") ** 2 / ring("b")).substitute({"a": ring("b") + 1, "b": 2})
        b^2/2 + b + 1/2
        """
        from .substitution import substitute

        return substitute(self, values)

    def to_symengine(self) -> Any:
        """This value as a SymEngine expression."""
        from .conversion import to_symengine

        return to_symengine(self)

    def to_sympy(self) -> Any:
        """This value as a SymPy expression."""
        from .conversion import to_sympy

        return to_sympy(self)

    def lambdify(self, arguments: Sequence[str] | None = None) -> Callable[..., Any]:
        """A NumPy function of the jets and constants that occur."""
        from .conversion import lambdify

        return lambdify(self, arguments)

    def render(self, style: str = "text") -> str:
        """This value in one of the `STYLES`: text, python, latex, mathematica or maple."""
        from .printing import render

        return render(self, style)


_OPERANDS = (DiffPoly, int, Fraction, fmpq, fmpz)


def aligned(values: Sequence[DiffPoly], room: Sequence[Jet] = ()) -> list[Data]:
    """The data of several elements in one layout, which also has the jets in ``room``."""
    data = [value._data for value in values]
    layout = data[0][0]
    if all(place is layout for place, _, _ in data) and all(j in layout.position for j in room):
        return data
    ring = common_ring(values)
    moved = [value if value.ring == ring else ring(value) for value in values]
    current = ring._layout
    needed = [jet for value in moved if value._data[0] is not current for jet in value.jets()]
    layout = ring._layout_with([*needed, *room])
    if layout is not current:
        layout = ring._layout_with([*current.jets, *needed, *room])
    return [value._placed(layout) for value in moved]


def common_ring(values: Sequence[DiffPoly]) -> Ring:
    """The ring in which arithmetic on these elements takes place."""
    ring = values[0].ring
    for value in values:
        other = value.ring
        if other is ring:
            continue
        if other == ring:
            ring = max(ring, other, key=lambda r: (len(r.originals), len(r._layout.jets)))
        elif ring._has_jets_of(other) or other._has_jets_of(ring):
            ring = ring.join(other)
        else:
            raise InputError(f"{ring} and {other} do not match: convert to Ring.join of both")
    return ring


def _add(layout: Layout, a: Raw, p: Raw | None, b: Raw, q: Raw | None) -> DiffPoly:
    if p is None or q is None:
        total = (a if q is None else a * q) + (b if p is None else b * p)
        return DiffPoly(layout, total, q if p is None else p)
    if p == q:
        return DiffPoly._cancelled(layout, a + b, p)
    common = p.gcd(q)
    return DiffPoly._cancelled(layout, a * (q / common) + b * (p / common), p * (q / common))


def _roots_used(value: DiffPoly) -> set[Any]:
    used = value.generators()
    return {(root.name, root.degree) for root in value.ring.roots if root.name in used}


def _unpickle(
    ring: Ring, numerator: list[tuple[Monomial, fmpq]], denominator: list[tuple[Monomial, fmpq]]
) -> DiffPoly:
    return ring.from_terms(numerator) / ring.from_terms(denominator)
