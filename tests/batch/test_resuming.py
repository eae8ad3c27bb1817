"""Which results of an earlier run still hold."""

import json

import pytest

from integrability.screening.journal import resume

SETTINGS = {"version": "1", "methods": ["lax"], "budget": 30.0, "timeout": None}


def line(number, text, **more):
    entry = {"format": 1, "line": number, "input": text, **more, "settings": SETTINGS}
    return json.dumps(entry) + "\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "out.jsonl"


@pytest.mark.parametrize("length", [1, 12, 30, -1])
def test_a_torn_last_line_is_dropped(path, length):
    path.write_text(line(1, "kdv") + line(2, "nls")[:length])
    assert resume(str(path), {1: "kdv", 2: "nls"}, SETTINGS).done == {1}
    assert path.read_text() == line(1, "kdv")


def test_results_follow_their_equations_and_the_others_are_set_aside(path):
    path.write_text(line(1, "kdv") + line(2, "nls") + line(3, "kdv"))
    found = resume(str(path), {1: "mkdv", 2: "kdv", 5: "kdv", 6: "kdv"}, SETTINGS)
    assert (found.done, found.stale) == ({2, 5}, 1)
    assert path.read_text() == line(2, "kdv") + line(5, "kdv")
    assert path.with_suffix(".jsonl.stale").read_text() == line(2, "nls")


@pytest.mark.parametrize(
    "change, done",
    [
        ({}, {1, 2}),
        ({"budget": 60.0}, {1}),
        ({"methods": ["lax", "waves"]}, set()),
        ({"values": {"a": "1"}}, set()),
        ({"version": "2"}, set()),
    ],
)
def test_other_options_make_results_stale(path, change, done):
    path.write_text(line(1, "kdv") + line(2, "nls", lax={"status": "out of time"}))
    assert resume(str(path), {1: "kdv", 2: "nls"}, SETTINGS | change).done == done
