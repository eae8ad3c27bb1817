"""The Euler operator, the homotopy operator and integration by parts."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from .derivatives import alternating_sum, raw_total_derivative, total_derivative
from .errors import UnsupportedError
from .jets import Jet
from .layout import raw_sum, raw_support
from .polynomial import DiffPoly, aligned


def euler(value: DiffPoly, field: str) -> DiffPoly:
    """The variational derivative δf/δu = Σ (−D)_J ∂f/∂u_J.

    It vanishes for every field exactly when f is a divergence.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"])
    >>> euler(ring("u") ** 3 - ring.jet("u", x=1) ** 2 / 2, "u")
    u_xx + 3*u^2
    """
    return alternating_sum(value, field, value.partial)


def scaling_integral(value: DiffPoly, fields: Iterable[str] | None = None) -> DiffPoly:
    """∫₀¹ f[λu] dλ/λ: each term divided by its degree in the fields. Degree 0 is dropped.

    >>> from cas_core import Ring
    >>> u = Ring(["u"], ["x"])("u")
    >>> scaling_integral(u**3 + u)
    u^3/3 + u
    """
    names = set(value.ring.fields if fields is None else fields)
    _require_polynomial(value, names)
    layout, raw, divisor = value._data
    positions = [i for i, jet in enumerate(layout.jets) if jet.field in names]
    counted = layout.context.constant(0)
    for i in positions:
        counted.iadd(raw.derivative(i) * layout.gens[i])
    raw = raw - raw.subs(dict.fromkeys(positions, 0))
    # Both have the same monomials now, and the ratio of coefficients is the degree.
    result = raw + 0
    for k, (number, scaled) in enumerate(zip(raw.coeffs(), counted.coeffs(), strict=True)):
        result[raw.monomial(k)] = number * number / scaled
    return DiffPoly._cancelled(layout, result, divisor)


def homotopy(value: DiffPoly, variable: str = "x") -> DiffPoly:
    """The homotopy operator: for f = D_x g with f[0] = 0, it returns g.

    H f = ∫₀¹ Σ_{u, k} Σ_{i<k} u_ix (−D_x)^(k−i−1) ∂f/∂u_kx [λu] dλ/λ. Jets in other variables
    count as further fields.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"])
    >>> homotopy(total_derivative(ring("u") * ring.jet("u", x=2)))
    u*u_xx
    """
    ring = value.ring
    tops: dict[Jet, int] = {}
    for jet in value.jets():
        if jet.field in ring.fields:
            order = jet.order_in(variable)
            base = jet.shifted(variable, -order)
            tops[base] = max(order, tops.get(base, 0))
    parts = []
    for base, top in tops.items():
        inner = ring.zero
        for k in range(top, 0, -1):
            inner = value.partial(base.shifted(variable, k)) - total_derivative(inner, variable)
            parts.append(ring(base.shifted(variable, k - 1)) * inner)
    return scaling_integral(ring.sum(parts))


def integrate_by_parts(
    value: DiffPoly, variable: str = "x", *, down_to: int = 0
) -> tuple[DiffPoly, DiffPoly]:
    """Split f = D_x g + r into the integral g and the remainder r.

    The remainder is the normal form modulo D_x: in each of its terms the highest jet is
    underived, or occurs nonlinearly, or its antiderivative ranks below another factor. It is
    linear in f, and zero exactly when f is D_x of a polynomial in which every term has a jet.
    Jets of order up to ``down_to`` are left alone.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"])
    >>> integrate_by_parts(ring("u") * ring.jet("u", x=2))
    (u*u_x, -u_x^2)
    """
    ring = value.ring
    moving = {name for name in (*ring.fields, *ring.functions) if ring.depends_on(name, variable)}
    _require_polynomial(value, moving)
    if variable in value.denominator.generators():
        raise UnsupportedError(f"cannot integrate by parts with {variable} in the denominator")
    if not value:
        return value, value
    ((layout, raw, divisor),) = aligned([value], _jets_below(value, variable, moving))
    chain, _ = layout.chain(variable)
    predecessors = layout.neighbours(variable, -1)
    place = {i: k for k, (i, _) in enumerate(chain)}
    integral = []
    present = set(raw_support(raw))
    for i, order in chain:
        if order <= down_to or not raw:
            break
        lower = predecessors[i]
        if i not in present or lower is None:
            continue
        factor = raw.derivative(i)
        higher: dict[str | int, fmpq] = {
            j: fmpq(0) for j in raw_support(factor) if place.get(j, len(chain)) < place[lower]
        }
        piece = (factor.subs(higher) if higher else factor).integral(lower)
        if piece:
            change = raw_total_derivative(layout, piece, variable)
            assert change is not None
            integral.append(piece)
            raw = raw - change
            present.update(raw_support(change))
    return (
        DiffPoly._cancelled(layout, raw_sum(integral, layout.zero), divisor),
        DiffPoly._cancelled(layout, raw, divisor),
    )


def _jets_below(value: DiffPoly, variable: str, moving: set[str]) -> list[Jet]:
    """The jets that integration by parts can meet, unless the layout surely has them."""
    layout = value._data[0]
    if layout.chain(variable)[1]:
        return []
    jets = [jet for jet in value.jets() if jet.field in moving]
    top = max((jet.order_in(variable) for jet in jets), default=0)
    bases = {jet.shifted(variable, -jet.order_in(variable)) for jet in jets}
    return [base.shifted(variable, k) for base in bases for k in range(top + 1)]


def _require_polynomial(value: DiffPoly, names: set[str]) -> None:
    for jet in value.denominator.jets():
        if jet.field in names:
            raise UnsupportedError(f"cannot integrate with {jet} in the denominator")
