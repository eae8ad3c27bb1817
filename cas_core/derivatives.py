"""Total derivatives, other derivations, and the Fréchet derivative with its adjoint."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .errors import InputError
from .jets import Jet
from .layout import Layout, Raw, raw_sum, raw_support
from .polynomial import DiffPoly, aligned

# Growing a layout converts polynomials, so it grows by several orders at a time.
_LOOK_AHEAD = 3


def total_derivative(value: DiffPoly, variable: str = "x", times: int = 1) -> DiffPoly:
    """D_x f = ∂f/∂x + Σ u_{Jx} ∂f/∂u_J, summed over all jets u_J, applied ``times`` times.

    >>> from cas_core import Ring
    >>> total_derivative(Ring(["u"], ["x"])("u") ** 2, "x", 2)
    2*u*u_xx + 2*u_x^2
    """
    if variable not in value.ring.variables:
        if value.is_constant():
            return value.ring.zero if times else value
        raise InputError(f"{variable} is not an independent variable of {value.ring}")
    for remaining in range(times, 0, -1):
        value = _differentiate(value, variable, remaining)
    return value


def _differentiate(value: DiffPoly, variable: str, steps_to_come: int) -> DiffPoly:
    layout, raw, divisor = value._data
    if divisor is None or value.is_polynomial():
        derivative = raw_total_derivative(layout, raw, variable)
        if derivative is not None:
            return DiffPoly._cancelled(layout, derivative, divisor)
    else:
        above = raw_total_derivative(layout, raw, variable)
        below = raw_total_derivative(layout, divisor, variable)
        if above is not None and below is not None:
            common = divisor.gcd(below)
            rest = divisor / common
            top = above * rest - raw * (below / common)
            return DiffPoly._cancelled(layout, top, divisor * rest)
    ring, jets = layout.ring, value.jets()
    moving = [jet for jet in jets if ring.depends_on(jet.field, variable)]
    grown = ring._layout
    if any(jet.shifted(variable) not in grown.position for jet in moving):
        steps = range(1, max(steps_to_come, _LOOK_AHEAD) + 1)
        jets += [jet.shifted(variable, k) for jet in moving for k in steps]
    grown = ring._layout_with([*jets, *(jet.shifted(variable) for jet in moving)])
    return _differentiate(DiffPoly(*value._placed(grown)), variable, steps_to_come)


def raw_total_derivative(
    layout: Layout, raw: Raw, variable: str, support: list[int] | None = None
) -> Raw | None:
    """The total derivative, or None if the layout lacks a jet. ``support`` spares finding it."""
    successors, gens = layout.neighbours(variable, 1), layout.gens
    jet_count, explicit = len(successors), layout.position[variable]
    total = layout.context.constant(0)
    # High jets occur in few terms, so the running total grows geometrically.
    for i in raw_support(raw) if support is None else support:
        if i < jet_count:
            successor = successors[i]
            if successor is not None:
                part = raw.derivative(i)
                part.imul(gens[successor])
                total.iadd(part)
            elif layout.ring.depends_on(layout.jets[i].field, variable):
                return None
        elif i == explicit:
            total.iadd(raw.derivative(i))
    return total


def derivation(value: DiffPoly, images: Mapping[Any, DiffPoly]) -> DiffPoly:
    """Σ images[g] ∂value/∂g: the derivation that sends each generator g to its image.

    >>> from cas_core import Ring
    >>> tanh = Ring(parameters=["T"])("T")
    >>> derivation(tanh**2, {"T": 1 - tanh**2})
    -2*T^3 + 2*T
    """
    by_generator = {value.ring.generator(key): image for key, image in images.items()}
    used = [generator for generator in value.generators() if generator in by_generator]
    own, *data = aligned([value, *(by_generator[generator] for generator in used)])
    layout, raw, divisor = own
    if divisor is not None or any(below is not None for _, _, below in data):
        placed = DiffPoly(*own)
        parts = (placed.partial(g) * DiffPoly(*d) for g, d in zip(used, data, strict=True))
        return layout.ring.sum(parts)
    pairs = zip(used, data, strict=True)
    total = raw_sum((raw.derivative(layout.position[g]) * d[1] for g, d in pairs), layout.zero)
    return DiffPoly(layout, layout.reduce(total) if layout.ring.roots else total)


class Prolongation:
    """The total derivatives D_J Q of a characteristic Q, each computed once.

    Indexing by the jet u_J gives D_J Q^u. Calling applies the evolutionary vector field
    Σ D_J Q^u ∂/∂u_J, which is the Fréchet derivative in the direction Q.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x"])
    >>> Prolongation({"u": ring("u") ** 2})(ring.jet("u", x=1))
    2*u*u_x
    """

    def __init__(self, characteristic: Mapping[str, DiffPoly]) -> None:
        self._fields = frozenset(characteristic)
        self._known = {Jet(field): value for field, value in characteristic.items()}

    def __getitem__(self, jet: Jet) -> DiffPoly:
        if (known := self._known.get(jet)) is not None:
            return known
        path = []
        while jet not in self._known and jet.derivatives:
            path.append((jet, jet.derivatives[0][0]))
            jet = jet.shifted(jet.derivatives[0][0], -1)
        value = self._known[jet]
        for higher, variable in reversed(path):
            value = self._known[higher] = total_derivative(value, variable)
        return value

    def __call__(self, value: DiffPoly) -> DiffPoly:
        return derivation(value, {j: self[j] for j in value.jets() if j.field in self._fields})


def frechet_derivative(value: DiffPoly, direction: Mapping[str, DiffPoly]) -> DiffPoly:
    """F′[G] = d/dε F(u + εG) at ε = 0, which is Σ ∂F/∂u_J D_J G^u.

    >>> from cas_core import Ring
    >>> ring = Ring(["u", "g"], ["x"])
    >>> frechet_derivative(ring("u") * ring.jet("u", x=1), {"u": ring("g")})
    g*u_x + u*g_x
    """
    return Prolongation(direction)(value)


def frechet_adjoint(value: DiffPoly, multiplier: DiffPoly, field: str) -> DiffPoly:
    """The ``field`` component of F′*[γ] = Σ (−D)_J (γ ∂F/∂u_J).

    >>> from cas_core import Ring
    >>> ring = Ring(["u", "g"], ["x"])
    >>> frechet_adjoint(ring("u") * ring.jet("u", x=1), ring("g"), "u")
    -u*g_x
    """
    return alternating_sum(value, field, lambda jet: multiplier * value.partial(jet))


def alternating_sum(value: DiffPoly, field: str, summand: Callable[[Jet], DiffPoly]) -> DiffPoly:
    """Σ (−D)_J summand(u_J) over the jets of ``field`` in ``value``, by Horner's rule."""
    parts = {jet: summand(jet) for jet in value.jets() if jet.field == field}
    move_derivatives(parts, value.ring.variables)
    return parts.get(Jet(field), value.ring.zero)


def move_derivatives(
    parts: dict[Jet, DiffPoly],
    variables: Sequence[str],
    boundary: Callable[[str, Jet, DiffPoly], None] | None = None,
) -> None:
    """Integrate Σ u_K parts[u_K] by parts, in place, until no jet is derived in ``variables``.

    Each step splits off a term D_i(u_J part), and tells ``boundary`` its i, u_J and part.
    """
    for order in range(max((jet.order for jet in parts), default=0), 0, -1):
        for jet in [jet for jet in parts if jet.order == order]:
            if variable := next((name for name in variables if jet.order_in(name)), None):
                lower, part = jet.shifted(variable, -1), parts.pop(jet)
                if boundary:
                    boundary(variable, lower, part)
                moved = total_derivative(part, variable)
                parts[lower] = parts[lower] - moved if lower in parts else -moved
