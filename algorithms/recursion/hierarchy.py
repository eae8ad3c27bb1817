"""What a recursion operator does: the flows it generates, and whether it is hereditary."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from cas_core import (
    Jet,
    LimitError,
    UnsupportedError,
    leading_coefficient,
    linear_relations,
)
from cas_core.operators import OperatorMatrix
from cas_core.operators.identities import torsion
from cas_core.spans import Vector

from ..progress import announce
from .invariance import RECURSION, Linearization, Variance
from .results import Flow, RecursionOperator
from .spaces import Spaces

# Two steps from a seed decide whether an operator generates a hierarchy.
PROBE = 2
_MOST_STEPS = 100


def is_hereditary(matrix: OperatorMatrix, fields: Sequence[str]) -> bool | None:
    """Whether the torsion vanishes; None if a denominator keeps it from a normal form."""
    announce("testing the hereditary property")
    try:
        return not torsion(matrix, fields)
    except UnsupportedError:
        return None


def describe(
    matrix: OperatorMatrix, rank: Fraction, spaces: Spaces, steps: int
) -> RecursionOperator:
    """An operator, given in the user's parameters, with its properties. ``steps`` ≥ `PROBE`."""
    announce("generating the hierarchy")
    system = spaces.original
    if steps > _MOST_STEPS:
        raise LimitError(f"steps is past the limit of {_MOST_STEPS}")
    if steps > PROBE:
        spaces.candidates.require_few(
            [w + spaces.time_weight + steps * rank for w in spaces.weights]
        )
    first, time = system.fields[0], spaces.scaled.evolution.time
    shift = tuple(system.flow[0].ring(Jet.of(u, {system.x: 1})) for u in system.fields)
    seeds = [(system.x, Fraction(1), shift), (time, spaces.time_weight, system.flow)]
    reached: list[Vector] = []
    flows, raises_order = [], False
    for variable, level, seed in seeds:
        if _in_span(seed, reached):
            continue
        chain = [seed, *_images(matrix, seed, system, steps)]
        raises_order |= _is_rising(chain[: PROBE + 1])
        reached.append(seed)
        for k, vector in enumerate(chain[1:], 1):
            if not _in_span(vector, reached):
                flow = Flow(
                    seed=f"{first}_{variable}",
                    steps=k,
                    rank=spaces.weights[0] + level + k * rank,
                    order=_order(vector),
                    components=dict(zip(system.fields, vector, strict=True)),
                )
                flows.append(flow)
            reached.append(vector)
    lower, distance = _lower_flow(matrix, rank, spaces)
    return RecursionOperator(
        rank=rank,
        matrix=matrix,
        hereditary=is_hereditary(matrix, system.fields),
        raises_order=raises_order,
        hierarchy=tuple(sorted(flows, key=lambda flow: flow.rank)),
        lower_flow=dict(zip(system.fields, lower, strict=True)) if lower else None,
        lower_flow_steps=distance,
    )


def _images(
    matrix: OperatorMatrix, vector: Vector, system: Linearization, count: int
) -> Iterator[Vector]:
    """R G, R² G, … for as long as they are nonzero local symmetries."""
    for _ in range(count):
        try:
            vector = matrix(vector)
        except UnsupportedError:
            return
        # An image fails the equation if its constant of integration would have to depend on t.
        if not any(vector) or any(system.residual(vector, Variance.SYMMETRY)):
            return
        yield vector


def _order(vector: Vector) -> int:
    return max(value.order() for value in vector)


def _is_rising(chain: Sequence[Vector]) -> bool:
    pairs = zip(chain[0], chain[-1], strict=True)
    return len(chain) > PROBE and all(last.order() > max(first.order(), 1) for first, last in pairs)


def _in_span(vector: Vector, others: Sequence[Vector]) -> bool:
    return any(len(others) in relation for relation in linear_relations([*others, vector]).basis)


def _lower_flow(
    matrix: OperatorMatrix, rank: Fraction, spaces: Spaces
) -> tuple[Vector | None, int | None]:
    """The lowest nonlinear symmetry of order 2 or more that has this operator too."""
    system = spaces.original
    order = _order(system.flow)
    levels = spaces.levels(spaces.step, spaces.time_weight - spaces.step) if order > 2 else ()
    lower = [
        (level, tuple(map(spaces.restore, vector)))
        for level in levels
        for vector in spaces.vectors(Variance.SYMMETRY, level)
    ]
    for level, vector in lower:
        is_nonlinear = any(value.partial(jet).jets() for value in vector for jet in value.jets())
        if not (is_nonlinear and 2 <= _order(vector) < order):
            continue
        scale = leading_coefficient(max(vector, key=lambda value: value.order()))
        flow = {field: value / scale for field, value in zip(system.fields, vector, strict=True)}
        if Linearization(system.evolution.with_flow(flow, system.evolution.ring)).defect(
            matrix, RECURSION
        ):
            continue
        count = (spaces.time_weight - level) // rank if rank > 0 else 0
        span = [*(other for _, other in lower), *_images(matrix, vector, system, count)]
        return tuple(flow.values()), count if count and _in_span(system.flow, span) else None
    return None, None
