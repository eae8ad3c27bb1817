"""Reading the solution that a user claims."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

import symengine

from cas_core import DiffPoly, Error, InputError, Ring
from cas_core.closed_forms import ClosedForm
from cas_core.conversion import without_originals
from cas_core.numerics import exact_expression
from cas_core.parsing import canonical_name, parse_assignments, parse_closed_form
from cas_core.parsing.foreign import spelled
from cas_core.transcendental.steps import Steps

from ..equation import Equation
from .solution import Solution


class Claim(NamedTuple):
    """Formulas for fields, values for parameters of the equation, and what must vanish."""

    fields: dict[str, ClosedForm]
    values: dict[str, ClosedForm]
    conditions: tuple[DiffPoly, ...] = ()


def read_claim(equation: Equation, source: Any) -> Claim:
    """The formulas in text, a `Solution`, a mapping, or SymPy or SymEngine objects.

    >>> read_claim(Equation("burgers"), "u = k tanh(θ); θ = k x").fields
    {'u': k*tanh(k*x)}
    """
    if isinstance(source, Solution):
        claim = Claim(dict(source.fields), {}, source.conditions)
        claim = _at_settings(equation, claim, {*source.free, *equation.ring.names})
    else:
        claim = _at_settings(equation, _resolved(equation, _definitions(equation, source)), ())
    supplied = {*claim.fields, *equation.conjugates.values()}
    if missing := [name for name in equation.fields if name not in supplied]:
        raise InputError(f"no formula is given for {', '.join(missing)}: write {missing[0]} = …")
    for name, form in claim.fields.items():
        if inside := [other for other in form.names if other in equation.fields]:
            raise InputError(f"the formula for {name} must be explicit, but it holds {inside[0]}")
    fields = {name: claim.fields[name] for name in equation.fields if name in claim.fields}
    return claim._replace(fields=fields)


def _at_settings(equation: Equation, claim: Claim, kept: Collection[str]) -> Claim:
    """The claim at the values that the equation was given, except for the names ``kept``."""
    known = {name: equation.expression(name) for name in equation.values if name not in kept}
    if not known:
        return claim
    fields, values = (
        {name: form.substitute(known) for name, form in forms.items()}
        for forms in (claim.fields, claim.values)
    )
    conditions = map(equation.expression, claim.conditions)
    return Claim(fields, values, tuple(c for c in conditions if c.as_fraction() is None))


def _definitions(equation: Equation, source: Any) -> dict[str, Any]:
    if isinstance(source, str) and "=" in (source := _plain(source)):
        return parse_assignments(source)
    if isinstance(source, Mapping):
        return {_name(key): value for key, value in source.items()}
    listed = list(source) if isinstance(source, list | tuple) else [source]
    if listed and all(isinstance(item, str) and "=" in item for item in listed):
        return _definitions(equation, ";".join(listed))
    if listed and all(type(item).__name__ == "Equality" for item in listed):
        # SymEngine may swap the sides.
        pairs = (
            sorted(item.args, key=lambda side: not _is_named(side, equation)) for item in listed
        )
        return {_name(left): right for left, right in pairs}
    fields = [name for name in equation.fields if name not in equation.conjugates.values()]
    if len(listed) != len(fields):
        raise InputError(f"give a formula for each field: {'; '.join(f'{u} = …' for u in fields)}")
    return dict(zip(fields, listed, strict=True))


def _is_named(side: Any, equation: Equation) -> bool:
    return spelled(side) in equation.fields


def _name(key: Any) -> str:
    return canonical_name(spelled(key).partition("(")[0].strip())


def _plain(text: str) -> str:
    """Definitions as ``name = formula``, each on one line."""
    text = re.sub(r"#.*", "", text).strip()
    text = re.sub(r"&?(==|:=|->|=)&?", "=", text)
    if text.startswith("{") and text.endswith("}") and "=" in text.partition("}")[0]:
        text = text[1:-1]
    text = re.sub(r"[(\[][\w,; ]{1,80}[)\]] {0,8}=", "=", text)
    joined = "".join(
        ("\n" if "=" in line.partition(";")[0] else " ") + line for line in text.split("\n")
    )
    return joined[1:]


def _resolved(equation: Equation, definitions: dict[str, Any]) -> Claim:
    """The definitions put into each other, in whatever order they were given."""
    ring, steps = equation.ring, Steps()
    for name in definitions.keys() & {*ring.variables, "I"}:
        raise InputError(f"cannot define {name}: it is not a field or a constant")
    # Unknown functions survive differentiation, and so show which definitions a formula uses.
    variables = [symengine.Symbol(name) for name in ring.variables]
    markers = {
        name: symengine.function_symbol("defined", symengine.Symbol(f"#{name}"), *variables)
        for name in definitions
    }
    uses: dict[str, list[str]] = {}
    known: dict[str, Any] = {}
    for name, value in definitions.items():
        formula = _formula(name, value, ring, markers)
        uses[name] = sorted(s.name[1:] for s in formula.free_symbols if s.name.startswith("#"))
        if not uses[name]:
            known[name] = formula
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as error:
        message = f"{error.args[1][0]} is defined in terms of itself: formulas must be explicit"
        raise InputError(message) from None
    for name in order:
        if uses[name]:
            known[name] = _formula(name, definitions[name], ring, known)
        steps.read(known[name])
    used = {*ring.fields, *ring.parameters, *(other for each in uses.values() for other in each)}
    if spare := [name for name in definitions if name not in used]:
        raise InputError(
            f"{spare[0]} is defined, but it is not used and is not a field; "
            f"the fields are {', '.join(ring.fields)}"
        )
    symbols = (s for value in definitions.values() for s in getattr(value, "free_symbols", ()))
    ring = ring.extend(originals={_name(s): s for s in symbols if s not in ring.originals.values()})
    fields, values = (
        {name: ClosedForm(known[name], ring) for name in names if name in known}
        for names in (ring.fields, ring.parameters)
    )
    return Claim(fields, values)


def _formula(name: str, value: Any, ring: Ring, known: Mapping[str, Any]) -> Any:
    try:
        if isinstance(value, str):
            return parse_closed_form(value, ring, values=known)
        images = {symengine.Symbol(other): image for other, image in known.items()}
        return exact_expression(without_originals(value, ring)).xreplace(images)
    except Error as error:
        raise type(error)(f"in the formula for {name}: {error}") from None
