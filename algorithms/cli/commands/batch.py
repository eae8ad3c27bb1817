"""``integrability batch``."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import closing

from cas_core import InputError

from ...files import read_stream, read_text
from ...reporting.rows import chosen_rows
from ...reporting.survey import as_jobs
from ...results import counted
from ...screening.journal import appending, entry_line, numbered_equations, resume, settings_of
from ...screening.pipeline import Plan, screen_here
from ..options import add_reading_options, assignments, seconds
from ..survey_options import add_survey_options
from ..terminal import progress_line, show_progress


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="one equation on each line, or - for stdin")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="append the JSON Lines here, and resume from them"
    )
    parser.add_argument("--timeout", type=seconds, metavar="SECONDS", help="the time for each line")
    add_survey_options(parser)
    parser.add_argument("--json", action="store_true", help="write JSON Lines, as it always does")
    add_reading_options(parser, "reading each equation")


def execute(options: Namespace) -> int:
    plan, jobs = _plan(options), as_jobs(options.jobs)
    equations = numbered_equations(_text(options.file))
    if not equations:
        raise InputError(f"{options.file} holds no equation")
    if options.output is None:
        _screen(equations, plan, jobs, lambda line: print(line, end="", flush=True))
        return 0
    earlier = resume(options.output, equations, settings_of(plan))
    if earlier.stale:
        moved = counted(earlier.stale, "result")
        print(f"Moved {moved} of other input or options to {earlier.aside}.", file=sys.stderr)
    left = {number: text for number, text in equations.items() if number not in earlier.done}
    with appending(options.output) as stream:

        def write(line: str) -> None:
            stream.write(line.encode())
            stream.flush()

        tally = _screen(left, plan, jobs, write)
    counts = [*sorted(tally.items()), ("done earlier", len(earlier.done))]
    listed = "".join(f"\n  {count:>4}  {what}" for what, count in counts if count)
    print(
        f"{options.output} has {counted(len(equations), 'result')}{':' if listed else '.'}{listed}"
    )
    return 0


def _plan(options: Namespace) -> Plan:
    reading = {
        "values": assignments(options.set),
        "weights": assignments(options.weight),
        "fields": options.fields,
        "variables": options.vars,
    }
    given = {name: value for name, value in reading.items() if value}
    return Plan(chosen_rows(options.methods), options.budget, options.timeout, given)


def _text(argument: str) -> str:
    if argument == "-" and sys.stdin is not None:
        return read_stream(sys.stdin.buffer, limit=None)
    return read_text(argument.removeprefix("@"), limit=None)


def _screen(
    equations: Mapping[int, str], plan: Plan, jobs: int, write: Callable[[str], None]
) -> Counter[str]:
    """Write a line for each equation as it finishes, and count the conclusions."""
    numbers, settings = list(equations), settings_of(plan)
    tally: Counter[str] = Counter()
    with progress_line(), closing(screen_here(equations.values(), plan, jobs)) as items:
        show_progress(f"0 of {len(numbers)} done")
        for item in items:
            show_progress("")
            write(entry_line(numbers[item.position], item, settings))
            tally[item.report.conclusion if item.report else "not read"] += 1
            show_progress(f"{tally.total()} of {len(numbers)} done")
    return tally
