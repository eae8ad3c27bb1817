"""The names a saved expression uses beyond those of its equation, such as tau functions."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from cas_core import DiffPoly, InputError, Ring, Root
from cas_core.algebraic import roots_needed
from cas_core.parsing import parse_expression

_LARGEST_ROOT_DEGREE = 1000


def declarations_of(values: Iterable[DiffPoly], ring: Ring) -> dict[str, Any]:
    """What must be added to ``ring`` to read these values. Parameters need no declaration."""
    found: dict[str, dict[str, Any]] = {"fields": {}, "functions": {}, "variables": {}, "roots": {}}
    values = list(values)
    for value in values:
        own = value.ring
        if own is ring:
            continue
        used = {jet.field for jet in value.jets()}
        # The order of the names decides the order of the terms, so it is kept.
        for key, names in (("fields", own.fields), ("functions", own.functions)):
            if new := used.intersection(names).difference(getattr(ring, key), ring.functions):
                known = found[key] | {name: list(own.functions.get(name, ())) for name in new}
                found[key] = {name: known[name] for name in names if name in known} | known
        found["variables"] |= dict.fromkeys(v for v in own.variables if v not in ring.variables)
        for root in roots_needed(value):
            if not root.is_radical:
                power = own.from_terms(root.power).render("python")
                found["roots"][root.name] = {"degree": root.degree, "power": power}
    # A relation that defines a root holds its name as a parameter, or else it would be 0.
    found["relations"] = {
        value.render("python"): None
        for value in (values if found["roots"] else ())
        if any(g in found["roots"] and g in value.ring.parameters for g in value.generators())
    }
    listed = ("fields", "variables", "relations")
    return {key: list(names) if key in listed else names for key, names in found.items() if names}


def declared_ring(declarations: Any, ring: Ring) -> Ring:
    """``ring`` with the names that `declarations_of` listed. They take over from parameters."""
    if not declarations:
        return ring
    if not isinstance(declarations, Mapping):
        raise InputError("the declarations of a saved result must be an object")
    fields, variables = (names_in(declarations.get(key, [])) for key in ("fields", "variables"))
    functions, roots = declarations.get("functions", {}), declarations.get("roots", {})
    if not (isinstance(functions, Mapping) and isinstance(roots, Mapping)):
        raise InputError("the functions and roots of a saved result must be objects")
    taken = {*fields, *variables, *names_in([*functions, *roots])}
    ring = Ring(
        (*ring.fields, *fields),
        (*ring.variables, *variables),
        (name for name in ring.parameters if name not in taken),
        {**ring.functions, **{name: names_in(listed) for name, listed in functions.items()}},
        ring.roots,
    )
    for name, root in roots.items():
        ring = _with_root(ring, name, root)
    return ring


def declared_reader(declarations: Any, ring: Ring) -> Callable[[str], DiffPoly]:
    """What reads the expressions that these declarations were saved with."""
    full = declared_ring(declarations, ring)
    relations = declarations.get("relations", []) if declarations else []
    if not isinstance(relations, list):
        raise InputError("the relations of a saved result must be a list")
    plain = declared_ring({**declarations, "roots": {}}, ring) if relations else full
    return lambda text: parse_expression(text, plain if text in relations else full, stored=True)


def names_in(data: Any) -> list[str]:
    """A saved list of names, checked."""
    if not isinstance(data, list) or not all(isinstance(n, str) and n.isidentifier() for n in data):
        raise InputError("the saved result has a malformed list of names")
    return data


def _with_root(ring: Ring, name: str, root: Any) -> Ring:
    degree, text = (root.get("degree"), root.get("power")) if isinstance(root, dict) else (0, 0)
    if isinstance(degree, int) and 2 <= degree <= _LARGEST_ROOT_DEGREE and isinstance(text, str):
        power = parse_expression(text, ring.extend(parameters=[name]), stored=True)
        if power.is_constant() and power.denominator == 1 and 0 <= power.degree(name) < degree:
            return ring.extend(
                parameters=(other for other in power.ring.parameters if other != name),
                roots=[*power.ring.roots, Root(name, degree, tuple(power.terms()))],
            )
    raise InputError(f"the saved definition of the root {name} is malformed")
