"""The systems that Lax pairs, Miura maps, waves and symmetries give, against published answers."""

import pytest

from cas_core import Ring, sqrt
from tests.solver.oracle import check_sound
from tests.solver.systems import (
    PARAMETERS,
    gardner_lax_system,
    lax_system,
    miura_system,
    symmetry_system,
    wave_system,
)

RING = Ring(parameters=[*PARAMETERS, "k"])
a, b, c, k, beta, gamma = map(RING, ["a", "b", "c", "k", "beta", "gamma"])


def branches(system, classify=()):
    solutions = system.solve(classify)
    assert not solutions.undecided
    check_sound(solutions, system.equations, system.nonzero)
    return solutions.branches


def test_gardner_lax_pairs():
    # c1 and c5 multiply u in the coefficient of D in L, and u_x in the last one.
    found = {2 * q.values["c5"] - q.ring("c1") for q in branches(gardner_lax_system())}
    assert found == {0, sqrt(-6 * beta) / 3, -sqrt(-6 * beta) / 3}


@pytest.mark.parametrize(
    ("name", "expected"),
    [("sawada_kotera", {(0, 0), (1, 0), (1, 1)}), ("kaup_kupershmidt", {(0, 0), (2, 1)})],
)
def test_third_order_lax_operators(name, expected):
    # L = D^3 + c0 u D + c1 u_x
    found = branches(lax_system(name, {"u": 2}, 3, 5))
    assert {(q.values["c0"], q.values["c1"]) for q in found} == expected


def test_hirota_satsuma_lax_operator():
    # L = (D^2 + u + v)(D^2 + u - v) = D^4 + 2 u D^2 + ..., for either sign of v.
    found = branches(lax_system("hirota_satsuma", {"u": 2, "v": 2}, 4, 3))
    assert sorted(str(q.values["c0"]) for q in found) == ["0", "2", "2"]


def test_miura_maps():
    slope = sqrt(-6 * beta) / gamma
    assert {q.values["c3"] for q in branches(miura_system())} == {0, slope, -slope}


def test_kuramoto_sivashinsky_wave_numbers():
    found = [q.values["k"] for q in branches(wave_system("kuramoto_sivashinsky", [3]))]
    assert sorted(str(4 * value**2) for value in found) == ["-a/19"] * 2 + ["11*a/19"] * 2


def test_kawahara_has_its_sech_to_the_fourth_wave():
    found = branches(wave_system("kawahara", [4], "sech"))
    assert sum(q.values["p4"] == -105 * a**2 / 169 and not q.values["p2"] for q in found) == 2


@pytest.mark.parametrize("method", ["tanh", "sech", "cn", "sn"])
@pytest.mark.parametrize(
    ("name", "degrees", "count"),
    [("kdv", [2], 1), ("gardner", [1], 2), ("hirota_satsuma", [2, 2], 2), ("fifth_order", [2], 2)],
)
def test_waves_keep_a_free_wave_number(name, degrees, count, method):
    found = branches(wave_system(name, degrees, method))
    assert len(found) == count
    assert all("k" in branch.free for branch in found)


def test_fisher_front_speed():
    found = branches(wave_system("fisher", [2]))
    speeds = {str((q.values["w"] / q.values["k"]) ** 2) for q in found}
    assert speeds == {"0", "25/6", "-25/6"}


def test_fifth_order_waves_with_a_free_background():
    found = branches(wave_system("fifth_order", [2]), "abc")
    assert [q.conditions for q in found if "p0" in q.free] == [(10 * a - b * c - c**2,)]


def test_integrable_fifth_order_equations():
    found = branches(symmetry_system("fifth_order", 7), "abc")
    expected = {(3 * c**2 / 10, 2 * c), (c**2 / 5, c), (c**2 / 5, 5 * c / 2)}
    assert {(q.values["a"], q.values["b"]) for q in found} == expected


def test_integrable_seventh_order_equations():
    # The flows of the Lax, Sawada–Kotera and Kaup–Kupershmidt hierarchies.
    found = branches(symmetry_system("seventh_order", 11), "gfedcba")
    expected = {(3 * a, 5 * a), (2 * a, 3 * a), (7 * a / 2, 6 * a)}
    assert {(q.values["b"], q.values["c"]) for q in found} == expected
    assert all(len(q.conditions) == 6 for q in found)
