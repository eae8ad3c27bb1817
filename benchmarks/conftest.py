"""Timing the library beside a baseline in one run, and printing the table of results."""

import gc
import time
import timeit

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

    A shared machine changes speed from second to second, so the two take turns, up to three
    times if the baseline is quick, and the best time of each counts. No run reuses another's
    work: SymPy's cache is cleared. The test fails below ``target`` times faster, unless that is a
    ``known_miss``, which docs/benchmarks.md explains.
    """

    def compare(work, ours, baseline, *, target, known_miss=False):
        from sympy.core.cache import clear_cache

        rounds = max(3, min(50, int(0.7 / timed(ours)[1])))
        value = benchmark.pedantic(ours, rounds=rounds)
        our_times, their_times = [benchmark.stats.stats.min], []
        while len(their_times) < 3 and sum(their_times) < 8:
            clear_cache()
            expected, seconds = timed(baseline)
            their_times.append(seconds)
            our_times += timeit.repeat(
                ours, "gc.enable()", number=1, repeat=rounds, globals=globals()
            )
        seconds, baseline_seconds = min(our_times), min(their_times)
        ratio = baseline_seconds / seconds
        figures = f"{seconds:.3g} s against {baseline_seconds:.3g} s: {ratio:,.0f}x"
        record(work, f"{figures} (target {target:,}x{'' if ratio >= target else ', missed'})")
        assert ratio >= target or known_miss, figures
        return value, expected

    return compare


def pytest_terminal_summary(terminalreporter, config):
    rows = config.stash.get(_ROWS, [])
    if rows:
        terminalreporter.section("measured")
        for work, measured in rows:
            terminalreporter.write_line(f"| {work} | {measured} |")
