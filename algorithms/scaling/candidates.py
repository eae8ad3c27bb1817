"""The monomials of a rank: counted without listing them, and listed in a canonical order."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, groupby
from math import comb, lcm

from cas_core import Jet, LimitError
from cas_core.jets import Generator, Monomial

from ..arguments import Exact, as_count
from .system import ScaledSystem

DEFAULT_DEGREE = 4
DEFAULT_MAX_TERMS = 5_000_000
# Counting takes a step for each factor and each rank below the goal, and must end in a second.
_MOST_COUNTING_STEPS = 4_000_000
_MOST_JETS = 5_000


def as_max_terms(value: Exact | None) -> int:
    """The limit on the candidate terms of one search."""
    return DEFAULT_MAX_TERMS if value is None else as_count(value, "max_terms", 1)


def require_few(count: int, limit: int, what: str) -> None:
    """Refuse a search with too many candidate terms."""
    if count > limit:
        raise LimitError(
            f"{what} has more than {limit:,} candidate terms: search less far, or raise --max-terms"
        )


def products(factors: Sequence[Generator], degree: int) -> Iterator[Monomial]:
    """The monomials in ``factors`` up to a total degree, lowest first."""
    for size in range(degree + 1 if factors else 1):
        for chosen in combinations_with_replacement(factors, size):
            yield tuple((factor, len(list(run))) for factor, run in groupby(chosen))


class Candidates:
    """The monomials in the jets and weighted parameters of a system, by rank.

    Jets of weight zero or less do not raise the rank, so their total degree is bounded by
    ``degree``. The independent variables occur up to the total degree ``explicit``.

    >>> from integrability import Equation
    >>> from integrability.scaling import scaled_system
    >>> candidates = Candidates(scaled_system(Equation("kdv")))
    >>> [candidates.ring.monomial(monomial) for monomial in candidates.monomials(6)]
    [u_4x, u*u_xx, u_x^2, u^3]
    """

    def __init__(
        self,
        scaled: ScaledSystem,
        degree: Exact | None = None,
        max_terms: Exact | None = None,
        explicit: Exact = 0,
    ) -> None:
        self.scaled, self.ring = scaled, scaled.evolution.ring
        self.degree = DEFAULT_DEGREE if degree is None else as_count(degree, "degree")
        self.max_terms = as_max_terms(max_terms)
        self.explicit = as_count(explicit, "explicit")
        # Ranks are handled as whole multiples of the smallest step between them.
        self._unit = lcm(*(weight.denominator for weight in scaled.weights.values()))
        self._weights = {name: int(w * self._unit) for name, w in scaled.weights.items()}
        self.light = [jet for jet, _ in self._jets(0)]
        self._prefixes = self._bounded_parts()

    @property
    def bounds(self) -> str:
        """The limits of a search beyond its rank, as the end of a sentence."""
        light = f", degree up to {self.degree} in {', '.join(map(str, self.light))}"
        explicit = f", degree up to {self.explicit} in {', '.join(self.ring.variables)}"
        return (light if self.light else "") + (explicit if self.explicit else "")

    def jets(self, weight: Fraction) -> list[Jet]:
        """The jets of at most this weight."""
        return [jet for jet, _ in self._jets(int(weight * self._unit))]

    def _jets(self, ceiling: int) -> list[tuple[Jet, int]]:
        """The jets whose weight is at most ``ceiling``."""
        evolution = self.scaled.evolution
        found = [
            (Jet(f), self._weights[f]) for f in evolution.fields if self._weights[f] <= ceiling
        ]
        for variable in evolution.space:
            step = self._weights[f"D_{variable}"]
            if sum((ceiling - weight) // step + 1 for _, weight in found) > _MOST_JETS:
                raise LimitError(f"this rank needs more than {_MOST_JETS:,} derivatives: lower it")
            found = [
                (jet.shifted(variable, k) if k else jet, weight + k * step)
                for jet, weight in found
                for k in range((ceiling - weight) // step + 1)
            ]
        return found

    def _factors(self, ceiling: int) -> list[tuple[Generator, int]]:
        """The generators of positive weight up to ``ceiling``."""
        found: list[tuple[Generator, int]] = [(p, self._weights[p]) for p in self.scaled.weighted]
        found += self._jets(ceiling)
        return [item for item in found if 0 < item[1] <= ceiling]

    def _bounded_parts(self) -> dict[int, list[Monomial]]:
        """The products of light jets and independent variables, by rank."""
        if not self.light and not self.explicit:
            return {0: [()]}
        variables = self.ring.variables
        count = comb(len(self.light) + self.degree, len(self.light))
        count *= comb(len(variables) + self.explicit, len(variables))
        if count > 20_000:
            raise LimitError("--degree or --explicit allows too many candidate terms: lower it")
        parts = defaultdict(list)
        for light in products(self.light, self.degree):
            for explicit in products(variables, self.explicit):
                rank = self.scaled.scaling.monomial_rank(light + explicit)
                parts[int(rank * self._unit)].append(light + explicit)
        return parts

    def _counts(self, goal: int) -> list[int]:
        """How many products of `_factors` each rank up to ``goal`` has."""
        factors = self._factors(goal)
        if goal * max(len(factors), 1) > _MOST_COUNTING_STEPS:
            raise LimitError("the rank is too high for weights that differ so finely")
        counts = [1] + [0] * goal
        for _, weight in factors:
            for rank in range(weight, goal + 1):
                counts[rank] += counts[rank - weight]
        return counts

    def count(self, rank: Fraction, modulo_divergence: bool = False) -> int:
        """How many monomials have this rank; any number past ``max_terms`` stands for more."""
        if (rank * self._unit).denominator != 1:
            return 0
        goal = int(rank * self._unit)
        step = self._weights[f"D_{self.scaled.evolution.space[0]}"]
        # Differentiating never lowers the count, so a rank far too high is refused early.
        reach = 64 if len(self.scaled.evolution.space) == 1 else 16
        while True:
            trial = goal - max(goal // step - reach, 0) * step
            counts = self._counts(max(trial - min(self._prefixes), 0))
            total, exact = (
                sum(len(ms) * counts[r - low] for low, ms in self._prefixes.items() if r >= low)
                for r in (trial, trial - step)
            )
            total -= exact if modulo_divergence and not self.light and trial > 2 * step else 0
            if trial == goal or total > self.max_terms:
                return total
            reach *= 2

    def require_few(self, ranks: Sequence[Fraction], modulo_divergence: bool = False) -> int:
        """The number of candidates for components of these ranks, if it is within the limit."""
        count = sum(self.count(rank, modulo_divergence) for rank in ranks)
        require_few(count, self.max_terms, f"rank {ranks[0]}")
        return count

    def ranks(self, low: Fraction | int | None, high: Fraction | int) -> list[Fraction]:
        """The ranks from ``low`` (None: the lowest) to ``high``, inclusive, that have monomials."""
        goal = int(high * self._unit // 1)
        counts = self._counts(max(goal - min(self._prefixes), 0))
        reached = {base + r for r, count in enumerate(counts) if count for base in self._prefixes}
        ranks = (Fraction(rank, self._unit) for rank in sorted(reached) if rank <= goal)
        return [rank for rank in ranks if low is None or rank >= low]

    def monomials(self, rank: Fraction | int) -> list[Monomial]:
        """The monomials of a rank, those with the highest jets first."""
        if not self.require_few([Fraction(rank)], modulo_divergence=False):
            return []
        return self.listed(Fraction(rank))

    def listed(self, rank: Fraction) -> list[Monomial]:
        """As `monomials`, for a caller that has checked the limit."""
        goal = rank * self._unit
        wanted = {int(goal) - low: ms for low, ms in self._prefixes.items() if low <= goal}
        if goal.denominator != 1 or not wanted:
            return []
        factors = self._factors(max(wanted))
        factors.sort(
            key=lambda item: self.ring.jet_key(item[0]) if isinstance(item[0], Jet) else ()
        )
        self.ring.reserve(jet for jet, _ in factors if isinstance(jet, Jet))
        by_rank = _products_by_rank(factors, list(wanted))
        return [
            monomial + prefix
            for rest, prefixes in wanted.items()
            for monomial in reversed(by_rank.get(rest, ()))
            for prefix in prefixes
        ]

    def of_low_order(self, rank: Fraction, order: int) -> list[Monomial]:
        """The few monomials of a rank whose jets stay below an order. All weights are positive."""
        goal, evolution = rank * self._unit, self.scaled.evolution
        jets = (Jet.of(field, {evolution.x: k}) for k in range(order) for field in evolution.fields)
        partial: dict[int, list[Monomial]] = {int(goal): [()]} if goal.denominator == 1 else {}
        factors: list[Generator] = [*self.scaled.weighted, *jets]
        for factor in factors:
            weight = int(self.scaled.scaling.weight(factor) * self._unit)
            for rest, monomials in sorted((rest, [*ms]) for rest, ms in partial.items()):
                for power in range(1, rest // weight + 1):
                    longer = (((factor, power), *monomial) for monomial in monomials)
                    partial.setdefault(rest - power * weight, []).extend(longer)
        return partial.get(0, [])


def _products_by_rank(
    factors: Sequence[tuple[Generator, int]], goals: Sequence[int]
) -> dict[int, list[Monomial]]:
    """The monomials of the ranks in ``goals``, by rising highest factor.

    The nodes of the graph are ranks, and an edge multiplies by a field, by one of its
    derivatives, or by a parameter. A monomial is a path from 0 along rising factors, so walking
    the ranks in topological order builds each once, from those of lower rank.
    """
    import networkx

    graph: networkx.MultiDiGraph[int] = networkx.MultiDiGraph()
    pending = list(goals)
    graph.add_nodes_from(pending)
    while pending:
        rank = pending.pop()
        for i, (_, weight) in enumerate(factors):
            if weight <= rank:
                if rank - weight not in graph:
                    pending.append(rank - weight)
                graph.add_edge(rank - weight, rank, key=i)
    monomials: dict[int, list[Monomial]] = {0: [()]}
    # How many monomials of a rank have no factor above the i-th.
    up_to: dict[int, Counter[int]] = {0: Counter(dict.fromkeys(range(len(factors)), 1))}
    for rank in networkx.topological_sort(graph):
        if rank == 0:
            continue
        sources = {i: lower for lower, _, i in graph.in_edges(rank, keys=True)}
        found = monomials[rank] = []
        up_to[rank] = Counter()
        for i, (factor, _) in enumerate(factors):
            for m in monomials[sources[i]][: up_to[sources[i]][i]] if i in sources else ():
                repeated = m and m[0][0] is factor
                found.append(((factor, m[0][1] + 1), *m[1:]) if repeated else ((factor, 1), *m))
            up_to[rank][i] = len(found)
    return monomials
