"""Choosing the command, running it, and turning errors into exit statuses."""

from __future__ import annotations

import io
import os
import re
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from threading import current_thread, main_thread
from types import ModuleType

from cas_core import Error, InputError, LimitError, VerificationError

from .. import __version__
from ..results import Check
from .commands import CLAIMS, COMMANDS
from .options import add_equation_options, read_equation, source_text, written
from .terminal import progress_line, show_progress

_DESCRIPTION = "Exact integrability tests and wave solutions for polynomial nonlinear PDEs."
_EXAMPLE = 'example: integrability conslaws "u_t + 6 u u_x + u_3x = 0" --max-rank 6'


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        options = _parse(sys.argv[1:] if arguments is None else arguments)
        command = _module(options.module)
        status: int = command.execute(options) if hasattr(command, "execute") else _run(options)
        sys.stdout.flush()
    except VerificationError as error:
        return _fail(3, f"a result failed its own check, which is a defect; please report: {error}")
    except Error as error:
        return _fail(2 if isinstance(error, InputError) else 3, str(error))
    except MemoryError:
        return _fail(3, "out of memory: try a lower rank or order, or --set some parameters")
    except KeyboardInterrupt:
        return _fail(130, "interrupted")
    except BrokenPipeError:
        # The reader has gone, and the flush at exit must not complain about it.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except SystemExit as request:
        return int(request.code or 0)
    return status


def _fail(status: int, message: str) -> int:
    show_progress("")
    print(f"integrability: {message}", file=sys.stderr)
    return status


def _module(name: str) -> ModuleType:
    return import_module(f".commands.{name}", __package__)


def _parse(arguments: Sequence[str]) -> Namespace:
    # A formula may start with a minus sign. A space keeps it from being read as an option.
    words = [f" {a}" if re.match(r"-(?!$|-|[hno]$|n\d+$)", a) else a for a in arguments]
    parser = ArgumentParser(prog="integrability", description=_DESCRIPTION, epilog=_EXAMPLE)
    parser.add_argument("--version", action="version", version=f"integrability {__version__}")
    _add_commands(parser, COMMANDS, words, "COMMAND", "")
    return parser.parse_args(words or ["--help"])


def _add_commands(
    parser: ArgumentParser, table: Mapping[str, str], words: list[str], title: str, prefix: str
) -> None:
    choices = parser.add_subparsers(metavar=title, required=True)
    for name, summary in table.items():
        chosen = choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] != [name]:
            continue
        if name == "verify":
            _add_commands(chosen, CLAIMS, words[1:], "KIND", "verify_")
            continue
        command = _module(prefix + name)
        if hasattr(command, "run"):
            add_equation_options(chosen)
        command.add_options(chosen)
        chosen.set_defaults(module=prefix + name)


def _run(options: Namespace) -> int:
    options.equation = source_text(options.equation)
    if options.timeout is None:
        with _prompt_interrupts():
            text, status = _compute(options)
    else:
        from ..processes import Job

        try:
            text, status = Job(partial(_compute, options)).result(options.timeout)
        except LimitError as error:
            if not str(error).startswith("out of time"):
                raise
            raise LimitError(f"{error}: raise --timeout, or try a lower rank or order") from None
    print(text)
    return status


def _compute(options: Namespace) -> tuple[str, int]:
    with progress_line():
        result = _module(options.module).run(read_equation(options), options)
    return written(result, options.style), int(isinstance(result, Check) and not result.holds)


@contextmanager
def _prompt_interrupts() -> Iterator[None]:
    """FLINT defers Python's signal handlers, so leave Ctrl-C to the operating system."""
    if current_thread() is not main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
