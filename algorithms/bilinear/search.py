"""Bilinear forms by undetermined coefficients.

In logarithmic coordinates D^J f·g/(f g) is a polynomial whose only linear terms are J-th
derivatives. So the linear terms of an equation name every operator that its bilinear form can hold.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations_with_replacement

from cas_core import (
    DiffPoly,
    Jet,
    VerificationError,
    collect,
    leading_coefficient,
    linear_relations,
)
from cas_core.hirota import HirotaOperator, Orders, hirota
from cas_core.solver import solve

from ..families import all_branches, identically_zero
from ..reduction import Reduction
from .substitutions import Substitution, axes

Pair = tuple[str, str]
Bilinear = Mapping[Pair, HirotaOperator]
"""The equation Σ operator (pair) = 0."""

Candidate = tuple[Pair, Orders]


def expanded(equation: Bilinear, substitution: Substitution) -> DiffPoly:
    """The left side as a polynomial in the jets of the tau functions."""
    ring = substitution.ring
    return ring.sum(operator(ring(a), ring(b)) for (a, b), operator in equation.items())


def bilinear_system(substitution: Substitution) -> tuple[Bilinear, ...] | None:
    """Bilinear equations, no more than there are tau functions, that imply the equation."""
    if len(substitution.denominators) == 2:
        system = _with_two_poles(substitution)
    else:
        system = _with_one_pole(substitution)
    if system is None or len(system) > len(substitution.taus):
        return None
    return tuple(system)


def _with_one_pole(substitution: Substitution) -> list[Bilinear] | None:
    system: list[Bilinear] = []
    splittings: list[Bilinear] = []
    for value in substitution.logarithmic:
        if (whole := _match(value, substitution)) is not None:
            system.append(whole)
        elif (parts := _split(value, substitution)) is not None:
            system.append(parts[0])
            splittings.append(parts[1])
        else:
            return None
    system += splittings
    return [equation for i, equation in enumerate(system) if equation not in system[:i]]


def _match(value: DiffPoly, substitution: Substitution) -> Bilinear | None:
    """``value`` as one bilinear expression over f²."""
    candidates = _candidates(value, substitution)
    columns = [_column(candidate, substitution) for candidate in candidates]
    for relation in linear_relations([[column] for column in (*columns, value)]).basis:
        if len(columns) in relation:
            return _equation({c: relation[i] for i, c in enumerate(candidates) if i in relation})
    return None


def _split(value: DiffPoly, substitution: Substitution) -> tuple[Bilinear, Bilinear] | None:
    """``value`` as P g·f/f² + (g/f) Q/f², with Q bilinear: Hirota's splitting for a quotient."""
    for numerator in substitution.numerators:
        pair = numerator, substitution.taus[0]
        linear = {(pair, j.derivatives): c for j, c in _linear(value).items() if j.field == pair[0]}
        rest = value - value.ring.sum(c * _column(key, substitution) for key, c in linear.items())
        rest /= substitution.ring(numerator)
        if linear and rest.is_polynomial() and (second := _match(rest, substitution)) is not None:
            return _equation(linear), second
    return None


def _candidates(value: DiffPoly, substitution: Substitution) -> list[Candidate]:
    pole = substitution.taus[0]
    found = [((jet.field, pole), jet.derivatives) for jet in _linear(value)]
    # Of D^J g·h/f², the term g_J h tells J.
    for pair in combinations_with_replacement(substitution.numerators, 2):
        cofactor = value.partial(pair[1])
        found += [(pair, jet.derivatives) for jet in _linear(cofactor) if jet.field == pair[0]]
    return [(pair, j) for pair, j in found if pair[0] != pair[1] or Jet("", j).order % 2 == 0]


def _with_two_poles(substitution: Substitution) -> list[Bilinear] | None:
    """P f·g = 0 together with the splitting (D_x² + λ D_x) f·g = 0.

    The equation holds only ln(f/g), so the splitting is free to define (ln f g)_xx.
    """
    if len(substitution.logarithmic) != 1:
        return None
    (value,), (f, g), x = (
        substitution.logarithmic,
        substitution.taus,
        axes(substitution.equation)[0][0],
    )
    candidates = [((f, g), jet.derivatives) for jet in _linear(value) if jet.field == f]
    unknowns = substitution.ring.fresh_names("unknown", len(candidates) + 1)
    ring = substitution.ring.extend(parameters=unknowns)
    *multipliers, drift = map(ring, unknowns)
    main = dict(zip(candidates, multipliers, strict=True))
    splitting: dict[Candidate, DiffPoly] = {
        ((f, g), ((x, 2),)): ring.one,
        ((f, g), ((x, 1),)): drift,
    }

    def total(terms: Mapping[Candidate, DiffPoly]) -> DiffPoly:
        return ring.sum(c * ring(_column(key, substitution)) for key, c in terms.items())

    residual = Reduction([total(splitting)], [g])(ring(value) - total(main))
    for branch in all_branches(solve(identically_zero([residual]), unknowns), "a bilinear form"):
        zeros = dict.fromkeys(branch.free, 0)
        return [
            _equation(
                {k: substitution.ring(branch.apply(c).substitute(zeros)) for k, c in terms.items()}
            )
            for terms in (main, splitting)
        ]
    return None


def _linear(value: DiffPoly) -> dict[Jet, DiffPoly]:
    """The coefficients of the terms of degree 1."""
    return {
        jet: coefficient
        for monomial, coefficient in collect(value).items()
        for jet, power in monomial[:1]
        if isinstance(jet, Jet) and len(monomial) == power == 1
    }


def _column(candidate: Candidate, substitution: Substitution) -> DiffPoly:
    (first, second), orders = candidate
    ring = substitution.ring
    return substitution.in_logarithms(ring(hirota(ring(first), ring(second), **dict(orders))))


def _equation(terms: Mapping[Candidate, DiffPoly]) -> Bilinear:
    """The terms gathered by pair, and scaled so that the first is monic."""
    pairs = sorted(
        dict.fromkeys(pair for (pair, _), c in terms.items() if c),
        key=lambda pair: (-max(Jet("", j).order for p, j in terms if p == pair), pair),
    )

    def gathered(pair: Pair, scale: DiffPoly | int) -> HirotaOperator:
        return HirotaOperator({j: c / scale for (p, j), c in terms.items() if p == pair})

    first = next(iter(gathered(pairs[0], 1).terms.values()))
    return {pair: gathered(pair, first) for pair in pairs}


def confirm(premises: Sequence[DiffPoly], taus: Sequence[str], claims: Iterable[DiffPoly]) -> None:
    """Raise unless the claims vanish on all solutions of the premises."""
    # The splittings come last and have the lowest order, so they must be solved first.
    reduction = Reduction(premises[::-1], taus)
    for claim in claims:
        if reduction(claim):
            raise VerificationError(f"the bilinear equations do not imply {claim} = 0")


def confirm_homogeneous(substitution: Substitution) -> None:
    """Raise unless each integrated equation is a multiple of a homogeneous one."""
    read_back = [substitution.in_logarithms(value) for value in substitution.homogeneous]
    for value in substitution.logarithmic:
        first = leading_coefficient(value)
        if not any(first * other == leading_coefficient(other) * value for other in read_back):
            raise VerificationError(f"no homogeneous equation gives {value} = 0")
