"""An evolution system that is uniform in rank."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from math import gcd, lcm

from cas_core import DiffPoly, Jet, Ring, UnsupportedError
from cas_core.jets import Generator, Monomial

from ..equation import Equation
from ..evolution import Evolution, evolution_form
from .balance import balance


class Scaling:
    """Weights that give all terms of each expression one rank.

    Where the coefficients stand in the way, terms of lower rank get powers of the parameter
    ``auxiliary``, and ``expressions`` are the amended ones. The derivative in ``unit`` has
    weight 1: by default that in x, or else in the first space variable.
    """

    def __init__(
        self,
        expressions: Sequence[DiffPoly],
        ring: Ring,
        time: str,
        fixed: Mapping[str, Fraction],
        unweighted: Collection[str] = (),
        unit: str | None = None,
    ) -> None:
        unit = unit or min(ring.variables, key=lambda name: (name != "x", name == time))
        for name, arguments in ring.functions.items():
            raise UnsupportedError(
                f"the arbitrary function {name}({', '.join(arguments)}) has no weight; "
                "painleve and verify apply"
            )
        # Candidates are polynomial in the weighted parameters, so the equation must be too.
        below = {g for expression in expressions for g in expression.denominator.generators()}
        below |= {g for root in ring.roots for monomial, _ in root.power for g, _ in monomial}
        plain = [name for name in ring.parameters if name in below or name in unweighted]
        for name in ring.parameters:
            if fixed.get(name) and (name in below or fixed[name] < 0):
                raise UnsupportedError(
                    f"{name} cannot have weight {fixed[name]}: a weighted parameter has positive "
                    "weight, and is neither divided by nor under a root"
                )
        fixed = {name: weight for name, weight in fixed.items() if name not in plain}
        self.ring, self.expressions = ring, tuple(expressions)
        self.weights, self.free, uniform = balance(
            expressions, ring, time, fixed, plain, f"D_{unit}"
        )
        self.auxiliary = None if uniform else self._add_auxiliary()
        self.weighted = tuple(name for name in self.ring.parameters if self.weights[name])

    def _add_auxiliary(self) -> str | None:
        ranked = [[(self.monomial_rank(m), m, c) for m, c in e.terms()] for e in self.expressions]
        tops = [max(rank for rank, _, _ in terms) for terms in ranked]
        gaps = {top - term[0] for top, terms in zip(tops, ranked, strict=True) for term in terms}
        step = Fraction(gcd(*(g.numerator for g in gaps)), lcm(*(g.denominator for g in gaps)))
        if not step:
            return None
        name = self.ring.fresh_name("aux")
        self.ring = ring = self.ring.extend(parameters=[name])
        self.weights[name] = step
        self.expressions = tuple(
            ring.from_terms(((*m, (name, int((top - rank) / step))), c) for rank, m, c in terms)
            / ring(expression.denominator)
            for expression, top, terms in zip(self.expressions, tops, ranked, strict=True)
        )
        return name

    def weight(self, generator: Generator) -> Fraction:
        """The weight of a jet, a parameter or an independent variable."""
        weights = self.weights
        if isinstance(generator, Jet):
            steps = (count * weights[f"D_{name}"] for name, count in generator.derivatives)
            return sum(steps, weights[generator.field])
        if generator in self.ring.variables:
            return -weights[f"D_{generator}"]
        return weights.get(generator, Fraction(0))

    def monomial_rank(self, monomial: Monomial) -> Fraction:
        """The sum of the weights of the factors."""
        return sum((power * self.weight(g) for g, power in monomial), Fraction(0))

    def notes(self, fields: Iterable[str]) -> tuple[str, ...]:
        """The sentences that state the weights and what was chosen."""
        names = [*fields, *(name for name in self.weighted if name != self.auxiliary)]
        names += [f"D_{name}" for name in self.ring.variables]
        stated = ", ".join(f"W({name}) = {self.weights[name]}" for name in names)
        return f"Weights: {stated}.", *self.choices()

    def choices(self) -> list[str]:
        """The sentences that state what was chosen."""
        notes = []
        if self.free:
            notes.append(
                f"The scaling is not unique: the weight of {' and of '.join(self.free)} is a "
                "choice, which --weight changes."
            )
        if self.auxiliary:
            notes.append(
                "The terms differ in rank, so a rank is the highest that a term of a result has."
            )
        return notes


class ScaledSystem:
    """``evolution`` is uniform in rank, and equals ``original`` once `restore` is applied."""

    def __init__(
        self,
        original: Evolution,
        fixed: Mapping[str, Fraction],
        unweighted: Collection[str] = (),
        unit: str | None = None,
    ) -> None:
        ring, time = original.ring, original.time
        rates = {field: Jet.of(field, {time: 1}) for field in original.fields}
        expressions = [ring(rates[field]) - value for field, value in original.flow.items()]
        self.scaling = scaling = Scaling(expressions, ring, time, fixed, unweighted, unit)
        self.weights, self.weighted = scaling.weights, scaling.weighted
        self.original = self.evolution = original
        if scaling.auxiliary:
            pairs = zip(rates.items(), scaling.expressions, strict=True)
            flow = {field: scaling.ring(rate) - amended for (field, rate), amended in pairs}
            self.evolution = original.with_flow(flow, scaling.ring)

    @property
    def notes(self) -> tuple[str, ...]:
        """How the equation was rewritten, and its weights."""
        return (*self.original.notes, *self.scaling.notes(self.original.fields))

    def rank(self, value: DiffPoly) -> Fraction:
        """The rank of a nonzero value that is uniform in rank."""
        above, below = (next(part.terms())[0] for part in (value, value.denominator))
        return self.scaling.monomial_rank(above) - self.scaling.monomial_rank(below)

    def restore(self, value: DiffPoly) -> DiffPoly:
        """The value for the original equation: the auxiliary parameter is set to 1."""
        auxiliary = self.scaling.auxiliary
        if auxiliary is None or auxiliary not in value.ring.parameters:
            return value
        value, ring = value.substitute({auxiliary: 1}), self.original.ring
        return ring(value) if value.ring == self.evolution.ring else value


def scaled_system(equation: Equation, unweighted: Collection[str] = ()) -> ScaledSystem:
    """The equation as an evolution system with weights. ``unweighted`` parameters get none."""
    return ScaledSystem(evolution_form(equation), equation.weights, unweighted)
