"""The wave numbers, phases and background that the caller asked for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import isfinite
from typing import Any

from cas_core import DiffPoly, InputError, LimitError, Ring
from cas_core.parsing import parse_assignments

from ..arguments import as_count
from ..bilinear.backgrounds import State, is_state
from ..bilinear.substitutions import axes
from ..equation import Equation
from ..families import names_in
from .limits import MAX_SOLITONS

_STEMS = "klmnpqrs"


class Request:
    """``count`` wave ``vectors`` and ``phases``, and perhaps a ``background``.

    ``symbols`` are the wave vectors of names, which stand in for whatever was not given.
    ``equation`` knows the names that the caller brought, so that none is invented twice.
    """

    def __init__(
        self, equation: Equation, n: Any, wave_numbers: Any, phases: Any, background: Any
    ) -> None:
        self.count = as_count(n, "the number of solitons", 1)
        if self.count > MAX_SOLITONS:
            raise LimitError(f"{self.count} solitons are too many: the limit is {MAX_SOLITONS}")
        self.space, self.time = axes(equation)
        self.parameters = equation.parameters
        given = [self._vector(equation, item) for item in self._list(wave_numbers, "wave numbers")]
        shifts = [_constant(equation, item, "a phase") for item in self._list(phases, "phases")]
        self.background = None if background is None else _background(equation, background)
        values = [*(k for vector in given for k in vector), *shifts]
        values += (self.background or {}).values()
        ring = equation.ring.extend(
            parameters=[name for v in values for name in names_in(v)],
            originals={name: own for v in values for name, own in v.ring.originals.items()},
        )
        self.equation = equation.with_expressions(equation.expressions, ring)
        stems = [_STEMS[i] if i < len(_STEMS) else "k" + v for i, v in enumerate(self.space)]
        columns = [ring.fresh_names(stem, self.count) for stem in stems]
        deltas = ring.fresh_names("delta", self.count)
        names = [name for column in (*columns, deltas) for name in column]
        self.names = ring.extend(parameters=names)
        constants = Ring(parameters=self.names.parameters)
        self.symbols = [
            dict(zip(self.space, map(constants, row), strict=True))
            for row in zip(*columns, strict=True)
        ]
        self.given = bool(given)
        self.vectors = [
            symbols | dict(zip(self.space, vector, strict=False))
            for symbols, vector in zip(self.symbols, given or [[]] * self.count, strict=True)
        ]
        own = {name for vector in given for k in vector for name in names_in(k)}
        self.wave_numbers = {name for c in columns for name in c} | own - set(self.parameters)
        numeric = bool(given) and not own
        self.phases_given = bool(shifts) or numeric
        self.phases = shifts or [constants(0 if numeric else name) for name in deltas]
        self._require_distinct()

    def _list(self, value: Any, what: str) -> list[Any]:
        if value is None:
            return []
        if isinstance(value, str):
            value = value.split(",")
        items = list(value) if isinstance(value, Iterable) else [value]
        if len(items) != self.count:
            raise InputError(f"{self.count} solitons need {self.count} {what}, not {len(items)}")
        return items

    def _vector(self, equation: Equation, item: Any) -> list[DiffPoly]:
        parts = item.split(":") if isinstance(item, str) else item
        parts = parts if isinstance(parts, list | tuple) else [parts]
        if not 1 <= len(parts) <= len(self.space):
            raise InputError(
                f"a wave vector has one component for each of {', '.join(self.space)}, "
                f"but {item} has {len(parts)}"
            )
        return [_constant(equation, part, "a wave number") for part in parts]

    def _require_distinct(self) -> None:
        for i, vector in enumerate(self.vectors):
            if not vector[self.space[0]]:
                raise InputError(f"wave number {i + 1} is 0, which is no wave")
            for j, other in enumerate(self.vectors[:i]):
                if vector == other:
                    raise InputError(
                        f"wave numbers {j + 1} and {i + 1} are equal: they must differ"
                    )


def _constant(equation: Equation, source: Any, what: str) -> DiffPoly:
    is_infinite = isinstance(source, float) and not isfinite(source)
    if is_infinite or isinstance(source, bool | None) or not str(source).strip():
        raise InputError(f"{what} must be a number or a name, not {source!r}")
    value = equation.expression(repr(float(source)) if isinstance(source, float) else source)
    if not value.is_constant():
        raise InputError(f"{what} must be constant, not {value}")
    ring = value.ring
    return Ring(parameters=ring.parameters, roots=ring.roots, originals=ring.originals)(value)


def _background(equation: Equation, source: Any) -> State:
    if isinstance(source, str) and "=" in source:
        source = parse_assignments(source)
    if not isinstance(source, Mapping):
        if len(equation.fields) > 1:
            example = ",".join(f"{field}=0" for field in equation.fields)
            raise InputError(f"the background of a system must name its fields, as in {example}")
        source = {equation.fields[0]: source}
    for name in source:
        if name not in equation.fields:
            raise InputError(f"cannot give {name} a background: it is not a field")
    state = {u: _constant(equation, source.get(u, 0), "a background") for u in equation.fields}
    if not is_state(equation, state):
        listed = ", ".join(f"{field} = {value}" for field, value in state.items())
        raise InputError(f"the background {listed} does not solve the equation")
    return state
