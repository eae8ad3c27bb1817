"""A line of progress on standard error, on a terminal only."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..progress import listening


def show_progress(step: str) -> None:
    """Replace the progress line. The empty string clears it."""
    if sys.stderr is not None and sys.stderr.isatty():
        sys.stderr.write(f"\r\x1b[K{step[:78]}")
        sys.stderr.flush()


@contextmanager
def progress_line() -> Iterator[None]:
    """Show what the methods announce, and clear the line at the end."""
    try:
        with listening(show_progress):
            yield
    finally:
        show_progress("")
