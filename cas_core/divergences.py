"""Divergences in any number of variables: recognising them, and finding a short flux."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .coefficients import collect
from .derivatives import total_derivative
from .errors import UnsupportedError
from .jets import Jet, Monomial
from .linear import add_multiple, reduced_echelon_form
from .polynomial import DiffPoly, common_ring
from .relations import linear_relations
from .variational import homotopy_vector, integrate_by_parts, partial_euler


def divergence(flux: Mapping[str, DiffPoly]) -> DiffPoly:
    """Σ D_i flux[i].

    >>> from cas_core import Ring
    >>> u = Ring(["u"], ["x", "y"])("u")
    >>> divergence({"x": u**2, "y": u})
    2*u*u_x + u_y
    """
    parts = [total_derivative(value, variable) for variable, value in flux.items()]
    return parts[0].ring.sum(parts)


def divergence_obstruction(value: DiffPoly, variables: Sequence[str]) -> dict[Jet, DiffPoly]:
    """Expressions, linear in ``value``, that all vanish exactly when it is a divergence.

    With one variable this is the remainder of integration by parts, under the key ``Jet("")``.
    With more they are the Euler derivatives in those variables.
    """
    fields = [jet for jet in value.jets() if jet.field in value.ring.fields]
    if len(fields) < len(value.jets()) or variables[0] in value.denominator.generators():
        return partial_euler(value, variables)
    _, remainder = integrate_by_parts(value, variables[0])
    if len(variables) > 1:
        return partial_euler(remainder, variables)
    return {Jet(""): remainder - _without_fields(remainder)}


def _without_fields(value: DiffPoly) -> DiffPoly:
    return value.substitute({jet: 0 for jet in value.jets() if jet.field in value.ring.fields})


def inverse_divergence(value: DiffPoly, variables: Sequence[str]) -> dict[str, DiffPoly] | None:
    """A flux J with Σ D_i J_i = value, or None if ``value`` is not a divergence.

    No combination of the terms of J is a curl. Where there is a choice, J is made short, and
    leans to the earlier variables.

    >>> from cas_core import Ring
    >>> ring = Ring(["u"], ["x", "y"])
    >>> inverse_divergence(ring.jet("u", x=1, y=2) + ring("u") * ring.jet("u", y=1), ["x", "y"])
    {'x': u_yy, 'y': u^2/2}
    """
    ring, first = value.ring, variables[0]
    integral, rest = ring.zero, value
    if not ring.functions and first not in value.denominator.generators():
        integral, rest = integrate_by_parts(value, first)
    flux = dict.fromkeys(variables, ring.zero) | {first: integral}
    if not rest:
        return flux
    if any(partial_euler(rest, variables).values()):
        return None
    flux = homotopy_vector(rest, variables)
    flux[first] += integral + _explicit_integral(_without_fields(rest), first)
    return _without_curls(flux) if len(variables) > 1 else flux


def _explicit_integral(value: DiffPoly, variable: str) -> DiffPoly:
    moving = [jet for jet in value.jets() if value.ring.depends_on(jet.field, variable)]
    if not moving and variable not in value.denominator.generators():
        return value.antiderivative(variable)
    if variable not in value.denominator.generators():
        integral, remainder = integrate_by_parts(value, variable)
        if not remainder:
            return integral
    raise UnsupportedError(f"the flux needs the integral of {value} in {variable}")


def _without_curls(flux: Mapping[str, DiffPoly]) -> dict[str, DiffPoly]:
    """The flux rewritten on a subset of its terms that carries no curl, as small as is found."""
    ring = common_ring(list(flux.values()))
    names = list(flux)
    terms: list[tuple[str, Monomial, DiffPoly]] = []
    for variable, value in flux.items():
        below = value.denominator if not value.is_polynomial() else ring.one
        terms += [(variable, m, c / below) for m, c in collect(value * below).items()]
    if not all(coefficient.is_constant() for _, _, coefficient in terms):
        return dict(flux)
    terms.sort(key=_least_wanted_first(names))
    curls = linear_relations([[total_derivative(ring.monomial(m), v)] for v, m, _ in terms]).basis
    amounts = {j: coefficient for j, (_, _, coefficient) in enumerate(terms)}
    _shorten(amounts, reduced_echelon_form(curls))
    return {
        name: ring.sum(
            ring.monomial(terms[j][1]) * c for j, c in amounts.items() if terms[j][0] == name
        )
        for name in names
    }


def _least_wanted_first(names: list[str]) -> Callable[[tuple[str, Monomial, DiffPoly]], Any]:
    def key(term: tuple[str, Monomial, DiffPoly]) -> tuple[int, int, int]:
        jets = [jet for jet, _ in term[1] if isinstance(jet, Jet)]
        own_time = max((jet.order_in("t") for jet in jets), default=0) if term[0] == "t" else 0
        return -own_time, -max((jet.order for jet in jets), default=0), -names.index(term[0])

    return key


def _shorten(amounts: dict[int, DiffPoly], curls: list[dict[int, DiffPoly]]) -> None:
    """Eliminate the leading term of each curl, then exchange terms while that leaves fewer."""
    spare = {min(curl): curl for curl in curls}
    for term, curl in spare.items():
        if term in amounts:
            add_multiple(amounts, -amounts[term], curl)
    improved = True
    while improved:
        improved = False
        for term in list(spare):
            curl = spare[term]
            cancelled: dict[DiffPoly, list[int]] = {}
            for j in curl:
                if j in amounts:
                    cancelled.setdefault(amounts[j] / curl[j], []).append(j)
            best = max(cancelled, key=lambda scale: len(cancelled[scale]), default=None)
            if best is None or len(cancelled[best]) <= sum(j not in amounts for j in curl):
                continue
            add_multiple(amounts, -best, curl)
            leaving = cancelled[best][0]
            entering = {j: c / curl[leaving] for j, c in spare.pop(term).items()}
            for other in spare.values():
                if leaving in other:
                    add_multiple(other, -other[leaving], entering)
            spare[leaving], improved = entering, True
