"""Screening many equations, from Python and from the command line."""

import itertools
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy

import integrability as ig
from integrability.reporting.rows import ROWS
from tests.report import children

QUICK = ["--methods", "painleve", "--jobs", 1]


def test_each_equation_gets_a_report_or_an_error():
    x, t = sympy.symbols("x t")
    u = sympy.Function("u")(x, t)
    sources = ["kdv", "u_t + (", ig.Equation("fisher"), u.diff(t) - u.diff(x, 2), None]
    items = sorted(ig.batch(sources, methods=["painleve"], jobs=1), key=lambda item: item.position)
    assert [item.source for item in items] == sources
    conclusions = [item.report and item.report.conclusion for item in items]
    assert conclusions == ["evidence for", None, "evidence against", "linear", None]
    assert items[0].report.painleve == ig.painleve("kdv")
    assert isinstance(items[1].error, ig.InputError) and isinstance(items[4].error, ig.InputError)


def test_results_come_before_the_input_ends():
    items = ig.batch(itertools.repeat("kdv"), methods="weights", jobs=1)
    assert next(items).report.weights["u"] == 2
    items.close()


def test_any_executor_will_do():
    with ThreadPoolExecutor(1) as threads:
        (item,) = ig.batch(["kdv"], executor=threads, methods="lax")
    assert item.report.lax == ig.lax_pairs("kdv")


def test_a_local_dask_cluster():
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    # Without a dashboard the scheduler still serves its status, by default on every interface.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=2, scheduler_kwargs=quiet, **loopback
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        found = ig.batch(["kdv", "u_t + ("], executor=client.get_executor(), methods="lax")
        good, bad = sorted(found, key=lambda item: item.position)
    assert good.report.lax == ig.lax_pairs("kdv") and isinstance(bad.error, ig.InputError)


@pytest.mark.parametrize(
    "equations, options",
    [("kdv", {}), (3, {}), ([], {"executor": 4}), ([], {"timeout": 0}), ([], {"methods": "spam"})],
)
def test_bad_arguments_are_refused_at_the_call(equations, options):
    with pytest.raises(ig.InputError):
        ig.batch(equations, **options)


def test_a_bad_line_costs_only_that_line(command, tmp_path):
    text = "# a list\r\nkdv  # named\r\n\r\nu_t + (\r\nu_t = u_201x\r\nu_t − u_xx = u − u²\r\n"
    (tmp_path / "list").write_text(text, encoding="utf-16")
    outcome = command("batch", tmp_path / "list", *QUICK)
    lines = [json.loads(line) for line in outcome.out.splitlines()]
    assert outcome.status == 0 and [line["line"] for line in lines] == [2, 4, 5, 6]
    assert [line.get("status") for line in lines] == [None, "bad input", "past a limit", None]
    assert ig.loads(lines[3]).painleve == ig.painleve("fisher")


def test_a_time_out_costs_only_that_line(command, tmp_path, monkeypatch):
    monkeypatch.setitem(ROWS, "waves", ROWS["waves"]._replace(method=children.endless))
    (tmp_path / "list").write_text("kdv\nmkdv")
    arguments = ["--methods", "weights,waves", "--timeout", 1.5, "--jobs", 1]
    lines = command("batch", tmp_path / "list", *arguments).out.splitlines()
    reports = list(map(ig.loads, lines))
    assert [found.weights["u"] for found in reports] == [2, 1]
    assert [found.waves.status for found in reports] == ["out of time"] * 2


@children.needs_process_groups
def test_ctrl_c_leaves_no_child(tmp_path):
    (tmp_path / "list").write_text("u_t + (\nkdv\nmkdv")
    arguments = ["batch", tmp_path / "list", "--methods", "waves", "--budget", 600, "--jobs", 1]
    with children.started(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert json.loads(process.stdout.readline())["line"] == 1
        assert children.interrupt(process)[1] == b"integrability: interrupted\n"


def test_an_open_batch_does_not_keep_python_from_ending():
    script = (
        f"import sys; sys.path[:] = {sys.path!r};"
        "import integrability as ig; from integrability.reporting.rows import ROWS;"
        "from tests.report.children import endless;"
        "ROWS['waves'] = ROWS['waves']._replace(method=endless);"
        "items = ig.batch(['(', 'kdv'], methods='waves', budget=600, jobs=1); next(items)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert (run.returncode, run.stderr) == (0, b"")


def test_a_stopped_run_resumes(command, tmp_path):
    source, output = tmp_path / "list", tmp_path / "out.jsonl"
    source.write_text("kdv\nfisher\nmkdv\n")
    assert command("batch", source, "--output", output, *QUICK).status == 0
    first, second, third = output.read_text().splitlines(keepends=True)
    marked = first.replace('"kind"', '"mark": 1, "kind"', 1)
    output.write_text(marked + second[:200])
    assert "1  done earlier" in command("batch", source, "--output", output, *QUICK).out
    assert output.read_text() == marked + second + third


@pytest.mark.parametrize(
    "content", ["kdv\n", "kdv", '{"format": 1}\n', "\x00\xff", "[" * 5000], ids=range(5)
)
def test_a_file_that_is_not_ours_is_left_alone(command, tmp_path, content):
    (tmp_path / "list").write_text("kdv")
    (tmp_path / "out").write_text(content)
    outcome = command("batch", tmp_path / "list", "--output", tmp_path / "out")
    assert outcome.status == 2 and "not a result of batch" in outcome.err
    assert (tmp_path / "out").read_text() == content


def test_missing_files_are_named(command, tmp_path):
    (tmp_path / "list").write_text("kdv")
    assert "cannot read" in command("batch", tmp_path / "none").err
    assert "cannot write" in command("batch", tmp_path / "list", "-o", tmp_path / "no/out").err


def test_an_empty_input_is_refused_and_keeps_earlier_results(command, tmp_path):
    equations, results = tmp_path / "equations.txt", tmp_path / "results.jsonl"
    equations.write_text("kdv\n")
    assert command("batch", equations, "--methods", "weights", "-o", results).status == 0
    before = results.read_bytes()
    equations.write_text("# nothing\n")
    status, _, err = command("batch", equations, "--methods", "weights", "-o", results)
    assert (status, results.read_bytes()) == (2, before) and "holds no equation" in err
