"""Counting the work of arithmetic with roots, for a caller that has a limit.

That arithmetic is reached through operators, so the count cannot be passed as an argument. It
belongs to the calling context, and other threads do not see it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .layout import raw_text
from .polynomial import DiffPoly

_charge: ContextVar[Callable[[int], None] | None] = ContextVar("charge", default=None)

# From this many characters on, cancelling a quotient costs more than reading it.
_SWELL = 2_000


@contextmanager
def counted_by(charge: Callable[[int], None]) -> Iterator[None]:
    """Tell ``charge`` the work of each step before it is done. It may raise to end the work."""
    token = _charge.set(charge)
    try:
        yield
    finally:
        _charge.reset(token)


def count_step(*operands: DiffPoly) -> None:
    """Announce a step of arithmetic on these values."""
    if (charge := _charge.get()) is not None:
        parts = (part for value in operands for part in value._data[1:] if part is not None)
        size = sum(len(raw_text(part)) for part in parts)
        charge(50 + size + size * size // _SWELL)
