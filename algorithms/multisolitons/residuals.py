"""What is left of the equations, at each power of the exponentials, when tau functions go in."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import lcm, prod
from typing import Any, NamedTuple

from cas_core import DiffPoly, Jet, Ring, collect, derivation, gcd
from cas_core.algebraic import roots_needed
from cas_core.hirota_operators import HirotaOperator
from cas_core.polynomial import common_ring

from ..bilinear.search import Bilinear
from ..families import names_in
from .tau_functions import Index, TauFunctions


class Residual(NamedTuple):
    """The coefficient ``value`` of E^``powers`` in one equation."""

    powers: Index
    value: DiffPoly


class StandIns:
    """A symbol for each constant that depends on ``wave_numbers`` and is not one plain term.

    Sums of products of the symbols stay small. The constants go back in once, at the end, with
    their denominators cleared and without a greatest common divisor on the way.
    """

    def __init__(
        self,
        base: Ring,
        constants: Sequence[DiffPoly],
        wave_numbers: Collection[str],
        extra: Sequence[str] = (),
    ) -> None:
        large = [c for c in dict.fromkeys(constants) if _is_large(c, wave_numbers)]
        known = common_ring([Ring(parameters=base.parameters, roots=base.roots).one, *constants])
        names = base.join(known).fresh_names("standin", len(large))
        used = {name for c in constants for name in names_in(c)}
        under_roots = (g for root in known.roots for m, _ in root.power for g, _ in m)
        used.update(g for g in under_roots if g in known.parameters)
        self.ring = Ring(parameters=[*base.parameters, *used, *names, *extra], roots=known.roots)
        self._symbols = dict(zip(large, map(self.ring, names), strict=True))
        self._values = dict(zip(names, map(self.ring, large), strict=True))

    def __call__(self, constant: DiffPoly) -> DiffPoly:
        return self._symbols.get(constant) or self.ring(constant)

    def resolved(self, value: DiffPoly, *, whole: bool = False) -> DiffPoly:
        """The value in the constants themselves; unless ``whole``, up to a nonzero factor."""
        if value and self._values and not whole:
            powers = (self.ring(name) ** value.degree(name) for name in self._values)
            value /= gcd(value, prod(powers, start=self.ring.one))
        return value.substitute(self._values) if self._values else value


def _is_large(constant: DiffPoly, wave_numbers: Collection[str]) -> bool:
    if constant.as_fraction() is not None or names_in(constant).isdisjoint(wave_numbers):
        return False
    return len(constant) > 1 or constant.denominator != 1 or bool(roots_needed(constant))


def _kinds(taus: TauFunctions, powers: Index) -> Hashable:
    """Equal for two indices whose coefficients differ only in the names of the wave numbers."""
    pairs = [(taus.modes[i].kind, power) for i, power in enumerate(powers) if power]
    return frozenset((pair, pairs.count(pair)) for pair in pairs)


def expansion(
    equations: Sequence[DiffPoly],
    taus: TauFunctions,
    group: Sequence[int],
    wave_numbers: Collection[str],
    *,
    highest: int | None = None,
    wanted: Callable[[Index], bool] | None = None,
) -> Iterator[Residual]:
    """The nonzero coefficients of the equations on some of the modes, lowest first.

    Without ``wanted``, which selects among them, just one of each kind is given.
    """
    base = common_ring(equations)
    constants = list(taus.constants(group))
    everything = base.extend(parameters=[name for c in constants for name in names_in(c)])
    names = dict(zip(group, everything.fresh_names("E", len(group)), strict=True))
    stand_in = StandIns(base, constants, wave_numbers, list(names.values()))
    ring = base.join(stand_in.ring)
    jets = _Jets(taus, names, taus.indices(group, highest), ring, stand_in)
    found = []
    for equation in map(ring, equations):
        total = equation.substitute({jet: jets[jet] for jet in equation.jets()})
        for monomial, value in collect(total, names.values()).items():
            exponents = dict(monomial)
            powers = tuple(exponents.get(names.get(i, ""), 0) for i in range(len(taus.modes)))
            found.append(Residual(powers, value))
    seen: dict[Hashable, Index] = {}
    for powers, value in sorted(found, key=lambda residual: _rank(residual.powers)):
        if wanted(powers) if wanted else seen.setdefault(_kinds(taus, powers), powers) == powers:
            value = stand_in.resolved(stand_in.ring(value))
            if value:
                yield Residual(powers, value)


def _rank(powers: Index) -> tuple[int, int, Index]:
    return len(powers) - powers.count(0), sum(powers), tuple(-power for power in powers)


class _Jets(dict[Jet, DiffPoly]):
    """The derivatives of the tau functions, as polynomials in the exponentials."""

    def __init__(
        self,
        taus: TauFunctions,
        names: dict[int, str],
        indices: Sequence[Index],
        ring: Ring,
        stand_in: StandIns,
    ) -> None:
        self.steps = {
            v: {e: ring(stand_in(taus.modes[i].rates[v])) * ring(e) for i, e in names.items()}
            for v in ring.variables
        }
        monomials = [
            ring.monomial(tuple((e, m[i]) for i, e in names.items() if m[i])) for m in indices
        ]
        interaction = cache(lambda key: ring(stand_in(taus.interactions[key])))

        def amplitude(value: DiffPoly) -> DiffPoly:
            return ring(stand_in(value))

        for tau in taus.names:
            values = taus.coefficients(tau, indices, amplitude, interaction).values()
            self[Jet(tau)] = ring.sum(e * c for e, c in zip(monomials, values, strict=True))

    def __missing__(self, jet: Jet) -> DiffPoly:
        variable = jet.derivatives[0][0]
        value = self[jet] = derivation(self[jet.shifted(variable, -1)], self.steps[variable])
        return value


def hirota_conditions(
    system: Sequence[Bilinear], taus: TauFunctions, count: int, wave_numbers: Collection[str]
) -> Iterator[Residual]:
    """The N-soliton conditions that fail among the first ``count`` modes, for d = 1.

    In P(D) f·g, the coefficient of E_T² E_R is a multiple of that of E_R, because P sees only
    differences of exponents. So it is enough that, for every set R of modes,

        Σ_{S ⊂ R} P(K_S − K_{R∖S}) f_S g_{R∖S} = 0,     K_S the sum of the rates in S.
    """
    group = range(count)
    operators = [(pair, op) for equation in system for pair, op in equation.items()]
    factors = [c for _, op in operators for c in op.terms.values()]
    stand_in = StandIns(Ring(), [*taus.constants(group), *factors], wave_numbers)
    # Bit i of the position of an index says whether mode i is in it.
    indices = TauFunctions(taus.denominators, (), taus.modes).indices(group)
    interaction = cache(lambda key: stand_in(taus.interactions[key]))
    sums = {
        tau: _Column(list(taus.coefficients(tau, indices, stand_in, interaction).values()))
        for tau in taus.names
    }
    rates = {
        v: _Column(_subset_sums([stand_in(taus.modes[i].rates[v]) for i in group]))
        for v in taus.modes[0].rates
    }
    conditions = [_Condition(pair, op, sums, rates, stand_in.ring) for pair, op in operators]
    seen = set()
    for whole in sorted(range(len(indices)), key=int.bit_count):
        kinds = _kinds(taus, indices[whole])
        if kinds not in seen:
            seen.add(kinds)
            for condition in conditions:
                if value := stand_in.resolved(condition(whole)):
                    yield Residual(indices[whole], value)


def _subset_sums(values: Sequence[Any]) -> list[Any]:
    sums = [0]
    for value in values:
        sums += [total + value for total in sums]
    return sums


class _Column:
    """``entries``/``scale``, where the entries are plain integers if the values are rational."""

    def __init__(self, values: list[Any]) -> None:
        self.entries, self.scale = values, 1
        exact = [v.as_fraction() if isinstance(v, DiffPoly) else Fraction(v) for v in values]
        if None not in exact:
            numbers = [number for number in exact if number is not None]
            self.scale = lcm(*(number.denominator for number in numbers))
            self.entries = [n.numerator * (self.scale // n.denominator) for n in numbers]


class _Condition:
    """The left side of the N-soliton condition of P(D) f·g, for a set given by its bits."""

    def __init__(
        self,
        pair: tuple[str, str],
        operator: HirotaOperator,
        sums: dict[str, _Column],
        rates: dict[str, _Column],
        ring: Ring,
    ) -> None:
        self.ring, self.rates = ring, rates
        self.first, self.second = (sums[tau] for tau in pair)
        self.symmetric = pair[0] == pair[1]
        weights = _Column(
            [ring(c) / prod(rates[v].scale ** n for v, n in j) for j, c in operator.terms.items()]
        )
        self.terms = list(zip(operator.terms, weights.entries, strict=True))
        self.scale = weights.scale * self.first.scale * self.second.scale

    def __call__(self, whole: int) -> DiffPoly:
        bits = [1 << i for i in range(whole.bit_length()) if whole >> i & 1]
        # An even operator on f·f gives S and its complement the same term.
        parts = _subset_sums(bits[1:] if self.symmetric else bits)
        gaps = {
            v: [column.entries[s] - column.entries[whole ^ s] for s in parts]
            for v, column in self.rates.items()
        }
        symbol = [0] * len(parts)
        for orders, weight in self.terms:
            term = [weight] * len(parts)
            for variable, order in orders:
                term = [t * gap**order for t, gap in zip(term, gaps[variable], strict=True)]
            symbol = [p + t for p, t in zip(symbol, term, strict=True)]
        f, g = self.first.entries, self.second.entries
        total = sum(p * f[s] * g[whole ^ s] for p, s in zip(symbol, parts, strict=True))
        return self.ring(total) / self.scale if total else self.ring.zero
