"""Complex fields: a field and its conjugate are independent, and each needs its equation."""

from __future__ import annotations

from collections.abc import Mapping

from cas_core import DiffPoly, Jet, UnsupportedError
from cas_core.algebraic import roots_needed
from cas_core.parsing import ParsedSystem


def conjugate(value: DiffPoly, conjugates: Mapping[str, str]) -> DiffPoly:
    """The complex conjugate, with parameters and all other fields real."""
    ring = value.ring
    partner = {**conjugates, **{bar: field for field, bar in conjugates.items()}}
    images: dict[Jet | str, DiffPoly] = {
        jet: ring(jet._replace(field=partner[jet.field]))
        for jet in value.jets()
        if jet.field in partner
    }
    for root in roots_needed(value):
        if root.name == "I":
            images["I"] = -ring("I")
        elif ring.from_terms(root.power).degree("I") > 0:
            raise UnsupportedError(f"cannot conjugate {root.name}: write it as a + I b")
    return value.substitute(images)


def with_conjugate_equations(system: ParsedSystem) -> ParsedSystem:
    """The system with the conjugate of each equation that does not already state it."""
    if not system.conjugates or len(system.equations) >= len(system.ring.fields):
        return system
    equations = list(system.equations)
    for equation in system.equations:
        mirrored = system.ring(conjugate(equation, system.conjugates))
        if mirrored and not any((known / mirrored).is_constant() for known in equations):
            equations.append(mirrored)
    if len(equations) == len(system.equations):
        return system
    pairs = ", ".join(f"{bar} = conj({field})" for field, bar in system.conjugates.items())
    note = f"Added the conjugate equation, with {pairs} and everything else real."
    return ParsedSystem(system.ring, tuple(equations), system.conjugates, (*system.notes, note))
