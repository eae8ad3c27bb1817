"""The Lax pairs of one order: from the ansatz to checked pairs with their gauge freedom."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import floor

from cas_core import DiffPoly, Ring, collect, nonzero_factors, root_relations
from cas_core.operators import Operator

from ..evolution import Evolution
from ..families import Family, field_monomials, names_in
from ..progress import announce
from ..scaling import Candidates
from .ansatz import Ansatz
from .curvature import matrix_form
from .degeneracy import CONSTANT, TRANSLATION, degeneracy, is_composite
from .gauge import Gauge
from .gelfand_dickey import Hierarchy, monic, reserve_derivatives
from .pairs import LaxPair


class Finder:
    """Finds pairs among ``candidates``, and gathers its notes, assumptions and undecided cases."""

    def __init__(
        self, candidates: Candidates, classify: Sequence[str], nonzero: Sequence[DiffPoly]
    ) -> None:
        self.candidates, self.classify, self.nonzero = candidates, classify, nonzero
        self.evolution = candidates.scaled.original
        self.ring, self.x = self.evolution.ring, self.evolution.x
        self.notes: list[str] = []
        self.assumed: list[DiffPoly] = []
        self.undecided: list[str] = []
        self._step = candidates.scaled.weights[f"D_{self.x}"]
        # Not lambda, which SymPy cannot read.
        self._spectral = self.ring.fresh_name("mu")
        self._workplaces: dict[tuple[object, ...], Evolution] = {}
        self._listed: dict[int, list[DiffPoly]] = {}

    def _monomials(self, rank: int) -> list[DiffPoly]:
        if rank not in self._listed:
            self._listed[rank] = field_monomials(self.candidates, rank * self._step)
        return self._listed[rank]

    def is_within(self, order: int, limit: int) -> bool:
        """Whether an L of this order has at most ``limit`` candidate terms."""
        total = 0
        for rank in range(1, order + 1):
            total += self.candidates.count(rank * self._step)
            if total > limit:
                return False
        return True

    def _powers(self, order: int) -> list[int]:
        """The k for which a constant gives (L^{k/n})_+ the rank of D_t, but for powers of L."""
        scaled = self.candidates.scaled
        rank = scaled.weights[f"D_{self.evolution.time}"]
        constant_ranks, reached = set(), {Fraction(0)}
        while reached:
            constant_ranks |= reached
            raised = {r + scaled.weights[name] for r in reached for name in scaled.weighted}
            reached = {r for r in raised if r <= rank} - constant_ranks
        powers = range(floor(rank / self._step), 0, -1)
        return [k for k in powers if k % order and rank - k * self._step in constant_ranks]

    def pairs(self, order: int) -> list[LaxPair]:
        """The pairs whose L is no gauge transform of a constant one, simplest first."""
        powers = self._powers(order)
        if max(powers, default=0) < 2:
            return []
        announce(f"Lax pairs of order {order}")
        monomials = [self._monomials(order - i) for i in range(order - 1)]
        monomials[0] = [m for m in monomials[0] if not m.is_constant()]
        hierarchy = Hierarchy(order, powers, self.x)
        ansatz = Ansatz(self.candidates.scaled, hierarchy, monomials, self.classify)
        families = ansatz.solutions(self.nonzero)
        self.assumed += ansatz.assumed
        self.undecided += ansatz.undecided
        new = [f for f in families if not is_composite(f.values[: order - 1], self.x)]
        if len(new) < len(families):
            self.notes.append(f"Left out at order {order}: polynomials in an L of lower order.")
        found = [list(self._in_every_gauge(f.named(self.ring, "c"), hierarchy)) for f in new]
        found = sorted(filter(None, found), key=lambda gauges: _simplicity(gauges[0]))
        return [gauges[0] for gauges in found] + [pair for gauges in found for pair in gauges[1:]]

    def fake_pairs(self, order: int) -> list[LaxPair]:
        """The pair of L = (D + ρ)^order, if there is a conserved density ρ of rank 1."""
        if not self._gauge.laws:
            return []
        evolution = self._workplace(self.evolution, self.ring, self._gauge, order)
        ring = evolution.ring
        power = Operator([*[ring.zero] * order, ring.one], variable=self.x)
        L, M = self._gauge.transform(power, Operator([], variable=self.x))
        return [self._checked(L, M, evolution, Family((), self._gauge.free), CONSTANT)]

    @cached_property
    def _gauge(self) -> Gauge:
        gauge = Gauge(self.evolution, self._monomials(1))
        self.assumed += (v for v in gauge.assumed if names_in(v).isdisjoint(self.classify))
        return gauge

    def _workplace(self, evolution: Evolution, ring: Ring, gauge: Gauge, order: int) -> Evolution:
        """The system in a ring with room for a pair, its gauge and its spectral parameter."""
        ring = ring.join(evolution.ring).extend(parameters=[*gauge.free, self._spectral])
        key = ring, *evolution.flow.values()
        if key not in self._workplaces:
            highest = max(value.order() for value in evolution.flow.values())
            reserve_derivatives(ring, self.x, order + highest)
            self._workplaces[key] = evolution.with_flow(evolution.flow, ring)
        return self._workplaces[key]

    def _in_every_gauge(self, family: Family, hierarchy: Hierarchy) -> Iterator[LaxPair]:
        """The pair without a term in D^(n−1), then its gauge transforms if it has any."""
        evolution, gauge, order = self.evolution, self._gauge, hierarchy.order
        if family.settings:
            evolution = evolution.substitute(family.settings)
            gauge = Gauge(evolution, self._monomials(1))
        evolution = self._workplace(evolution, family.values[0].ring, gauge, order)
        values = list(map(evolution.ring, family.values))
        lower, speeds = values[: order - 1], values[order - 1 :]
        L, M = monic(lower, self.x), hierarchy.partner(speeds, lower)
        reason = degeneracy(L, M, evolution.fields)
        if reason == TRANSLATION:
            return
        witness = _witness(lower)
        if family.free or self.classify:
            family = replace(family, nonzero=(*family.nonzero, witness))
        else:
            self.assumed.append(witness)
        yield self._checked(L, M, evolution, family, reason)
        if gauge.laws:
            gauged = replace(family, free=(*family.free, *gauge.free))
            yield self._checked(*gauge.transform(L, M), evolution, gauged, reason)

    def _checked(
        self, L: Operator, M: Operator, evolution: Evolution, family: Family, reason: str | None
    ) -> LaxPair:
        """The pair with its matrix form. Forming that checks the Lax equation."""
        X, T = matrix_form(L, M, evolution.ring(self._spectral), evolution.time_derivative)
        coefficients = [*L.local, *M.local]
        poles = [c.denominator for c in coefficients]
        return LaxPair(
            L=L,
            M=M,
            free=family.free,
            degenerate=reason is not None,
            reason=reason,
            X=X,
            T=T,
            spectral_parameter=self._spectral,
            conditions=(*family.conditions, *root_relations([*coefficients, *family.conditions])),
            nonzero=nonzero_factors([*family.nonzero, *poles]),
        )


def _witness(lower: Sequence[DiffPoly]) -> DiffPoly:
    """The simplest coefficient whose being nonzero keeps L from being constant."""
    coefficients = (c for a in lower for monomial, c in collect(a).items() if monomial)
    return min(coefficients, key=lambda c: (len(c.generators()), len(c)))


def _simplicity(pair: LaxPair) -> tuple[object, ...]:
    """Fewest conditions, then fewest terms; of two signs, the positive one first."""
    conditions = list(map(str, pair.conditions))
    terms = sum(map(len, pair.L.local))
    text = str(pair.L)
    return len(conditions), conditions, terms, text.count("-"), text
