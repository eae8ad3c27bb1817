"""Deciding which runs of letters are products, and which subscripts belong to a name."""

from __future__ import annotations

import re
from collections.abc import Collection

from ..errors import Error, LimitError
from ..names import GREEK
from .limits import MAX_GENERATORS
from .runs import alternatives, readings
from .source import Source
from .statements import Reading, equations_of, read
from .survey import Survey, carrier
from .tokens import Vocabulary
from .tree import PRIME, Node


def read_words(
    source: Source, vocabulary: Vocabulary, *, operators: bool = False
) -> tuple[Reading, Survey]:
    """Read a text, and again if its names show that a run such as ``uu_x`` is a product."""
    reading = read(source, vocabulary, operators=operators)
    survey = Survey(source, equations_of(reading.statements))
    if len(survey.names) > MAX_GENERATORS:
        raise LimitError(f"the input has more than {MAX_GENERATORS:,} different names")
    if source.stored:
        return reading, survey
    _check_indices(survey)
    fields = set(vocabulary.fields) or _carried_fields(survey, vocabulary)
    splits = _splits(survey, vocabulary, fields)
    labels = _labels(survey, vocabulary, splits)
    if splits or labels:
        vocabulary = vocabulary._replace(names={*vocabulary.names, *labels}, splits=splits)
        reading = read(source, vocabulary, operators=operators)
        survey = Survey(source, equations_of(reading.statements))
    return reading, survey


def _carried_fields(survey: Survey, vocabulary: Vocabulary) -> set[str]:
    """The names with a derivative, except those that are products such as ``uu``."""
    alone = {names[0] for names in survey.evolving if len(set(names)) == 1}
    fields: set[str] = set()
    for name in sorted(survey.carriers, key=len):
        ends = [name[i:] for i in range(1, len(name)) if name[i:] in fields]
        # Beside an equation for u, another that starts mu_t is for a field mu.
        has_equation = name in alone and (name in GREEK or alone.issuperset(ends))
        is_whole = name not in survey.runs or name in vocabulary.names or name in survey.applied
        if is_whole or not ends or (has_equation and len(survey.evolving) > 1):
            fields.add(name)
    return fields


def _splits(survey: Survey, vocabulary: Vocabulary, fields: set[str]) -> dict[str, tuple[str, ...]]:
    # Where a field always has arguments, as in u[x, t], no run of letters ends in it.
    endings = {name for name in fields if name in survey.plain or name not in survey.applied}
    variables = {*vocabulary.variables}
    variables.update(name for node in survey.derivatives() for name, _ in node.value)
    whole = {*vocabulary.names, *survey.applied, *fields, *variables}
    known = whole | {name for name in survey.names if _stands_alone(survey, name, endings)}
    evolving = {name for names in survey.evolving for name in names}
    splits = {}
    for word, node in survey.runs.items():
        if word in fields and word not in vocabulary.fields and word not in vocabulary.names:
            if word not in evolving and word not in survey.applied:
                _check_new_field(survey, word, known)
        elif word not in whole and (word not in GREEK or word in survey.carriers):
            found = alternatives(word, known - {word}, endings)
            if found and word in GREEK:
                # Beside fields m and u, mu_x is their product.
                found = found[:1] if endings.issuperset(found[0]) else [found[0], (word,)]
            if len(found) > 1:
                raise _ambiguity(survey, node, found)
            if found:
                splits[word] = found[0]
            elif word not in GREEK:
                _check_parameter(survey, node, known - {word}, endings, variables)
    return splits


def _stands_alone(survey: Survey, name: str, endings: Collection[str]) -> bool:
    if name not in survey.runs or (name in GREEK and name not in survey.carriers):
        return True
    return not any(name[i:] in endings for i in range(1, len(name)))


def _check_new_field(survey: Survey, word: str, known: set[str]) -> None:
    """Refuse ``uv_x`` where u is a name and v is no field."""
    if word in GREEK or not word.isalpha():
        return
    for pieces in readings(word, known - {word}, {word[-1]})[:1]:
        if all(piece in known or piece == word[-1] for piece in pieces):
            raise _ambiguity(survey, survey.runs[word], [pieces, (word,)])


def _check_parameter(
    survey: Survey, node: Node, known: set[str], fields: set[str], variables: set[str]
) -> None:
    """Refuse ``uxx``, ``uv`` and ``xt``, which are hardly meant to be parameters."""
    word = node.value
    for field in (word[:i] for i in range(1, len(word)) if word[:i] in fields):
        rest = word[len(field) :]
        letters = set(rest.lstrip("23456789"))
        if letters and letters <= variables | {"x", "t"}:
            message = f"{word} could be {field}_{rest} or {field}*{rest}: write the one you mean"
            raise survey.source.error(node, message)
        if rest in known or rest in GREEK or (len(rest) == 1 and rest.isalpha()):
            raise _ambiguity(survey, node, [(field, rest), (word,)])
    if variables.issuperset(word):
        raise _ambiguity(survey, node, [tuple(word), (word,)])


def _check_indices(survey: Survey) -> None:
    """Refuse ``q_{1t}`` beside ``q_1``: by the rules it would be a derivative of q."""
    for name, nodes in survey.carriers.items():
        for node in nodes if f"{name}_1" in survey.names else ():
            if found := re.search(r"_\{?1([a-z]+)", survey.source.quote(node)):
                message = f"for a derivative of {name}_1, write {name}_{{1,{found[1]}}}"
                raise survey.source.error(node, message)


def _ambiguity(survey: Survey, node: Node, found: list[tuple[str, ...]]) -> Error:
    source, tail = survey.source, ""
    for derivative in survey.carriers.get(node.value, ())[:1]:
        head = carrier(derivative)
        if head is not None and head.start == derivative.start:
            node, tail = derivative, source.text[head.end : derivative.end]
    first, second = ("*".join(pieces) + tail for pieces in found)
    if len(found[1]) == 1:
        second = f"{second} of a field {found[1][0]}" if tail else f"one name {second}"
    message = f"{source.quote(node)} could be {first} or {second}: write a product with * or spaces"
    if len(found[1]) == 1 and tail:
        message += ", or list the fields (--fields)"
    return source.error(node, message)


def _labels(survey: Survey, vocabulary: Vocabulary, splits: Collection[str]) -> set[str]:
    """Parameters such as ``c_s``, once declared fields or variables rule out a derivative."""
    fields, variables = vocabulary.fields, set(vocabulary.variables)
    if not variables and not fields:
        return set()
    if not variables:
        real = [survey.carriers.get(name, []) for name in (*fields, *splits, *survey.applied)]
        for nodes in (*real, survey.bracket_derivatives):
            variables.update(name for node in nodes for name, _ in node.value)
    labels = set()
    for name, nodes in survey.carriers.items():
        foreign = all(v not in variables and v != PRIME for n in nodes for v, _ in n.value[:1])
        if foreign and name not in fields and name not in splits:
            for node in nodes:
                written = survey.source.text[node.start : node.end]
                labels.add(f"{name}_{written.rpartition('_')[2].strip('{}')}")
    return labels
