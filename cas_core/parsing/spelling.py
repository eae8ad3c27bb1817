"""How functions, LaTeX commands and subscripts are spelled."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator

from ..names import GREEK

GREEK_LETTERS = {letter: name for name, letter in GREEK.items()}

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
TRIGONOMETRIC = (*_CIRCULAR, *(name + "h" for name in _CIRCULAR))
JACOBI = ("sn", "cn", "dn")

FUNCTIONS = {
    **{name: name for name in ("exp", "log", "sqrt", *TRIGONOMETRIC)},
    **{"arc" + name: "a" + name for name in TRIGONOMETRIC},
    "ln": "log",
    "cosech": "csch",
}
"""Words that are always functions, with their canonical names."""

BRACKETED_FUNCTIONS = {
    **{name.capitalize(): name for name in ("exp", "log", "sqrt", *TRIGONOMETRIC)},
    **{"a" + name: "a" + name for name in TRIGONOMETRIC},
    **{"Arc" + name.capitalize(): "a" + name for name in TRIGONOMETRIC},
    **{name: name for name in JACOBI},
    **{"Jacobi" + name.upper(): "Jacobi" + name.upper() for name in JACOBI},
    **dict.fromkeys(("abs", "Abs"), "abs"),
    **dict.fromkeys(("conj", "conjugate", "Conjugate"), "conj"),
    **dict.fromkeys(("diff", "Diff", "Derivative"), "diff"),
    **dict.fromkeys(("int", "Int", "integrate", "Integrate", "Integral"), "integral"),
    "Eq": "Eq",
    "Hold": "Hold",
    "Rational": "Rational",
}
"""Words that are functions where a bracket follows, and ordinary names elsewhere."""

_SPACING = (
    "quad qquad left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr "
    "displaystyle textstyle nonumber notag rm it"
)
IGNORED_COMMANDS = frozenset(_SPACING.split())

COMMAND_TOKENS = {
    **dict.fromkeys(("cdot", "times", "ast"), ("*", None)),
    **dict.fromkeys(("frac", "dfrac", "tfrac"), ("frac", None)),
    **dict.fromkeys(("bar", "overline"), ("accent", "conj")),
    **dict.fromkeys(("vert", "lvert", "rvert", "mid"), ("|", None)),
    **{name: ("name", name) for name in (*GREEK, "hbar", "ell")},
    **{name: ("call", name) for name in JACOBI},
    "dot": ("accent", "dot"),
    "ddot": ("accent", "ddot"),
    "div": ("/", None),
    "partial": ("partial", None),
    "imath": ("name", "I"),
    "lbrack": ("[", None),
    "rbrack": ("]", None),
}
"""The kind and value of the token that a LaTeX command stands for."""

SIGN_ADVICE = "choose one sign, or use a parameter for it"
UNSUPPORTED_SIGNS = {
    **dict.fromkeys((r"\int", "∫"), "an integral is not polynomial: name it as a further field"),
    **dict.fromkeys((r"\nabla", "∇"), "vector notation is not covered: write out the derivatives"),
    **dict.fromkeys((r"\sum", "∑"), "a sum over an index is not covered: write out its terms"),
}


def subscript_pieces(text: str, variables: Collection[str]) -> Iterator[tuple[int, str, str]]:
    """Split ``3xt`` into counts and variables, each with its offset; a count may come last."""
    long_names = [name for name in variables if len(name) > 1]
    if not variables or not set(text) <= {*variables, *"0123456789"}:
        long_names += GREEK
    position = 0
    while position < len(text):
        digits = _COUNT.match(text, position)
        assert digits is not None
        after = digits.end()
        fitting = [name for name in long_names if text.startswith(name, after)]
        name = max(fitting, key=len, default=text[after : after + 1])
        yield position, digits[1], GREEK_LETTERS.get(name, name)
        position = after + len(name)


_COUNT = re.compile(r"[ ,]*([0-9]*) *")
