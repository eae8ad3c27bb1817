"""Names and values given beside an equation, as in ``--fields u,v --set alpha=6``."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from flint import fmpq, fmpz

from ..errors import Error, InputError
from ..polynomial import DiffPoly
from ..ring import Ring, natural_key
from .evaluation import Evaluator
from .source import Source, shortened
from .statements import only_expression, read
from .tokens import Vocabulary, tokenize
from .tree import Node, walk

Value: TypeAlias = str | int | Fraction | DiffPoly


class UnknownParameterError(InputError):
    """A value is given for ``name``, which the equation does not hold."""

    name: str


def canonical_name(text: str) -> str:
    r"""The one spelling of a name that the library uses.

    >>> canonical_name("α"), canonical_name(r"\alpha_{1}"), canonical_name("D_x")
    ('alpha', 'alpha_1', 'D_x')
    """
    source = Source(text)
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)?", text):
        return text
    tokens = tokenize(source, Vocabulary(), [])
    kinds = [token.kind for token in tokens]
    if kinds not in (["name"], ["name", "subscript"]):
        raise InputError(f"{shortened(text)!r} is not a name")
    labels = [source.quote(token).strip("_{}") for token in tokens[1:]]
    return "_".join([tokens[0].value, *labels])


def name_list(names: str | Iterable[str] | None) -> list[str]:
    """Canonical names from ``"u, v"`` or ``["u", "v"]``."""
    listed = re.findall(r"[^\s,]+", names) if isinstance(names, str) else names or ()
    found = [canonical_name(name) for name in listed]
    if len(set(found)) < len(found):
        raise InputError(f"a name is listed twice in {shortened(', '.join(found))}")
    return found


def parse_assignments(text: str) -> dict[str, str]:
    """The names and the texts of their values in a list separated by commas or ``;``.

    >>> parse_assignments("α=6, u = sn(x, m)")
    {'alpha': '6', 'u': 'sn(x, m)'}
    """
    source = Source(text)
    depth, cuts = 0, [-1]
    for match in re.finditer(r"\\[,;]|[(\[{}\]),;\n]", source.text):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        if depth <= 0 and match[0] in ",;\n":
            cuts.append(match.start())
    found: dict[str, str] = {}
    for before, end in zip(cuts, [*cuts[1:], len(source.text)], strict=True):
        piece, place = source.text[before + 1 : end], Node("equation", before + 1, end)
        if not piece.strip():
            continue
        name, _, value = (part.strip() for part in piece.partition("="))
        if not name or not value:
            raise source.error(place, "expected name=value, as in alpha=6")
        if (name := canonical_name(name)) in found:
            raise source.error(place, f"{name} is given twice")
        found[name] = value
    return found


def named_values(values: Mapping[str, Value] | None) -> dict[str, Value]:
    """``values`` under canonical names."""
    found = {canonical_name(name): value for name, value in (values or {}).items()}
    if len(found) < len(values or ()):
        raise InputError("a parameter is given two values, under different spellings")
    return found


def apply_values(
    ring: Ring, values: Mapping[str, Value], *, imaginary_i: bool = False, varying: bool = False
) -> tuple[Ring, dict[str, DiffPoly]]:
    """The ring without the names that are set, and their values in it.

    A value may hold other parameters, new or set. A parameter in its own value stays free. With
    ``varying``, any name may stand for a function of the variables.
    """
    if not values:
        return ring, {}
    trees = {name: _tree(name, value, ring) for name, value in values.items()}
    needs = {name: _names_in(tree) for name, tree in trees.items()}
    mentioned = {other for name in needs for other in needs[name] if other != name}
    _check_settable(ring, values, mentioned)
    free = {*ring.parameters, *mentioned} - {n for n in values if n not in needs[n]}
    free -= {"I", *ring.fields, *ring.functions, *ring.variables, *(r.name for r in ring.roots)}
    free -= {"i"} if imaginary_i else set()
    functions = {name: given for name, given in ring.functions.items() if name not in values}
    originals = dict(ring.originals)
    for tree in trees.values():
        originals = {
            **(tree.ring if isinstance(tree, DiffPoly) else tree[0]).originals,
            **originals,
        }
    smaller = Ring(ring.fields, ring.variables, free, functions, ring.roots, originals)
    found: dict[str, DiffPoly] = {}
    while pending := [name for name in values if name not in found]:
        ready = [name for name in pending if (needs[name] - {name}).isdisjoint(pending)]
        if not ready:
            raise InputError(f"the values of {shortened(', '.join(pending))} depend on each other")
        for name in ready:
            found[name] = _evaluate(name, trees[name], smaller, found)
            _check_dependence(
                name, found[name], ring.functions.get(name, ring.variables if varying else ())
            )
            smaller = smaller.join(found[name].ring)
    return smaller, found


def _tree(name: str, value: Value, ring: Ring) -> tuple[Source, Node] | DiffPoly:
    if isinstance(value, DiffPoly):
        return value
    if isinstance(value, int | Fraction | fmpz | fmpq):
        return Ring()(value)
    if not isinstance(value, str | float):
        from .foreign import ForeignSource, is_foreign

        if not is_foreign(value):
            raise InputError(
                f"the value of {name} must be a number or text, not {type(value).__name__}"
            )
        foreign = ForeignSource(ring)
        return foreign, foreign.trees([value])[0]
    if isinstance(value, float) and value - value != 0:
        raise InputError(f"the value of {name} is not a finite number")
    try:
        source = Source(str(value))
        vocabulary = Vocabulary(ring.names, (), ring.variables)
        return source, only_expression(source, read(source, vocabulary))
    except Error as error:
        raise type(error)(f"in the value of {name}: {error}") from None


def _names_in(tree: tuple[Source, Node] | DiffPoly) -> set[str]:
    if isinstance(tree, DiffPoly):
        under_roots = [g for root in tree.ring.roots for term, _ in root.power for g, _ in term]
        return {str(g) for g in (*tree.generators(), *under_roots) if g in tree.ring.parameters}
    return {node.value for node in walk(tree[1]) if node.kind in ("name", "applied")}


def _check_settable(ring: Ring, values: Collection[str], mentioned: Collection[str]) -> None:
    settable = sorted([*ring.parameters, *ring.functions], key=natural_key)
    for name in values:
        if name in (*ring.fields, *ring.variables, "I"):
            role = "a field" if name in ring.fields else "an independent variable"
            raise InputError(
                f"cannot set {name}: it is {role if name != 'I' else 'the imaginary unit'}"
            )
        if name not in settable and name not in mentioned:
            known = f"the parameters are {', '.join(settable)}" if settable else "there are none"
            error = UnknownParameterError(
                f"cannot set {name}: it is not a parameter of the equation; {known}"
            )
            error.name = name
            raise error


def _evaluate(
    name: str, tree: tuple[Source, Node] | DiffPoly, ring: Ring, found: Mapping[str, DiffPoly]
) -> DiffPoly:
    if isinstance(tree, DiffPoly):
        value = tree.substitute({key: found[key] for key in _names_in(tree) if key in found})
        used = Ring(parameters=_names_in(value), roots=value.ring.roots)
        if not value.is_constant():
            return ring(value)
        return ring.join(used)(value)
    source, root = tree
    try:
        evaluator = Evaluator(source, ring, values=found)
        evaluator.reserve([root])
        return evaluator(root)
    except Error as error:
        raise type(error)(f"in the value of {name}: {error}") from None


def _check_dependence(name: str, value: DiffPoly, variables: Collection[str]) -> None:
    ring = value.ring
    for generator in value.generators():
        if isinstance(generator, str):
            depends: Collection[str] = [generator] if generator in ring.variables else []
        else:
            depends = ring.functions.get(generator.field, [generator.field])
        if not set(depends) <= set(variables):
            raise InputError(f"the value of {name} cannot depend on {generator}")
