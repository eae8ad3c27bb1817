"""The Euler operator, the homotopy operator and integration by parts."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .derivatives import alternating_sum, move_derivatives, raw_total_derivative
from .errors import UnsupportedError
from .jets import Jet, Monomial
from .layout import raw_sum, raw_support
from .polynomial import Data, DiffPoly, aligned
from .ring import Ring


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

    >>> from cas_core import Ring, total_derivative
    >>> ring = Ring(["u"], ["x"])
    >>> homotopy(total_derivative(ring("u") * ring.jet("u", x=2)))
    u*u_xx
    """
    return homotopy_vector(value, [variable])[variable]


def homotopy_vector(value: DiffPoly, variables: Sequence[str]) -> dict[str, DiffPoly]:
    """The homotopy operator in several variables: for f = Div J with f[0] = 0, it returns a J.

    Integration by parts gives Σ u_K ∂f/∂u_K = Σ u δf/δu + Div A, and J = ∫₀¹ A[λu] dλ/λ.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x", "y"])
    >>> homotopy_vector(ring("u") * ring.jet("u", y=1) + ring.jet("u", x=2), ["x", "y"])
    {'x': u_x, 'y': u^2/2}
    """
    ring = value.ring
    terms: dict[str, list[DiffPoly]] = {variable: [] for variable in variables}
    move_derivatives(
        _gradient(value), variables, lambda v, u, part: terms[v].append(ring(u) * part)
    )
    return {variable: scaling_integral(ring.sum(found)) for variable, found in terms.items()}


def partial_euler(value: DiffPoly, variables: Sequence[str]) -> dict[Jet, DiffPoly]:
    """The variational derivatives in ``variables`` only: other derivatives count as fields.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x", "t"])
    >>> list(partial_euler(ring("u") * ring.jet("u", x=1, t=1), ["x"]).values())
    [u_xt, -u_x]
    """
    parts = _gradient(value)
    move_derivatives(parts, variables)
    return parts


def _gradient(value: DiffPoly) -> dict[Jet, DiffPoly]:
    return {jet: value.partial(jet) for jet in value.jets() if jet.field in value.ring.fields}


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
    if not value.is_polynomial():
        ring = value.ring
        names = (*ring.fields, *ring.functions)
        _require_polynomial(value, {name for name in names if ring.depends_on(name, variable)})
        if variable in value.denominator.generators():
            raise UnsupportedError(f"cannot integrate by parts with {variable} in the denominator")
    if not value:
        return value, value
    (layout, raw, divisor), top = _with_room_below(value, variable)
    orders, places, _, below = layout.chain(variable)
    integral = []
    for i, order in orders.items():
        if order <= down_to or not raw:
            break
        lower = below[i]
        if order > top or lower is None or not (factor := raw.derivative(i)):
            continue
        support, limit = raw_support(factor), places[lower]
        higher: dict[str | int, int] = {j: 0 for j in support if places.get(j, limit) < limit}
        if piece := (factor.subs(higher) if higher else factor).integral(lower):
            used = [lower, *(j for j in support if j != lower and j not in higher)]
            change = raw_total_derivative(layout, piece, variable, used)
            assert change is not None
            integral.append(piece)
            raw = raw - change
    return (
        DiffPoly._cancelled(layout, raw_sum(integral, layout.zero), divisor),
        DiffPoly._cancelled(layout, raw, divisor),
    )


def is_reduced(monomial: Monomial, ring: Ring, variable: str = "x") -> bool:
    """Whether a monomial in the jets of fields is its own remainder in `integrate_by_parts`."""
    jets = [(jet, power) for jet, power in monomial if isinstance(jet, Jet)]
    orders = [jet.order_in(variable) for jet, _ in jets]
    top = max(orders, default=0)
    if top == 0:
        return bool(jets)
    leading, power = jets[orders.index(top)]
    if power > 1 or orders.count(top) > 1:
        return True
    if top - 1 not in orders:
        return False
    antiderivative = ring.jet_key(leading.shifted(variable, -1))
    rivals = (jet for (jet, _), order in zip(jets, orders, strict=True) if order == top - 1)
    return any(ring.jet_key(jet) > antiderivative for jet in rivals)


def _with_room_below(value: DiffPoly, variable: str) -> tuple[Data, int]:
    """The value in a layout with every jet that integration by parts can meet, and its order."""
    layout, raw, _ = data = value._data
    chain = layout.chain(variable)
    used = [i for i in raw_support(raw) if i in chain.orders]
    top = max(map(chain.orders.__getitem__, used), default=0)
    if min(map(chain.reach.__getitem__, used), default=0) >= top:
        return data, top
    bases = {layout.jets[i].shifted(variable, -chain.orders[i]) for i in used}
    room = [base.shifted(variable, k) for base in bases for k in range(top + 1)]
    return aligned([value], room)[0], top


def _require_polynomial(value: DiffPoly, names: set[str]) -> None:
    for jet in value.denominator.jets():
        if jet.field in names:
            raise UnsupportedError(f"cannot integrate with {jet} in the denominator")
