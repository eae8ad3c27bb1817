"""Carrying an explicit solution along a map."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import symengine

from cas_core import (
    DiffPoly,
    InputError,
    Jet,
    Ring,
    VerificationError,
    collect,
    nonzero_factors,
    primitive_part,
)
from cas_core.algebraic import roots_needed
from cas_core.closed_forms import ClosedForm
from cas_core.polynomial import common_ring
from cas_core.ring import natural_key

from ..equation import Equation
from ..families import names_in
from ..results import Block, Heading, Note, Search
from ..solutions import Solution, verify_solution
from ..solutions.checking import check_claim
from ..solutions.claims import Claim, read_claim
from ..solutions.solution import NEVER
from .maps import MiuraMap, MiuraMaps, target_blocks
from .substitution import directions_of, shared_values

_LONGEST_EXPANDED = 400


class CarriedSolution(Solution):
    """The image of a solution under a map. ``real_if`` counts only if ``reality_known``.

    >>> import integrability as ig
    >>> print(ig.miura_maps("kdv", "u_t + u u_x + u_3x = 0")[0].carry("u = x/(alpha t)"))
      u = x/t
    """

    reality_known: bool

    def reality(self) -> Iterator[Block]:
        if self.reality_known:
            yield from super().reality()


class CarriedSolutions(Search[CarriedSolution]):
    """The images of one solution of ``equation`` under each of the ``maps`` to ``target``."""

    key = "solutions"
    noun = ("solution of the target", "solutions of the target")

    target: Equation
    maps: tuple[MiuraMap, ...]
    solutions: tuple[CarriedSolution, ...]

    def body(self) -> Iterator[Block]:
        yield from target_blocks(self.target)
        yield from super().body()

    def blocks(self) -> Iterator[Block]:
        yield Note(f"Found {self.summary()}. Searched: {self.searched}.")
        for number, (found, solution) in enumerate(zip(self.maps, self, strict=True), 1):
            yield Heading(f"Map {number}")
            yield from found.blocks()
            yield Note("It carries the solution to this one, in the target's own names:")
            yield from solution.blocks()


def carried_along(maps: MiuraMaps, text: str) -> CarriedSolutions:
    """The images of a solution under all the maps."""
    source = maps.equation
    claim = _checked_claim(source, maps.target, text)
    return CarriedSolutions(
        equation=source,
        target=maps.target,
        maps=maps.maps,
        solutions=tuple(_image(found, claim, None) for found in maps),
        searched=maps.searched,
        notes=maps.notes,
        nonzero=maps.nonzero,
        undecided=maps.undecided,
    )


def carried(found: MiuraMap, solution: Any) -> CarriedSolution:
    """What `MiuraMap.carry` returns."""
    claim = _checked_claim(found.source, found.target, solution)
    return _image(found, claim, solution if isinstance(solution, Solution) else None)


def _checked_claim(source: Equation, target: Equation, solution: Any) -> Claim:
    claim = read_claim(source, solution)
    if claim.values:
        name = next(iter(claim.values))
        raise InputError(f"the formula sets {name}: set it in the equations instead (--set)")
    kept = {*source.values, *(solution.free if isinstance(solution, Solution) else ())}
    known = {name: v for name, v in shared_values(source, target).items() if name not in kept}
    fields = {name: form.substitute(known) for name, form in claim.fields.items()}
    for name, bar in source.conjugates.items():
        if bar not in fields:
            fields[bar] = ClosedForm(re.sub(r"\bI\b", "(-I)", fields[name].render("python")))
    claim = claim._replace(fields=fields)
    check = check_claim(source, claim, {})
    if not check.holds:
        raise InputError(f"the formula does not solve the source equation. {check.evidence}")
    return claim


def _image(found: MiuraMap, claim: Claim, given: Solution | None) -> CarriedSolution:
    source, target = found.source, found.target
    constants = {n for form in claim.fields.values() for n in form.names} - {*source.variables}
    if clash := sorted(constants & {*target.fields, *target.variables}):
        raise InputError(f"rename the constant {clash[0]}: the target uses that name")
    moved = _avoiding(found, constants)
    images = {name: moved(value) for name, value in found.fields.items()}
    variables = {name: moved(value) for name, value in found.variables.items()}
    old = _old_variables(variables)
    fields = {
        u: _tidied(_evaluated(v, claim.fields).substitute(old), v.ring) for u, v in images.items()
    }
    names = {name for form in fields.values() for name in form.names}
    names -= {root.name for value in images.values() for root in value.ring.roots}
    real_if = _real_if(given, [*images.values(), *variables.values()])
    image = CarriedSolution(
        fields=fields,
        variables=target.variables,
        free=tuple(sorted(names - target.ring.names - source.ring.names, key=natural_key)),
        real_if=real_if or (),
        reality_known=real_if is not None,
        conditions=(*claim.conditions, *found.conditions),
        nonzero=nonzero_factors([*(given.nonzero if given else ()), *map(moved, found.nonzero)]),
    )
    if not verify_solution(target, image).holds:
        raise VerificationError(f"{fields} does not solve the target")
    return image


def _avoiding(found: MiuraMap, constants: set[str]) -> Callable[[DiffPoly], DiffPoly]:
    """What renames the free constants of a map, if the solution has one of their names."""
    ring = common_ring([*found.fields.values(), *found.variables.values()])
    if constants.isdisjoint(found.free):
        return ring
    fresh = Ring(parameters={*constants, *ring.names}).fresh_names("c", len(found.free))
    ring = ring.extend(parameters=fresh)
    renamed = dict(zip(found.free, map(ring, fresh), strict=True))
    return lambda value: ring(value).substitute(renamed)


def _old_variables(variables: Mapping[str, DiffPoly]) -> dict[str, Any]:
    """The source's variables in terms of the target's, for a linear change."""
    ring = common_ring(list(variables.values()))
    directions = directions_of(variables, ring)
    return {
        old: symengine.Add(
            *(
                _explicit(steps[old]) * symengine.Symbol(new)
                for new, steps in directions.items()
                if old in steps
            )
        )
        for old in ring.variables
    }


def _explicit(constant: DiffPoly) -> Any:
    """A constant by way of its text, in which the roots of numbers are gathered into one."""
    return ClosedForm(constant.render("python")).expression


def _evaluated(value: DiffPoly, fields: Mapping[str, ClosedForm]) -> ClosedForm:
    """A differential polynomial at explicit fields."""

    def explicit(generator: Jet | str) -> Any:
        if isinstance(generator, str):
            return symengine.Symbol(generator)
        if generator.field not in fields:
            raise InputError(f"the map holds the function {generator.field}: set it")
        form = fields[generator.field]
        for variable, count in generator.derivatives:
            for _ in range(count):
                form = form.diff(variable)
        return form.expression

    terms = (
        symengine.Mul(_explicit(constant), *(explicit(g) ** k for g, k in monomial))
        for monomial, constant in collect(value).items()
    )
    return ClosedForm(symengine.Add(*terms), value.ring)


def _tidied(form: ClosedForm, ring: Ring) -> ClosedForm:
    """A short formula multiplied out, if that shortens it."""
    if len(str(form)) > _LONGEST_EXPANDED:
        return form
    expanded = form.expression.expand()
    return min(form, ClosedForm(expanded, ring), key=lambda each: len(str(each)))


def _real_if(given: Solution | None, values: list[DiffPoly]) -> tuple[str, ...] | None:
    """Inequalities that make both the solution and the map real, or None if none are known."""
    roots = {root: value.ring for value in values for root in roots_needed(value)}
    if given is None or given.real_if == NEVER:
        return None
    if any(root.name == "I" or not root.is_radical for root in roots):
        return None
    inequalities = list(given.real_if)
    for root, ring in roots.items():
        if names_in(radicand := ring.from_terms(root.power)):
            side = primitive_part(radicand)
            needed, opposite = (">", "<") if side == radicand else ("<", ">")
            if f"{side.render('python')} {opposite} 0" in inequalities:
                return None
            inequalities.append(f"{side.render('python')} {needed} 0")
    return tuple(dict.fromkeys(inequalities))
