"""The values of constants at which an obstruction vanishes."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from cas_core import DiffPoly, Ring, collect
from cas_core.algebraic import roots_needed
from cas_core.jets import Monomial
from cas_core.polynomial import common_ring
from cas_core.solver import Solutions, solve

from ..families import names_in


def coefficients_of_waves(value: DiffPoly, wave_numbers: Collection[str]) -> list[DiffPoly]:
    """What must vanish for ``value`` to vanish at all wave numbers."""
    top = value.numerator
    moving = [g for g in top.generators() if not names_in(top.ring(g)).isdisjoint(wave_numbers)]
    return list(collect(top, moving).values())


def special_values(
    values: Sequence[DiffPoly], names: Sequence[str], nonzero: Iterable[DiffPoly]
) -> Solutions:
    """The values of ``names`` at which all ``values`` vanish, for some choice of their roots."""
    ring, nonzero = common_ring(values), list(nonzero)
    needed = {root for value in values for root in roots_needed(ring(value))}
    roots = [root for root in ring.roots if root in needed]
    moving = [root for root in roots if not names_in(ring(root.name)).isdisjoint(names)]
    unknowns = dict(
        zip((r.name for r in moving), ring.fresh_names("root", len(moving)), strict=True)
    )
    plain = Ring(
        parameters=[*ring.parameters, *names, *unknowns.values()],
        roots=[root for root in roots if root not in moving],
    )

    def renamed(monomial: Monomial) -> Monomial:
        return tuple((unknowns.get(str(name), name), power) for name, power in monomial)

    equations = [plain.from_terms((renamed(m), c) for m, c in ring(v).terms()) for v in values]
    for root in moving:
        power = plain.from_terms((renamed(monomial), c) for monomial, c in root.power)
        equations.append(plain(unknowns[root.name]) ** root.degree - power)
    found = solve(equations, list(unknowns.values()), nonzero=nonzero, classify=names)
    if not moving:
        return found
    # The roots have served their purpose: solve the conditions again without them.
    cases = dict.fromkeys(branch.conditions for branch in found.branches)
    parts = [solve(conditions, [], nonzero=nonzero, classify=names) for conditions in cases]
    return Solutions(
        tuple(branch for part in parts for branch in part.branches),
        (*found.undecided, *(case for part in parts for case in part.undecided)),
        found.nonzero,
    )
