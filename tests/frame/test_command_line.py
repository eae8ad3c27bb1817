import io
import subprocess
import sys

import pytest

import integrability as ig
from tests.known import KNOWN, having

REFUSALS = [
    (["conslaws", "u_t + (u"], 2, "("),
    (["conslaws", "u_t + u_x/0"], 2, "division by zero"),
    (["conslaws", "u_t + u_x/a", "--set", "a=0"], 2, "division by zero"),
    (["conslaws", "u_t = u_x + v_x"], 2, "v has no equation"),
    (["symmetries", "u_t = u_xx; u_t = v_x"], 2, "u has two equations"),
    (["weights", "u_t = u_xx; u_t = u_x"], 2, "u has two equations"),
    (["conslaws", "u_t + 6 u u_x + u_3x", "--weight", "u=5"], 2, "no consistent weights"),
    (["conslaws", "kdv", "--weight", "w=1"], 2, "cannot give w a weight"),
    (["conslaws", "kdv", "--weight", "D_x=2"], 2, "is the unit"),
    (["conslaws", "kdv", "--set", "gamma=1"], 2, "gamma"),
    (["conslaws", "kdv", "--rank", "two"], 2, "rational number"),
    (["conslaws", "kdv", "--rank", "1/0"], 2, "rational number"),
    (["conslaws", "kdv", "--rank", "2", "--max-rank", "4"], 2, "not allowed"),
    (["conslaws", "kdv", "--classify", "u"], 2, "not a parameter"),
    (["conslaws", "kdv", "--allow-zero"], 2, "classify"),
    (["conslaws", "kdv", "--explicit", "-1"], 2, "whole number"),
    (["conslaws", "kdv", "--timeout", "nan"], 2, "seconds"),
    (["conslaws", "gardener"], 2, "did you mean gardner"),
    (["conslaws", "@missing.txt"], 2, "cannot read missing.txt"),
    (["conservation", "kdv"], 2, "invalid choice"),
    (["conslaws", "u_t = u_xx + sin(u)"], 3, "sin(u)"),
    (["painleve", "u_t = u_{n+1} - u"], 3, "No command applies"),
    (["conslaws", "u_t = u_xx + 1/u"], 3, "u"),
    (["symmetries", "bbm"], 3, "u_xxt; weights, conslaws, painleve"),
    (["conslaws", "painleve1"], 3, "ordinary differential equation"),
    (["conslaws", "u_t + a(t) u u_x + u_3x"], 3, "a(t)"),
    (["conslaws", "u_t^2 = u_xx^2"], 3, "highest derivative"),
    (["conslaws", "u_t = u_201x"], 3, "200"),
    (["conslaws", "kdv", "--rank", "200"], 3, "--max-terms"),
    (["conslaws", "kdv", "--rank", "9" * 30], 3, "--max-terms"),
    (["symmetries", "kdv", "--max-rank", "9" * 30], 3, "--max-terms"),
    (["symmetries", "zakharov_kuznetsov_3d", "--rank", "1000"], 3, "derivatives"),
    (["symmetries", "kdv", "--rank", "21", "--max-terms", "100"], 3, "more than 100"),
    (["conslaws", "kdv", "--explicit", "100000"], 3, "--explicit"),
    (["conslaws", "bbm", "--degree", "1000"], 3, "--max-terms"),
    (["conslaws", "kdv", "--rank", "80", "--timeout", "0.5"], 3, "out of time"),
]


@pytest.mark.parametrize("arguments, status, cause", REFUSALS)
def test_refusals_name_their_cause(command, arguments, status, cause):
    outcome = command(*arguments)
    assert (outcome.status, outcome.out) == (status, "")
    assert cause in outcome.err and "Traceback" not in outcome.err


def test_every_source_of_an_equation_gives_the_same_output(command, tmp_path, monkeypatch):
    text = "u_t + αuu_x + u_3x = 0  # KdV\r\n"
    (tmp_path / "kdv.txt").write_bytes(text.encode("utf-16"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    sources = ["kdv", "KdV", text, f"@{tmp_path / 'kdv.txt'}", "-"]
    assert len({command("conslaws", source) for source in sources}) == 1


def test_text_starts_with_the_equation_as_understood(command):
    status, out, err = command("weights", "-u_t+uu_x")
    assert (status, err) == (0, "") and out.startswith("Equation:\n  -u_t + u*u_x = 0\n")


def test_a_timeout_that_is_not_reached_changes_nothing(command):
    assert command("conslaws", "gardner", "--timeout", "60") == command("conslaws", "gardner")
    assert command("conslaws", "u_t +", "--timeout", "60") == command("conslaws", "u_t +")


def test_json_has_the_documented_keys(command):
    document = command("conslaws", "gardner", "--rank", "2", "--set", "beta=-6", "--json").json
    (law,) = document["laws"]
    assert document["format"] == 1 and "u_t" in document["equation"]
    assert (law["rank"], law["density"], list(law["flux"])) == ("2", "u**2", ["x"])
    (symmetry,) = command("symmetries", "akns", "--rank", "2", "--json").json["symmetries"]
    assert (symmetry["rank"], symmetry["components"]) == ("2", {"u": "u_x", "v": "v_x"})


@pytest.mark.parametrize(
    "flag, expected",
    [
        ("--latex", r"\rho = u^{2}"),
        ("--mathematica", "density = u[x, t]^2;"),
        ("--maple", "density := u(x, t)^2;"),
    ],
)
def test_other_styles(command, flag, expected):
    assert expected in command("conslaws", "kdv", "--rank", "4", flag).out


def test_the_catalogue(command):
    listed = command("list", "--json").json["equations"]
    assert len(listed) >= 40 and all(ig.Equation(entry["name"]).fields for entry in listed)
    for name in having("equation"):
        assert ig.Equation(name) == ig.Equation(KNOWN[name]["equation"])
    assert "Korteweg" in command("list").out


def test_output_does_not_depend_on_hashing_or_the_locale():
    def run(**environment):
        line = [
            sys.executable,
            "-m",
            "integrability",
            "conslaws",
            "shallow_water",
            "--explicit",
            "1",
        ]
        return subprocess.run(line, env=environment, capture_output=True, check=True).stdout

    assert run(PYTHONHASHSEED="1") == run(PYTHONHASHSEED="2", LC_ALL="C", PYTHONIOENCODING="ascii")
