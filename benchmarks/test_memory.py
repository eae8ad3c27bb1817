"""Memory stays flat over thousands of calls, each on an equation that has not been seen before."""

import gc
import os
import sys
from pathlib import Path

import pytest

import integrability as ig

CALLS, WARM_UP = 2000, 400
METHODS = {
    "conslaws": lambda equation: ig.conservation_laws(equation, rank=6),
    "symmetries": lambda equation: ig.symmetries(equation, rank=7),
    "painleve": lambda equation: ig.painleve(equation, kruskal=True),
    "recursion": lambda equation: ig.recursion_operators(equation, rank=2),
    "hamiltonian": lambda equation: ig.hamiltonian_structures(equation, max_rank=1),
    "lax": lambda equation: ig.lax_pairs(equation, order=2),
    "miura": lambda equation: ig.miura_maps(equation, "kdv"),
    "bilinear": ig.bilinear_forms,
    "waves": lambda equation: ig.traveling_waves(equation, method="sech"),
    "solitons": lambda equation: ig.solitons(equation, 1),
    "verify solution": lambda equation: ig.verify_solution(equation, "sech(k x - t)^2"),
}


def in_use():
    """Resident megabytes, which include FLINT's and SymEngine's, and Python's count of blocks."""
    gc.collect()
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6, sys.getallocatedblocks()


def work(numbers):
    methods = list(METHODS.values())
    for i in numbers:
        u = f"u{i}"
        result = methods[i % len(methods)](f"{u}_t + {i + 1} a{i} {u} {u}_x + {i + 2}/7 {u}_3x")
        assert ig.loads(result.to_json()) == result and result.latex()


@pytest.mark.skipif(sys.platform != "linux", reason="reads the resident size from /proc")
def test_memory_stays_flat(record):
    work(range(WARM_UP))
    megabytes, blocks = in_use()
    work(range(WARM_UP, WARM_UP + CALLS))
    after, blocks_after = in_use()
    figures = f"{after - megabytes:+.1f} MB and {blocks_after - blocks:+,} Python blocks"
    record(f"Memory after {CALLS:,} further calls of {len(METHODS)} methods", figures)
    assert after - megabytes < 5 and blocks_after - blocks < CALLS, figures
