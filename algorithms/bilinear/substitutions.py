"""Changes from fields to tau functions, and the equations that result.

Each tau function has two readings. In *logarithmic* coordinates the name of a denominator f stands
for ln f, and that of a numerator g for g/f; there everything is polynomial. `Substitution.in_taus`
and `Substitution.in_logarithms` translate.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import combinations

from cas_core import (
    DiffPoly,
    Jet,
    Prolongation,
    Ring,
    VerificationError,
    collect,
    gcd,
    integrate_by_parts,
    primitive_part,
    substitute_fields,
    total_derivative,
)
from cas_core.jets import jet_degree

from ..equation import Equation
from .backgrounds import State
from .truncation import Pole


class Substitution:
    """u = b + Σ Λ ln f over one or two ``poles`` f, or u = b + g/f, for each field u."""

    def __init__(self, equation: Equation, poles: Sequence[Pole], background: State) -> None:
        self.equation, self.poles, self.background = equation, tuple(poles), background
        quotients = poles[0].quotients
        names = _tau_names(equation.ring, len(poles) + len(quotients))
        self.denominators, self.numerators = names[: len(poles)], names[len(poles) :]
        self.taus = names
        ring = equation.ring.extend(fields=names)
        constants = [c for p in poles for op in p.operators.values() for c in op.values()]
        for value in (*constants, *background.values()):
            ring = ring.join(value.ring)
        self.ring = ring
        self.images = {u: ring(background[u]) for u in equation.fields}
        for tau, pole in zip(names, poles, strict=False):
            for u, operator in pole.operators.items():
                self.images[u] += ring.sum(ring(c) * ring(Jet(tau, j)) for j, c in operator.items())
        for u, tau in zip(quotients, self.numerators, strict=True):
            self.images[u] += ring(tau)

    @cached_property
    def logarithmic(self) -> tuple[DiffPoly, ...]:
        """The equations that are not identities, integrated as often as possible."""
        residuals = (
            substitute_fields(self.ring(e), self.images) for e in self.equation.expressions
        )
        return tuple(self._integrated(residual) for residual in residuals if residual)

    def _integrated(self, value: DiffPoly) -> DiffPoly:
        for variable in self.ring.variables:
            while True:
                integral, rest = integrate_by_parts(value, variable)
                if rest or any(Jet(tau) in integral.jets() for tau in self.denominators):
                    break
                if total_derivative(integral, variable) != value:
                    raise VerificationError(f"{integral} is not an integral of {value}")
                value = integral
        return value

    @cached_property
    def homogeneous(self) -> tuple[DiffPoly, ...]:
        """The same equations in the tau functions, cleared of denominators."""
        return tuple(dict.fromkeys(without_content(self.in_taus(v)) for v in self.logarithmic))

    def in_taus(self, value: DiffPoly) -> DiffPoly:
        """From logarithmic coordinates to the tau functions themselves."""
        return value.substitute({jet: self._tau_image(jet) for jet in value.jets()})

    def _tau_image(self, jet: Jet) -> DiffPoly:
        ring = self.ring
        if jet.field in self.numerators:
            return Prolongation({jet.field: ring(jet.field) / ring(self.taus[0])})[jet]
        variable = jet.derivatives[0][0]
        slope = ring(Jet(jet.field).shifted(variable)) / ring(jet.field)
        return Prolongation({jet.field: slope})[jet.shifted(variable, -1)]

    def in_logarithms(self, value: DiffPoly) -> DiffPoly:
        """A homogeneous polynomial in the tau functions, over its power of the denominators."""
        return value.substitute({jet: self._bell_polynomial(jet) for jet in value.jets()})

    def _bell_polynomial(self, jet: Jet) -> DiffPoly:
        quotient = jet.field in self.numerators
        pole = Jet(self.taus[0] if quotient else jet.field)
        value = self.ring(jet.field) if quotient else self.ring.one
        for variable, count in jet.derivatives:
            for _ in range(count):
                value = (
                    total_derivative(value, variable) + self.ring(pole.shifted(variable)) * value
                )
        return value

    def residues(self) -> list[DiffPoly]:
        """What must be finite and nonzero for the fields to have these poles."""
        found = [image.denominator for image in self.images.values()]
        for pole in self.poles:
            for operator in pole.operators.values():
                top = max(Jet("", orders).order for orders in operator)
                leading = [c for orders, c in operator.items() if Jet("", orders).order == top]
                found.append(reduce(gcd, leading))
        return found

    def formulas(self) -> dict[str, DiffPoly]:
        """Each field in the tau functions."""
        return {u: self.in_taus(image) for u, image in self.images.items()}


def pole_choices(poles: Sequence[Pole]) -> Iterator[tuple[Pole, ...]]:
    """Each pair of poles that cancel far away, and then each pole alone."""
    yield from (pair for pair in combinations(poles, 2) if pair[0].cancels(pair[1]))
    yield from ((pole,) for pole in poles)


def without_content(value: DiffPoly) -> DiffPoly:
    """The numerator, freed of every constant factor."""
    top = value.numerator
    top = top / reduce(gcd, collect(top).values())
    first = next(iter(collect(top).values()))
    return primitive_part(top / first if len(first) == 1 and top.ring.roots else top)


def tau_degree(value: DiffPoly) -> int:
    """The degree of a homogeneous equation."""
    monomial, _ = next(value.terms())
    return jet_degree(monomial)


def _tau_names(ring: Ring, count: int) -> tuple[str, ...]:
    for letters in ("fgh", "FGH"):
        if count <= len(letters) and ring.names.isdisjoint(letters[:count]):
            return tuple(letters[:count])
    return tuple(ring.fresh_names("tau", count))


def axes(equation: Equation) -> tuple[tuple[str, ...], str]:
    """The space variables, the main one first, and the time: t, or else the least derived one."""
    orders: Mapping[str, int] = {
        v: max(e.order(v) for e in equation.expressions) for v in equation.variables
    }
    time = "t" if "t" in orders else min(reversed(equation.variables), key=orders.__getitem__)
    return tuple(sorted((v for v in orders if v != time), key=lambda v: -orders[v])), time
