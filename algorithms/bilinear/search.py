"""Bilinear forms by undetermined coefficients.

In logarithmic coordinates D^J f·g/(f g) is a polynomial whose only linear terms are J-th
derivatives. So the linear terms of an equation name every operator that its bilinear form can hold.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations_with_replacement, permutations

from cas_core import (
    DiffPoly,
    Jet,
    Ring,
    VerificationError,
    collect,
    leading_coefficient,
    linear_relations,
    total_derivative,
)
from cas_core.algebraic import roots_needed
from cas_core.hirota_operators import HirotaOperator, Orders, hirota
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
    """``value`` as one bilinear expression over f², or over f g where there are two poles."""
    candidates = _candidates(value, substitution)
    columns = [_column(candidate, substitution) for candidate in candidates]
    for relation in linear_relations([[column] for column in (*columns, value)]).basis:
        if len(columns) in relation:
            return _equation({c: relation[i] for i, c in enumerate(candidates) if i in relation})
    return None


def _split(value: DiffPoly, substitution: Substitution) -> tuple[Bilinear, Bilinear] | None:
    """``value`` as P g·f/f² + M Q/f², with Q bilinear: Hirota's splitting for a quotient.

    The multiplier M is that of the highest derivative of ln f, such as g/f or (g/f)_x.
    """
    pole = substitution.taus[0]
    for numerator in substitution.numerators:
        pair = numerator, pole
        linear = {(pair, j.derivatives): c for j, c in _linear(value).items() if j.field == pair[0]}
        rest = value - _total(linear, substitution, value.ring)
        logarithms = [jet for jet in rest.jets() if jet.field == pole]
        if linear and logarithms:
            rest /= rest.partial(max(logarithms, key=rest.ring.jet_key))
            if rest.is_polynomial() and (second := _match(rest, substitution)) is not None:
                return _equation(linear), second
    return None


def _candidates(value: DiffPoly, substitution: Substitution) -> list[Candidate]:
    pole = substitution.taus[0]
    if len(substitution.denominators) == 2:
        pair = pole, substitution.taus[1]
        return list(dict.fromkeys((pair, jet.derivatives) for jet in _linear(value)))
    found = [((jet.field, pole), jet.derivatives) for jet in _linear(value)]
    # Of D^J g·h/f², the term g_J h tells J.
    for pair in combinations_with_replacement(substitution.numerators, 2):
        cofactor = value.partial(pair[1])
        found += [(pair, jet.derivatives) for jet in _linear(cofactor) if jet.field == pair[0]]
    return [(pair, j) for pair, j in found if pair[0] != pair[1] or Jet("", j).order % 2 == 0]


def _with_two_poles(substitution: Substitution) -> list[Bilinear] | None:
    """P f·g = 0 together with a splitting Q f·g = 0, modulo which the equation is bilinear."""
    values = substitution.logarithmic
    if len(values) == 1:
        return _with_free_splitting(values[0], substitution)
    # Of two equations, one must be the splitting.
    for value, other in permutations(values) if len(values) == 2 else ():
        if (whole := _match(other, substitution)) is not None:
            splitting = {(pair, j): c for pair, op in whole.items() for j, c in op.terms.items()}
            candidates = _candidates(value, substitution)
            if system := _modulo(value, candidates, splitting, substitution):
                return system
    return None


def _with_free_splitting(value: DiffPoly, substitution: Substitution) -> list[Bilinear] | None:
    """One equation holds only ln(f/g), so the splitting is free to define (ln f g)_xx.

    It is D_x² + λ D_x, or else D_x² + λ D_x + μ D_y with a second space variable y.
    """
    (f, g), (x, *others) = substitution.taus, axes(substitution.equation)[0]
    second: dict[Candidate, DiffPoly | None] = {
        ((f, g), ((x, 2),)): substitution.ring.one,
        ((f, g), ((x, 1),)): None,
    }
    if system := _modulo(value, _candidates(value, substitution), second, substitution):
        return system
    for y in others:
        # Here the equation is (P f·g/(f g))_x, since the splitting turns D_y into D_x².
        jets = [j for j in _linear(value) if j.order_in(x) or j.order_in(y)]
        jets = [j if j.order_in(x) else j.shifted(y, -1).shifted(x, 2) for j in jets]
        orders = [*(j.shifted(x, -1).derivatives for j in jets), ((x, 1),), ((y, 1),)]
        candidates = [((f, g), j) for j in dict.fromkeys(orders)]
        splitting = second | {((f, g), ((y, 1),)): None}
        if system := _modulo(value, candidates, splitting, substitution, derived=x):
            return system
    return None


def _modulo(
    value: DiffPoly,
    candidates: Sequence[Candidate],
    splitting: Mapping[Candidate, DiffPoly | None],
    substitution: Substitution,
    derived: str | None = None,
) -> list[Bilinear] | None:
    """P and Q for which ``value`` is P f·g/(f g), or its derivative, wherever Q f·g = 0.

    P combines the ``candidates``. Q is the ``splitting``, in which None is to be determined.
    """
    unknowns = substitution.ring.fresh_names("unknown", len(candidates) + len(splitting))
    ring = substitution.ring.extend(parameters=unknowns)
    fresh = map(ring, unknowns)
    main = {key: next(fresh) for key in candidates}
    second = {key: next(fresh) if c is None else ring(c) for key, c in splitting.items()}
    total = _total(main, substitution, ring)
    reduction = Reduction([_total(second, substitution, ring)], substitution.taus[1:])
    residual = reduction(ring(value) - (total_derivative(total, derived) if derived else total))
    solutions = solve(identically_zero([residual]), unknowns, nonzero=reduction.divisors)
    for branch in all_branches(solutions, "a bilinear form"):
        zeros = dict.fromkeys(branch.free, 0)
        if all(c.substitute(zeros) for c in branch.nonzero):
            system = [
                {key: branch.apply(c).substitute(zeros) for key, c in terms.items()}
                for terms in (main, second)
            ]
            # A coefficient may need a root that the substitution does not have.
            needed = {root for terms in system for c in terms.values() for root in roots_needed(c)}
            if any(system[0].values()) and needed <= set(substitution.ring.roots):
                return [_equation({k: substitution.ring(c) for k, c in t.items()}) for t in system]
    return None


def _total(terms: Mapping[Candidate, DiffPoly], substitution: Substitution, ring: Ring) -> DiffPoly:
    return ring.sum(ring(c) * ring(_column(key, substitution)) for key, c in terms.items())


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
