"""Reading an expression, an operator or a matrix whose ring is known."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from ..errors import Error, InputError
from ..polynomial import DiffPoly
from ..ring import Ring
from .evaluation import Evaluator
from .guards import Guard
from .roles import check_touching, name_prime, shifted_argument
from .settings import Value, apply_values, named_values
from .source import Source
from .statements import Reading, only_expression
from .survey import Survey
from .tokens import Vocabulary
from .tree import PRIME, Node
from .words import read_words

_LONG = 1000


class Tree:
    """A syntax tree with its text, and the ring in which its parts have values.

    >>> tree = parse_tree("a u D_x^-1", Ring(["u"], ["x"]), operators=True)
    >>> tree.root
    product(a, u, power(operator[x], negative(1)))
    >>> tree.evaluate(tree.root.children[0]), tree.ring.parameters
    (a, ('a',))
    """

    def __init__(self, root: Node, evaluator: Evaluator) -> None:
        self.root = root
        self._evaluator = evaluator

    @property
    def ring(self) -> Ring:
        """The given ring with the new parameters, and with the roots evaluated so far."""
        return self._evaluator.ring

    @property
    def guard(self) -> Guard:
        """Arithmetic within the size limits, which shares its allowance with `evaluate`."""
        return self._evaluator.guard

    def evaluate(self, node: Node) -> DiffPoly:
        """The value of a part that holds no operator, within the size limits."""
        return self._evaluator(node)

    def quote(self, node: Node) -> str:
        """How a part was written."""
        return self._evaluator.source.quote(node)

    def error(self, node: Node, message: str, kind: type[Error] = InputError) -> Error:
        """An error to raise, which points at a part."""
        return self._evaluator.source.error(node, message, kind)


def parse_tree(
    text: str,
    ring: Ring | None = None,
    *,
    operators: bool = False,
    values: Mapping[str, Value] | None = None,
    conjugates: Mapping[str, str] | None = None,
    new_parameters: bool = True,
    rational: bool = False,
    stored: bool = False,
) -> Tree:
    """The syntax tree of one expression, for `fold` to give a meaning of your own.

    With ``operators``, ``D_x``, ``∂_x`` and a bare ``D`` are ``operator`` leaves. Without a ring,
    the names take their roles as in an equation. The other options are those of
    `parse_expression`.

    >>> parse_tree("[[D_x, u], [0, 1]]", operators=True).root
    list(list(operator[x], u), list(0, 1))
    """
    source, values = Source(text, stored=stored), named_values(values)
    known = ring or Ring()
    dependent = (*known.fields, *known.functions)
    vocabulary = Vocabulary({*known.names, *values}, dependent, known.variables)
    reading, survey = read_words(source, vocabulary, operators=operators)
    if ring is None:
        variables = {name for node in survey.derivatives() for name, _ in node.value} - {PRIME}
        ring = Ring(survey.carriers, variables - set(survey.carriers))
    return build_tree(reading, survey, ring, values, conjugates or {}, new_parameters, rational)


def build_tree(
    reading: Reading,
    survey: Survey,
    ring: Ring,
    values: Mapping[str, Value],
    conjugates: Mapping[str, str],
    new_parameters: bool,
    rational: bool,
) -> Tree:
    """Check the names of one surveyed expression against a ring."""
    source = survey.source
    root = only_expression(source, reading)
    imaginary_i = (
        source.is_text
        and not source.stored
        and "i" not in ring.names
        and (bool(conjugates) or "I" in ring.names)
    )
    new = [n for n in survey.names if n not in ring.names and n != "I"]
    new = [name for name in new if not (name == "i" and imaginary_i)]
    _check_names(survey, ring, [] if new_parameters else [n for n in new if n not in values])
    _check_conjugates(survey, ring, conjugates)
    check_touching(reading.touching, ring, survey, [])
    if not source.originals.keys() <= ring.originals.keys():
        ring = ring.extend(originals={n: source.originals[n] for n in new if n in source.originals})
    settings: dict[str, DiffPoly] = {}
    if values:
        extended = ring.extend(parameters={*new, *values} - ring.names)
        smaller, settings = apply_values(extended, values, imaginary_i=imaginary_i, varying=True)
        ring = ring.join(smaller)
    elif new:
        ring = ring.extend(parameters=new)
    evaluator = Evaluator(
        source, ring, values=settings, conjugates=conjugates, rational=rational or source.stored
    )
    evaluator.reserve([root])
    return Tree(root, evaluator)


def _check_names(survey: Survey, ring: Ring, refused: list[str]) -> None:
    source, dependent = survey.source, (*ring.fields, *ring.functions)
    listed = ", ".join(ring.fields) or "none"
    for name, nodes in (*survey.carriers.items(), *survey.applied.items()):
        if name not in dependent and (name not in ring.variables or name in survey.applied):
            raise source.error(nodes[0], f"{name} is not among the fields ({listed})")
    for nodes in survey.applied.values():
        for node in nodes:
            if any(n.kind != "name" or n.value not in ring.variables for n in node.children):
                raise shifted_argument(source, node)
    for name in refused:
        known = ", ".join(sorted(n for n in ring.names if n.isidentifier())) or "none"
        raise source.error(survey.names[name], f"unknown name {name}; the names are {known}")
    for node in survey.derivatives():
        if PRIME in dict(node.value):
            name_prime(source, node, ring.functions.get(node.children[0].value, ring.variables))


def _check_conjugates(survey: Survey, ring: Ring, conjugates: Mapping[str, str]) -> None:
    for name in (*conjugates, *conjugates.values()):
        if name not in ring.fields:
            raise InputError(f"the conjugate pair with {name} is not among the fields of {ring}")


def parse_expression(
    text: str,
    ring: Ring,
    *,
    values: Mapping[str, Value] | None = None,
    conjugates: Mapping[str, str] | None = None,
    new_parameters: bool = True,
    rational: bool = False,
    stored: bool = False,
) -> DiffPoly:
    """Read an expression, in any style that `DiffPoly.render` writes.

    Names of ``ring`` keep their roles. Others become parameters of an extension, or are refused
    if ``new_parameters`` is false. ``values`` replaces names, and need not all occur.
    ``conjugates`` pairs the complex fields; the others are real. ``rational`` allows fields in
    denominators. ``stored`` is for saved results: it allows those too, lifts the limit on the
    length of the text, and takes every name as it is written.

    >>> parse_expression("(u^2)_x/2 + c", Ring(["u"], ["x", "t"]))
    u*u_x + c
    """
    read = partial(
        parse_tree,
        ring=ring,
        values=values,
        conjugates=conjugates,
        new_parameters=new_parameters,
        rational=rational,
        stored=stored,
    )
    if stored and not values and not conjugates and isinstance(text, str) and len(text) > _LONG:
        from .saved import saved_tree

        tree = saved_tree(text, ring, read)
    else:
        tree = read(text)
    value = tree.evaluate(tree.root)
    return tree.ring(value)
