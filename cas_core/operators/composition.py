"""Moving D_x to the right: Leibniz's rule and integration by parts on lists of coefficients."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import comb
from typing import TypeAlias

from ..derivatives import total_derivative
from ..errors import UnsupportedError
from ..polynomial import DiffPoly
from .laurent import integrate
from .tensors import Term, canonical_terms, echelon_basis

Local: TypeAlias = Sequence[DiffPoly]
"""The c_k of Σ c_k D_x^k."""


def derivatives(value: DiffPoly, variable: str, order: int) -> list[DiffPoly]:
    """The total derivatives from order 0 up to ``order``, as far as they are nonzero."""
    found = []
    while value:
        found.append(value)
        if len(found) > order:
            break
        value = total_derivative(value, variable)
    return found


class Accumulator:
    """A sum of products of operators, while it is being formed."""

    def __init__(self, variable: str) -> None:
        self.variable = variable
        self.terms: list[Term] = []
        self._summands: dict[int, list[DiffPoly]] = defaultdict(list)
        self._nested: list[tuple[DiffPoly, DiffPoly, DiffPoly]] = []

    def add_local(self, left: Local, right: Local) -> None:
        """c D^i ∘ d D^j = Σ_k C(i, k) c d_kx D^(i+j−k)."""
        if not left:
            return
        used = [(i, c) for i, c in enumerate(left) if c]
        for j, d in enumerate(right):
            for k, derived in enumerate(derivatives(d, self.variable, len(left) - 1)):
                for i, c in used:
                    if i >= k:
                        scaled = c * comb(i, k) if 0 < k < i else c
                        self._summands[i + j - k].append(scaled * derived)

    def add_after(self, left: Local, terms: Iterable[Term]) -> None:
        """L ∘ a D⁻¹ b = L(a) D⁻¹ b + Q ∘ b, where L ∘ a = L(a) + Q ∘ D."""
        for a, b in terms if left else ():
            inner = Accumulator(self.variable)
            inner.add_local(left, [a])
            image, *quotient = inner.local()
            self.terms.append((image, b))
            self.add_local(quotient, [b])

    def add_before(self, terms: Iterable[Term], right: Local) -> None:
        """a D⁻¹ ∘ c D^k = a c D^(k−1) − a D⁻¹ ∘ c_x D^(k−1), from the highest k down."""
        for a, b in terms if right else ():
            carried = b * right[-1]
            for k in range(len(right) - 2, -1, -1):
                self._summands[k].append(a * carried)
                carried = b * right[k] - total_derivative(carried, self.variable)
            self.terms.append((a, carried))

    def add_nested(self, left: Iterable[Term], right: Sequence[Term]) -> None:
        """a D⁻¹ h_x D⁻¹ d = a h D⁻¹ d − a D⁻¹ h d. What is not exact must cancel in the sum."""
        for a, b in left:
            for c, d in right:
                h, rest = integrate(b * c, self.variable)
                self.terms += [(a * h, d), (-a, h * d)]
                if rest:
                    self._nested.append((a, rest, d))

    def local(self) -> list[DiffPoly]:
        """The local part of the sum."""
        if not self._summands:
            return []
        ring = next(iter(self._summands.values()))[0].ring
        return [ring.sum(self._summands.get(k, ())) for k in range(max(self._summands) + 1)]

    def nonlocal_terms(self) -> list[Term]:
        """The non-local part of the sum, which must be weakly non-local."""
        if self._nested:
            middles, coordinates = echelon_basis(
                [middle for _, middle, _ in self._nested], self.variable
            )
            for k, middle in enumerate(middles):
                pairs = zip(self._nested, coordinates, strict=True)
                outer = [(a * row[k], d) for (a, _, d), row in pairs if k in row]
                if canonical_terms(outer, self.variable):
                    raise UnsupportedError(
                        f"the product is not weakly non-local: {middle} stands between two "
                        f"D_{self.variable}^-1 and is not a total derivative"
                    )
        return self.terms
