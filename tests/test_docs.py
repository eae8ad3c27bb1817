"""Every example in a docstring, the README and the manual runs and gives what it shows."""

import doctest
import importlib
import json
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def modules_with_examples():
    for folder, package in [("cas_core", "cas_core"), ("algorithms", "integrability")]:
        for path in sorted((ROOT / folder).rglob("*.py")):
            if ">>>" in path.read_text(encoding="utf-8"):
                parts = path.relative_to(ROOT / folder).with_suffix("").parts
                yield ".".join([package, *parts]).removesuffix(".__init__")


def fenced(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_docstrings(name):
    outcome = doctest.testmod(importlib.import_module(name), optionflags=FLAGS)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("page", [p for p in PAGES if fenced(p, "pycon")], ids=lambda p: p.name)
def test_python_examples(page):
    text = "\n".join(fenced(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    assert not doctest.DocTestRunner(optionflags=FLAGS).run(examples).failed


@pytest.mark.parametrize("page", [p for p in PAGES if fenced(p, "console")], ids=lambda p: p.name)
def test_command_examples(page, command):
    """``$ cat FILE`` writes the file it shows. A command shown without output must succeed."""
    for example in re.split(r"^\$ ", "".join(fenced(page, "console")), flags=re.M)[1:]:
        line, _, shown = example.replace("\\\n", " ").partition("\n")
        program, *arguments = shlex.split(line, comments=True)
        if program == "cat":
            Path(arguments[0]).write_text(shown, encoding="utf-8")
            continue
        assert program == "integrability"
        status, out, err = command(*arguments)
        if shown.strip():
            assert doctest.OutputChecker().check_output(shown, out + err, FLAGS), (line, out + err)
        else:
            assert status == 0, (line, err)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
    for target in re.findall(r"\]\((?!https?:|#)([\w./-]+\.\w+)[^)]*\)", prose):
        assert (page.parent / target).exists(), target


def test_the_notebook_shows_what_its_cells_give():
    """To renew it: ``jupyter execute --inplace docs/tour.ipynb``."""
    cells = json.loads((ROOT / "docs" / "tour.ipynb").read_text(encoding="utf-8"))["cells"]
    names = {}
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        *statements, last = cell["source"]
        exec("".join(statements), names)
        value, (output,) = eval(last, names), cell["outputs"]
        if "image/png" in output["data"]:
            assert value.axes
        else:
            assert "".join(output["data"]["text/latex"]) == value._repr_latex_()
