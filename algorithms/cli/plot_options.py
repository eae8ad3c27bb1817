"""``--plot FILE`` and its options, for the commands that find solutions."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from cas_core import InputError
from cas_core.optional import optional_module

from ..arguments import as_count
from .options import assignments, given
from .terminal import show_progress

if TYPE_CHECKING:
    from ..solutions import Solution

_SETTINGS = ("kind", "times", "x_range", "y_range", "t_range", "part")


def add_plot_options(parser: ArgumentParser) -> None:
    """``--plot`` and the options that shape the picture."""
    group = parser.add_argument_group("pictures")
    group.add_argument(
        "--plot",
        type=_picture_file,
        metavar="FILE",
        help="draw into .png, .svg, .pdf, .jpg or .gif",
    )
    group.add_argument(
        "--values", action="append", metavar="k=1,m=1/2", help="set constants in the picture"
    )
    for flag, placeholder, summary in [
        ("--solution", "N", "the solution to draw (the first that is real and bounded)"),
        ("--kind", "KIND", "overview (the default), profiles, spacetime or animation"),
        ("--times", "-1,0,1", "the times of the profiles"),
        ("--x-range", "A,B", "the range of the first space variable"),
        ("--y-range", "A,B", "the range of the second space variable"),
        ("--t-range", "A,B", "the range of time"),
        ("--part", "PART", "abs, real or imag of a complex solution"),
    ]:
        group.add_argument(flag, metavar=placeholder, help=summary)


def _picture_file(path: str) -> str:
    """The name, once it is clear that the computation will not be wasted."""
    from ..plots.settings import file_format

    try:
        file_format(path)
    except InputError as error:
        raise ArgumentTypeError(str(error)) from None
    optional_module("numpy")
    optional_module("matplotlib")
    return path


def draw(solutions: Sequence[Solution], options: Namespace) -> None:
    """Write the picture that the options ask for, if they ask for one."""
    if options.plot is None:
        for name in given(options, "values", "solution", *_SETTINGS):
            raise InputError(f"--{name.replace('_', '-')} shapes a picture: add --plot FILE")
        return
    from cas_core.numerics import read_values

    from ..plots.pictures import drawn, save
    from ..plots.settings import file_format, read_settings
    from ..solutions.numeric import Formulas

    settings = read_settings(file_format(options.plot), given(options, *_SETTINGS))
    values = read_values(assignments(options.values))
    candidates = {n: Formulas(solutions[n - 1]) for n in _numbers(len(solutions), options.solution)}
    known = {name for s in solutions for form in s.fields.values() for name in form.names}
    known.update(*(formulas.constants for formulas in candidates.values()))
    if unknown := sorted(values.keys() - known):
        raise InputError(f"cannot set {unknown[0]}: the solutions hold {', '.join(sorted(known))}")
    failures: dict[str, str] = {}
    # Prefer the solutions that use all the values given.
    for number in sorted(candidates, key=lambda n: len(values.keys() - {*candidates[n].constants})):
        title = f"Solution {number}" if len(solutions) > 1 else ""
        own = {
            n: v
            for n, v in values.items()
            if n in (*candidates[number].constants, *solutions[0].variables)
        }
        try:
            drawing = drawn(candidates[number], own, settings, title=title)
        except InputError as error:
            failures.setdefault(str(error), title)
            continue
        save(drawing, options.plot)
        show_progress("")
        print(f"Drew {title.lower() or 'the solution'} into {options.plot}.", file=sys.stderr)
        return
    reasons = [f"{title}: {reason}" for reason, title in failures.items()]
    several = "\n  ".join(["no solution can be drawn.", *reasons[:4]])
    raise InputError(several if len(failures) > 1 else next(iter(failures)))


def _numbers(count: int, chosen: str | None) -> range:
    if not count:
        raise InputError("there is no solution to draw")
    if chosen is None:
        return range(1, count + 1)
    number = as_count(chosen, "--solution", 1)
    if number > count:
        raise InputError(f"--solution must be between 1 and {count}, not {number}")
    return range(number, number + 1)
