"""The functions whose polynomials each method tries, and the calculus they obey.

A wave is Σ a F^i G^j with j ≤ 1, where F and G are functions of θ = k ξ + δ. The search works
with multiples W of F and H of G for which only K = k² occurs, and not in the leading terms:

    method            F                  W          H = dW/dξ, except for sech
    tanh              tanh θ             k F
    sech, sech-tanh   sech θ             k F        k tanh θ
    cosh              1/(1 + d cosh θ)   k² F       with d² = 1 + g K
    cn, sn            cn θ, sn θ         k √m F
"""

from __future__ import annotations

from typing import NamedTuple

from cas_core import DiffPoly, InputError
from cas_core.coefficients import coefficients_in

METHODS = ("sech", "tanh", "cosh", "sech-tanh", "cn", "sn")
"""Of two that give the same wave, the earlier one is kept."""

ELLIPTIC = ("cn", "sn")

Powers = tuple[int, int]


class Rules(NamedTuple):
    """The derivatives of two functions, and the square of the second in terms of the first."""

    first: DiffPoly
    second: DiffPoly
    square: DiffPoly


def as_methods(method: object) -> tuple[str, ...]:
    """The methods that an argument names."""
    if method is None or method == "all":
        return METHODS
    if not isinstance(method, str) or (name := method.lower().replace("_", "-")) not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    return (name,)


def basis(method: str, degree: int) -> list[Powers]:
    """The exponents (i, j) of the terms up to a degree, lowest first."""
    seconds = (0, 1) if method == "sech-tanh" else (0,)
    return [(n - j, j) for n in range(degree + 1) for j in seconds if j <= n]


def scaled_rules(method: str, w: DiffPoly, h: DiffPoly, kk: DiffPoly, shape: DiffPoly) -> Rules:
    """The calculus of W and H in ξ. ``kk`` is K, and ``shape`` is m or g."""
    if method == "tanh":
        return Rules(kk - w**2, w.ring.zero, w.ring.zero)
    if method in ("sech", "sech-tanh"):
        return Rules(-w * h, w**2, kk - w**2)
    square = {
        "cosh": w**2 * (kk - 2 * w - shape * w**2),
        "cn": (kk * shape - w**2) * (kk * (1 - shape) + w**2),
        "sn": (kk * shape - w**2) * (kk - w**2),
    }[method]
    return Rules(h, square.partial(w.generators()[0]) / 2, square)


def plain_rules(method: str, f: DiffPoly, g: DiffPoly, shape: DiffPoly) -> Rules:
    """The calculus of F and G in θ. ``shape`` is m or d².

    G is tanh for sech, d sinh/(1 + d cosh) for cosh, sn dn for cn, and cn dn for sn.
    """
    if method == "tanh":
        return Rules(1 - f**2, f.ring.zero, f.ring.zero)
    if method in ("sech", "sech-tanh"):
        return Rules(-f * g, f**2, 1 - f**2)
    if method == "cosh":
        return Rules(-f * g, 1 - f - g**2, (1 - f) ** 2 - shape * f**2)
    other = 1 - f**2
    if method == "cn":
        dn = 1 - shape * other
        return Rules(-g, f * (dn - shape * other), other * dn)
    dn = 1 - shape * f**2
    return Rules(g, -f * (dn + shape * other), other * dn)


def remainder(value: DiffPoly, name: str, relation: DiffPoly) -> DiffPoly:
    """The remainder of ``value`` on division by ``relation``, as polynomials in ``name``."""
    degree = relation.degree(name)
    if value.degree(name) < degree:
        return value
    parts, lower = coefficients_in(value, name), coefficients_in(relation, name)
    leading = lower.pop(degree)
    for power in range(max(parts), degree - 1, -1):
        if top := parts.pop(power, None):
            for i, coefficient in lower.items():
                slot = power - degree + i
                parts[slot] = parts.get(slot, 0) - top / leading * coefficient
    return value.ring.sum(part * value.ring(name) ** i for i, part in parts.items())
