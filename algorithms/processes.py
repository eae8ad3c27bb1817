"""Running functions in child processes, the only way to stop FLINT in mid-calculation.

A child is a fresh interpreter, not a fork or a `multiprocessing` child. That is safe from
threads, from scripts without a main guard, and inside other people's worker processes.
"""

from __future__ import annotations

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from importlib import import_module
from queue import SimpleQueue
from typing import Any, Generic, Self, TypeVar

from cas_core import LimitError

Value = TypeVar("Value")

# Ctrl-C reaches the whole process group, and it is the parent's to handle.
_BOOTSTRAP = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN);"
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer);"
    f"from {__name__} import _serve; _serve(int(sys.argv[1]))"
)
# FLINT never frees its contexts, so a child is replaced after this many calls.
_CALLS_PER_CHILD = 500


class OutOfTimeError(LimitError):
    """A call took longer than it was given."""


class StoppedError(LimitError):
    """The child ended without an answer."""


class Worker:
    """A child process that runs picklable calls in turn, and is replaced if one stops it.

    >>> with Worker() as worker:
    ...     worker.run(partial(pow, 2, 10), seconds=60)
    1024
    """

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._calls = 0
        self._is_closed = False
        self._lock = threading.Lock()

    def prepare(self, module: str, seconds: float | None = None) -> None:
        """Have a child ready with a module imported, so that the next call is timed alone."""
        if self._calls >= _CALLS_PER_CHILD:
            self._discard()
        if self._child is None:
            self.run(partial(_load, module), seconds)

    def run(self, call: Callable[[], Value], seconds: float | None = None) -> Value:
        """What the call returns or raises. Past ``seconds``, the child is stopped."""
        request = pickle.dumps(pickle.dumps(call))
        with self._lock:
            if self._is_closed:
                raise StoppedError("the computation was stopped")
            if self._child is None:
                self._child, self._calls = _started(), 0
                request = pickle.dumps(sys.path) + request
            child = self._child
        self._calls += 1
        try:
            answer, is_alive = _exchange(child, request, seconds)
        except BaseException:
            self._discard()
            raise
        if not is_alive:
            self._discard()
        value: Value
        value, error = pickle.loads(answer)
        if error is not None:
            raise error
        return value

    def stop(self) -> None:
        """Stop the child now, and start no other. Any thread may call this."""
        with self._lock:
            self._is_closed = True
            if self._child is not None:
                self._child.kill()

    def _discard(self) -> None:
        with self._lock:
            child, self._child = self._child, None
        if child is not None:
            with suppress(OSError), child:
                child.kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._discard()


class Crew:
    """Workers that run tasks side by side. Leaving its ``with`` block stops them all at once."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._threads: dict[Worker, threading.Thread] = {}
        self._tasks: SimpleQueue[tuple[Callable[[Worker], Any], Future[Any]] | None] = SimpleQueue()

    def submit(self, task: Callable[[Worker], Value]) -> Future[Value]:
        """Run ``task`` in a thread, with a worker to itself."""
        future: Future[Value] = Future()
        self._tasks.put((task, future))
        if len(self._threads) < self._size:
            worker = Worker()
            thread = threading.Thread(target=self._work, args=[worker], daemon=True)
            thread.start()
            self._threads[worker] = thread
        return future

    def _work(self, worker: Worker) -> None:
        with worker:
            for task, future in iter(self._tasks.get, None):
                if future.set_running_or_notify_cancel():
                    try:
                        future.set_result(task(worker))
                    except BaseException as error:
                        future.set_exception(error)

    def __enter__(self) -> Self:
        # A generator that holds a crew may be left open, and must not keep Python from ending.
        atexit.register(self.__exit__)
        return self

    def __exit__(self, *_: object) -> None:
        atexit.unregister(self.__exit__)
        for worker in self._threads:
            worker.stop()
            self._tasks.put(None)
        while self._threads:
            self._threads.popitem()[1].join()


class Job(Generic[Value]):
    """One picklable call, in a child process of its own."""

    def __init__(self, call: Callable[[], Value]) -> None:
        self._call = call

    def result(self, seconds: float | None = None) -> Value:
        """What the call returns or raises. Past ``seconds``, the child is stopped."""
        with Worker() as worker:
            return worker.run(self._call, seconds)


def usable_cores() -> int:
    """The number of cores this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _started() -> subprocess.Popen[bytes]:
    command = [sys.executable, "-P", "-c", _BOOTSTRAP, str(os.getpid())]
    try:
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    except OSError as error:
        raise StoppedError(f"cannot start a child process: {error.strerror}") from None


def _exchange(child: Any, request: bytes, seconds: float | None) -> tuple[bytes, bool]:
    """The child's answer, and whether the child outlived it."""
    expired = threading.Event()

    def expire() -> None:
        expired.set()
        child.kill()

    timer = threading.Timer(threading.TIMEOUT_MAX if seconds is None else seconds, expire)
    timer.daemon = True
    timer.start()
    try:
        child.stdin.write(request)
        child.stdin.flush()
        answer = pickle.load(child.stdout)
    except (OSError, EOFError, pickle.UnpicklingError):
        if expired.is_set():
            raise OutOfTimeError(f"out of time after {seconds:g} s") from None
        raise StoppedError("the computation was stopped, most likely for lack of memory") from None
    finally:
        timer.cancel()
        timer.join()
    return answer, not expired.is_set()


def _load(module: str) -> None:
    import_module(module)


def _serve(parent: int) -> None:
    if os.name == "posix":
        threading.Thread(target=_leave_with, args=[parent], daemon=True).start()
    # FLINT writes its last words to standard output, which must carry only answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            pickle.dump(_answer(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()
    os._exit(0)


def _answer(request: bytes) -> bytes:
    try:
        return pickle.dumps((pickle.loads(request)(), None))
    except Exception as error:
        return pickle.dumps((None, error))


def _leave_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)
