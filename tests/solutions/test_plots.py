import io
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import integrability as ig
from integrability.plots import representative_picture
from tests.solutions.formulas import kdv_solitons, solution

pytestmark = pytest.mark.filterwarnings("error")

SOLITON = solution("2 k^2 sech(k x - 4 k^3 t + delta)^2", free="k delta")


def curves(figure, panel=0):
    return [line.get_data() for line in figure.axes[panel].lines]


def test_profiles_are_drawn_at_the_chosen_times():
    figure = SOLITON.plot(values={"k": 1}, kind="profiles", times=[-2, 0.5])
    for (x, u), t in zip(curves(figure), [-2, 0.5], strict=True):
        assert u == pytest.approx(2 / np.cosh(x - 4 * t) ** 2)
        assert u.max() > 1.99


@pytest.mark.parametrize(("k", "delta"), [(0.001, 0), (1, 500), (50, -3)])
def test_the_default_range_shows_the_wave(k, delta):
    for _, u in curves(SOLITON.plot(values={"k": k, "delta": delta}, kind="profiles")):
        height = u / (2 * k**2)
        assert height.max() > 0.99 and max(height[0], height[-1]) < 0.01
        assert np.mean(height > 0.5) > 0.05


def test_colliding_solitons_are_apart_before_and_after():
    before, _, after = curves(kdv_solitons(3).plot(kind="profiles"))
    for _, u in (before, after):
        peaks = u[1:-1][(u[1:-1] > u[:-2]) & (u[1:-1] > u[2:]) & (u[1:-1] > 0.1)]
        assert sorted(peaks) == pytest.approx([0.5, 2, 4.5], rel=0.03)


def test_space_time_view_has_time_upwards():
    figure = SOLITON.plot(values={"k": 1}, kind="spacetime", x_range=(-8, 8), t_range="0,1")
    (image,) = figure.axes[0].images
    rows, x = image.get_array(), np.linspace(-8, 8, image.get_array().shape[1])
    assert image.origin == "lower" and list(image.get_extent()) == [-8, 8, 0, 1]
    assert x[rows.argmax(axis=1)[[0, -1]]] == pytest.approx([0, 4], abs=0.05)


def test_systems_complex_fields_planes_and_other_names():
    def labels(figure):
        return figure.axes[0].get_xlabel(), [axes.get_ylabel() for axes in figure.axes]

    pair = solution({"p": "tanh(z - s)", "q": "sech(z - s)"}, "zs")
    assert labels(pair.plot(kind="profiles")) == ("z", ["p", "q"])
    envelope = solution({"u": "sech(x) exp(I t)", "ubar": "sech(x) exp(-I t)"})
    assert labels(envelope.plot(kind="profiles")) == ("x", ["|u|"])
    assert labels(envelope.plot(kind="profiles", part="imag")) == ("x", ["Im u"])
    line = solution("sech(x + y - t)", "xyt")
    assert [len(axes.images) for axes in line.plot(times=[0, 1]).axes] == [1, 1, 0]
    assert len(curves(line.plot(values={"y": 0}))) == 3
    assert len(curves(solution("tanh(x)", "x").plot())) == 1


@pytest.mark.parametrize("wave", [SOLITON, solution("sech(x + y - t)", "xyt")])
def test_animations_move(wave, tmp_path):
    wave.plot(tmp_path / "wave.gif")
    with Image.open(tmp_path / "wave.gif") as film:
        first = np.asarray(film.convert("L"), float)
        film.seek(film.n_frames - 1)
        assert film.n_frames > 20
        assert np.sum(np.abs(np.asarray(film.convert("L")) - first) > 60) > 500


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("a sech(x)", "no value is given for a"),
        ("sqrt(-2) tanh(x)", "u is complex"),
        ("coth(x - 1)", "singular.*x = 1,"),
        ("1/(1 - cosh(x - 0.123))", "singular.*x = 0.123,"),
        ("sech(x) + 1/(1000 (x - 2))", "singular.*x = 2,"),
        ("1/cn(x, 1/2)", "singular"),
        ("x/t", "singular.*t = 0"),
    ],
)
def test_what_cannot_be_drawn_leaves_the_file_alone(formula, message, tmp_path):
    (path := tmp_path / "wave.png").write_text("old")
    with pytest.raises(ig.InputError, match=message):
        solution(formula).plot(path)
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


