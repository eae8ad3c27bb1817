"""Reading users' files, and writing results without ever damaging what is there."""

from __future__ import annotations

import os
import stat
from typing import BinaryIO

from cas_core import InputError, LimitError
from cas_core.parsing import decode

# The longest input text, in the widest encoding, with a byte-order mark.
_LARGEST_INPUT = 4 * 2**20 + 4


def read_stream(stream: BinaryIO, limit: int | None = _LARGEST_INPUT) -> str:
    """The text in a stream, whatever its encoding."""
    data = stream.read() if limit is None else stream.read(limit + 1)
    if limit is not None and len(data) > limit:
        raise LimitError("the input text is past the limit of 1 MB")
    return decode(data)


def read_text(path: str | os.PathLike[str], limit: int | None = _LARGEST_INPUT) -> str:
    """The text in a file, whatever its encoding."""
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, limit)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one whole."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe must be written to, not replaced.
            with open(path, "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _replace(target: str, data: bytes) -> None:
    scratch = os.path.join(os.path.dirname(target), f".{os.urandom(8).hex()}.part")
    try:
        with open(scratch, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if os.path.exists(target):
            os.chmod(scratch, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(scratch, target)
    finally:
        if os.path.exists(scratch):
            os.unlink(scratch)
