"""Readings that follow the rules, but may not be what the writer meant."""

from __future__ import annotations

from collections.abc import Iterator

from ..ring import Ring
from .survey import Survey, names_under


def doubtful_readings(survey: Survey, ring: Ring) -> Iterator[str]:
    """Notes on the names of a system, whose roles are those of ``ring``."""
    for name, arguments in ring.functions.items():
        yield f"{name}({', '.join(arguments)}) is read as a given function"
    for name in names_under(survey.bracket_derivatives):
        if name in ("u", "v", "w") and name in ring.parameters:
            yield f"{name} carries no derivative itself, so it is read as a constant"
    for name in ring.parameters:
        ends_in_variable = len(name) == 2 and name[1] in ring.variables
        if name in survey.runs and (ends_in_variable or ring.names.issuperset(name)):
            yield f"{name} is read as one parameter, not as {'*'.join(name)}"
    if "Delta" in ring.parameters:
        yield "Delta is read as a parameter: write a Laplacian as u_xx + u_yy"
    evolving = {name for names in survey.evolving for name in names}
    for name, nodes in survey.carriers.items():
        written = {variable for node in nodes for variable, _ in node.value}
        if evolving and name in ring.fields and written.isdisjoint("xyzt"):
            yield (
                f"{survey.source.quote(nodes[0])} is read as a derivative: "
                "if it is a parameter, list the fields (--fields)"
            )
