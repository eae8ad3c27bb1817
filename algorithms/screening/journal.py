"""The JSON Lines of a batch, and resuming from those that an earlier run wrote."""

from __future__ import annotations

import json
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, BinaryIO, NamedTuple

from cas_core import InputError

from .. import __version__
from ..files import write_atomically
from ..reporting.rows import OUT_OF_TIME
from ..reporting.survey import omission_for
from ..results.storage import FORMAT
from .pipeline import Plan, Screened

_OPENING = f'{{"format": {FORMAT}, "line": '.encode()
_LIMITS = ("budget", "timeout")


def numbered_equations(text: str) -> dict[int, str]:
    """The equations of a file by line number, without comments and blank lines.

    >>> numbered_equations("# two equations\\nkdv\\n\\nu_t = u_xx  # heat")
    {2: 'kdv', 4: 'u_t = u_xx'}
    """
    stripped = (line.partition("#")[0].strip() for line in text.split("\n"))
    return {number: line for number, line in enumerate(stripped, 1) if line}


def settings_of(plan: Plan) -> dict[str, Any]:
    """Everything besides the equation that a line's result depends on."""
    limits = {"budget": plan.budget, "timeout": plan.timeout}
    return {"version": __version__, "methods": list(plan.keys), **limits, **plan.reading}


def entry_line(number: int, item: Screened, settings: Mapping[str, Any]) -> str:
    """One line of output: the report's document, or an error, with where it came from."""
    entry = {"format": FORMAT, "line": number, "input": item.source}
    if item.report is not None:
        entry |= item.report.to_dict()
    elif item.error is not None:
        why = omission_for(item.error)
        status = "bad input" if isinstance(item.error, InputError) else why.status
        entry |= {"equation": item.source, "status": status, "error": why.reason}
    return json.dumps(entry | {"settings": settings}) + "\n"


class Resumed(NamedTuple):
    """The line numbers that are ``done``, and how many results went to the file ``aside``."""

    done: set[int]
    stale: int
    aside: str


def resume(path: str, equations: Mapping[int, str], settings: Mapping[str, Any]) -> Resumed:
    """Leave in the file exactly the results that hold for these equations and settings.

    A result follows its equation to a new line number. The others move to a file of their own.
    """
    aside = f"{path}.stale"
    entries, is_torn = _entries(path)
    unclaimed = defaultdict(list)
    for number, text in equations.items():
        unclaimed[text].append(number)
    kept, stale, has_moved = {}, [], False
    for entry in entries:
        numbers = unclaimed[entry["input"]]
        if numbers and _still_holds(entry, settings):
            number = entry["line"] if entry["line"] in numbers else numbers[0]
            numbers.remove(number)
            has_moved |= number != entry["line"]
            kept[number] = entry | {"line": number}
        else:
            stale.append(entry)
    if stale:
        write_atomically(aside, _lines([*_entries(aside)[0], *stale]))
    if stale or is_torn or has_moved:
        write_atomically(path, _lines(list(kept.values())))
    return Resumed(set(kept), len(stale), aside)


@contextmanager
def appending(path: str) -> Iterator[BinaryIO]:
    """The file, open for more lines."""
    try:
        with open(path, "ab") as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _lines(entries: list[dict[str, Any]]) -> str:
    return "".join(json.dumps(entry) + "\n" for entry in entries)


def _entries(path: str) -> tuple[list[dict[str, Any]], bool]:
    """The results in a file, and whether its last line was cut short."""
    if not os.path.isfile(path):
        return [], False
    entries: list[dict[str, Any]] = []
    try:
        with open(path, "rb") as stream:
            for number, line in enumerate(stream, 1):
                is_whole = line.endswith(b"\n")
                if not is_whole and _OPENING.startswith(line[: len(_OPENING)]):
                    return entries, True
                if entry := _entry(line):
                    entries.append(entry)
                elif line.strip():
                    raise InputError(
                        f"line {number} of {path} is not a result of batch, so the file is left "
                        "as it is: choose another --output"
                    )
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    return entries, bool(entries) and not is_whole


def _entry(line: bytes) -> dict[str, Any] | None:
    try:
        entry = json.loads(line)
    except (ValueError, RecursionError):
        return None
    kinds = {"format": int, "line": int, "input": str, "settings": dict}
    is_ours = isinstance(entry, dict) and all(isinstance(entry.get(k), kinds[k]) for k in kinds)
    return entry if is_ours else None


def _still_holds(entry: Mapping[str, Any], settings: Mapping[str, Any]) -> bool:
    """Other time limits matter only to a result that ran into them."""
    rows = (entry, *(row for row in entry.values() if isinstance(row, dict)))
    ignored = () if any(row.get("status") == OUT_OF_TIME for row in rows) else _LIMITS
    names = {*settings, *entry["settings"]}.difference(ignored)
    return all(settings.get(name) == entry["settings"].get(name) for name in names)
