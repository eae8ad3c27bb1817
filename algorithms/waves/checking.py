"""Substituting a finished wave into the equation as it was given."""

from __future__ import annotations

from cas_core import DiffPoly, Jet, VerificationError, collect, derivation, imaginary_unit
from cas_core.polynomial import common_ring

from .ansatz import Ansatz
from .families import WaveFamily
from .methods import plain_rules, remainder


def check(wave: WaveFamily, ansatz: Ansatz) -> None:
    """Raise unless a family in normal form solves the equation.

    The constants stay symbols until the end, and a carrier drops out of every equation.
    """
    symbols, reduction = ansatz.symbols, ansatz.reduction
    ring = reduction.ring.extend(parameters=[*wave.values, symbols.w, symbols.h])
    f, g = ring(symbols.w), ring(symbols.h)
    rules = plain_rules(ansatz.method, f, g, ring(ansatz.shape or 0))
    relation = g**2 - rules.square
    profiles = {
        profile: ring.sum(ring(n) * f**i * g**j for (i, j), n in terms.items() if wave.values[n])
        for profile, terms in ansatz.terms.items()
    }
    # A carrier brings in I, which neither the equation nor the wave need have.
    unit = [imaginary_unit(ansatz.constants)] if reduction.equation.conjugates else []
    own = common_ring([*wave.values.values(), *wave.relations.values(), *unit])
    constants = own.extend(
        fields=ring.fields,
        variables=ring.variables,
        parameters=ring.parameters,
        functions=ring.functions,
    )
    values = {name: constants(value) for name, value in wave.values.items()}
    known: dict[Jet, DiffPoly] = {}

    def image(jet: Jet) -> DiffPoly:
        parts = reduction.compositions[jet.field]
        if jet in known:
            return known[jet]
        if not jet.derivatives:
            other = imaginary_unit(ring) * profiles[parts.imaginary] if parts.imaginary else 0
            return profiles[parts.real] + parts.sign * other
        variable = jet.derivatives[0][0]
        lower = image(jet.shifted(variable, -1))
        value = derivation(lower, {symbols.w: rules.first, symbols.h: rules.second})
        value *= ring(symbols.k) * ring(reduction.slopes.get(variable, 1))
        if parts.carrier:
            number = ring(parts.carrier.numbers[variable])
            value += parts.sign * imaginary_unit(ring) * number * lower
        known[jet] = remainder(reduction.orientation(variable) * value, symbols.h, relation)
        return known[jet]

    for expression in reduction.equation.expressions:
        value = ring(expression.numerator)
        value = value.substitute({j: image(j) for j in value.jets() if j.field in ring.fields})
        parts = collect(remainder(value, symbols.h, relation), [symbols.w, symbols.h]).values()
        if any(wave.reduced(constants(part).substitute(values)) for part in parts):
            raise VerificationError(f"a {ansatz.method} wave does not solve {expression} = 0")
