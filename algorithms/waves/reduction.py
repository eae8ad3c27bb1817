"""From the partial differential equations to ordinary ones in ξ = x + p y + … − c t."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain, count

from cas_core import DiffPoly, Jet, Ring, collect, imaginary_unit, total_derivative
from cas_core.coefficients import coefficients_in
from cas_core.jets import Monomial

from ..equation import Equation


class Names:
    """Hands out names that neither the equation nor an earlier request has."""

    def __init__(self, ring: Ring) -> None:
        self._taken = set(ring.names)

    def fresh(self, name: str) -> str:
        """``name`` itself if it is available, else a numbered variant."""
        numbered = (f"{name}{i}" for i in count(1))
        found = next(n for n in chain([name], numbered) if n not in self._taken)
        self._taken.add(found)
        return found

    def stem(self) -> str:
        """A stem whose numbered variants are all available. It takes all of them."""
        stems = (letter * n for n in count(1) for letter in "abfghqsw")
        used = {name.rstrip("0123456789") for name in self._taken if name[-1].isdigit()}
        found = next(stem for stem in stems if stem not in used)
        self._taken.update(f"{found}{i}" for i in range(10))
        return found


@dataclass(frozen=True)
class Carrier:
    """The factor exp(I φ) of a complex field, with φ = Σ ± numbers[v] v + offset."""

    name: str
    numbers: Mapping[str, str]
    offset: str


@dataclass(frozen=True)
class Composition:
    """A field as (real + sign I imaginary) exp(sign I φ), from real profiles in ξ."""

    real: str
    imaginary: str | None = None
    carrier: Carrier | None = None
    sign: int = 1


class WaveReduction:
    """The ``odes`` for the real ``profiles``, as functions of the variable ``lead``.

    Each other variable enters ξ with an unknown slope. A complex field has a carrier if the
    equations ignore its phase, and a real and an imaginary part otherwise.
    """

    def __init__(self, equation: Equation) -> None:
        self.equation, self.names = equation, Names(equation.ring)
        self.lead, self.time = _roles(equation)
        others = [v for v in equation.variables if v not in (self.lead, self.time)]
        self.slopes = {v: self.names.fresh(f"p{i}" if len(others) > 1 else "p")
                       for i, v in enumerate(others, 1)}  # fmt: skip
        if self.time:
            self.slopes[self.time] = self.names.fresh("c")
        self.compositions = self._compositions()
        parts = self.compositions.values()
        self.profiles = tuple(dict.fromkeys(n for c in parts for n in (c.real, c.imaginary) if n))
        self.carriers = [c.carrier for c in parts if c.carrier and c.sign > 0]
        numbers = [n for carrier in self.carriers for n in reversed([*carrier.numbers.values()])]
        self.unknowns = (*reversed(self.slopes.values()), *numbers)
        imaginary = [c.imaginary for c in parts if c.imaginary]
        self.ring = equation.ring.extend(fields=imaginary, parameters=self.unknowns)
        self.odes = self._odes()

    def orientation(self, variable: str) -> int:
        """The sign with which a variable enters a phase: minus for time."""
        return -1 if variable == self.time else 1

    def _compositions(self) -> dict[str, Composition]:
        equation = self.equation
        found = {field: Composition(field) for field in equation.fields}
        for field, bar in equation.conjugates.items():
            imaginary = carrier = None
            if all(_ignores_phase(e, field, bar) for e in equation.expressions):
                fresh = self.names.fresh
                numbers = {v: fresh("Omega" if v == self.time else "kappa") for v in self._order()}
                carrier = Carrier(fresh("phi"), numbers, fresh("epsilon"))
            else:
                imaginary = self.names.fresh(f"im{field}")
            found[field] = Composition(field, imaginary, carrier)
            found[bar] = Composition(field, imaginary, carrier, -1)
        return found

    def _order(self) -> list[str]:
        return [self.lead, *self.slopes]

    def _odes(self) -> list[DiffPoly]:
        """Explicit variables and given functions are independent of ξ, and so is each part."""
        found: dict[DiffPoly, None] = {}
        for expression in self.equation.expressions:
            value = self.ring(expression.numerator)
            given = [jet for jet in value.jets() if jet.field in self.ring.functions]
            images = {jet: self._image(jet) for jet in value.jets() if jet not in given}
            parts = collect(value.substitute(images), [*given, *self.ring.variables]).values()
            for part in parts:
                pieces = coefficients_in(part, "I").values() if self.equation.conjugates else [part]
                found.update((piece, None) for piece in pieces if -piece not in found)
        return list(found)

    def _image(self, jet: Jet) -> DiffPoly:
        ring, parts = self.ring, self.compositions[jet.field]
        value = ring(parts.real)
        if parts.imaginary:
            value += parts.sign * imaginary_unit(ring) * ring(parts.imaginary)
        for variable, times in jet.derivatives:
            slope = ring(self.slopes.get(variable, 1))
            for _ in range(times):
                change = slope * total_derivative(value, self.lead)
                if parts.carrier:
                    number = ring(parts.carrier.numbers[variable])
                    change += parts.sign * imaginary_unit(ring) * number * value
                value = self.orientation(variable) * change
        return value


def _roles(equation: Equation) -> tuple[str, str | None]:
    """The variable every wave depends on, and time: t, or else that of the lowest order."""
    order = {v: max(e.order(v) for e in equation.expressions) for v in equation.variables}
    ranked = sorted(order, key=lambda v: (v == "t", v != "x", -order[v]))
    has_time = len(ranked) > 1 and ("t" in order or not set(order) <= {"x", "y", "z"})
    return ranked[0], ranked[-1] if has_time else None


def _ignores_phase(expression: DiffPoly, field: str, bar: str) -> bool:
    """Whether multiplying the field by exp(I ε) only multiplies the expression by a constant."""
    signs = {field: 1, bar: -1}

    def charge(monomial: Monomial) -> int:
        return sum(signs.get(g.field, 0) * power for g, power in monomial if isinstance(g, Jet))

    return len({charge(monomial) for monomial, _ in expression.terms()}) <= 1
