"""The search for differential substitutions, with a linear change of variables where needed."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from cas_core import (
    DiffPoly,
    UnsupportedError,
    VerificationError,
    nonzero_factors,
    root_relations,
)
from cas_core.solver import solve

from ..arguments import Exact, as_count, as_rational
from ..equation import Equation, EquationLike, as_equation
from ..families import (
    Family,
    assumed_by,
    combination,
    field_monomials,
    identically_zero,
    undecided_cases,
)
from ..progress import announce
from ..reduction import Reduction, space_and_time
from ..scaling import Candidates, ScaledSystem, scaled_system
from ..scaling.candidates import require_few
from .maps import MiuraMap, MiuraMaps
from .substitution import Link, pulled_back, shared_ring

_MOST_TERMS = 100
_MAX_WORK = 10_000_000

# The target's derivatives are D_X = stretch·D_x and D_T = pace·D_t + drift·D_x.
_CHANGES = {
    (): "the variables unchanged",
    ("drift",): "a Galilean change",
    ("pace",): "a scaling of time",
    ("drift", "pace"): "a Galilean change and a scaling of time",
    ("pace", "stretch"): "a scaling of both variables",
    ("drift", "pace", "stretch"): "any scaling and Galilean change",
}


def miura_maps(
    source: EquationLike,
    target: EquationLike,
    *,
    max_rank: Exact | None = None,
    general: bool = False,
    degree: Exact | None = None,
    max_terms: Exact | None = None,
) -> MiuraMaps:
    """Substitutions U(X, T) = P[u](x, t) that take solutions of ``source`` to those of ``target``.

    P is a differential polynomial whose terms have at most the weight of U, or ``max_rank``.
    X = a x + b t and T = c t, with the least change that gives a map; with ``general``, a, b and
    c stay as free as they can. ``degree`` bounds the degree in jets of weight zero or less, and
    ``max_terms`` the number of terms. A parameter named in both equations is one constant.

    >>> maps = miura_maps("v_t - 6 v^2 v_x + v_3x = 0", "u_t + 6 u u_x + u_3x = 0")
    >>> [m.fields["u"] for m in maps]
    [v_x - v^2, -v_x - v^2]
    >>> shift = miura_maps("gardner", "mkdv")[0]
    >>> shift.fields, shift.variables
    ({'u': u + alpha/(2*beta)}, {'x': x + alpha^2*t/(4*beta), 't': t})
    """
    source, target = as_equation(source), as_equation(target)
    bound = None if max_rank is None else as_rational(max_rank, "max_rank")
    limit = _MOST_TERMS if max_terms is None else as_count(max_terms, "max_terms", 1)
    ansatz = _Ansatz(source, target)
    form = ansatz.choose_terms(bound, degree, limit)
    found = _least_change(ansatz, list(_CHANGES)[-1 if general else 0 :])
    shared = [name for name in source.parameters if name in target.parameters]
    notes = [f"The same constant in both equations: {', '.join(shared)}."] if shared else []
    notes += [
        f"The target's {bar} counts as a field of its own: a map need not make it the conjugate "
        f"of {name}."
        for name, bar in target.conjugates.items()
    ]
    return MiuraMaps(
        equation=source,
        target=target,
        maps=tuple(sorted(found.maps, key=_simplicity)),
        searched=f"{form}, with {_CHANGES[found.change]}",
        notes=tuple(notes),
        nonzero=nonzero_factors(found.assumed),
        undecided=tuple(found.undecided),
    )


class _Found(NamedTuple):
    change: tuple[str, ...]
    maps: list[MiuraMap]
    assumed: list[DiffPoly]
    undecided: list[str]


def _least_change(ansatz: _Ansatz, changes: Sequence[tuple[str, ...]]) -> _Found:
    """The first change with a map that leaves no field constant, or else with any map."""
    attempts = []
    for change in changes:
        announce(f"maps with {_CHANGES[change]}")
        attempts.append(found := ansatz.solved(change))
        if any(not _constant_fields(each) for each in found.maps):
            return found
    return next((found for found in attempts if found.maps), attempts[-1])


def _constant_fields(found: MiuraMap) -> int:
    return sum(value.is_constant() for value in found.fields.values())


def _scaled(equation: Equation) -> ScaledSystem | None:
    try:
        return scaled_system(equation)
    except UnsupportedError:
        return None


class _Ansatz:
    """Each field of the target as a combination of its ``monomials`` in the source's jets."""

    def __init__(self, source: Equation, target: Equation) -> None:
        self.source, self.target = source, target
        self.old, self.new = space_and_time(source), space_and_time(target)
        self.ring = shared_ring(source, target)
        affine = [*map(self.ring, source.fields), self.ring.one]
        self.monomials = {name: list(affine) for name in target.fields}

    def choose_terms(self, bound: Fraction | None, degree: Exact | None, limit: int) -> str:
        """Add the monomials that the weights allow, and say which those are."""
        scaled = _scaled(self.source)
        weighed = None if bound is not None else _scaled(self.target)
        if scaled is None or (bound is None and weighed is None):
            which = "source" if scaled is None else "target"
            return f"affine maps only, as the {which} is no evolution system with weights"
        if weighed is None:
            bounds = dict.fromkeys(self.monomials, bound or Fraction())
        else:
            unit = scaled.weights[f"D_{self.old[0]}"] / weighed.weights[f"D_{self.new[0]}"]
            bounds = {name: weighed.weights[name] * unit for name in self.monomials}
        candidates, total = Candidates(scaled, degree), 0
        for name, listed in self.monomials.items():
            require_few(candidates.count(Fraction(bounds[name] // 1)), limit, "the map")
            ranks = candidates.ranks(None, bounds[name])
            total += sum(map(candidates.count, ranks[-1:] if scaled.weighted else ranks))
            require_few(total, limit, "the map")
            found = (m for rank in reversed(ranks) for m in field_monomials(candidates, rank))
            plain = [self.ring(scaled.original.without_auxiliary(m)) for m in found]
            listed[:] = dict.fromkeys([*plain, *listed])
        ranked = ", ".join(f"{name} up to rank {rank}" for name, rank in bounds.items())
        return f"polynomial {ranked}{candidates.bounds}"

    def solved(self, change: tuple[str, ...]) -> _Found:
        """The maps that are not constant, where the constants in ``change`` are unknown."""
        count = sum(map(len, self.monomials.values()))
        names = self.ring.fresh_names("c", count + len(change))
        ring, unused = self.ring.extend(parameters=names), iter(names)
        fields = {u: combination(ring, unused, listed) for u, listed in self.monomials.items()}
        chosen = {"drift": ring.zero, "pace": ring.one, "stretch": ring.one}
        chosen |= dict(zip(change, map(ring, unused), strict=True))
        drift, pace, stretch = chosen.values()
        (x, t), (X, T) = self.old, self.new
        variables = {X: (ring(x) - drift / pace * ring(t)) / stretch, T: ring(t) / pace}
        directions = {X: {x: stretch}, T: {t: pace, x: drift}}
        reduce = Reduction(list(map(ring, self.source.expressions)), self.source.fields)
        equations = identically_zero(
            pulled_back(self.target, fields, variables, directions, reduce)
        )
        solutions = solve(equations, names, nonzero=[pace, stretch], max_work=_MAX_WORK)
        whole = Family((*fields.values(), variables[X], variables[T]), tuple(names))
        families = (whole.on(branch, self.ring) for branch in solutions.branches)
        maps = [self._checked(f.named(self.ring, "c")) for f in families if self._has_fields(f)]
        undecided = undecided_cases(solutions, f"With {_CHANGES[change]}")
        return _Found(change, maps, assumed_by(solutions, self.ring), undecided)

    def _has_fields(self, family: Family) -> bool:
        return any(jet.field in self.source.fields for v in family.values for jet in v.jets())

    def _checked(self, family: Family) -> MiuraMap:
        fields = dict(zip(self.target.fields, family.values, strict=False))
        variables = dict(zip(self.new, family.values[-2:], strict=True))
        link = Link(self.source, self.target, fields, variables, self.old[0])
        if any(link.residuals):
            raise VerificationError(f"{fields} does not take the source to the target")
        poles = [value.denominator for value in family.values]
        return MiuraMap(
            fields=fields,
            variables=variables,
            free=family.free,
            operator=link.operator,
            conditions=root_relations(list(family.values)),
            nonzero=nonzero_factors([*family.nonzero, *poles, *link.divisors]),
            source=self.source,
            target=self.target,
        )


def _simplicity(found: MiuraMap) -> tuple[object, ...]:
    """Maps onto every field first, then rational ones, the shortest, and positive signs."""
    values = [*found.fields.values(), *found.variables.values()]
    text = ", ".join(map(str, values))
    kind = _constant_fields(found), len(found.conditions), "I" in text
    return *kind, sum(map(len, values)), text.count("-"), text
