"""Expressions with undetermined coefficients in a nonlinear problem, and their solutions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cas_core import DiffPoly, LimitError, Ring, collect, nonzero_factors, primitive_part
from cas_core.algebraic import roots_needed
from cas_core.polynomial import common_ring
from cas_core.solver import Branch, Solutions, solve

from .scaling import Candidates


@dataclass(frozen=True)
class Family:
    """Expressions that hold the ``free`` constants.

    They stand where some parameters have their ``settings`` and nothing in ``nonzero`` vanishes.
    """

    values: tuple[DiffPoly, ...]
    free: tuple[str, ...] = ()
    nonzero: tuple[DiffPoly, ...] = ()
    settings: Mapping[str, DiffPoly] = field(default_factory=dict)

    @property
    def conditions(self) -> tuple[DiffPoly, ...]:
        """The settings, as polynomials that vanish."""
        return tuple(primitive_part(v.ring(name) - v) for name, v in sorted(self.settings.items()))

    def on(self, branch: Branch, base: Ring) -> Family:
        """The members on a branch, in ``base`` extended by no more than they need."""
        values = [branch.apply(value) for value in self.values]
        used = set().union(*map(names_in, values))
        free = tuple(name for name in branch.free if name in used)
        settings = {name: branch.apply(value) for name, value in self.settings.items()}
        settings |= {name: v for name, v in branch.values.items() if name not in self.free}
        known = {*base.names, *free}
        nonzero = [value for value in branch.nonzero if names_in(value) <= known]
        everything = [*values, *nonzero, *settings.values()]
        whole = common_ring(everything)

        def placed(value: DiffPoly) -> DiffPoly:
            return value if value.ring.roots == whole.roots else whole(value)

        needed = {root.name for value in everything for root in roots_needed(placed(value))}
        ring = base.extend(parameters=free, roots=[r for r in whole.roots if r.name in needed])
        return Family(
            tuple(ring(placed(value)) for value in values),
            free,
            tuple(ring(placed(value)) for value in nonzero),
            {name: ring(placed(value)) for name, value in settings.items()},
        )

    def named(self, base: Ring, stem: str) -> Family:
        """The same family with its free constants numbered from 1."""
        if not self.free:
            return self
        names = base.fresh_names(stem, len(self.free))
        ring = self.values[0].ring.extend(parameters=names)
        images = {old: ring(new) for old, new in zip(self.free, names, strict=True)}
        return replace(
            self,
            values=tuple(ring(value).substitute(images) for value in self.values),
            free=tuple(names),
            nonzero=nonzero_factors(ring(value).substitute(images) for value in self.nonzero),
        )

    def contains(self, other: Family, base: Ring) -> bool:
        """Whether ``other`` is known to be this family, or a part of it."""
        if len(self.free) < len(other.free) or len(self.settings) > len(other.settings):
            return False
        roots = self.values[0].ring.roots
        if not (self.free or other.settings) or not all(root.is_radical for root in roots):
            return self.values == other.values and self.settings == other.settings
        mine = self.named(base.join(other.values[0].ring), "q")
        ring = mine.values[0].ring.join(other.values[0].ring)

        def there(value: DiffPoly) -> DiffPoly:
            return ring(value).substitute(other.settings)

        poles = [there(value.denominator) for value in (*mine.values, *mine.settings.values())]
        if not all(poles) or any(map(there, mine.conditions)):
            return False
        differences = (there(a) - b for a, b in zip(mine.values, other.values, strict=True))
        return bool(solve(identically_zero(differences), mine.free, nonzero=poles).branches)


def all_branches(solutions: Solutions, what: str) -> tuple[Branch, ...]:
    """The branches of a system whose caller has no way to report an undecided case."""
    if solutions.undecided:
        raise LimitError(f"the equations for {what} are too hard: --set some parameters")
    return solutions.branches


def names_in(value: DiffPoly) -> set[str]:
    """The parameters and variables that occur in a value, also under its roots."""
    roots = roots_needed(value)
    inside = (g for root in roots for monomial, _ in root.power for g, _ in monomial)
    names = {g for g in (*value.generators(), *inside) if isinstance(g, str)}
    return names - {root.name for root in roots}


def field_monomials(candidates: Candidates, rank: Fraction) -> list[DiffPoly]:
    """The candidates of a rank without their weighted parameters, which coefficients take over."""
    scaled = candidates.scaled
    # Every jet has a low order here, and that listing is the quicker one for few terms.
    order = int(rank / scaled.weights[f"D_{scaled.original.x}"]) + 1
    listed = (
        candidates.monomials(rank) if candidates.light else candidates.of_low_order(rank, order)
    )
    parts = (tuple(f for f in m if f[0] not in scaled.weighted) for m in listed)
    return [scaled.original.ring.monomial(part) for part in dict.fromkeys(parts)]


def combination(ring: Ring, names: Iterable[str], monomials: Sequence[DiffPoly]) -> DiffPoly:
    """Σ c_i monomials[i], which takes the names of the c_i from an iterator as it needs them."""
    return ring.sum(ring(m) * ring(name) for m, name in zip(monomials, names, strict=False))


def identically_zero(residuals: Iterable[DiffPoly]) -> list[DiffPoly]:
    """The equations on the constants that make all the residuals vanish."""
    return [c for residual in residuals for c in collect(residual.numerator).values()]


def distinct(families: Iterable[Family], base: Ring) -> list[Family]:
    """The families that no other contains, the largest first."""
    kept: list[Family] = []
    for family in sorted(families, key=lambda f: (len(f.settings), -len(f.free))):
        if not any(other.contains(family, base) for other in kept):
            kept.append(family)
    return kept


def assumed_by(solutions: Solutions, base: Ring) -> list[DiffPoly]:
    """What the solver took to be nonzero. A root that it adjoined goes by taking the norm."""
    return [
        base(value if set(roots_needed(value)) <= set(base.roots) else (1 / value).denominator)
        for value in solutions.nonzero
    ]


def undecided_cases(solutions: Solutions, where: str) -> list[str]:
    """A sentence on what the solver left open, if it left anything."""
    sentence = f"{where}: some cases passed the work limit; fixing parameters with --set may help."
    return [sentence] if solutions.undecided else []
