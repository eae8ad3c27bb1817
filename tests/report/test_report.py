"""The report as a whole: its rows, its documents, and what happens when a method goes wrong."""

import json
import os
import pickle
import re
import select
import subprocess
from html.parser import HTMLParser

import pytest
import sympy

import integrability as ig
from integrability import processes
from integrability.reporting import pictures
from integrability.reporting.rows import ROWS
from tests.report import children
from tests.report.test_typesetting import compiled, needs_pdflatex

COMMANDS = "weights conslaws symmetries painleve recursion hamiltonian lax bilinear waves solitons"


@pytest.fixture(scope="module")
def gardner():
    return ig.report("gardner", jobs=1, budget=600)


@pytest.fixture
def stand_in(monkeypatch):
    return lambda key, method: monkeypatch.setitem(ROWS, key, ROWS[key]._replace(method=method))


def test_gardner_has_the_published_results(gardner):
    read = gardner.equation.expression
    assert [law.density for law in gardner.conslaws][:2] == [read("u"), read("u^2")]
    assert [law.rank for law in gardner.conslaws] == [1, 2, 4]
    assert [symmetry.rank for symmetry in gardner.symmetries] == [2, 4, 6]
    assert {branch.resonances for branch in gardner.painleve.branches} == {(-1, 3, 4)}
    assert gardner.recursion[0].rank == 2 and gardner.lax[0].L.order == 2
    assert gardner.bilinear and gardner.waves and gardner.two_solitons
    assert gardner.solitons.n == 3 and gardner.solitons
    u, u_x, alpha, beta = sympy.symbols("u u_x alpha beta")
    image = sympy.sympify(gardner.to_dict()["kdv_maps"]["maps"][0]["fields"]["u"], {"beta": beta})
    assert sympy.expand((6 * image - alpha * u - beta * u**2) ** 2) == -6 * beta * u_x**2
    assert gardner.conclusion == "integrable" and len(gardner.proof) == 2
    assert "generic alpha, beta" in gardner.verdict


def test_json_holds_each_commands_document_and_reloads(gardner, command):
    document = json.loads(gardner.to_json())
    assert {"format", "equation", "verdict", *COMMANDS.split()} <= set(document)
    assert document["lax"] == command("lax", "gardner", "--json").json
    assert ig.loads(document) == gardner == pickle.loads(pickle.dumps(gardner))


def test_text_leads_with_one_screen(gardner):
    screen = gardner.overview()
    assert str(gardner).startswith(screen) and screen.startswith("Equation:")
    assert len(screen.splitlines()) <= 25 and max(map(len, screen.splitlines())) <= 100
    assert all(row.title in screen for row in ROWS.values())


@needs_pdflatex
def test_the_latex_document_compiles_within_its_margins(gardner, tmp_path):
    assert "Overfull" not in compiled(gardner.to_latex(), tmp_path)


def tags_of(page):
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda name, attributes: tags.append((name, dict(attributes)))
    parser.feed(page)
    return tags


def test_the_page_needs_nothing_else(gardner, monkeypatch):
    monkeypatch.setattr(pictures, "_WANTED", {"waves": 1})
    page = gardner.to_html()
    tags = tags_of(page)
    assert {"math", "mfrac", "mtable", "img"} <= {name for name, _ in tags}
    assert not re.search(r"<script|<link|https?:|url\(|\\", page)
    targets = {f"#{attributes['id']}" for _, attributes in tags if "id" in attributes}
    for _, attributes in tags:
        assert attributes.get("href", "#summary") in targets
        assert attributes.get("src", "data:image/png;").startswith("data:image/png;")


def test_the_page_does_without_the_plot_extra(gardner, monkeypatch):
    monkeypatch.setattr(pictures, "find_spec", lambda name: None)
    assert gardner.to_html() == gardner.to_html(plots=False)


def test_a_bad_step_costs_only_its_own_row(stand_in):
    stand_in("conslaws", children.crashing)
    stand_in("symmetries", children.faulty)
    found = ig.report("painleve1", methods="conslaws symmetries painleve lax", jobs=1)
    assert (found.conslaws.status, found.symmetries.status) == ("failed", "failed")
    assert "ZeroDivisionError: a slip" in found.symmetries.reason
    assert found.painleve.passes
    assert (found.lax.status, found.waves.status) == ("not applicable", "not requested")
    assert ig.loads(found.to_json()) == found


def test_a_slow_step_costs_only_its_own_row(stand_in, command):
    stand_in("weights", children.endless)
    arguments = ["--methods", "weights,conslaws", "--budget", 1.5, "--jobs", 1, "--json"]
    outcome = command("report", "kdv", *arguments)
    assert outcome.status == 0 and outcome.json["weights"]["status"] == "out of time"
    assert len(outcome.json["conslaws"]["laws"]) == 3


def test_a_timeout_still_prints_the_report(stand_in, command):
    stand_in("waves", children.endless)
    outcome = command("report", "kdv", "--methods", "waves", "--timeout", 0.2, "--json")
    assert outcome.status == 3 and "raise --timeout" in outcome.err
    assert outcome.json["waves"]["status"] == "out of time"
    assert "did not finish" in outcome.json["verdict"]


@pytest.mark.parametrize(
    "name, flags, start",
    [("r.html", [], "<!DOCTYPE"), ("r.TEX", [], r"\documentclass"), ("r.dat", ["--json"], "{")],
)
def test_output_goes_to_the_file_and_the_table_to_the_screen(command, tmp_path, name, flags, start):
    outcome = command("report", "kdv", "--methods", "weights", "--output", tmp_path / name, *flags)
    assert outcome.status == 0 and "Scaling weights" in outcome.out
    assert (tmp_path / name).read_text().startswith(start) and os.listdir(tmp_path) == [name]


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["u_t + ("], "("),
        (["kdv", "--methods", "lax,spam"], "'spam'"),
        (["kdv", "--methods", ""], "methods must be"),
        (["kdv", "--jobs", "0"], "jobs"),
        (["kdv", "--budget", "nan"], "seconds"),
        (["kdv", "--weight", "u=1,alpha=0,D_t=3,D_x=1,w=2"], "weight"),
        (["kdv", "--html", "--json"], "not both"),
        (["kdv", "--output", "report.pdf"], "pdflatex"),
        (["kdv", "--output", "no/such/folder.html"], "no folder"),
        (["kdv", "--output", "."], "must name a file"),
    ],
)
def test_bad_input_is_refused_before_any_child_starts(command, monkeypatch, arguments, cause):
    monkeypatch.setattr(processes, "_started", pytest.fail)
    outcome = command("report", *arguments)
    assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err


@children.needs_process_groups
def test_ctrl_c_keeps_what_is_finished_and_the_earlier_file(tmp_path):
    path = tmp_path / "report.json"
    path.write_text("earlier")
    screen, terminal = os.openpty()
    arguments = [
        "report",
        "kdv",
        "--methods",
        "lax,waves",
        "--budget",
        600,
        "--jobs",
        1,
        "-o",
        path,
    ]
    with children.started(*arguments, stdout=subprocess.PIPE, stderr=terminal) as process:
        shown = b""
        while b"1 of 2 done; running waves" not in shown:
            assert select.select([screen], [], [], 120)[0], shown
            shown += os.read(screen, 1000)
        assert b"interrupted" in children.interrupt(process)[0]
    os.close(screen)
    os.close(terminal)
    kept = ig.load(tmp_path / "report.partial.json")
    assert kept.lax and kept.waves.status == "interrupted" and path.read_text() == "earlier"
