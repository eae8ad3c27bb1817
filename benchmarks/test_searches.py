"""Conservation laws and symmetries, through the public functions, beside SymPy."""

import subprocess
import sys
from pathlib import Path
from statistics import median

import pytest

import integrability as ig
from benchmarks.baselines import kdv
from benchmarks.baselines.systems import System
from benchmarks.conftest import timed
from cas_core import Prolongation, total_derivative

KDV = ig.Equation("u_t + 6 u u_x + u_3x = 0")
SEARCHES = {"density": ig.conservation_laws, "symmetry": ig.symmetries}
# The equation for SymPy, a rank at which it needs about 10 s, and the target.
SYSTEMS = {
    "gardner": (
        System({"u": "-alpha*u*u_x - beta*u**2*u_x - u_xxx"}, {"u": 1, "alpha": 1}, "x", ["beta"]),
        18,
        50,
    ),
    "sawada_kotera": (
        System({"u": "-5*u**2*u_x - 5*u_x*u_xx - 5*u*u_xxx - u_xxxxx"}, {"u": 2}),
        33,
        50,
    ),
    "akns": (System({"u": "u_xx + 2*u**2*v", "v": "-v_xx - 2*u*v**2"}, {"u": 1, "v": 1}), 14, 50),
    "hirota_satsuma": (
        System({"u": "u_xxx/2 + 3*u*u_x - 6*v*v_x", "v": "-v_xxx - 3*u*v_x"}, {"u": 2, "v": 2}),
        21,
        50,
    ),
    "dispersive_long_wave": (
        System({"u": "u*v_x + u_x*v", "v": "u_x + v*v_x"}, {"u": 2, "v": 1}),
        20,
        10,
    ),
    "zakharov_kuznetsov": (System({"u": "-u*u_x - u_xxx - u_xyy"}, {"u": 2}, "xy"), 17, 10),
}


def size(result):
    """The number of terms in a law or a symmetry."""
    if isinstance(result, ig.Symmetry):
        return sum(map(len, result.components.values()))
    return len(result.density) + len(result.flux["x"])


def residual(result):
    """The defining equation of a result for KdV, by substitution."""
    flow = result.equation.expression("-6 u u_x - u_3x")
    (found,) = result
    if isinstance(found, ig.Symmetry):
        return Prolongation({"u": flow})(found.components["u"]) - Prolongation(found.components)(
            flow
        )
    return Prolongation({"u": flow})(found.density) + total_derivative(found.flux["x"])


@pytest.mark.parametrize(
    "kind, rank, way, target, terms",
    [
        ("density", 30, "polys", 150, 192 + 684),
        ("symmetry", 31, "polys", 150, 1238),
        ("density", 20, "expr", 2000, 32 + 105),
    ],
)
def test_kdv(side_by_side, kind, rank, way, target, terms):
    found, (_, dimension) = side_by_side(
        f"KdV {kind}, rank {rank}, against SymPy {way}",
        lambda: SEARCHES[kind](KDV, rank=rank),
        lambda: getattr(kdv, f"by_{way}")(kind, rank),
        target=target,
    )
    assert (len(found), size(found[0]), residual(found)) == (dimension, terms, 0)


@pytest.mark.parametrize("name", SYSTEMS)
def test_other_equations(side_by_side, name):
    system, rank, target = SYSTEMS[name]
    equation = ig.Equation(name)
    found, dimension = side_by_side(
        f"Symmetries of {name}, rank {rank}, against SymPy polys",
        lambda: ig.symmetries(equation, rank=rank),
        lambda: system.symmetries(rank),
        target=target,
    )
    # The baseline also counts the multiples of lower symmetries by a weighted parameter.
    assert len(ig.symmetries(equation, max_rank=rank) if system.weighted else found) == dimension


@pytest.mark.parametrize("kind, rank", [("symmetry", 51), ("density", 50)])
def test_finding_costs_little_more_than_checking(record, kind, rank):
    finding, checking = [], []
    for _ in range(5):
        found, seconds = timed(lambda: SEARCHES[kind](KDV, rank=rank))
        finding.append(seconds)
        left, seconds = timed(lambda found=found: residual(found))
        checking.append(seconds)
        assert left == 0
    ratio = min(finding) / min(checking)
    figures = f"{min(finding):.3g} s against {min(checking):.3g} s: {ratio:.2f}x"
    record(f"KdV {kind}, rank {rank}: finding against checking", f"{figures} (at most 3x)")
    assert ratio <= 3


def test_the_seventh_order_family(benchmark, record):
    found = benchmark.pedantic(
        lambda: ig.symmetries("seventh_order_family", rank=13, classify="a,b,c,d,e,f,g"), rounds=3
    )
    record("Classifying the seventh-order family", f"{benchmark.stats.stats.median:.3g} s")
    assert [len(symmetry.conditions) for symmetry in found] == [6, 6, 6] and not found.undecided


def test_a_whole_command_beats_importing_sympy(record, tmp_path, monkeypatch):
    # As after an install, both run from compiled bytecode.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(tmp_path))

    def seconds(*line):
        runs = [timed(lambda: subprocess.check_output(line, text=True)) for _ in range(8)]
        return runs[0][0], median(duration for _, duration in runs[1:])

    program = Path(sys.executable).with_name("integrability")
    output, ours = seconds(program, "conslaws", "kdv", "--rank", "6")
    _, theirs = seconds(sys.executable, "-c", "import sympy")
    record(
        "`integrability conslaws kdv --rank 6` against `import sympy`",
        f"{ours:.3g} s against {theirs:.3g} s",
    )
    assert "u_x^2 - alpha*u^3/3" in output and ours < theirs
