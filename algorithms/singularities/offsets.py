"""The finite values about which a field can be singular: u = offset + u0 g**α with α > 0.

They are the zeros of the separant, and any value at all if a derivative can blow up alone.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from math import prod

from cas_core import DiffPoly, Jet, Ring, coefficients_in, substitute_fields
from cas_core.polynomial import common_ring
from cas_core.solver import solve

from .algebraic import AlgebraicFunction
from .system import System

_MOST_SYSTEMS = 64

Offset = DiffPoly | AlgebraicFunction


class Offsets:
    """The ``systems`` about the zeros of those factors that hold one field and no derivative.

    Each comes with its factors. The ``remaining`` factors hold more, or are a field itself.
    Those in ``skipped`` were not followed in full.
    """

    def __init__(self, system: System, factors: Sequence[DiffPoly]) -> None:
        self._system = system
        self.remaining: list[DiffPoly] = []
        self.skipped: list[DiffPoly] = []
        self.systems: list[tuple[System, list[DiffPoly]]] = []
        values: dict[str, list[tuple[Offset, DiffPoly]]] = {}
        for base in factors:
            jet, *others = system.jets_in(base)
            if others or jet.order or len(base) == 1:
                self.remaining.append(base)
            else:
                values.setdefault(jet.field, []).extend((z, base) for z in self._zeros(base, jet))
        if prod(len(zeros) + 1 for zeros in values.values()) > _MOST_SYSTEMS:
            self.skipped += (base for zeros in values.values() for _, base in zeros)
            choices = [{field: zero} for field, zeros in values.items() for zero in zeros]
        else:
            picks = product(*([None, *zeros] for zeros in values.values()))
            choices = [{u: z for u, z in zip(values, p, strict=True) if z} for p in picks][1:]
        for choice in choices:
            bases = [base for _, base in choice.values()]
            if sum(isinstance(zero, AlgebraicFunction) for zero, _ in choice.values()) > 1:
                self.skipped += bases
            else:
                moved = _about(system, {field: zero for field, (zero, _) in choice.items()})
                self.systems.append((moved, bases))

    def _zeros(self, base: DiffPoly, jet: Jet) -> Sequence[Offset]:
        system, parts = self._system, coefficients_in(base, jet)
        ring, name = system.ring, system.names.offset
        if max(parts) == 1:
            return [-parts[0] / parts[1]]
        if all(part.is_constant() for part in parts.values()):
            constants = Ring(parameters=[*ring.parameters, name], roots=ring.roots)
            unknown = constants(name)
            equation = constants.sum(constants(c) * unknown**k for k, c in parts.items())
            solved = solve([equation], [name])
            self.skipped += [base] * bool(solved.undecided)
            named = (branch.values[name] for branch in solved.branches)
            return [ring.extend(roots=value.ring.roots)(value) for value in named]
        if any(root.name in base.generators() for root in ring.roots):
            # Over these roots the factor may split further.
            self.skipped.append(base)
            return []
        function = _function(system)
        return [AlgebraicFunction(name, function.ring(base).substitute({jet: function}))]


def about_any_value(system: System) -> Iterator[System]:
    """The system about an arbitrary function, for each field whose derivatives can blow up alone.

    That takes a term with more derivatives on the field than its highest jet has.
    """
    x = system.names.x
    for top in system.highest:
        counts = (
            sum(jet.order_in(x) for jet in term.jets if jet.field == top.field)
            for terms in system.terms
            for term in terms
        )
        if max(counts) > top.order:
            yield _about(system, {top.field: _function(system)})


def _function(system: System) -> DiffPoly:
    name = system.names.offset
    return system.ring.extend(functions={name: system.ring.variables})(name)


def _about(system: System, zeros: Mapping[str, Offset]) -> System:
    algebraic = next((z for z in zeros.values() if isinstance(z, AlgebraicFunction)), None)
    offsets = {u: z if isinstance(z, DiffPoly) else z.value for u, z in zeros.items()}
    ring = common_ring([system.ring.one, *offsets.values()])
    images = {field: ring(field) + offset for field, offset in offsets.items()}
    moved = (substitute_fields(ring(expression), images) for expression in system.expressions)
    if algebraic:
        moved = (algebraic.without_derivatives(expression) for expression in moved)
    return System(system.names, ring, [e.numerator for e in moved], offsets, algebraic)
