"""Putting a map into the target equation, and the operator that links it to the source."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from cas_core import (
    DiffPoly,
    InputError,
    Jet,
    Ring,
    UnsupportedError,
    collect,
    reduced_echelon_form,
    total_derivative,
)
from cas_core.operators import Operator, OperatorMatrix, frechet_operator
from cas_core.parsing.guards import Guard

from ..equation import Equation
from ..families import names_in
from ..reduction import Reduction

Directions: TypeAlias = Mapping[str, Mapping[str, DiffPoly]]
"""The derivative in each variable of the target, as Σ coefficient·D_v over those of the source."""


def shared_values(source: Equation, target: Equation) -> dict[str, DiffPoly]:
    """The values set in either equation, except for names that are still free in the other."""
    values = {
        name: equation.expression(name)
        for equation, other in ((target, source), (source, target))
        for name in equation.values
        if name in other.values or name not in other.ring.names
    }
    ring = shared_ring(source, target)
    for value in values.values():
        ring = ring.join(Ring(parameters=value.ring.parameters, roots=value.ring.roots))
    return {name: ring(v) for name, v in values.items() if names_in(v) <= ring.names}


def shared_ring(source: Equation, target: Equation) -> Ring:
    """The ring of the source with the constants of the target. Equal names are one constant."""
    clashes = {*target.parameters} & source.ring.names - {*source.parameters}
    clashes |= {*source.parameters} & {*target.variables}
    if clashes:
        raise InputError(
            f"{min(clashes)} is a parameter of one equation but varies in the other: rename it"
        )
    if not target.ring.functions.items() <= source.ring.functions.items():
        raise UnsupportedError("the target has a coefficient function that the source lacks")
    own = {name: s for name, s in target.ring.originals.items() if name in target.parameters}
    constants = Ring(parameters=target.parameters, roots=target.ring.roots, originals=own)
    return source.ring.join(constants)


def directions_of(variables: Mapping[str, DiffPoly], ring: Ring) -> Directions:
    """The chain rule for new ``variables``, given in those of ``ring``: the inverse Jacobian."""
    size = len(variables)
    rows = [
        {j: d for j, value in enumerate(variables.values()) if (d := total_derivative(value, v))}
        | {size + i: ring.one}
        for i, v in enumerate(ring.variables)
    ]
    solved = reduced_echelon_form(rows)
    if [min(row) for row in solved] != list(range(size)):
        raise InputError(f"the new variables {', '.join(variables)} are not independent")
    return {
        name: {v: row[size + i] for i, v in enumerate(ring.variables) if size + i in row}
        for name, row in zip(variables, solved, strict=True)
    }


def pulled_back(
    target: Equation,
    fields: Mapping[str, DiffPoly],
    variables: Mapping[str, DiffPoly],
    directions: Directions,
    reduce: Callable[[DiffPoly], DiffPoly],
) -> list[DiffPoly]:
    """The expressions of the target with the map put in, and ``reduce`` applied."""
    ring, guard = next(iter(fields.values())).ring, Guard()
    images = {Jet(name): reduce(value) for name, value in fields.items()}

    def image(generator: Jet | str) -> DiffPoly:
        if isinstance(generator, str):
            return variables[generator]
        if generator.field not in fields:
            if any(value != ring(name) for name, value in variables.items()):
                raise UnsupportedError("a coefficient function allows no change of variables")
            return ring(generator)
        if generator not in images:
            variable = generator.derivatives[0][0]
            lower = image(generator.shifted(variable, -1))
            steps = (
                c * guard.derivative(lower, ((v, 1),)) for v, c in directions[variable].items() if c
            )
            images[generator] = reduce(ring.sum(steps))
        return images[generator]

    def evaluated(polynomial: DiffPoly) -> DiffPoly:
        terms = []
        for monomial, constant in collect(polynomial).items():
            powers = (guard.power(image(generator), k) for generator, k in monomial)
            terms.append(guard.product([ring(constant), *powers]))
        return ring.sum(terms)

    return [evaluated(e.numerator) / evaluated(e.denominator) for e in target.expressions]


class Link:
    """The target's expressions under a map, as ``residuals`` on solutions of the source.

    Off the solutions they differ from these by ``operator`` applied to the source's expressions.
    It is None if that takes more than derivatives in ``x``.
    """

    def __init__(
        self,
        source: Equation,
        target: Equation,
        fields: Mapping[str, DiffPoly],
        variables: Mapping[str, DiffPoly],
        x: str,
    ) -> None:
        ring = shared_ring(source, target)
        for value in (*fields.values(), *variables.values()):
            ring = ring.join(value.ring)
        # Each expression of the source stands as a further field, so its part can be read off.
        markers = ring.fresh_names("E", len(source.expressions))
        marked = ring.extend(fields=markers)
        pairs = zip(source.expressions, markers, strict=True)
        reduce = Reduction([marked(e) - marked(name) for e, name in pairs], source.fields)
        variables = {name: marked(value) for name, value in variables.items()}
        images = {name: marked(value) for name, value in fields.items()}
        values = pulled_back(target, images, variables, directions_of(variables, marked), reduce)
        self.residuals = [ring(_without(value, markers)) for value in values]
        self.divisors = [ring(_without(value, markers)) for value in reduce.divisors]
        matrix = _operator(values, markers, x)
        self.operator: Operator | OperatorMatrix | None = None
        if matrix is not None:
            matrix = matrix.map_coefficients(ring)
            self.operator = matrix[0][0] if matrix.shape == (1, 1) else matrix


def _without(value: DiffPoly, markers: Sequence[str]) -> DiffPoly:
    return value.substitute({jet: 0 for jet in value.jets() if jet.field in markers})


def _operator(values: Sequence[DiffPoly], markers: Sequence[str], x: str) -> OperatorMatrix | None:
    jets = (jet for value in values for jet in value.jets() if jet.field in markers)
    if any(jet.order != jet.order_in(x) for jet in jets):
        return None
    matrix = frechet_operator(values, markers, x)
    is_linear = not any(jet.field in markers for c in matrix.coefficients() for jet in c.jets())
    return matrix if is_linear else None
