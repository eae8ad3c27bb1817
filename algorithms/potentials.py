"""The first-order systems in which the operators of an equation such as u_tt = D_x G are written.

With v = u_t they would hold integrals of v, so a potential with w_x = u_t takes its place.
"""

from __future__ import annotations

from cas_core import Jet, Ring, integrate_by_parts, substitute_fields

from .equation import Equation
from .evolution import Evolution, evolution_form, try_evolution_form


def with_potentials(usual: Evolution) -> Evolution:
    """The system with a potential for each auxiliary field if it stays polynomial, or ``usual``.

    >>> with_potentials(evolution_form(Equation("u_tt = (u^2)_xx + u_4x"))).flow
    {'u': w_x, 'w': u_3x + 2*u*u_x}
    """
    if not usual.auxiliary:
        return usual
    ring, x, count = usual.ring, usual.x, len(usual.auxiliary)
    names = [ring.fresh_name("w")] if count == 1 else ring.fresh_names("w", count)
    potentials, ring = dict(zip(usual.auxiliary, names, strict=True)), ring.extend(fields=names)
    slopes = {field: ring(Jet.of(name, {x: 1})) for field, name in potentials.items()}
    flow = {
        potentials.get(field, field): substitute_fields(ring(value), slopes)
        for field, value in usual.flow.items()
    }
    for name in names:
        flow[name], remainder = integrate_by_parts(flow[name], x)
        if remainder:
            return usual
    meanings = ", ".join(f"{slopes[field]} = {jet}" for field, jet in usual.auxiliary.items())
    system = "; ".join(f"{name}_{usual.time} = {value}" for name, value in flow.items())
    notes = [*usual.notes[:-1], f"With {meanings}, the system is {system}."]
    ring = Ring(flow, ring.variables, ring.parameters, ring.functions, ring.roots, ring.originals)
    return Evolution(ring, flow, usual.time, None, notes)


def operator_forms(equation: Equation) -> list[Evolution]:
    """The usual evolution form, after the one with a potential if the equation is u_tt = D_x² G.

    With v = u_t, the recursion and Hamiltonian operators of such an equation would hold D_x⁻².
    """
    usual = evolution_form(equation)
    x = usual.x
    if len(usual.fields) != 2 or (system := with_potentials(usual)) is usual:
        return [usual]
    flux = system.flow[system.fields[1]]
    return [usual] if x in flux.generators() or integrate_by_parts(flux, x)[1] else [system, usual]


def first_order_system(equation: Equation) -> tuple[Equation, tuple[str, ...]] | None:
    """The system `with_potentials` as an equation, and its notes, if it has further fields."""
    if len(equation.expressions) != len(equation.fields):
        return None
    evolution = try_evolution_form(equation)
    if evolution is None or not evolution.auxiliary:
        return None
    evolution = with_potentials(evolution)
    ring, time = evolution.ring, evolution.time
    sides = (ring.jet(name, **{time: 1}) - value for name, value in evolution.flow.items())
    return equation.with_expressions(sides, ring), evolution.notes
