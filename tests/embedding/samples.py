"""One call for each kind of result, and for each unusual thing that a result can hold.

A sample takes the function that makes its equations, so that it can be run on text and on the
expressions of either library.
"""

import dataclasses
from collections.abc import Mapping
from functools import cache

import integrability as ig
from cas_core import DiffPoly
from cas_core.closed_forms import ClosedForm
from cas_core.operators import Operator, OperatorMatrix
from integrability.miura.carrying import carried_along

KDV = "u_t + 6 u u_x + u_3x = 0"
MKDV = "v_t - 6 v^2 v_x + v_3x = 0"
SECOND_OPERATOR = "D_x^3 + 2/3 alpha u D_x + 1/3 alpha u_x"

SAMPLES = {
    "weights": lambda e: ig.weights(e("gardner")),
    "laws": lambda e: ig.conservation_laws(e("gardner"), max_rank=4),
    "laws_classified": lambda e: ig.conservation_laws(e("fifth_order_family"), 6, classify="a"),
    "laws_complex": lambda e: ig.conservation_laws(e("nls"), max_rank=3),
    "laws_auxiliary": lambda e: ig.conservation_laws(e("boussinesq_scalar"), max_rank=4),
    "laws_multipliers": lambda e: ig.conservation_laws(e("bbm")),
    "laws_plane": lambda e: ig.conservation_laws(e("zakharov_kuznetsov"), 4),
    "symmetries": lambda e: ig.symmetries(e("kdv"), max_rank=7),
    "symmetries_radicals": lambda e: ig.symmetries(
        e("u_t + (a^2 - 2) u^3 u_x + a u u_x + u_3x"), max_rank=7, classify="a", degree=5
    ),
    "laws_named_root": lambda e: ig.conservation_laws(
        e("u_t + (a^3 - a - 1) u_x u_xx + u u_3x + u_5x"), 4, classify="a"
    ),
    "painleve": lambda e: ig.painleve(e("gardner")),
    "painleve_classified": lambda e: ig.painleve(e("kdv_burgers"), kruskal=True, classify="a"),
    "painleve_function": lambda e: ig.painleve(e("u_t + u u_x + u_3x + a(t) u"), kruskal=True),
    "painleve_complex": lambda e: ig.painleve(e("nls"), kruskal=True),
    "painleve_named_root": lambda e: ig.painleve(e("w_3x = w^4 + w^2 w_x")),
    "recursion": lambda e: ig.recursion_operators(e("kdv")),
    "recursion_complex": lambda e: ig.recursion_operators(e("nls")),
    "hamiltonian": lambda e: ig.hamiltonian_structures(e("kdv")),
    "hamiltonian_auxiliary": lambda e: ig.hamiltonian_structures(e("phi4")),
    "lax": lambda e: ig.lax_pairs(e("kdv"), order=2),
    "miura": lambda e: ig.miura_maps(e(MKDV), e("kdv")),
    "miura_carried": lambda e: carried_along(ig.miura_maps(e(MKDV), e(KDV)), "tanh(x + 2t)"),
    "bilinear": lambda e: ig.bilinear_forms(e("gardner")),
    "bilinear_complex": lambda e: ig.bilinear_forms(e("nls")),
    "waves": lambda e: ig.traveling_waves(e("mkdv")),
    "waves_classified": lambda e: ig.traveling_waves(
        e("kuramoto_sivashinsky"), method="tanh", classify="a"
    ),
    "waves_fifth_order": lambda e: ig.traveling_waves(e("kawahara"), method="sech"),
    "solitons": lambda e: ig.solitons(e("kdv"), 2),
    "solitons_complex": lambda e: ig.solitons(e("nls"), 1),
    "solitons_obstructed": lambda e: ig.solitons(e("two_solitons_only"), 3),
    "verify_density": lambda e: ig.verify_density(e("kdv"), "u^2"),
    "verify_symmetry": lambda e: ig.verify_symmetry(e("kdv"), "u_xx"),
    "verify_recursion": lambda e: ig.verify_recursion(e("burgers"), "D_x + u + u_x D_x^-1"),
    "verify_hamiltonian": lambda e: ig.verify_hamiltonian(e("kdv"), SECOND_OPERATOR),
    "verify_lax": lambda e: ig.verify_lax(e("kdv"), "D_x^2 + u", "-4 D_x^3"),
    "verify_map": lambda e: ig.verify_map(e(MKDV), e("kdv"), "u = v_x + v^2"),
    "report": lambda e: ig.report(e("burgers"), methods="weights,painleve"),
    "verify_solution": lambda e: ig.verify_solution(e("kdv"), "12/alpha sech(x - 4t)^2"),
    "verify_solution_false": lambda e: ig.verify_solution(e("kdv"), "sech(x - t)^2"),
}


@cache
def sample(name):
    """The result for equations given as text."""
    return SAMPLES[name](str)


def formulas_in(value, place="result"):
    """Each differential polynomial and closed form inside a result, with its place."""
    if isinstance(value, DiffPoly | ClosedForm):
        yield place, value
    elif isinstance(value, Operator | OperatorMatrix):
        yield from formulas_in(tuple(value.coefficients()), place)
    elif dataclasses.is_dataclass(value):
        for field in dataclasses.fields(value):
            yield from formulas_in(getattr(value, field.name), f"{place}.{field.name}")
    elif isinstance(value, Mapping | tuple):
        for part in value.values() if isinstance(value, Mapping) else value:
            yield from formulas_in(part, place)
