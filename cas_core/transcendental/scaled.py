"""NumPy arrays held as mantissa·exp(exponent), so that no intermediate value overflows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

# Stands for log 0. It is finite, so that differences of exponents are never NaN.
_LOG_OF_ZERO = -1e200
_MOST_LANDEN_STEPS = 24


class Scaled(NamedTuple):
    """The value mantissa·exp(exponent), with a real exponent."""

    mantissa: Any
    exponent: Any = 0.0

    def plain(self) -> Any:
        """The value itself, which is infinite only if it is past the range of floats."""
        if np.ndim(self.exponent) == 0 and self.exponent == 0:
            return self.mantissa
        half = np.exp(np.minimum(self.exponent / 2, 700))
        return self.mantissa * half * half


def add(terms: Sequence[Scaled]) -> Scaled:
    """The sum, at the scale of its largest term.

    >>> float(add([Scaled(1.0, 5000.0), Scaled(-3.0)]).mantissa)
    1.0
    """
    if all(np.ndim(term.exponent) == 0 and term.exponent == 0 for term in terms):
        return Scaled(sum(term.mantissa for term in terms))
    exponents = [np.where(term.mantissa == 0, _LOG_OF_ZERO, term.exponent) for term in terms]
    top = reduce(np.maximum, exponents)
    parts = (term.mantissa * np.exp(e - top) for term, e in zip(terms, exponents, strict=True))
    return Scaled(sum(parts), top)


def multiply(factors: Sequence[Scaled]) -> Scaled:
    """The product."""
    mantissas, exponents = zip(*factors, strict=True)
    return Scaled(reduce(np.multiply, mantissas), sum(exponents))


def power(base: Scaled, n: int) -> Scaled:
    """A whole power."""
    if abs(n) > 8:
        size = np.where(base.mantissa == 0, 1, np.abs(base.mantissa))
        base = Scaled(base.mantissa / size, base.exponent + np.log(size))
    return Scaled(np.power(base.mantissa, n), base.exponent * n)


def exp(z: Any) -> Scaled:
    """The exponential of plain values."""
    exponent = np.clip(np.real(z), _LOG_OF_ZERO, -_LOG_OF_ZERO)
    return Scaled(np.exp(1j * np.imag(z)) if np.iscomplexobj(z) else 1.0, exponent)


def hyperbolic(z: Any, odd: bool) -> Scaled:
    """sinh or cosh of plain values."""
    sign = np.where(np.real(z) < 0, -1.0, 1.0)
    less_one = np.expm1(-2 * sign * z)
    return multiply([Scaled(-sign * less_one / 2 if odd else 1 + less_one / 2), exp(sign * z)])


def log(value: Scaled) -> Scaled:
    """The principal logarithm."""
    z = value.mantissa
    size = np.maximum(np.log(np.abs(z)), _LOG_OF_ZERO) + value.exponent
    if not np.iscomplexobj(z) and not np.any(z < 0):
        return Scaled(size)
    # Rounding must not carry a negative number across the cut.
    on_cut = (np.real(z) < 0) & (np.abs(np.imag(z)) < 1e-14 * np.abs(z))
    return Scaled(size + 1j * np.where(on_cut, np.pi, np.angle(z)))


def exponential_sum(weights: Any, forms: Any, points: Any) -> Scaled:
    """Σ weights[j] exp(forms[j] · point), for each column of ``points``, which ends in 1."""
    exponents, offsets = forms[:, :-1] @ points[:-1], forms[:, -1:]
    # With a whole scale and the offsets added last, like terms of two sums are rounded alike.
    top = np.round(np.real(exponents + offsets).max(axis=0))
    exponents -= top
    exponents += offsets
    # Underflow is slow, and what it would produce is negligible.
    np.maximum(exponents.real, -700, out=exponents.real)
    return Scaled(weights @ np.exp(exponents, out=exponents), top)


def _landen(m: Any, complement: Any) -> list[Any]:
    """The moduli of the descending Landen transformation, until they are negligible."""
    moduli: list[Any] = []
    square = np.emath.sqrt(complement)
    while len(moduli) < _MOST_LANDEN_STEPS and np.any(np.abs(m) > 1e-60):
        moduli.append(m / (1 + square) ** 2)
        m, square = moduli[-1] ** 2, 2 * np.sqrt(square) / (1 + square)
    return moduli


def quarter_period(m: Any, complement: Any) -> Any:
    """The complete elliptic integral K(m), where ``complement`` is 1 − m."""
    return reduce(np.multiply, (1 + k for k in _landen(m, complement)), np.pi / 2)


def jacobi(z: Any, m: Any, complement: Any) -> tuple[Any, Any, Any]:
    """sn, cn and dn for any complex z and m, by the descending Landen transformation.

    ``complement`` is 1 − m, which decides the period when m is close to 1.

    >>> [round(float(value), 6) for value in jacobi(1.0, 0.5, 0.5)]
    [0.803002, 0.595977, 0.823161]
    """
    quarter = quarter_period(m, complement)
    angle = z / quarter * (np.pi / 2)
    if np.iscomplexobj(angle):
        period = 2j * np.pi * quarter_period(complement, m) / quarter
        angle = angle - np.round(angle.imag / period.imag) * period
    sn, cn, dn = np.sin(angle), np.cos(angle), 1.0
    for k in reversed(_landen(m, complement)):
        below = 1 + k * sn**2
        sn, cn, dn = (1 + k) * sn / below, cn * dn / below, (2 - below) / below
    return sn, cn, dn
