"""KdV solitons: many of them, and three beside the same ansatz in SymPy."""

import mpmath
import pytest
import sympy

import integrability as ig
from benchmarks.baselines import solitons as baseline

KDV = "u_t + 6 u u_x + u_3x = 0"


def hirotas_formula(k, x, t):
    """u at one point, from the determinant that equals the tau function."""

    def log_tau(position):
        weights = [2 * q * mpmath.exp(q * position - q**3 * t) for q in k]
        rows = [[w / (p + q) for q in k] for p, w in zip(k, weights, strict=True)]
        return mpmath.log(mpmath.det(mpmath.eye(len(k)) + mpmath.matrix(rows)))

    return 2 * mpmath.diff(log_tau, x, 2)


@pytest.mark.parametrize(("n", "numeric"), [(6, False), (12, True)])
def test_many_solitons(benchmark, record, n, numeric):
    numbers = list(range(1, n + 1))
    options = {"wave_numbers": numbers} if numeric else {}
    (solution,) = benchmark.pedantic(ig.solitons, (KDV, n), options, rounds=3, warmup_rounds=1)
    values = {f"k{i}": i for i in numbers} | {f"delta{i}": 0 for i in numbers}
    found = solution.fields["u"].substitute({**values, "x": "1/3", "t": "1/50"}).to_sympy().n(40)
    with mpmath.workdps(80):
        expected = hirotas_formula(numbers, mpmath.mpf(1) / 3, mpmath.mpf(1) / 50)
        assert abs(mpmath.mpf(found) / expected - 1) < 1e-30
    kind = "numeric" if numeric else "symbolic"
    record(f"KdV, {n} solitons, {kind} wave numbers", f"{benchmark.stats.stats.median:.3g} s")


@pytest.mark.parametrize(("sparse", "target"), [(False, 100), (True, 5)])
def test_three_solitons_beside_sympy(side_by_side, sparse, target):
    (solution,), expected = side_by_side(
        f"KdV, 3 solitons, against SymPy's {'sparse polynomials' if sparse else 'expressions'}",
        lambda: ig.solitons(KDV, 3),
        lambda: baseline.kdv_solitons(3, sparse),
        target=target,
    )
    found = {**solution.dispersion, **solution.interactions}
    assert set(found) == set(map(str, expected))
    assert all(sympy.cancel(found[str(s)].to_sympy() - v) == 0 for s, v in expected.items())
