"""Scalar operators Σ c_k D_x^k + Σ a D_x⁻¹ b."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from flint import fmpq, fmpz

from ..errors import InputError, UnsupportedError
from ..polynomial import DiffPoly, Operand
from ..ring import Ring
from ..written import Written
from .composition import Accumulator, derivatives
from .laurent import integrate
from .tensors import Term, canonical_terms, regrouped
from .writing import render_operator

SCALARS = (DiffPoly, int, Fraction, fmpq, fmpz)


class Operator(Written):
    """The immutable operator Σ local[k] D_x^k + Σ a D_x⁻¹ b over the ``nonlocal_terms`` (a, b).

    ``*`` is composition, in which polynomials and numbers multiply. Calling applies the operator.
    The form is canonical: no zero leading coefficient, and the fewest non-local terms.

    >>> ring = Ring(["u"], ["x"])
    >>> u, D = ring("u"), Operator([ring.zero, ring.one])
    >>> D**2 * u
    u*D_x^2 + 2*u_x*D_x + u_xx
    >>> D**-1 * u * D
    u - D_x^-1*u_x
    >>> (D * u * D**-1)(ring.jet("u", x=1))
    2*u*u_x
    """

    __slots__ = ("_canonical", "_local", "_terms", "_variable")

    def __init__(
        self,
        local: Iterable[Operand],
        nonlocal_terms: Iterable[tuple[Operand, Operand]] = (),
        variable: str = "x",
    ) -> None:
        local = list(local)
        given = [*local, *(factor for a, b in nonlocal_terms for factor in (a, b))]
        values = _elements(given, variable)
        coefficients, factors = values[: len(local)], values[len(local) :]
        while coefficients and not coefficients[-1]:
            coefficients.pop()
        self._local = tuple(coefficients)
        pairs = zip(factors[::2], factors[1::2], strict=True)
        # The canonical terms cost linear algebra, so they wait until somebody looks.
        self._terms = tuple((a, b) for a, b in pairs if a and b)
        self._canonical: tuple[Term, ...] | None = None if self._terms else ()
        self._variable = variable

    @property
    def local(self) -> tuple[DiffPoly, ...]:
        """The coefficients of D_x^0, D_x^1, …"""
        return self._local

    @property
    def nonlocal_terms(self) -> tuple[Term, ...]:
        """The pairs (a, b). The a are linearly independent over the constants, and so are the b."""
        if self._canonical is None:
            self._terms = self._canonical = canonical_terms(self._terms, self._variable)
        return self._canonical

    @property
    def variable(self) -> str:
        """The x of D_x."""
        return self._variable

    @property
    def order(self) -> int:
        """The highest power of D_x; -1 if there is no local part."""
        return len(self._local) - 1

    def coefficients(self) -> list[DiffPoly]:
        """The local coefficients, then the a and b of each non-local term."""
        return [*self._local, *(factor for term in self.nonlocal_terms for factor in term)]

    def _lifted(self, other: Operator | Operand) -> Operator:
        if not isinstance(other, Operator):
            if not isinstance(other, DiffPoly) and (self._local or self._terms):
                other = (self._local or self._terms[0])[0].ring(other)
            return Operator([other], (), self._variable)
        return other

    def __add__(self, other: Operator | Operand) -> Operator:
        if not isinstance(other, (Operator, *SCALARS)):
            return NotImplemented
        other = self._lifted(other)
        pairs = zip_longest(self._local, other._local)
        local = [b if a is None else a if b is None else a + b for a, b in pairs]
        return Operator(local, self._terms + other._terms, common_variable([self, other]))

    __radd__ = __add__

    def __neg__(self) -> Operator:
        return self._scaled(-1)

    def __sub__(self, other: Operator | Operand) -> Operator:
        return self + -other if isinstance(other, (Operator, *SCALARS)) else NotImplemented

    def __rsub__(self, other: Operand) -> Operator:
        return -self + other

    def _scaled(self, factor: Operand) -> Operator:
        terms = [(a * factor, b) for a, b in self._terms]
        return Operator([c * factor for c in self._local], terms, self._variable)

    def __mul__(self, other: Operator | Operand) -> Operator:
        if not isinstance(other, (Operator, *SCALARS)):
            return NotImplemented
        return sum_of_products([(self, self._lifted(other))])

    def __rmul__(self, other: Operand) -> Operator:
        return self._scaled(other) if isinstance(other, SCALARS) else NotImplemented

    def __truediv__(self, other: Operand) -> Operator:
        if not isinstance(other, SCALARS):
            return NotImplemented
        return self * self._lifted(other) ** -1

    def __pow__(self, exponent: int) -> Operator:
        base = self if exponent >= 0 else self._inverse()
        result = base if exponent else self._lifted(1)
        for _ in range(abs(exponent) - 1):
            result = base * result
        return result

    def _inverse(self) -> Operator:
        if not self:
            raise InputError("division by zero")
        if self.nonlocal_terms or any(self._local[:-1]):
            raise UnsupportedError(f"only a single term c*D_{self._variable}^k can be inverted")
        leading = self._local[-1]
        result = self._lifted(1 / leading)
        for _ in range(self.order):
            result = Operator((), [(leading.ring.one, 1)], self._variable) * result
        return result

    def commutator(self, other: Operator | Operand) -> Operator:
        """[A, B] = A B − B A."""
        other = self._lifted(other)
        return sum_of_products([(self, other), (-other, self)])

    def adjoint(self) -> Operator:
        """The formal adjoint Σ (−D_x)^k c_k − Σ b D_x⁻¹ a."""
        total = Accumulator(self._variable)
        for k, c in enumerate(self._local):
            if c:
                total.add_local([*[c.ring.zero] * k, c.ring((-1) ** k)], [c])
        return Operator(total.local(), [(-b, a) for a, b in self._terms], self._variable)

    def __call__(self, value: DiffPoly) -> DiffPoly:
        """The image of ``value``, with no constant of integration. It must be local."""
        return sum_of_images([(self, value)])

    def map_coefficients(self, function: Callable[[DiffPoly], DiffPoly]) -> Operator:
        """The operator with ``function`` applied to each of its `coefficients`."""
        terms = [(function(a), function(b)) for a, b in self.nonlocal_terms]
        return Operator(map(function, self._local), terms, self._variable)

    def time_derivative(self, derivation: Callable[[DiffPoly], DiffPoly]) -> Operator:
        """[D_t, A] for a ``derivation`` D_t of the coefficients that commutes with D_x."""
        terms = [t for a, b in self._terms for t in ((derivation(a), b), (a, derivation(b)))]
        return Operator(map(derivation, self._local), terms, self._variable)

    def __bool__(self) -> bool:
        return bool(self._local or self.nonlocal_terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Operator, *SCALARS)):
            return NotImplemented
        other = self._lifted(other)
        if self._local != other._local or len(self.nonlocal_terms) != len(other.nonlocal_terms):
            return False
        if self._variable != other._variable:
            return not (self._differentiates() or other._differentiates())
        if self.nonlocal_terms == other.nonlocal_terms:
            return True
        # Rings that list their fields in different orders have different canonical terms.
        ring = self._terms[0][0].ring.join(other._terms[0][0].ring)
        return not self.map_coefficients(ring) - other.map_coefficients(ring)

    def _differentiates(self) -> bool:
        return len(self._local) > 1 or bool(self._terms)

    def __hash__(self) -> int:
        if len(self._local) < 2 and not self.nonlocal_terms:
            return hash(self._local[0] if self._local else 0)
        return hash((self._local, len(self.nonlocal_terms)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Operator, (self._local, self.nonlocal_terms, self._variable)

    def to_data(self, write: Callable[[DiffPoly], str]) -> dict[str, Any]:
        """The JSON form. A variable other than x is named in it."""
        return {
            "local": [write(c) for c in self._local],
            "nonlocal": [[write(a), write(b)] for a, b in self.nonlocal_terms],
            **({} if self._variable == "x" else {"variable": self._variable}),
        }

    @staticmethod
    def from_data(data: Any, read: Callable[[Any], DiffPoly]) -> Operator:
        """The operator that `to_data` wrote."""
        local, terms, variable = data["local"], data["nonlocal"], data.get("variable", "x")
        is_listed = isinstance(local, list) and isinstance(terms, list)
        if not is_listed or not all(isinstance(term, list) and len(term) == 2 for term in terms):
            raise InputError("a saved operator must list its coefficients and its pairs [a, b]")
        if not (isinstance(variable, str) and variable.isidentifier()):
            raise InputError("the variable of a saved operator must be a name")
        return Operator(map(read, local), [(read(a), read(b)) for a, b in terms], variable)

    def render(self, style: str = "text") -> str:
        """This operator in a style of `DiffPoly.render`; for Mathematica and Maple, a function."""
        return render_operator(self._local, self.nonlocal_terms, self._variable, style)


def _elements(values: list[Operand], variable: str) -> list[DiffPoly]:
    elements = [value for value in values if isinstance(value, DiffPoly)]
    if len(elements) == len(values):
        return elements
    ring = elements[0].ring if elements else Ring(variables=[variable])
    return [value if isinstance(value, DiffPoly) else ring(value) for value in values]


def common_variable(operators: Iterable[Operator]) -> str:
    """The variable of some operators. One that only multiplies goes with any variable."""
    operators = list(operators)
    names = sorted({operator.variable for operator in operators if operator._differentiates()})
    if len(names) > 1:
        raise UnsupportedError(f"an operator cannot mix D_{names[0]} and D_{names[1]}")
    return names[0] if names else operators[0].variable


def sum_of_products(pairs: Iterable[tuple[Operator, Operator]]) -> Operator:
    """Σ A B. The sum must be weakly non-local, though its terms need not be."""
    pairs = list(pairs)
    total = Accumulator(common_variable(operator for pair in pairs for operator in pair))
    for left, right in pairs:
        total.add_local(left.local, right.local)
        total.add_after(left.local, right._terms)
        total.add_before(left._terms, right.local)
        if left._terms and right._terms:
            total.add_nested(left.nonlocal_terms, right.nonlocal_terms)
    return Operator(total.local(), total.nonlocal_terms(), total.variable)


def split_images(pairs: Iterable[tuple[Operator, DiffPoly]]) -> tuple[DiffPoly, list[Term]]:
    """Σ A(f) as a local part and terms (a, r) that stand for a D_x⁻¹(r), where r is not exact."""
    pairs = list(pairs)
    variable = common_variable(operator for operator, _ in pairs)
    parts, left_over = [], []
    for operator, value in pairs:
        derived = derivatives(value, variable, operator.order)
        parts += [c * f for c, f in zip(operator.local, derived, strict=False)]
        for a, b in operator.nonlocal_terms:
            integral, rest = integrate(b * value, variable)
            parts.append(a * integral)
            if rest:
                left_over.append((a, rest))
    return pairs[0][1].ring.sum(parts), regrouped(left_over, variable)


def sum_of_images(pairs: Iterable[tuple[Operator, DiffPoly]]) -> DiffPoly:
    """Σ A(f). The sum must be local, though its terms need not be."""
    image, left_over = split_images(pairs)
    if left_over:
        raise UnsupportedError(f"the image is not local: {left_over[0][1]} is not a derivative")
    return image
