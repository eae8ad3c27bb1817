"""A solution at fixed constants, with the ranges and times that show its waves."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from cas_core import InputError
from cas_core.closed_forms import ClosedForm

from ..solutions.numeric import Formulas, listing
from .framing import Line, Phases, pole_near, wave_range
from .settings import Range, Settings

_LONG_FORMULA = 2000


class Scene:
    """What the pictures of one solution show.

    ``space`` holds the one or two variables that are drawn; any further one is held at 0.
    ``parts`` tells for each field drawn whether to take its ``real``, ``imag`` or ``abs`` part.
    Values that make the solution complex, or singular within the ranges, raise `InputError`.
    """

    def __init__(
        self, formulas: Formulas, values: Mapping[str, ClosedForm], settings: Settings
    ) -> None:
        self.time, space = _roles([v for v in formulas.solution.variables if v not in values])
        self.space, self.values = space[:2], {**values, **dict.fromkeys(space[2:], ClosedForm(0))}
        if self.time is None and (settings.times or settings.kind in ("spacetime", "animation")):
            raise InputError("the solution does not depend on time, so it has one profile only")
        self._arguments = [*self.space, self.time or "#time"]
        self.functions = formulas.at(self.values, self._arguments)
        self.cost = sum(function.cost for function in self.functions.values())
        rows = np.vstack([function.phases for function in self.functions.values()])
        self._phases = Phases(rows if len(self.space) == 2 else np.insert(rows, 1, 0, axis=1))
        self.parts = self._parts(formulas, settings.part)
        self._frame(settings)
        self._refuse_poles(formulas)

    def sample(self, field: str, x: Any, y: Any, t: Any, part: str | None = None) -> Any:
        """The part of a field that is drawn."""
        values = self.functions[field](*(x, y)[: len(self.space)], t)
        return getattr(np, part or self.parts[field])(values)

    def _line(self, y: float, t: float) -> Line:
        return lambda x: np.array([self.sample(field, x, y, t) for field in self.parts])

    def _parts(self, formulas: Formulas, part: str | None) -> dict[str, str]:
        """A field whose conjugate is a field too is meant to be complex."""
        y, t = 0.37, self._phases.meeting(2)
        point = (self._phases.scan(y, t)[::10], y)[: len(self.space)]
        values = {field: function(*point, t) for field, function in self.functions.items()}
        parts: dict[str, str] = {}
        pending = list(values)
        while pending:
            field = pending.pop(0)
            if not np.iscomplexobj(values[field]):
                parts[field] = part if part and len(values) == 1 else "real"
                continue
            mirrored = np.conjugate(values[field])
            bars = [u for u in pending if np.allclose(values[u], mirrored, equal_nan=True)]
            if not (bars or part):
                advice = "; to draw it anyway, choose a part: abs, real or imag"
                raise formulas.complex_error(field, self.values, advice)
            pending, parts[field] = [u for u in pending if u not in bars[:1]], part or "abs"
        return parts

    def _frame(self, settings: Settings) -> None:
        phases, times = self._phases, settings.times
        y0, t0 = phases.meeting(1), phases.meeting(2)
        first = wave_range(self._line(y0, t0), phases, y0, t0)
        self.is_flat = first is None
        width = first[1] - first[0] if first else 10.0
        self.y_range: Range = (0, 0)
        if len(self.space) == 2:
            reach = phases.reach(1, width) or width / 2
            self.y_range = settings.y_range or (y0 - reach, y0 + reach)
        reach = (phases.reach(2, width) or 1) if self.time else 0
        self.t_range: Range = settings.t_range or (t0 - reach, t0 + reach)
        if times and not settings.t_range and (len(set(times)) > 1 or settings.kind == "profiles"):
            self.t_range = min(times), max(times)
        elif times and not settings.t_range:
            self.t_range = times[0] - reach, times[0] + reach
        self.times = times or _round_times(*self.t_range)
        ranges = [
            wave_range(self._line(y, t), phases, y, t)
            for y in {*self.y_range, sum(self.y_range) / 2}
            for t in {*self.t_range, *self.times}
            if not settings.x_range
        ]
        ends = [end for found in ranges if found for end in found] or [-5, 5]
        self.x_range: Range = settings.x_range or (min(ends), max(ends))

    def points(self, least: int, most: int) -> Any:
        """Values of x that resolve the narrowest wave, within these bounds on their number."""
        wanted = 6 * (self.x_range[1] - self.x_range[0]) * self._phases.steepest
        return np.linspace(*self.x_range, int(np.clip(wanted, least, most)) // 2 * 2)

    def _refuse_poles(self, formulas: Formulas) -> None:
        is_long = self.cost > _LONG_FORMULA
        x = self.points(400, 800 if is_long else 2000)
        for t in dict.fromkeys((*self.times, *np.linspace(*self.t_range, 0 if is_long else 5))):
            for y in dict.fromkeys(np.linspace(*self.y_range, 3)):
                if (pole := pole_near(self._line(y, t), x)) is not None:
                    place = zip(self._arguments, (*(pole, y)[: len(self.space)], t), strict=True)
                    near = ", ".join(
                        f"{v} = {round(n, 9) + 0:.4g}" for v, n in place if v != "#time"
                    )
                    given = f" at {listing(self.values)}" if self.values else ""
                    raise InputError(
                        f"the solution is singular{given}: it is infinite near {near}"
                        f"{formulas.reality()}"
                    )


def _roles(variables: list[str]) -> tuple[str | None, list[str]]:
    """The time, if there is one, and the space variables."""
    if not variables:
        raise InputError("there is nothing to draw: no independent variable is left")
    named = [name for name in ("t", "T", "tau") if name in variables]
    spatial = len(variables) == 1 or {*variables} <= {*"xyz"}
    time = None if spatial else named[0] if named else [v for v in variables if v != "x"][-1]
    return time, [name for name in variables if name != time]


def _round_times(start: float, end: float) -> tuple[float, ...]:
    if start == end:
        return (start,)
    unit = 10 ** np.floor(np.log10((end - start) / 8))
    counts = np.ceil(start / unit), np.round((start + end) / 2 / unit), np.floor(end / unit)
    return tuple(float(f"{count * unit + 0:.12g}") for count in counts)
