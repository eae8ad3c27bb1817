"""The evolution systems in which the operators of an equation are written."""

from __future__ import annotations

from cas_core import Jet, Ring, substitute_fields
from cas_core.operators.laurent import integrate

from ..equation import Equation
from ..evolution import Evolution, evolution_form


def operator_forms(equation: Equation) -> list[Evolution]:
    """The usual evolution form, after the conservative one if there is one."""
    usual = evolution_form(equation)
    conservative = _conservative_form(usual, usual.x)
    return [usual] if conservative is None else [conservative, usual]


def _conservative_form(usual: Evolution, x: str) -> Evolution | None:
    """u_tt = D_x² G as u_t = w_x, w_t = D_x G. With v = u_t, its operators would hold D_x⁻²."""
    if len(usual.fields) != 2 or len(usual.auxiliary) != 1:
        return None
    (u, v), time = usual.fields, usual.time
    w = usual.ring.fresh_name("w")
    ring = usual.ring.extend(fields=[w])
    rate = ring(Jet.of(w, {x: 1}))
    flux, rest = integrate(substitute_fields(ring(usual.flow[v]), {v: rate}), x)
    if rest or integrate(flux, x)[1] or x in flux.generators():
        return None
    ring = Ring([u, w], ring.variables, ring.parameters, ring.functions, ring.roots, ring.originals)
    note = f"As a system, this is {u}_{time} = {rate}; {w}_{time} = {flux}."
    return Evolution(ring, {u: rate, w: flux}, time, None, [note])
