"""``integrability report``."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, Namespace

from cas_core import InputError, LimitError

from ...files import write_atomically
from ...reporting import Report
from ...reporting.page import html_page
from ...reporting.pictures import Picture, draw_pictures
from ...reporting.rows import chosen_rows
from ...reporting.survey import Clock, Survey, as_jobs
from ..options import add_equation_options, read_equation, source_text, written
from ..survey_options import add_survey_options
from ..terminal import progress_line

_STYLES = {
    ".txt": "text",
    ".json": "json",
    ".tex": "latex",
    ".html": "html",
    ".htm": "html",
    ".wl": "mathematica",
    ".mpl": "maple",
}


def add_options(parser: ArgumentParser) -> None:
    add_equation_options(parser)
    parser.add_argument("--html", action="store_true", help="write one self-contained page")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write into .html, .tex, .json or .txt"
    )
    add_survey_options(parser)


def execute(options: Namespace) -> int:
    style, keys, jobs = _style(options), chosen_rows(options.methods), as_jobs(options.jobs)
    _require_writable(options.output)
    options.equation = source_text(options.equation)
    clock = Clock(options.budget, options.timeout)
    survey = Survey(read_equation(options), keys, clock)
    try:
        with progress_line():
            survey.run(jobs)
            is_cut_short = clock.has_run_out
            pictures = draw_pictures(survey.report(), clock, jobs) if style == "html" else {}
    except KeyboardInterrupt:
        _deliver(survey.report(), {}, style, _spare_name(options.output))
        raise
    _deliver(survey.report(), pictures, style, options.output)
    if is_cut_short:
        raise LimitError(
            f"out of time after {options.timeout:g} s, so the report has only what finished: "
            "raise --timeout, or choose fewer --methods"
        )
    return 0


def _style(options: Namespace) -> str:
    """The style of the flag or, without one, of the file's extension."""
    if options.html and options.style != "text":
        raise InputError(f"give --html or --{options.style}, not both")
    if options.html or options.style != "text" or options.output is None:
        return "html" if options.html else str(options.style)
    extension = os.path.splitext(options.output)[1].lower()
    if extension and extension not in _STYLES:
        raise InputError(
            f"cannot tell the style from {extension}: use one of {', '.join(_STYLES)}, or a flag "
            "such as --json. For a PDF, write .tex and run pdflatex on it"
        )
    return _STYLES.get(extension, "text")


def _require_writable(path: str | None) -> None:
    """Refuse now what would otherwise fail after all the work."""
    if path is None:
        return
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path) or not os.path.basename(path):
        raise InputError(f"cannot write {path!r}: --output must name a file")
    if not os.path.exists(path) and not os.path.isdir(folder):
        raise InputError(f"cannot write {path}: there is no folder {os.path.dirname(path)}")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise InputError(f"cannot write {path}: Permission denied")


def _spare_name(path: str | None) -> str | None:
    """An interrupted report does not replace an earlier one."""
    if path is None:
        return None
    stem, extension = os.path.splitext(path)
    number = 0
    while os.path.isfile(path):
        number += 1
        path = f"{stem}.partial{number if number > 1 else ''}{extension}"
    return path


def _deliver(
    report: Report, pictures: dict[str, list[Picture]], style: str, path: str | None
) -> None:
    if style == "html":
        document = html_page(report, pictures)
    else:
        document = report.to_latex() if style == "latex" else written(report, style) + "\n"
    if path is None:
        print(document, end="", flush=True)
    else:
        write_atomically(path, document)
        print(report.overview(), flush=True)
        print(f"Wrote {path}.", file=sys.stderr)
