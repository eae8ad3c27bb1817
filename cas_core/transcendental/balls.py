"""Closed forms and their derivatives at a point, in ball arithmetic: every error is bounded."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import product
from math import comb, gcd, prod
from typing import Any

from flint import acb, acb_poly, acb_series, ctx, fmpq

from ..jets import Jet
from .steps import JACOBI, Step, needed

# FLINT has one working precision for the whole process.
_PRECISION = threading.RLock()


@contextmanager
def precision(bits: int, terms: int = 10) -> Iterator[None]:
    """Work with this many bits, and terms of a series. All of this module needs it."""
    with _PRECISION:
        before = ctx.prec, ctx.cap
        ctx.prec, ctx.cap = bits, terms
        try:
            yield
        finally:
            ctx.prec, ctx.cap = before


def evaluate(steps: Iterable[Step], point: Mapping[str, Any]) -> dict[Step, Any]:
    """The value of each step, given in order. Names may have numbers or series as values.

    Where a value is undefined, it is a ball that is not finite.

    >>> import symengine
    >>> from .steps import Steps
    >>> step = Steps().read(symengine.tanh(symengine.Symbol("x")))
    >>> with precision(64):
    ...     float(evaluate(needed([step]), {"x": 1})[step].real)
    0.7615941559557649
    """
    values: dict[Step, Any] = {}
    for step in steps:
        if step.kind == "name":
            given = point[step.value]
            values[step] = given if isinstance(given, acb_series) else acb(given)
        else:
            values[step] = _value(step, [values[operand] for operand in step.operands])
    return values


def _value(step: Step, operands: list[Any]) -> Any:
    match step.kind:
        case "number":
            return acb(step.value)
        case "I":
            return acb(0, 1)
        case "pi":
            return acb.pi()
        case "sum":
            return sum(operands[1:], operands[0])
        case "product":
            return prod(operands[1:], start=operands[0])
        case "root":
            return _root(operands)
    z = operands[0]
    if step.kind in JACOBI:
        return _jacobi(z, operands[1])[JACOBI.index(step.kind)]
    if isinstance(z, acb):
        name = "conjugate" if step.kind == "conj" else step.kind
        return z**step.value if name == "power" else getattr(z, name)()
    return _of_series(step, z)


def _of_series(step: Step, z: Any) -> Any:
    if step.kind == "conj":
        return acb_series([c.conjugate() for c in z.coeffs()])
    if (step.kind == "log" or (step.kind == "power" and step.value < 0)) and _term(z, 0).contains(
        0
    ):
        return acb_series([acb("nan")] * ctx.cap)
    if step.kind == "log":
        return z.log()
    if step.kind == "power":
        return _whole_power(z if step.value > 0 else z.inv(), abs(step.value))
    if step.kind == "exp":
        return z.exp()
    return (z.exp() + (-z).exp() * (1 if step.kind == "cosh" else -1)) * fmpq(1, 2)


def _whole_power(z: Any, exponent: int) -> Any:
    result = z
    for digit in bin(exponent)[3:]:
        result = result * result * z if digit == "1" else result * result
    return result


def _term(value: Any, n: int) -> Any:
    terms = value.coeffs() if isinstance(value, acb_series) else [value]
    return terms[n] if n < len(terms) else acb(0)


def _root(lower: list[Any]) -> Any:
    """The root nearest to the real line; of several real ones, the largest."""
    try:
        roots = acb_poly([*lower, 1]).roots(tol=acb(2).real ** (-ctx.prec // 2 - 16))
    except ValueError:
        return acb("nan")
    root = min(roots, key=lambda z: (round(abs(float(z.imag)), 9), -float(z.real), float(z.imag)))
    real = all(c.imag.is_zero() for c in lower) and root.imag.contains(0)
    return acb(root.real) if real else root


def _jacobi(z: Any, m: Any) -> tuple[Any, Any, Any]:
    """sn, cn and dn, from theta functions and then from their differential equations."""
    start = _jacobi_numbers(_term(z, 0), m)
    if not isinstance(z, acb_series):
        return start
    sn, cn, dn = (acb_series([value]) for value in start)
    rate = z.derivative()
    for _ in range(ctx.cap - 1):
        slopes = cn * dn, -sn * dn, -sn * cn * m
        sn, cn, dn = ((s * rate).integral() + a for s, a in zip(slopes, start, strict=True))
    return sn, cn, dn


def _jacobi_numbers(z: Any, m: Any) -> tuple[Any, Any, Any]:
    if m == 1:
        return z.tanh(), z.sech(), z.sech()
    if m == 0:
        return z.sin(), z.cos(), acb(1)
    quarter = m.elliptic_k()
    tau = acb(0, 1) * (1 - m).elliptic_k() / quarter
    origin: Any = acb(0)
    _, a2, a3, a4 = origin.modular_theta(tau)
    t1, t2, t3, t4 = (z / (2 * quarter)).modular_theta(tau)
    sn, cn, dn = a3 * t1 / (a2 * t4), a4 * t2 / (a2 * t4), a4 * t3 / (a3 * t4)
    if z.imag.is_zero() and m.imag.is_zero():
        return acb(sn.real), acb(cn.real), acb(dn.real)
    return sn, cn, dn


def jets_at(
    fields: Mapping[str, Step], jets: Sequence[Jet], point: Mapping[str, Any]
) -> dict[Jet, Any]:
    """The derivatives of the fields at a point. The series must be longer than their order.

    If c(K) is the coefficient of hⁿ in f(point + h K) and n = |J|, then the derivative f_J is the
    sum over K ≤ J of (−1)^|J − K| binomial(J, K) c(K).
    """
    steps = needed(fields.values())
    lines: dict[tuple[tuple[str, int], ...], dict[Step, Any]] = {}

    def along(direction: tuple[tuple[str, int], ...]) -> dict[Step, Any]:
        if direction not in lines:
            moving = {name: acb_series([acb(point[name]), n]) for name, n in direction}
            lines[direction] = evaluate(steps, {**point, **moving})
        return lines[direction]

    def derivative(jet: Jet) -> Any:
        step, orders = fields[jet.field], dict(jet.derivatives)
        if not orders:
            return _term(along(next(iter(lines), ()))[step], 0)
        total = acb(0)
        for counts in product(*(range(order + 1) for order in orders.values())):
            if scale := gcd(*counts):
                direction = tuple((v, n // scale) for v, n in zip(orders, counts, strict=True) if n)
                weight = prod(map(comb, orders.values(), counts)) * scale**jet.order
                term = _term(along(direction)[step], jet.order) * weight
                total += -term if (jet.order - sum(counts)) % 2 else term
        return total

    return {jet: derivative(jet) for jet in sorted(jets, key=lambda jet: -jet.order)}
