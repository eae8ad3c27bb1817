"""The first-order system in which an equation of higher order in time has its Lax pairs."""

from __future__ import annotations

from cas_core import integrate_by_parts, substitute_fields

from ..equation import Equation
from ..evolution import Evolution, try_evolution_form


def with_potentials(evolution: Evolution) -> Evolution:
    """The system with u_t = v_x in place of an auxiliary u_t = v, if it stays polynomial.

    The operators of an equation such as Boussinesq's hold the integral of u_t.
    """
    if not evolution.auxiliary:
        return evolution
    ring, x = evolution.ring, evolution.x
    slopes = {name: ring.jet(name, **{x: 1}) for name in evolution.auxiliary}
    flow = {name: substitute_fields(value, slopes) for name, value in evolution.flow.items()}
    for name in slopes:
        flow[name], remainder = integrate_by_parts(flow[name], x)
        if remainder:
            return evolution
    meanings = ", ".join(f"{slopes[name]} = {jet}" for name, jet in evolution.auxiliary.items())
    system = "; ".join(f"{name}_{evolution.time} = {value}" for name, value in flow.items())
    notes = [*evolution.notes[:-1], f"With {meanings}, the system is {system}."]
    return Evolution(ring, flow, evolution.time, None, notes)


def first_order_system(equation: Equation) -> tuple[Equation, tuple[str, ...]] | None:
    """The system that the search works with and its notes, if that has further fields."""
    if len(equation.expressions) != len(equation.fields):
        return None
    evolution = try_evolution_form(equation)
    if evolution is None or not evolution.auxiliary:
        return None
    evolution = with_potentials(evolution)
    ring, time = evolution.ring, evolution.time
    sides = (ring.jet(name, **{time: 1}) - value for name, value in evolution.flow.items())
    return equation.with_expressions(sides, ring), evolution.notes
