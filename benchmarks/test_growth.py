"""Time and memory against the size of the answer. Each search runs in a process of its own."""

import json
import subprocess
import sys
from math import log
from pathlib import Path

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads the peak size from /proc")

SEARCH = """
import json, re, sys, time
import integrability as ig

def peak():
    # Unlike getrusage, this does not start from the parent's peak.
    return int(re.search(r"VmHWM:[^0-9]*([0-9]+)", open("/proc/self/status").read())[1]) * 1024

kdv = ig.Equation("u_t + 6 u u_x + u_3x = 0")
search = ig.conservation_laws if sys.argv[1] == "density" else ig.symmetries
search(kdv)
before, start = peak(), time.perf_counter()
(found,) = search(kdv, rank=sys.argv[2])
seconds = time.perf_counter() - start
parts = [found.density, found.flux["x"]] if sys.argv[1] == "density" else [found.components["u"]]
memory = {"peak": peak(), "added": peak() - before}
print(json.dumps({"terms": list(map(len, parts)), "seconds": seconds, **memory}))
"""


def measure(kind, rank):
    return json.loads(subprocess.check_output([sys.executable, "-c", SEARCH, kind, str(rank)]))


def partitions_without_ones(total):
    """The number of monomials of a rank for KdV. All occur in its symmetries and fluxes."""
    counts = [1] + [0] * total
    for part in range(2, total + 1):
        for n in range(part, total + 1):
            counts[n] += counts[n - part]
    return counts[total]


@pytest.mark.parametrize("rank, gigabytes", [(60, 2), (80, 8)])
def test_high_rank_fits_in_memory(record, rank, gigabytes):
    run = measure("density", rank)
    figures = f"{sum(run['terms']):,} terms, {run['seconds']:.3g} s, {run['peak'] / 1e9:.2g} GB"
    record(f"KdV density and flux, rank {rank}", f"{figures} (at most {gigabytes} GB)")
    assert run["terms"][0] == partitions_without_ones(rank) - partitions_without_ones(rank - 1)
    assert run["peak"] < gigabytes * 1e9


@pytest.mark.parametrize("kind, ranks", [("density", (40, 54, 70)), ("symmetry", (37, 51, 67))])
def test_cost_grows_about_linearly(record, kind, ranks):
    runs = [measure(kind, rank) for rank in ranks]
    for rank, run in zip(ranks, runs, strict=True):
        figures = (
            f"{sum(run['terms']):,} terms, {run['seconds']:.3g} s, {run['added'] / 1e6:.0f} MB"
        )
        record(f"KdV {kind}, rank {rank}", figures)
    growth = log(sum(runs[-1]["terms"]) / sum(runs[0]["terms"]))
    exponents = [log(runs[-1][key] / runs[0][key]) / growth for key in ("seconds", "added")]
    record(f"KdV {kind}: exponents of time and memory", "{:.2f} and {:.2f}".format(*exponents))
    # Coefficients and exponent vectors lengthen with the rank, so a term itself costs more.
    assert max(exponents) < 1.5


def draw(path):
    """The plot of docs/benchmarks.md: ``python -m benchmarks.test_growth``."""
    from matplotlib.figure import Figure

    from benchmarks.baselines import kdv
    from benchmarks.conftest import timed

    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    for kind, first, colour in [("density", 10, "C0"), ("symmetry", 11, "C1")]:
        ranks = range(first, first + 55, 6)
        seconds = [measure(kind, rank)["seconds"] for rank in ranks]
        axes.semilogy(ranks, seconds, "o-", color=colour, label=f"integrability: {kind}")
        ranks = range(first, first + 25, 4)
        seconds = [timed(lambda k=kind, r=rank: kdv.by_polys(k, r))[1] for rank in ranks]
        axes.semilogy(ranks, seconds, "s--", color=colour, label=f"sympy.polys: {kind}")
    axes.set(xlabel="rank", ylabel="seconds", title="KdV: time against rank")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    draw(Path(__file__).parent.parent / "docs" / "images" / "time-against-rank.png")
