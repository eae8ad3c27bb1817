"""``integrability miura``"""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from cas_core import InputError
from cas_core.parsing import parse_expression

from ...equation import Equation
from ...families import names_in
from ...miura import miura_maps
from ...results import Result
from ..options import assignments, given, source_text


def add_target_options(parser: ArgumentParser) -> None:
    """``--to``, and a ``--set`` that `read_both` applies to either equation."""
    group = parser.add_argument_group("the target", conflict_handler="resolve")
    group.add_argument(
        "--to", required=True, metavar="TARGET", help="text, a catalogue name or @FILE"
    )
    group.add_argument(
        "--set",
        dest="values",
        action="append",
        metavar="a=6,b=-6",
        help="set parameters of either equation",
    )
    parser.set_defaults(set=None)


def read_both(source: Equation, options: Namespace) -> tuple[Equation, Equation]:
    """The source and the target, each with the values of the parameters that it has."""
    try:
        target = Equation(source_text(options.to))
    except InputError as error:
        raise InputError(f"in the target: {error}") from None
    values = assignments(options.values)
    mine, theirs = _values_for(source, values), _values_for(target, values)
    for name in values:
        if name not in mine and name not in theirs:
            raise InputError(f"cannot set {name}: it is a parameter of neither equation")
    return Equation(source, values=mine), Equation(target, values=theirs)


def _values_for(equation: Equation, values: dict[str, str]) -> dict[str, str]:
    """The values of an equation's parameters, and of the names inside those values."""
    chosen: dict[str, str] = {}
    pending = {*equation.parameters, *equation.ring.functions}
    while fresh := sorted(pending & values.keys() - chosen.keys()):
        chosen |= {name: values[name] for name in fresh}
        read = (parse_expression(values[name], equation.ring) for name in fresh)
        pending = set().union(*map(names_in, read))
    return chosen


def add_options(parser: ArgumentParser) -> None:
    add_target_options(parser)
    parser.add_argument(
        "--max-rank", metavar="R", help="the highest rank of a term (the target's weights)"
    )
    parser.add_argument(
        "--general", action="store_true", help="leave scaling and Galilean constants free"
    )
    parser.add_argument(
        "--solution", metavar="FORMULA", help="carry this solution of the source along each map"
    )
    parser.add_argument(
        "--degree", metavar="N", help="bound the degree where the weights alone do not"
    )
    parser.add_argument("--max-terms", metavar="N", help="the most candidate terms of a map (100)")


def run(equation: Equation, options: Namespace) -> Result:
    chosen = given(options, "max_rank", "general", "degree", "max_terms")
    maps = miura_maps(*read_both(equation, options), **chosen)
    if options.solution is None:
        return maps
    from ...miura.carrying import carried_along

    return carried_along(maps, source_text(options.solution))
