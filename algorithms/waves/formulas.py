"""Writing a family in normal form as explicit waves."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import prod
from typing import Any

import symengine

from cas_core import DiffPoly, InputError, factor, nonzero_factors, primitive_part
from cas_core.algebraic import roots_needed
from cas_core.closed_forms import ClosedForm, factored, jacobi

from ..radicals import Spelling, looks_negative
from ..solutions.solution import NEVER, Solution
from .ansatz import Ansatz
from .families import WaveFamily, occurs
from .methods import ELLIPTIC
from .reality import Signs
from .results import TravelingWave


class Writer:
    """The waves of one family: two for the signs of d, and one otherwise."""

    def __init__(self, family: WaveFamily, ansatz: Ansatz, classify: Sequence[str]) -> None:
        self.family, self.ansatz, self.classify = family, ansatz, classify
        self.values, self.symbols, self.reduction = family.values, ansatz.symbols, ansatz.reduction
        named = [*classify, *([ansatz.symbols.g] if ansatz.method == "cosh" else [])]
        stated = [*(self.values[name] for name in named), *family.relations.values()]
        self.written = Spelling(self.values.values(), stated)
        # The sign of θ is arbitrary, so k is shown without a minus.
        self.turn = -1 if looks_negative(self.written(self.values[self.symbols.k])) else 1

    def minus_signs(self) -> list[bool]:
        """Which coefficients, from the top down, and which slopes are written with a minus."""
        names = [name for name in self.ansatz.unknowns if name in self.ansatz.powers]
        slopes = [self.written(self.values[name]) for name in self.reduction.unknowns]
        return [looks_negative(value) for value in (*map(self._coefficient, names), *slopes)]

    def _coefficient(self, name: str) -> Any:
        turned = self.turn < 0 and name in self.ansatz.odd_in_phase
        return self.written(-self.values[name] if turned else self.values[name])

    def waves(self) -> Iterator[TravelingWave]:
        """The waves, each with its case of zero background where that is worth stating."""
        if self.ansatz.method != "cosh" or self.symbols.d in self.family.free:
            yield self.wave(1)
            return
        for sign in (1, -1):
            wave = self.wave(sign)
            # The second is the first at a complex phase, so it counts only if it can be real.
            if sign > 0 or wave.real_if != NEVER:
                yield replace(wave, zero_background=self._on_zero_background(sign))

    def _on_zero_background(self, sign: int) -> Solution | None:
        names = [name for name in self.ansatz.backgrounds if self.values[name]]
        if not set(names) <= set(self.family.free) or self.family.relations:
            return None
        if not any(occurs(name, self.values[self.symbols.g]) for name in names):
            return None
        try:
            family = self.family.substitute(dict.fromkeys(names, self.ansatz.constants.zero))
        except InputError:  # The formula has a pole there.
            return None
        if any(map(roots_needed, self.values.values())) or not family.values[self.symbols.g]:
            return None
        family = replace(family, free=tuple(name for name in family.free if name not in names))
        writer = Writer(family, self.ansatz, self.classify)
        wave = writer.wave(sign)
        if wave.real_if == NEVER or not any(family.values[name] for name in self.ansatz.powers):
            return None
        kept = ("fields", "variables", "free", "real_if", "conditions", "nonzero")
        return Solution(**{name: getattr(wave, name) for name in kept})

    def wave(self, sign: int) -> TravelingWave:
        """The wave for one sign of d."""
        ring, phases = self.reduction.equation.ring, self._phases()
        profiles = self._fields(sign)
        images = {symengine.Symbol(name): phase for name, phase in phases.items()}
        fields = {u: ClosedForm(form.xreplace(images), ring) for u, form in profiles.items()}
        # The carrier of a field that vanishes does not occur.
        used = {symbol.name for form in profiles.values() for symbol in form.free_symbols}
        phases = {name: phase for name, phase in phases.items() if name in used}
        used.update(*(form.names for form in fields.values()))
        used.update(str(g) for value in self.family.relations.values() for g in value.generators())
        return TravelingWave(
            fields=fields,
            variables=ring.variables,
            free=tuple(name for name in self._free() if name in used),
            real_if=self._real_if(sign),
            conditions=self._conditions(),
            nonzero=self._nonzero(),
            method=self.ansatz.method,
            phases={name: ClosedForm(phase, ring) for name, phase in phases.items()},
            profiles={u: ClosedForm(form, ring) for u, form in profiles.items()},
            remarks=tuple(self._table_top()) if sign > 0 else (),
        )

    def _phases(self) -> dict[str, Any]:
        reduction, symbol = self.reduction, symengine.Symbol

        def term(variable: str, value: DiffPoly) -> Any:
            sign = -1 if looks_negative(self.written(value)) else 1
            signed = sign * reduction.orientation(variable) * symbol(variable)
            return signed * self.written(sign * value)

        def linear(names: Mapping[str, str]) -> Any:
            return sum(term(variable, self.values[name]) for variable, name in names.items())

        along = symbol(reduction.lead) + linear(reduction.slopes)
        k = self.written(self.turn * self.values[self.symbols.k])
        theta = k * along + symbol(self.symbols.delta)
        carriers = {c.name: linear(c.numbers) + symbol(c.offset) for c in reduction.carriers}
        return {self.symbols.theta: theta, **carriers}

    def _fields(self, sign: int) -> dict[str, Any]:
        theta = symengine.Symbol(self.symbols.theta)
        first, second = self._function(theta, sign), symengine.tanh(theta)
        profiles = {
            profile: sum(self._coefficient(n) * first**i * second**j for (i, j), n in ts.items())
            for profile, ts in self.ansatz.terms.items()
        }
        fields = {}
        for field, parts in self.reduction.compositions.items():
            unit = parts.sign * symengine.I
            fields[field] = profiles[parts.real] + unit * profiles.get(parts.imaginary or "", 0)
            if parts.carrier:
                fields[field] *= symengine.exp(unit * symengine.Symbol(parts.carrier.name))
        return fields

    def _function(self, theta: Any, sign: int) -> Any:
        method = self.ansatz.method
        if method in ELLIPTIC:
            return jacobi(method, theta, self.written(self.values[self.symbols.m]))
        if method != "cosh":
            return symengine.tanh(theta) if method == "tanh" else symengine.sech(theta)
        if self.symbols.d in self.family.free:
            return 1 / (1 + symengine.Symbol(self.symbols.d) * symengine.cosh(theta))
        square = self.values[self.symbols.g]
        radicand = min(
            self.written(square), 1 + self.written(square - 1), key=lambda form: len(str(form))
        )
        return 1 / (1 + sign * symengine.sqrt(radicand) * symengine.cosh(theta))

    def _free(self) -> tuple[str, ...]:
        """The free names, in the order in which one reads the formula."""
        symbols, carriers = self.symbols, self.reduction.carriers
        numbers = [name for carrier in carriers for name in carrier.numbers.values()]
        order = [symbols.k, symbols.m, symbols.d, *self.reduction.slopes.values(), *numbers]
        order += self.ansatz.powers
        names = [name for name in self.family.free if name not in self.classify]
        names.sort(key=lambda name: order.index(name) if name in order else len(order))
        return (*names, symbols.delta, *(carrier.offset for carrier in carriers))

    def _conditions(self) -> tuple[DiffPoly, ...]:
        ring = self.ansatz.constants
        fixed = (self.values[name] - ring(name) for name in self.classify)
        return tuple(primitive_part(v) for v in (*fixed, *self.family.relations.values()) if v)

    def _nonzero(self) -> tuple[DiffPoly, ...]:
        k = self.values[self.symbols.k]
        return nonzero_factors([k * k, *(value.denominator for value in self.values.values())])

    def _real_if(self, sign: int) -> tuple[str, ...]:
        symbols = self.symbols
        signs = Signs(symbols.m if symbols.m in self.family.free else None)
        signs.require_real(self.values.values())
        # 1 + d cosh θ has no zero exactly when d > 0 or d < −1.
        if symbols.d in self.family.free:
            d = self.ansatz.constants(symbols.d)
            signs.require_positive(d * (d + 1))
        elif self.ansatz.method == "cosh":
            square = self.values[symbols.g]
            if sign < 0 and square == 1:
                return NEVER
            if sign < 0:
                signs.require_positive(square - 1)
            else:
                signs.require_positive(square, _above_minus_one(square - 1))
        return signs.conditions()

    def _table_top(self) -> Iterator[str]:
        """With d² = 1 + g k² and g < 0, the wave flattens as k² rises to 1/|g|."""
        symbols = self.symbols
        if self.ansatz.method != "cosh" or symbols.k not in self.family.free:
            return
        slope = (self.values[symbols.g] - 1) / self.values[symbols.k] ** 2
        if not slope or occurs(symbols.k, slope) or occurs(symbols.d, slope):
            return
        signs = Signs(None)
        signs.require_positive(-slope)
        if (conditions := signs.conditions()) != NEVER:
            when = f"For {' and '.join(conditions)} this" if conditions else "This"
            bound = f"{symbols.k}**2 < {_absolute(1 / slope)}"
            yield f"{when} is a table-top wave: it needs {bound}, and flattens towards that bound."


def _above_minus_one(value: DiffPoly) -> str | None:
    """1 + value > 0 without denominators, if they are squares."""
    factors = factor(value)[1]
    if len(value) == 0 or any(power < 0 and power % 2 for _, power in factors):
        return None
    below = prod((base**-power for base, power in factors if power < 0), start=value.ring.one)
    if factor(below + value * below)[1][1:] or len(below) == 1:
        return None
    return f"{ClosedForm(factored(below) + factored(value * below)).render('python')} > 0"


def _absolute(value: DiffPoly) -> str:
    unit, factors = factor(value)
    bars = {f"|{base.render('python')}|": power for base, power in factors if power % 2}
    even = prod((base**power for base, power in factors if power % 2 == 0), start=value.ring.one)
    size = factored(even * (unit if (unit.as_fraction() or 0) > 0 else -unit))
    powers = (symengine.Symbol(text) ** power for text, power in bars.items())
    return ClosedForm(symengine.Mul(size, *powers)).render("python")
