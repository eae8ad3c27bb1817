"""How names are spelled in LaTeX, Mathematica and Maple."""

import re

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", strict=True))
"""The letter that each spelled-out Greek name stands for."""

_LATEX_ESCAPES = {
    **{character: "\\" + character for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_BUILT_IN = "D O Re Im Beta Zeta Catalan"
_MATHEMATICA_WORDS = "C E K N Do Dt If In On Or Tr Up Max Min Mod"
_MAPLE_WORDS = "gamma Pi Psi Chi Ci Ei Li Si by do fi if in od or to end max min mod op operator"
_MATHEMATICA_RESERVED = frozenset(f"{_BUILT_IN} {_MATHEMATICA_WORDS}".split())
_MAPLE_RESERVED = frozenset(f"{_BUILT_IN} {_MAPLE_WORDS}".split())


def latex_text(text: str) -> str:
    r"""Escape text so that LaTeX typesets it instead of obeying it.

    >>> print(latex_text("50% of u_x"))
    50\% of u\_x
    """
    return "".join(_LATEX_ESCAPES.get(character, character) for character in text)


def latex_name(name: str) -> str:
    r"""A name in math mode: Greek letters as commands, trailing digits as a subscript.

    >>> print(latex_name("alpha"), latex_name("c_1"), latex_name("speed"))
    \alpha c_{1} \mathrm{speed}
    """
    parts = re.fullmatch(r"([A-Za-z]+)(?:_?([0-9]+)|_([A-Za-z][A-Za-z0-9]*))?", name)
    if parts is None:
        return rf"\text{{{latex_text(name)}}}"
    stem, label = parts[1], parts[2] or parts[3]
    head = f"\\{stem}" if stem in GREEK else stem if len(stem) == 1 else rf"\mathrm{{{stem}}}"
    return f"{head}_{{{label}}}" if label else head


def mathematica_name(name: str) -> str:
    """A symbol for Mathematica, where ``_`` makes a pattern and some capitals are taken."""
    if name in GREEK and name[0].isupper():
        return rf"\[Capital{name}]"
    return f"{name}$" if name in _MATHEMATICA_RESERVED else name.replace("_", "$")


def maple_name(name: str) -> str:
    """A name for Maple, where ``gamma`` and a few others are protected."""
    return f"{name}_" if name in _MAPLE_RESERVED else name
