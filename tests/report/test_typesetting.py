"""Broken and converted formulas keep their value, and users' text stays text."""

import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.parsing.sympy_parser import implicit_multiplication, parse_expr, standard_transformations

import integrability as ig
from cas_core.closed_forms import ClosedForm
from integrability.results import Formula, Heading, Label, Note, Table
from integrability.results.latex import latex_document, render_latex
from integrability.results.mathml import html_block

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")

POINT = {"a": 0.31, "b": 0.57, "c": 0.83}
SUM = " + ".join(f"{k + 2}*a^{k}*b^{k % 4}*c" for k in range(1, 17))
LONG = [
    SUM,
    f"a*({SUM})^3",
    f"-({SUM})/(a + b)",
    f"a/({SUM}) - b",
    f"1/({SUM})",
    f"3*a*({SUM})/(7*({SUM} + 1)^2)",
    f"b*sqrt({SUM})",
    f"c - tanh({SUM})^2*exp(a/({SUM}))",
    "*".join(f"(a + {k}*b)" for k in range(1, 20)),
    f"{7**150}*a",
]
ODD_TEXT = r"50% of $5 & #1 {x} \emph{y} <b>bold</b> ~^_ Bäcklund α ≠ β² – 中 --set"


def formula(text):
    return Formula(Label("q", "q"), ClosedForm(text))


def value(text):
    rules = (*standard_transformations, implicit_multiplication)
    names = {"squared_tanh": lambda z: sympy.tanh(z) ** 2}
    return parse_expr(text.replace("^", "**"), names, rules).evalf(30, subs=POINT)


def latex_as_text(latex):
    text = re.sub(r"\s*\\\\\n& \\quad \\ldots ", "", latex)
    text = re.sub(r"(?<=\d) (?=\d)", "", text)
    layout = r"\\(begin|end)\{align\*\}|\\(left|right|Bigl|Bigr|quad|times|,|\\|\[|\])|[&\n]"
    text = re.sub(layout, " ", text).partition("=")[2]
    text = text.replace(r"\tanh^{2}", "squared_tanh")
    # A fraction opens one more bracket than it has braces, and its denominator closes it.
    written, closers = "", []
    for token in re.findall(r"\\frac\{|\}\{|.", text):
        if token in ("{", r"\frac{"):
            closers.append(")" if token == "{" else "))")
        replaced = {"{": "(", r"\frac{": "((", "}{": ")/(", "\\": ""}.get(token, token)
        written += closers.pop() if token == "}" else replaced
    return written


def mathml_as_text(element):
    parts = [mathml_as_text(child) for child in element]
    match element.tag:
        case "mfrac":
            return f"(({parts[0]})/({parts[1]}))"
        case "msup":
            return " squared_tanh" if parts == [" tanh", "2"] else f"{parts[0]}^({parts[1]})"
        case "msqrt":
            return f" sqrt({''.join(parts)})"
    return " " * (element.tag == "mi") + (element.text or "").replace("−", "-") + "".join(parts)


def assert_same_value(written, text):
    assert abs(value(written) - value(text)) <= 1e-20 * abs(value(text))


def html_value_text(text):
    page = html_block(formula(text)).replace("<wbr>", "")
    return mathml_as_text(ElementTree.fromstring(page)).partition("=")[2]


@pytest.mark.parametrize("text", LONG, ids=range(len(LONG)))
def test_long_formulas_keep_their_value(text):
    latex = render_latex([formula(text)])
    assert latex.count("\\\\\n") >= 1
    for line in latex.splitlines():
        assert line.count(r"\left") == line.count(r"\right")
    assert_same_value(latex_as_text(latex), text)
    assert_same_value(html_value_text(text), text)


FORMULAS = st.recursive(
    st.sampled_from(["a", "b", "c", "3", "(a + 2*b + 3*c + 4*a*b + 5*b*c + 6*a*c + 7*a*b*c)"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["({} + {})", "{}*{}", "({})/({})", "sqrt({} + {})", "({} + {})^2"]),
        inner,
        inner,
    ),
    max_leaves=10,
)


@given(FORMULAS)
def test_any_formula_keeps_its_value_on_a_narrow_page(text):
    assert_same_value(latex_as_text(render_latex([formula(text)], width=18)), text)
    assert_same_value(html_value_text(text), text)


def test_a_short_formula_is_one_display():
    assert render_latex([formula("a/b")]) == r"\[ q = \frac{a}{b} \]"


def test_long_names_do_not_run_into_their_neighbours():
    assert r"a \, \mathrm{speed}^{2} \, z + 1" in render_latex([formula("a*speed^2*z + 1")])


def test_a_wide_matrix_is_given_entry_by_entry():
    (pair,) = ig.lax_pairs("lax5")
    latex = pair.latex()
    assert r"X = \begin{pmatrix}" in latex
    assert all(f"& T_{{{i},{j}}} =" in latex for i in (1, 2) for j in (1, 2))


def test_text_stays_text_in_html():
    blocks = [
        Heading(ODD_TEXT),
        Note(ODD_TEXT),
        Table([ODD_TEXT], []),
        Formula(ODD_TEXT, Label("0")),
    ]
    for block in blocks:
        element = ElementTree.fromstring(html_block(block).replace("<wbr>", ""))
        assert "".join(element.itertext()).replace("\xa0", " ").startswith(ODD_TEXT)


def compiled(document, folder):
    (folder / "page.tex").write_text(document, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout[-2000:]
    return run.stdout


@needs_pdflatex
def test_everything_fits_the_page(tmp_path):
    blocks = [
        *map(formula, LONG),
        Heading(ODD_TEXT),
        Note(ODD_TEXT, ClosedForm(LONG[5]), "x*" * 200, Label("a < b " * 40)),
        Table(["[a]", "*b"], [["[c]", ODD_TEXT]]),
        *ig.symmetries("kdv", rank=25).body(),
    ]
    assert "Overfull" not in compiled(latex_document(ODD_TEXT[:20], blocks), tmp_path)


@needs_pdflatex
def test_the_latex_of_a_single_command_fits_a_plain_article(command, tmp_path):
    runs = [
        ("conslaws", "gardner", "--rank", 10),
        ("recursion", "akns"),
        ("solitons", "kdv", "-n", 2),
    ]
    body = "\n".join(command(*arguments, "--latex").out for arguments in runs)
    opening = r"\documentclass{article}\usepackage{amsmath}\begin{document}\sloppy "
    assert "Overfull" not in compiled(opening + body + r"\end{document}", tmp_path)
