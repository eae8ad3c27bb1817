"""Jet coordinates: a function together with the derivatives taken of it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias


def variable_key(variable: str) -> tuple[bool, str]:
    """Order independent variables alphabetically, with time last."""
    return variable == "t", variable


class Jet(NamedTuple):
    """The partial derivative of ``field`` given by ``derivatives``, as one coordinate.

    >>> jet = Jet.of("u", t=1, x=2)
    >>> str(jet), jet.order, str(jet.shifted("x"))
    ('u_xxt', 3, 'u_3xt')
    """

    field: str
    derivatives: tuple[tuple[str, int], ...] = ()

    @staticmethod
    def of(field: str, orders: Mapping[str, int] | None = None, /, **more: int) -> Jet:
        """Build a jet from the number of derivatives in each variable."""
        counts = {**(orders or {}), **more}
        names = sorted((name for name in counts if counts[name]), key=variable_key)
        return Jet(field, tuple((name, counts[name]) for name in names))

    @property
    def order(self) -> int:
        """The total number of derivatives."""
        derivatives = self.derivatives
        return derivatives[0][1] if len(derivatives) == 1 else sum(k for _, k in derivatives)

    def order_in(self, variable: str) -> int:
        """The number of derivatives in one variable."""
        for name, count in self.derivatives:
            if name == variable:
                return count
        return 0

    def shifted(self, variable: str, times: int = 1) -> Jet:
        """This jet differentiated ``times`` more, or fewer if negative."""
        field, derivatives = self
        count = self.order_in(variable) + times
        if not derivatives or (len(derivatives) == 1 and derivatives[0][0] == variable):
            return Jet(field, ((variable, count),) if count else ())
        return Jet.of(field, {**dict(derivatives), variable: count})

    @property
    def subscript(self) -> str:
        """The derivatives as written after the underscore."""
        return "".join(
            name * count if count < 3 else f"{count}{name}" for name, count in self.derivatives
        )

    def __str__(self) -> str:
        return f"{self.field}_{self.subscript}" if self.derivatives else self.field


Generator: TypeAlias = Jet | str
"""A jet, or the name of an independent variable, a parameter or an algebraic number."""

Monomial: TypeAlias = tuple[tuple[Generator, int], ...]
"""Generators with positive exponents, in the order of the ring."""


def jet_degree(monomial: Monomial) -> int:
    """The total degree of a monomial in the jets."""
    return sum(power for generator, power in monomial if isinstance(generator, Jet))
