"""Timing the library beside a baseline in one run, and printing the table of results."""

import gc
import time

import pytest

_ROWS = pytest.StashKey[list]()


def timed(call):
    """The value of a call and the seconds it took."""
    gc.collect()
    start = time.perf_counter()
    value = call()
    return value, time.perf_counter() - start


@pytest.fixture
def record(request):
    """Add a line to the table: ``record(work, measured)``."""
    rows = request.config.stash.setdefault(_ROWS, [])
    return lambda work, measured: rows.append((work, measured))


@pytest.fixture
def side_by_side(benchmark, record):
    """``side_by_side(work, ours, baseline, target=…)`` times both, and returns both values.

    Ours counts with the median of several runs, none of which may reuse another's work. The
    baseline runs once, with SymPy's cache cleared. The test fails below ``target`` times faster.
    """

    def compare(work, ours, baseline, *, target):
        from sympy.core.cache import clear_cache

        _, first = timed(ours)
        value = benchmark.pedantic(ours, rounds=max(3, min(50, int(1 / first))))
        seconds = benchmark.stats.stats.median
        clear_cache()
        expected, baseline_seconds = timed(baseline)
        ratio = baseline_seconds / seconds
        figures = f"{seconds:.3g} s against {baseline_seconds:.3g} s: {ratio:,.0f}x"
        record(work, f"{figures} (target {target:,}x)")
        assert ratio >= target, figures
        return value, expected

    return compare


def pytest_terminal_summary(terminalreporter, config):
    rows = config.stash.get(_ROWS, [])
    if rows:
        terminalreporter.section("measured")
        for work, measured in rows:
            terminalreporter.write_line(f"| {work} | {measured} |")
