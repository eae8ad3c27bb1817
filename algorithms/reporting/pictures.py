"""Plots of the solutions in a report, drawn in child processes like everything that may be slow."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from typing import NamedTuple

from cas_core import Error

from ..processes import Crew
from ..progress import announce
from ..solutions.solution import NEVER, Solution
from .results import Report
from .survey import Clock, as_jobs

# How many solutions of each row are drawn, and how many are tried for that.
_WANTED = {"waves": 2, "two_solitons": 1, "solitons": 1}
_MOST_TRIED = 6


class Picture(NamedTuple):
    """A PNG image of the solution with this ``number``, from 1."""

    number: int
    image: bytes


def draw_pictures(
    report: Report, clock: Clock | None = None, jobs: int | None = None
) -> dict[str, list[Picture]]:
    """The pictures of each row. One that fails or takes too long is left out."""
    rows = {key: getattr(report, key) for key in _WANTED if getattr(report, key)}
    if not (rows and find_spec("matplotlib") and find_spec("numpy")):
        return {}
    announce("drawing the solutions")
    clock = clock or Clock()
    with Crew(min(as_jobs(jobs), len(rows))) as crew:
        calls = {key: partial(_drawn, row[:_MOST_TRIED], _WANTED[key]) for key, row in rows.items()}
        tasks = {key: crew.submit(partial(clock.run, call)) for key, call in calls.items()}
        return {key: task.result() for key, task in tasks.items() if not task.exception()}


def _drawn(solutions: Sequence[Solution], wanted: int) -> list[Picture]:
    from ..plots import representative_picture

    pictures: list[Picture] = []
    for number, solution in enumerate(solutions, 1):
        if solution.real_if != NEVER and len(pictures) < wanted:
            with suppress(Error):
                pictures.append(Picture(number, representative_picture(solution)))
    return pictures
