"""What to draw, checked before any work is done."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass
from math import isfinite
from typing import Any

from cas_core import InputError

KINDS = ("overview", "profiles", "spacetime", "animation")
PARTS = ("abs", "real", "imag")
FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "gif")

_MOST_TIMES = 12

Range = tuple[float, float]


@dataclass(frozen=True)
class Settings:
    """The options of `plot_solution`. None leaves a choice to the library."""

    kind: str = "overview"
    times: tuple[float, ...] | None = None
    x_range: Range | None = None
    y_range: Range | None = None
    t_range: Range | None = None
    part: str | None = None


def file_format(path: str | os.PathLike[str]) -> str:
    """The format that a file name asks for.

    >>> file_format("wave.PNG")
    'png'
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the path must be a file name, not {type(path).__name__}")
    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix not in FORMATS:
        raise InputError(f"cannot draw into {path}: the name must end in .{', .'.join(FORMATS)}")
    return suffix


def read_settings(suffix: str | None, options: dict[str, Any]) -> Settings:
    """The settings for a file of this format, from numbers or from text."""
    given = {name: value for name, value in options.items() if value is not None}
    known = list(Settings.__annotations__)
    for name in sorted(given.keys() - known):
        raise InputError(f"{name} is not a plot option; the options are {', '.join(known)}")
    kind = given.setdefault("kind", "animation" if suffix == "gif" else "overview")
    for name, choices in (("kind", KINDS), ("part", PARTS)):
        if name in given and given[name] not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {given[name]!r}")
    if suffix and (kind == "animation") != (suffix == "gif"):
        raise InputError("an animation goes into a .gif file, and nothing else does")
    if "times" in given:
        given["times"] = _numbers(given["times"], "times")
        if not 0 < len(given["times"]) <= _MOST_TIMES:
            raise InputError(f"give between 1 and {_MOST_TIMES} times")
    for name in given.keys() & {"x_range", "y_range", "t_range"}:
        ends = given[name] = _numbers(given[name], name)
        if len(ends) != 2 or not ends[1] - ends[0] > 1e-12 * abs(ends[0]):
            raise InputError(f"{name} must be two numbers, the smaller first")
    return Settings(**given)


def _numbers(value: Any, what: str) -> tuple[float, ...]:
    if isinstance(value, str):
        value = value.replace("−", "-").replace(",", " ").replace(":", " ").split()
    return tuple(
        _number(item, what) for item in (value if isinstance(value, Iterable) else [value])
    )


def _number(value: Any, what: str) -> float:
    try:
        above, _, below = value.partition("/") if isinstance(value, str) else (value, "", "")
        number = float(above) / float(below or 1)
    except (TypeError, ValueError, ArithmeticError):
        number = float("nan")
    if not (isfinite(number) and abs(number) < 1e100):
        raise InputError(f"{what} must hold finite numbers, not {str(value)[:40]!r}")
    return number
