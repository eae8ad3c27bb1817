"""Stand-in methods for child processes, and ways to watch real ones."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest

needs_process_groups = pytest.mark.skipif(os.name != "posix", reason="needs process groups")


def endless(equation):
    time.sleep(600)


def crashing(equation):
    print("last words", flush=True)
    os._exit(9)


def faulty(equation):
    raise ZeroDivisionError("a slip")


@contextmanager
def started(*arguments, **streams):
    """The command in a process group of its own, with an endless search for waves."""
    script = (
        "import signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"sys.path[:] = {sys.path!r};"
        "from integrability.cli import main; from integrability.reporting.rows import ROWS;"
        "from tests.report.children import endless;"
        "ROWS['waves'] = ROWS['waves']._replace(method=endless); sys.exit(main())"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    with subprocess.Popen(command, start_new_session=True, **streams) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def interrupt(process):
    """Press Ctrl-C, and check that no process of the group is left."""
    os.killpg(process.pid, signal.SIGINT)
    streams = process.communicate(timeout=60)
    assert process.returncode == 130
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    return streams
