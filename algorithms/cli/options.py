"""The options that commands share, and reading the equation they describe."""

from __future__ import annotations

import math
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from cas_core import InputError
from cas_core.parsing import parse_assignments
from cas_core.parsing.settings import UnknownParameterError

from ..equation import Equation
from ..files import read_stream, read_text
from ..results import Result


def source_text(argument: str) -> str:
    """The text itself, the file named by ``@FILE``, or standard input for ``-``."""
    if argument == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed")
        return read_stream(sys.stdin.buffer)
    return read_text(argument[1:]) if argument.startswith("@") else argument


def seconds(text: str) -> float:
    """A positive time."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value <= 1e6:
        raise ArgumentTypeError(f"must be a number of seconds above 0, up to 1e6, not {text!r}")
    return value


def add_equation_options(parser: ArgumentParser) -> None:
    """The equation, how to read it, and how to write the result."""
    parser.add_argument(
        "equation", metavar="EQUATION", help="text, a catalogue name, @FILE, or - for stdin"
    )
    add_reading_options(parser, "reading the equation")
    group = parser.add_argument_group("output")
    styles = group.add_mutually_exclusive_group()
    for style, what in [
        ("json", "JSON"),
        ("latex", "LaTeX"),
        ("mathematica", "Mathematica input"),
        ("maple", "Maple input"),
    ]:
        styles.add_argument(
            f"--{style}", dest="style", action="store_const", const=style, help=f"write {what}"
        )
    group.add_argument("--timeout", type=seconds, metavar="SECONDS", help="stop after this long")
    parser.set_defaults(style="text")


def add_reading_options(parser: ArgumentParser, title: str) -> None:
    """The options that say how to read an equation."""
    group = parser.add_argument_group(title)
    group.add_argument("--set", action="append", metavar="a=6,b=-6", help="set parameters")
    group.add_argument("--weight", action="append", metavar="u=1,v=1/2", help="fix weights")
    group.add_argument("--fields", metavar="u,v", help="the dependent variables")
    group.add_argument("--vars", metavar="x,t", help="the independent variables")


def add_classify_options(parser: ArgumentParser) -> None:
    """``--classify`` and ``--allow-zero``."""
    parser.add_argument(
        "--classify", metavar="a,b,c", help="find the conditions on these parameters"
    )
    parser.add_argument(
        "--allow-zero", action="store_true", help="let the classified parameters vanish"
    )


def add_candidate_options(parser: ArgumentParser) -> None:
    """``--degree`` and ``--max-terms``, for methods that search among candidate terms."""
    parser.add_argument(
        "--degree", metavar="N", help="bound the degree where the weights alone do not"
    )
    parser.add_argument(
        "--max-terms", metavar="N", help="the most candidate terms of one search (5 million)"
    )


def given(options: Namespace, *names: str) -> dict[str, Any]:
    """The named options that the user gave, as keyword arguments."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def assignments(arguments: list[str] | None) -> dict[str, str]:
    """What a repeatable option such as ``--set`` assigns."""
    return parse_assignments(",".join(arguments)) if arguments else {}


def read_equation(options: Namespace) -> Equation:
    """The equation of the options, whose source `source_text` has already resolved.

    Where the command checks or draws a formula, what the equation lacks of ``--set`` passes on to
    ``--values``.
    """
    values = assignments(options.set)
    has_formula = options.module == "verify_solution" or getattr(options, "plot", None)
    while True:
        try:
            return Equation(
                options.equation,
                fields=options.fields,
                variables=options.vars,
                values=values,
                weights=assignments(options.weight),
            )
        except UnknownParameterError as error:
            if not has_formula:
                raise
            options.values = [*(options.values or ()), f"{error.name}={values.pop(error.name)}"]


def written(result: Result, style: str) -> str:
    """A result in the style that the options chose."""
    return result.to_json() if style == "json" else result.render(style)


def add_rank_options(parser: ArgumentParser) -> None:
    """The options of a search by rank, which `rank_arguments` reads."""
    ranks = parser.add_mutually_exclusive_group()
    ranks.add_argument("--rank", metavar="R", help="search this rank only")
    ranks.add_argument("--max-rank", metavar="R", help="search every rank up to this one")
    parser.add_argument(
        "--explicit", metavar="N", help="allow the independent variables up to this degree"
    )
    add_classify_options(parser)
    add_candidate_options(parser)
    parser.add_argument(
        "--method", choices=["auto", "fast", "general"], help="force one of the two paths"
    )


def rank_arguments(options: Namespace) -> dict[str, Any]:
    """The keyword arguments of a search by rank."""
    names = ("rank", "max_rank", "explicit", "classify", "allow_zero", "degree", "max_terms")
    return given(options, *names, "method")