def test_a_pole_outside_the_range_and_a_sharp_peak_are_drawn():
    assert curves(solution("coth(x)", "x").plot(x_range=(1, 2)))[0][1][0] == 1 / np.tanh(1)
    assert curves(solution("1/(1.0001 - cos(x))", "x").plot())[0][1].max() > 1000


@pytest.mark.parametrize(
    ("path", "options", "message"),
    [
        ("a.txt", {}, "must end in"),
        ("a.png", {"kind": "animation"}, "gif"),
        ("no/folder.png", {}, "cannot write"),
        (None, {"kind": "pie"}, "kind must be"),
        (None, {"colour": "red"}, "not a plot option"),
        (None, {"times": "1,nan"}, "finite numbers"),
        (None, {"times": []}, "between 1 and"),
        (None, {"x_range": (2, 1)}, "smaller first"),
    ],
)
def test_bad_options(path, options, message, tmp_path):
    with pytest.raises(ig.InputError, match=message):
        SOLITON.plot(path and tmp_path / path, **options)


def test_values_are_chosen_where_the_wave_is_real_and_bounded():
    table_top = solution("k^2/(1 + sqrt(1 - 2 k^2) cosh(k x - k^3 t))", free="k")
    assert table_top.plot().get_suptitle().split() == ["k", "=", "1/4"]
    kink = solution("sqrt(-6/beta) k tanh(k x + 2 k^3 t)", free="k")
    assert Image.open(io.BytesIO(representative_picture(kink))).format == "PNG"
    svg = representative_picture(kink, "svg")
    assert b"<svg" in svg and svg == representative_picture(kink, "svg")


def test_commands_draw(command, tmp_path):
    path = tmp_path / "wave.pdf"
    waves = "waves", "mkdv", "--plot", path, "--kind", "profiles"
    assert "no value is given for beta" in command(*waves).err
    refused = command(*waves, "--values", "beta=-6", "--method", "sech")
    assert refused.status == 2 and "complex" in refused.err and not path.exists()
    assert command(*waves, "--values", "beta=-6,kk=1").status == 2
    assert command(*waves, "--solution", "99").status == 2
    assert command("waves", "mkdv", "--times", "1").status == 2
    drawn = command(*waves, "--values", "beta=-6,k=2", "--times", "-1,1", "--json")
    assert drawn.status == 0 and drawn.json["solutions"] and path.read_bytes().startswith(b"%PDF")
    path.unlink()
    assert command("solitons", "kdv", "-n", "2", "--set", "alpha=6", "--plot", path).status == 0
    assert path.exists()


def test_missing_matplotlib(command, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    outcome = command("waves", "burgers", "--plot", tmp_path / "a.png")
    assert outcome.status == 3 and 'pip install "integrability[plot]"' in outcome.err


def test_what_gets_imported():
    script = """
import sys, integrability as ig
assert ig.verify_solution("burgers", "tanh(x)")
assert not {"sympy", "mpmath", "matplotlib"} & sys.modules.keys()
ig.traveling_waves("burgers")[0].plot()
assert "matplotlib.pyplot" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_the_example_draws_the_published_waves(tmp_path):
    example = runpy.run_path(Path(__file__).parents[2] / "examples" / "gardner_figures.py")
    example["main"](tmp_path)
    assert len(list(tmp_path.iterdir())) == 7
    for (x, u), k in zip(curves(example["table_top_waves"]()), [0.5, 0.625, 0.75], strict=True):
        assert u == pytest.approx(k**2 / (1 + np.sqrt(1 - k**2) * np.cosh(k * x)))
    u = example["focusing_pair"]().lambdify()(np.linspace(-60, 60, 4000), 30)
    assert (u.min(), u.max()) == pytest.approx((-0.5, 1), abs=1e-3)
