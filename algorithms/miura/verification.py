"""Checking a user's map from one equation to another."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from cas_core import DiffPoly, InputError, Ring, UnsupportedError, nonzero_factors
from cas_core.conversion import from_expression
from cas_core.parsing import canonical_name, parse_assignments, parse_expression
from cas_core.parsing.foreign import spelled
from cas_core.ring import natural_key

from ..claims import require_checkable, require_insertable
from ..equation import Equation, EquationLike, as_equation
from ..families import names_in
from ..results import Verification
from .maps import MiuraMap
from .substitution import Link, shared_ring, shared_values


def verify_map(source: EquationLike, target: EquationLike, claim: Any) -> Verification:
    """Check that ``claim`` takes the solutions of ``source`` to solutions of ``target``.

    The claim gives each field of the target, and any of its variables that change, in the
    source's names: as text such as ``u = v + 1; x = x + 6 t``, a mapping, a `MiuraMap`, or one
    expression for a target of one field. A map that needs no equation is ``trivial``.

    >>> mkdv, kdv = "v_t - 6 v^2 v_x + v_3x = 0", "u_t + 6 u u_x + u_3x = 0"
    >>> verify_map(mkdv, kdv, "u = v_x - v^2").holds
    True
    >>> verify_map(mkdv, kdv, "u = v_x + v^2").residual
    12*v_x*v_xx + 12*v^2*v_xx + 24*v*v_x^2 + 24*v^3*v_x
    """
    source, target = as_equation(source), as_equation(target)
    given = _read_map(source, target, claim)
    fields = {name: given[name] for name in target.fields}
    variables = _variables(source, target, given)
    link = Link(source, target, fields, variables, source.variables[0])
    numbered = enumerate(link.residuals, 1)
    residuals = {f"target equation {i}": value for i, value in numbered if value}
    used = set().union(*map(names_in, given.values()))
    constants = sorted(used - source.ring.names - set(target.parameters), key=natural_key)
    notes = [f"Arbitrary constants: {', '.join(constants)}."] if constants else []
    trivial = not residuals and link.operator is not None and not link.operator
    if trivial:
        notes.append("The image solves the target without the source equation.")
    elif not residuals and link.operator is not None:
        notes.append(f"The target's left side is {link.operator} applied to the source's.")
    stated = ", ".join(f"{name} = {value}" for name, value in given.items())
    return Verification(
        equation=source,
        claim=f"{stated} takes solutions to solutions of {target.render()}",
        holds=not residuals,
        trivial=trivial,
        residual=next(iter(residuals.values()), source.ring.zero),
        residuals=residuals,
        notes=tuple(notes),
        nonzero=nonzero_factors(link.divisors),
    )


def _read_map(source: Equation, target: Equation, claim: Any) -> dict[str, DiffPoly]:
    """The fields and variables of the target that a claim gives."""
    ring, values = shared_ring(source, target), shared_values(source, target)
    given = {}
    for name, value in _definitions(target, claim).items():
        if name not in (*target.fields, *target.variables):
            raise InputError(
                f"{name} is neither a field nor a variable of the target, which has "
                f"{', '.join((*target.fields, *target.variables))}"
            )
        given[name] = _expression(source, ring, value, values)
        for other in sorted(names_in(given[name]) - ring.names):
            if other in (*target.fields, *target.variables):
                raise InputError(f"give {name} in the source's names, but {other} is the target's")
    if missing := [name for name in target.fields if name not in given]:
        raise InputError(f"no formula is given for {', '.join(missing)}: write {missing[0]} = …")
    require_checkable(source, given.values())
    require_insertable(given.values(), target)
    return given


def _definitions(target: Equation, claim: Any) -> dict[str, Any]:
    if isinstance(claim, MiuraMap):
        return {**claim.fields, **claim.variables}
    if isinstance(claim, str) and "=" in claim:
        claim = parse_assignments(claim)
    if not isinstance(claim, Mapping):
        return {target.fields[0]: claim}
    named = {canonical_name(spelled(k)): v for k, v in claim.items()}
    # Capitals are the usual way to tell the target's names from the source's.
    known = target.ring.names
    found = {
        name.lower() if name not in known and name.lower() in known else name: value
        for name, value in named.items()
    }
    if len(found) < len(claim):
        raise InputError("the map gives one name twice")
    return found


def _expression(
    source: Equation, ring: Ring, value: Any, values: Mapping[str, DiffPoly]
) -> DiffPoly:
    if isinstance(value, DiffPoly):
        gone = {name: values[name] for name in names_in(value) - ring.names if name in values}
        return ring.join(value.ring)(value).substitute(gone)
    options: dict[str, Any] = {"values": values, "conjugates": source.conjugates, "rational": True}
    if isinstance(value, str | int | Fraction):
        return parse_expression(str(value), ring, **options)
    return from_expression(value, ring, **options)


def _variables(
    source: Equation, target: Equation, given: Mapping[str, DiffPoly]
) -> dict[str, DiffPoly]:
    """The target's variables. Those not given keep their names, or else pair off in order."""
    if len(source.variables) != len(target.variables):
        raise UnsupportedError("the source and the target must have equally many variables")
    spare = (name for name in source.variables if name not in target.variables)
    same = {name: name if name in source.variables else next(spare) for name in target.variables}
    variables = {name: given.get(name, source.ring(old)) for name, old in same.items()}
    for name, value in variables.items():
        if value.jets():
            raise UnsupportedError(f"the new variable {name} cannot depend on {value.jets()[0]}")
    return variables
