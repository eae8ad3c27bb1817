"""Reading a system of equations, and finding its ring."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from ..polynomial import DiffPoly
from ..ring import Ring
from .evaluation import Evaluator
from .roles import Roles, check_touching
from .settings import Value, apply_values, name_list, named_values
from .source import Source
from .statements import Reading, equations_of
from .survey import Survey
from .tokens import Vocabulary
from .words import read_words

_MAX_NOTES = 20


@dataclass(frozen=True)
class ParsedSystem:
    """Equations as they were written: each element of ``equations`` is lhs − rhs.

    ``conjugates`` maps each complex field to the field that stands for its conjugate.
    ``notes`` are readings worth telling the user.

    >>> parse_system("i u_t + u_xx + 2|u|^2 u = 0").notes
    ('ubar is the complex conjugate of u', 'i is read as the imaginary unit')
    """

    ring: Ring
    equations: tuple[DiffPoly, ...]
    conjugates: Mapping[str, str] = field(default_factory=dict, hash=False)
    notes: tuple[str, ...] = field(default=(), compare=False)


def parse_system(
    text: str,
    *,
    fields: str | Iterable[str] | None = None,
    variables: str | Iterable[str] | None = None,
    values: Mapping[str, Value] | None = None,
) -> ParsedSystem:
    """Read equations separated by ``;`` or new lines.

    A name that carries a derivative is a field, a subscript letter is an independent variable,
    and other names are parameters, unless ``fields`` and ``variables`` say otherwise. ``values``
    replaces parameters.

    >>> system = parse_system("u_t + αuu_x = -β u_3x", values={"beta": "1/2"})
    >>> system.equations, system.ring.parameters
    ((u_3x/2 + alpha*u*u_x + u_t,), ('alpha',))
    """
    fields, variables, values = name_list(fields), name_list(variables), named_values(values)
    vocabulary = Vocabulary({*fields, *variables, *values}, fields, variables)
    reading, survey = read_words(Source(text), vocabulary)
    return build_system(reading, survey, fields, variables, values)


def build_system(
    reading: Reading,
    survey: Survey,
    fields: Sequence[str],
    variables: Sequence[str],
    values: Mapping[str, Value],
) -> ParsedSystem:
    """Give the names of some trees their roles, and evaluate the trees."""
    source, notes = survey.source, reading.notes
    roles = Roles(survey, fields, variables, notes)
    ring = roles.ring().extend(originals=source.originals)
    check_touching(reading.touching, ring, survey, notes)
    ring, settings = apply_values(ring, values, imaginary_i=roles.i_is_imaginary)
    evaluator = Evaluator(source, ring, values=settings, conjugates=roles.conjugates)
    trees = equations_of(reading.statements)
    evaluator.reserve(trees)
    equations = [evaluator(tree) for tree in trees]
    # A fresh ring has room for the jets that remain, and not for those that cancelled.
    ring = evaluator.ring.extend()
    ring.reserve(jet for equation in equations for jet in equation.jets())
    told = tuple(dict.fromkeys(notes))[:_MAX_NOTES]
    return ParsedSystem(ring, tuple(map(ring, equations)), roles.conjugates, told)
