"""Complex fields: a field and its conjugate are independent, and each needs its equation."""

from __future__ import annotations

from cas_core.parsing import ParsedSystem, conjugate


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
    note = "Added the conjugate equation, taking the parameters to be real."
    return ParsedSystem(system.ring, tuple(equations), system.conjugates, (*system.notes, note))
