"""A quick run of each fuzzer, in a process of its own because of the caps."""

import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("resource")


@pytest.mark.parametrize(
    ("reader", "count"), [("saved", 150), ("operators", 200), ("solutions", 200)]
)
def test_only_the_librarys_errors_come_out(reader, count):
    run = subprocess.run(
        [sys.executable, "-m", "tests.trust.fuzzing", reader, "0", str(count)],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=600,
    )
    *failures, accepted = run.stdout.splitlines() or [""]
    assert (run.returncode, failures, run.stderr) == (0, [], "")
    assert 0 < int(accepted) < count
