"""The time to find the travelling waves of all six methods."""

import pytest

import integrability as ig
from tests.waves.substitution import relative_residual

COUNTS = {
    "kdv": 2,
    "gardner": 6,
    "kuramoto_sivashinsky": 2,
    "kawahara": 4,
    "kaup_kupershmidt": 6,
    "hirota_satsuma": 13,
    "zakharov_kuznetsov_3d": 2,
    "fifth_order_family": 4,
}


@pytest.mark.parametrize("name", COUNTS)
def test_all_methods(benchmark, record, name):
    result = benchmark.pedantic(ig.traveling_waves, (name,), rounds=3, warmup_rounds=1)
    assert (len(result), result.undecided) == (COUNTS[name], ())
    document = result.to_dict()
    assert all(relative_residual(document, wave) < 1e-15 for wave in document["solutions"])
    record(f"Travelling waves of {name}", f"{benchmark.stats.stats.median:.3g} s")
