"""Saved results: they load back equal, and other tools can read them."""

import json
import pickle
import re
from fractions import Fraction

import pytest
import sympy

import integrability as ig
from cas_core import DiffPoly
from cas_core.conversion import to_sympy
from tests.embedding.samples import SAMPLES, formulas_in, sample

FUNCTIONS = {"sqrt", "I", "exp", "log", "atan", "tanh", "sech", "cosh", "sinh", "cos", "sin"}


def read(text):
    """By SymPy alone, with every name a symbol."""
    assert "^" not in text and "." not in text
    names = set(re.findall(r"[A-Za-z]\w*", text)) - FUNCTIONS
    kinds = {n: sympy.Function(n) if n in ("sn", "cn", "dn") else sympy.Symbol(n) for n in names}
    return sympy.parse_expr(text, kinds)


def expr(text):
    return isinstance(read(text), sympy.Expr)


def number(text):
    return str(Fraction(text)) == text


def inequality(text):
    return text == "False" or read(text).is_Relational


class Each:
    """An object whose values all have one shape."""

    def __init__(self, shape):
        self.shape = shape


NAME = str.isidentifier
OPERATOR = {"local": [expr], "nonlocal": [[expr]]}
ASSUMPTIONS = {"conditions": [expr], "nonzero": [expr]}
SOLUTIONS = {"solutions": [{"fields": Each(expr), "free": [NAME], "real_if": [inequality]}]}
BRANCH = {"exponents": Each(expr), "leading": Each(expr), "resonances": [expr]}
TERM = {"operator": expr, "pair": [NAME]}
SHAPES = {
    "weights": {"weights": Each(number), "free": [NAME]},
    "laws": {"laws": [{"rank": number, "density": expr, "flux": Each(expr), **ASSUMPTIONS}]},
    "symmetries": {"symmetries": [{"rank": number, "components": Each(expr), **ASSUMPTIONS}]},
    "painleve": {"passes": bool, "branches": [{**BRANCH, "compatibility": [expr]}]},
    "painleve_classified": {"passes_if": [ASSUMPTIONS]},
    "recursion": {"operators": [{"rank": number, "matrix": [[OPERATOR]]}]},
    "hamiltonian": {"structures": [{"matrix": [[OPERATOR]], "hamiltonian": expr}]},
    "lax": {"pairs": [{"L": OPERATOR, "M": OPERATOR, "free": [NAME], "degenerate": bool}]},
    "miura": {"maps": [{"fields": Each(expr), "free": [NAME], "operator": OPERATOR}]},
    "bilinear": {"forms": [{"substitution": Each(expr), "equations": [[TERM]]}]},
    "waves": SOLUTIONS,
    "solitons": SOLUTIONS,
    "solitons_obstructed": {"obstruction": expr},
    "verify": {"holds": bool, "residual": lambda text: sympy.sympify(text).is_commutative},
}
SHAPES["report"] = {
    "verdict": str,
    "weights": SHAPES["weights"],
    "painleve": SHAPES["painleve"],
    **dict.fromkeys(["conslaws", "symmetries", "recursion", "hamiltonian", "lax"], dict),
    **dict.fromkeys(["bilinear", "waves", "solitons"], dict),
}


def check_shape(data, shape):
    if isinstance(shape, dict):
        for key, inner in shape.items():
            check_shape(data[key], inner)
    elif isinstance(shape, list | Each):
        assert isinstance(data, list if isinstance(shape, list) else dict)
        for entry in data if isinstance(shape, list) else data.values():
            check_shape(entry, shape[0] if isinstance(shape, list) else shape.shape)
    else:
        assert isinstance(data, shape) if isinstance(shape, type) else shape(data), data


@pytest.mark.parametrize("name", SAMPLES)
def test_a_result_loads_and_unpickles_as_it_was(name):
    result = sample(name)
    for copy in (ig.loads(result.to_json()), pickle.loads(pickle.dumps(result))):
        assert copy == result and hash(copy) == hash(result) and copy is not result
        assert copy.to_json() == result.to_json()
        assert str(copy) == str(result)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_document_has_the_promised_keys(name):
    document = json.loads(sample(name).to_json())
    assert document["format"] == 1
    assert all(expr(side.removesuffix(" = 0")) for side in document["equation"].split("; "))
    check_shape(document, {"nonzero": [expr], **SHAPES[name.partition("_")[0]]})
    check_shape(document, SHAPES.get(name, {}))


@pytest.mark.parametrize("name", SAMPLES)
def test_sympy_reads_each_expression_as_the_same_value(name):
    for place, formula in dict(formulas_in(sample(name))).items():
        own = to_sympy(formula, plain=True) if isinstance(formula, DiffPoly) else formula.to_sympy()
        both = sympy.Tuple(read(formula.render("python")), own)
        # Any function will do for the Jacobi functions, which SymPy lacks.
        both = both.replace(lambda e: isinstance(e, sympy.core.function.AppliedUndef), _stand_in)
        symbols = sorted(both.free_symbols, key=str)
        point = {symbol: sympy.Float(1 + 1 / (i + 2), 30) for i, symbol in enumerate(symbols)}
        assert complex(both[0].xreplace(point)) == pytest.approx(
            complex(both[1].xreplace(point))
        ), place


def _stand_in(call):
    return ord(call.name[0]) + call.args[0] * call.args[1] ** 2


def test_the_samples_cover_every_kind_and_the_hard_cases():
    public = (getattr(ig, name) for name in ig.__all__)
    kinds = {c for c in public if isinstance(c, type) and issubclass(c, ig.Result)} - {ig.Result}
    assert kinds <= {type(sample(name)) for name in SAMPLES}
    for name in SAMPLES:
        assert not name.endswith("named_root") or '"roots"' in sample(name).to_json()
    assert "sqrt(2)" in sample("symmetries_radicals").to_json()


def test_unknown_keys_are_passed_over_and_a_later_format_is_refused():
    document = sample("laws").to_dict()
    document["laws"][0]["added_later"] = document["added_later"] = [1]
    assert ig.loads(document) == sample("laws")
    with pytest.raises(ig.UnsupportedError, match="later release"):
        ig.loads(document | {"format": 2})


@pytest.mark.parametrize("name", ["lambda", "E", "S", "N", "gamma", "e", "i", "pi", "D", "c_1"])
def test_awkward_names_are_saved_as_they_are(name):
    equation = f"u_t + {name}*u*u_x + u_3x"
    for result in (ig.traveling_waves(equation, method="sech"), ig.bilinear_forms(equation)):
        loaded = ig.loads(result.to_json())
        assert loaded == result and loaded.latex() == result.latex()
