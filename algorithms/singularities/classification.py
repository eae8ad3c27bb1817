"""The values of the parameters for which an equation passes the test.

The search runs over irreducible families of parameter values. It tests the generic member of a
family, and then visits the smaller families where the outcome can differ: where an assumption
breaks down, where the compatibility conditions hold, or where the resonances are integers.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from math import prod
from typing import NamedTuple

from cas_core import DiffPoly, InputError, LimitError, Ring, nonzero_factors, primitive_part
from cas_core.solver import Branch, solve
from cas_core.univariate import as_univariate, norm

from ..equation import Equation
from ..progress import announce
from .balances import Balance
from .frozen import generators_of, roots_in
from .requirements import split
from .system import System
from .verdict import Defect, Examination, Verdict

# Where nothing bounds them, integer exponents and resonances are tried up to this size. The
# series of a PDE grow far more quickly.
ODE_BOUND, PDE_BOUND = 30, 12
MAX_FAMILIES = 5000
# A few of the conditions cut a family down, and its members are tested again anyway.
_MOST_CONDITIONS = 24

Conditions = Sequence[DiffPoly]


class Family(NamedTuple):
    """The values at which the conditions of ``branch`` vanish, and none of ``nonzero``."""

    branch: Branch
    nonzero: tuple[DiffPoly, ...]

    def contains(self, other: Family) -> bool:
        """Whether ``other`` is evidently a smaller family within this one."""
        at = other.branch.apply
        if len(other.branch.values) <= len(self.branch.values):
            return False
        excluded = set(nonzero_factors(map(at, other.nonzero)))
        return not any(map(at, self.branch.conditions)) and all(
            value and excluded.issuperset(nonzero_factors([value]))
            for value in map(at, self.nonzero)
        )

    def holds_wherever(self, nonzero: Iterable[DiffPoly]) -> bool:
        """Whether the assumptions follow from these, where the conditions vanish."""
        given = [self.branch.apply(value) for value in nonzero]
        needed = nonzero_factors(map(self.branch.apply, self.nonzero))
        return not all(given) or set(nonzero_factors(given)).issuperset(needed)


class Classification:
    """The ``families`` of values of ``parameters`` that pass, with what was left open."""

    def __init__(self, equation: Equation, parameters: Sequence[str], allow_zero: bool) -> None:
        self.equation, self.parameters = equation, parameters
        self.ring = Ring(parameters=equation.parameters, roots=equation.ring.roots)
        poles = [self._hypersurface(e.denominator) for e in equation.expressions]
        self._nonzero = [*(() if allow_zero else map(self.ring, parameters)), *filter(None, poles)]
        self._visited: dict[str, Family | None] = {}
        self.undecided: dict[str, None] = {}
        self._visit([])
        self.families: list[Family] = []
        for family in sorted(filter(None, self._visited.values()), key=_generality):
            if not any(known.contains(family) for known in self.families):
                self.families.append(family)

    def _visit(self, conditions: Conditions) -> list[Family | None]:
        """Search the values that satisfy the conditions: None for each family that fails."""
        solved = solve(conditions, (), nonzero=self._nonzero, classify=self.parameters)
        for case in solved.undecided:
            self.undecided[f"Not solved: {_all_zero(case.equations)}."] = None
        return [*map(self._family, solved.branches), *(None for _ in solved.undecided)]

    def _family(self, branch: Branch) -> Family | None:
        key = str(branch.values)
        if key not in self._visited:
            self._visited[key] = None
            try:
                if len(self._visited) > MAX_FAMILIES:
                    self.undecided[f"The search stopped after {MAX_FAMILIES:,} cases."] = None
                else:
                    self._visited[key] = self._search(branch)
            except LimitError as error:
                self.undecided[f"Not tested where {_all_zero(branch.conditions)}: {error}."] = None
        return self._visited[key]

    def _search(self, branch: Branch) -> Family | None:
        announce(f"case {len(self._visited)}: {_all_zero(branch.conditions) or 'generic values'}")
        expressions = [branch.apply(e.numerator) for e in self.equation.expressions]
        if not all(expressions):
            return None
        ring = self.equation.ring.join(branch.ring).extend()
        try:
            system = System.of(self.equation.with_expressions(expressions, ring))
        except InputError as error:
            self.undecided[f"Not tested where {_all_zero(branch.conditions)}: {error}."] = None
            return None
        verdict = Verdict(system)
        if verdict.survey.unsolved:
            self.undecided[f"A balance is unsolved where {_all_zero(branch.conditions)}."] = None
        if not verdict.passes:
            for escape in self._escapes(verdict):
                self._visit([*branch.conditions, *map(self._rational, escape)])
            return None
        if not verdict.survey.is_complete:
            where = _all_zero(branch.conditions) or "the parameters are generic"
            self.undecided[f"Some possible singularities were not examined where {where}."] = None
        special = {v: self._visit([*branch.conditions, v]) for v in self._degeneracies(verdict)}
        excluded = list(special)
        for value in special:
            rest = [other for other in excluded if other is not value]
            allowed = (family for v in special if v not in rest for family in special[v])
            if all(f and f.holds_wherever([*branch.nonzero, *rest]) for f in allowed):
                excluded = rest
        return Family(branch, nonzero_factors([*branch.nonzero, *excluded]))

    def _rational(self, value: DiffPoly) -> DiffPoly:
        """A polynomial in the parameters that vanishes wherever this constant does."""
        moving = {
            root.name
            for root in roots_in([value])
            if root not in self.ring.roots
            or not generators_of(value.ring(root.name)).isdisjoint(self.parameters)
        }
        return self.ring(norm(value, moving))

    def _hypersurface(self, value: DiffPoly) -> DiffPoly | None:
        """A polynomial that vanishes wherever ``value`` does identically, if it ever can."""
        kept = [*self.ring.parameters, *(root.name for root in value.ring.roots)]
        parts = split(value, kept)
        if any(generators_of(part).isdisjoint(self.parameters) for part in parts):
            return None
        simplest = min(parts, key=_simplicity)
        if not generators_of(simplest) <= {*kept}:
            return self._hypersurface(norm(simplest))
        return self._rational(simplest)

    def _hypersurfaces(self, values: Iterable[DiffPoly]) -> tuple[DiffPoly, ...]:
        factors = nonzero_factors(filter(None, map(self._hypersurface, nonzero_factors(values))))
        return tuple(f for f in factors if not generators_of(f).isdisjoint(self.parameters))

    def _degeneracies(self, verdict: Verdict) -> tuple[DiffPoly, ...]:
        """Where the balances or their resonances may change in kind."""
        groups = (group for groups in verdict.system.groups for group in groups)
        coefficients = [term.coefficient for group in groups for term in group]
        # Two balances that merge make a double resonance 0, so no failing family gains by it.
        merging = (_branch_points(e.balance) for e in verdict.examinations if verdict.passes)
        return self._hypersurfaces(chain(coefficients, verdict.assumptions(), *merging))

    def _escapes(self, verdict: Verdict) -> Iterator[Conditions]:
        """Sets of conditions, of which one must hold for a failing family to pass."""
        if folds := verdict.survey.folds:
            yield from ([value] for value in self._hypersurfaces(folds[0].nonzero))
            return
        tested = verdict.cheapest_first
        rigid = (e for e in tested if e.local_defect and self._fails_whatever(e))
        incompatible = (e for e in tested if e.defect is Defect.INCOMPATIBLE)
        varying = (e for e in tested if any(map(e.balance.frozen.varies, _indices(e))))
        if culprit := next(rigid, None) or next(varying, None) or next(incompatible, None):
            yield from ([value] for value in self._hypersurfaces(culprit.assumptions()))
            if not culprit.local_defect:
                kept = [*self.ring.parameters, *(root.name for root in verdict.system.ring.roots)]
                parts = (p for _, c in culprit.expansion.conditions for p in split(c, kept))
                distinct = {str(part): part for part in map(primitive_part, parts)}
                yield sorted(distinct.values(), key=_simplicity)[:_MOST_CONDITIONS]
            elif not self._fails_whatever(culprit):
                yield self._constancy(culprit)
            return
        yield from ([value] for value in self._degeneracies(verdict))
        movable = [examination for examination in tested if examination.local_defect]
        if movable and any(examination.is_principal for examination in tested):
            yield from self._bounded_search(movable[0], negative=True)
        else:
            for examination in movable:
                yield from self._principal_cases(examination)

    def _fails_whatever(self, examination: Examination) -> bool:
        """Whether the defect of a balance is one that the parameters cannot change."""

        def is_fixed(value: DiffPoly) -> bool:
            return generators_of(value).isdisjoint(self.parameters)

        resonances, balance = examination.resonances, examination.balance
        if examination.local_defect is Defect.EXPONENT:
            exponents = ((e, e.as_fraction()) for e in balance.exponents)
            return any(is_fixed(e) and (n is None or n.denominator > 1) for e, n in exponents)
        if examination.local_defect is Defect.RESONANCE:
            fractional = resonances.integer.total() < len(resonances.rational)
            return fractional or any(map(is_fixed, resonances.factors))
        return True

    def _constancy(self, examination: Examination) -> Conditions:
        """What makes the exponents and resonances of a balance constants."""
        frozen, found = examination.balance.frozen, []
        for value in _indices(examination):
            varying = [g for g in value.generators() if frozen.varies(value.ring(g))]
            kept = [g for g in value.generators() if g not in varying]
            found += [part for g in varying for part in split(value.partial(g), kept)]
        return found

    def _principal_cases(self, examination: Examination) -> Iterator[Conditions]:
        """The conditions under which a balance has no resonance below 0 but −1."""
        resonances, balance = examination.resonances, examination.balance
        if resonances.negative:
            return
        rest = resonances.rest
        if balance.powers is None or (total := (-rest[-2]).as_fraction()) is None:
            yield from self._bounded_search(examination, negative=False)
            return
        r = balance.frozen.ring(resonances.name)
        actual = as_univariate(balance.ansatz.determinant, resonances.name)
        single = len(balance.leading) == 1
        for roots in _partitions(total, len(rest) - 1, int(single)):
            # A single field has room for only one arbitrary function at each level.
            if single and len({*roots, *resonances.rational}) < len(actual) - 1:
                continue
            factors = [*(r - k for k in resonances.rational), *(r - k for k in roots)]
            wanted = prod(factors, start=r.ring.one)
            top = actual[wanted.degree(resonances.name)]
            difference = balance.ansatz.determinant - top * wanted
            yield from self._where(balance, as_univariate(difference, resonances.name), [top])

    def _bounded_search(self, examination: Examination, *, negative: bool) -> Iterator[Conditions]:
        """The conditions under which one more exponent or resonance is a small integer."""
        balance, resonances = examination.balance, examination.resonances
        bound = PDE_BOUND if balance.system.names.along else ODE_BOUND
        if balance.powers is None:
            value = next(e for e in balance.exponents if e.as_fraction() is None)
            what, tried = "exponents", range(-bound, bound + 1)
            values = [value - k for k in tried]
        else:
            what, tried = "resonances", range(-bound * negative, bound + 1)
            values = [resonances.factors[0].substitute({resonances.name: k}) for k in tried]
        self.undecided[
            f"Where {what} depend on the parameters without an evident bound, only the integers "
            f"from {tried[0]} to {tried[-1]} were tried."
        ] = None
        yield from ([value] for value in self._hypersurfaces(values))

    def _where(
        self, balance: Balance, equations: Conditions, nonzero: Conditions
    ) -> Iterator[Conditions]:
        """The conditions under which the ansatz of a balance solves further equations."""
        ansatz, frozen = balance.ansatz, balance.frozen
        solved = solve(
            [*ansatz.equations, *equations],
            ansatz.unknowns,
            nonzero=[*map(frozen.ring, frozen.leading), *nonzero],
            classify=self.parameters,
        )
        if solved.undecided:
            self.undecided["Some conditions for integer resonances were not solved."] = None
        kept = [*self.ring.parameters, *(root.name for root in frozen.ring.roots)]
        for branch in solved.branches:
            yield [part for condition in branch.conditions for part in split(condition, kept)]


def _indices(examination: Examination) -> list[DiffPoly]:
    """The exponents, and the coefficients of the polynomial of the irrational resonances."""
    return [*examination.balance.exponents, *examination.resonances.rest]


def _branch_points(balance: Balance) -> Iterator[DiffPoly]:
    """Values that vanish where a balance merges with one of its conjugates."""
    for value in (*balance.exponents, *balance.leading):
        for root in roots_in([value]):
            s, power = value.ring(root.name), value.ring.from_terms(root.power)
            yield norm(root.degree * s ** (root.degree - 1) - power.partial(root.name))


def _partitions(total: Fraction, count: int, least: int) -> Iterator[tuple[int, ...]]:
    """The rising sequences of ``count`` integers from ``least`` on that add up to ``total``."""
    if not count and not total:
        yield ()
    for first in range(least, total // count + 1) if count else ():
        yield from ((first, *rest) for rest in _partitions(total - first, count - 1, first))


def _simplicity(value: DiffPoly) -> tuple[int, str]:
    return len(value), str(value)


def _all_zero(values: Iterable[DiffPoly]) -> str:
    return ", ".join(f"{value} = 0" for value in values)


def _generality(family: Family) -> tuple[int, list[tuple[int, str]], int]:
    conditions = family.branch.conditions
    return len(conditions), [(len(str(c)), str(c)) for c in conditions], len(family.nonzero)
