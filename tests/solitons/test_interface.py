import pickle
from fractions import Fraction

import pytest

import integrability as ig
from tests.solitons.numerics import assert_solves


def test_command(command):
    document = command("solitons", "gardner", "-n", 2, "--set", "alpha=6,beta=6", "--json").json
    assert document["solutions"][0]["free"] == ["k1", "k2", "delta1", "delta2"]
    assert "obstruction" not in document
    assert_solves(document)


def test_command_counts_the_wave_numbers(command):
    options = ["--wave-numbers", "1,3/2,p", "--phases", "0,1,d", "--background", "u=2", "--json"]
    document = command("solitons", "kdv", *options).json
    assert document["n"] == 3 and document["solutions"][0]["free"] == ["p", "d"]
    assert_solves(document)


def test_command_shows_the_obstruction(command):
    status, text, _ = command("solitons", "two_solitons_only", "-n", 3)
    assert status == 0 and "3-soliton condition fails" in text and "obstruction = " in text


def test_command_draws(command, tmp_path):
    picture = tmp_path / "pair.png"
    options = ["--set", "alpha=6", "--wave-numbers", "1,2", "--plot", picture]
    assert command("solitons", "kdv", *options).status == 0
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_numbers_of_every_type_are_read_exactly():
    expected = ig.solitons("kdv", 2, wave_numbers="1/10,3/2")
    assert ig.solitons("kdv", 2, wave_numbers=[0.1, Fraction(3, 2)]) == expected


@pytest.mark.parametrize("name", ["gardner", "kp", "boussinesq_scalar", "hirota_satsuma", "nls"])
def test_results_save_and_render(name):
    result = ig.solitons(name, 2)
    assert ig.loads(result.to_json()) == result == pickle.loads(pickle.dumps(result))
    assert all(result.render(style) for style in ("latex", "mathematica", "maple"))


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ("kdv -n 0", 2, "at least 1"),
        ("kdv -n 3 --wave-numbers 1,2", 2, "need 3 wave numbers"),
        ("kdv --wave-numbers 1,1", 2, "are equal"),
        ("kdv --wave-numbers 1,-1", 2, "are opposite"),
        ("kdv --wave-numbers 1,0", 2, "is 0"),
        ("kdv --wave-numbers 1,x", 2, "must be constant"),
        ("kdv --wave-numbers 1,", 2, "a number or a name"),
        ("kdv --wave-numbers 1:2,3:4", 2, "one component"),
        ("bbm --wave-numbers 1", 2, "infinite at 1"),
        ("fisher --background 2", 2, "does not solve"),
        ("boussinesq --background 2", 2, "must name its fields"),
        ("kdv --background v=1", 2, "not a field"),
        ("kdv --classify beta", 2, "not a parameter"),
        ("kdv -n 1000", 3, "too many"),
        ("kdv -n 11", 3, "2,048 terms"),
        ("boussinesq_scalar -n 30", 3, "too many"),
        ("kaup_kupershmidt -n 4", 3, "numeric wave numbers"),
        ("nls -n 4", 3, "the limit is 3"),
        ("quartic_kdv", 3, "no Painlevé branch"),
        ("cylindrical_kdv", 3, "constant coefficients"),
    ],
)
def test_refusals(command, arguments, status, cause):
    outcome = command("solitons", *arguments.split())
    assert outcome.status == status and cause in outcome.err
