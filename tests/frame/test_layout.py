"""The tree is as docs/architecture.md says."""

import ast
import re
from pathlib import Path

import pytest

import cas_core
import integrability

ROOT = Path(__file__).parents[2]


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module or "").split(".")
        elif isinstance(node, ast.Import):
            yield from (part for alias in node.names for part in alias.name.split("."))


def test_imports_go_one_way():
    for path in (ROOT / "cas_core").rglob("*.py"):
        assert not {"integrability", "algorithms"} & set(imported(path)), path
    for path in (ROOT / "algorithms").rglob("*.py"):
        if "cli" not in path.relative_to(ROOT).parts and path.name != "__main__.py":
            assert "cli" not in imported(path), path


def test_the_architecture_page_names_every_part():
    named = set(re.findall(r"`(\w+)/?`", (ROOT / "docs/architecture.md").read_text("utf-8")))
    for package in ("cas_core", "algorithms"):
        for path in (ROOT / package).iterdir():
            if not path.name.startswith("_") and (path.is_dir() or path.suffix == ".py"):
                assert path.stem in named, path


@pytest.mark.parametrize("package", [integrability, cas_core])
def test_every_public_name_exists_and_is_documented(package):
    for name in package.__all__:
        assert getattr(package, name).__doc__, name
    with pytest.raises(AttributeError):
        package.no_such_name  # noqa: B018
