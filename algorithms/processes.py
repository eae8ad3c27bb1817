"""Running a function in a child process, the only way to stop FLINT in mid-calculation.

The child is a fresh interpreter, not a fork or a `multiprocessing` child. That is safe from
threads, from scripts without a main guard, and inside other people's worker processes.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from cas_core import LimitError

Value = TypeVar("Value")

_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer);"
    f"from {__name__} import _serve; _serve()"
)


class Job(Generic[Value]):
    """A picklable call that starts at once in a child process."""

    def __init__(self, call: Callable[[], Value]) -> None:
        self._request = pickle.dumps(sys.path) + pickle.dumps(call)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )

    def result(self, seconds: float | None = None) -> Value:
        """What the call returns or raises. Past ``seconds``, the child is stopped."""
        try:
            answer, _ = self._process.communicate(self._request, seconds)
        except subprocess.TimeoutExpired:
            raise LimitError(f"out of time after {seconds:g} s") from None
        finally:
            self.stop()
            self._process.communicate()
        if self._process.returncode or not answer:
            raise LimitError("the computation was stopped, most likely for lack of memory")
        value: Value
        value, error = pickle.loads(answer)
        if error is not None:
            raise error
        return value

    def stop(self) -> None:
        """Stop the child now. Any thread may call this."""
        self._process.kill()


def _serve() -> None:
    # Ctrl-C reaches the whole process group, and it is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with, args=[os.getppid()], daemon=True).start()
    try:
        answer = pickle.dumps((pickle.load(sys.stdin.buffer)(), None))
    except Exception as error:
        answer = pickle.dumps((None, error))
    sys.stdout.buffer.write(answer)


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
