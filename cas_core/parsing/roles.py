"""Which names of a system are fields, variables, coefficient functions and parameters."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ..errors import Error, InputError, UnsupportedError
from ..names import GREEK
from ..ring import Ring
from .remarks import doubtful_readings
from .source import Source
from .survey import Survey, is_in_time, names_under, nodes_under
from .tree import PRIME, Node

_ODE_VARIABLES = ("z", "x", "t", "xi", "zeta")
_LONGEST_ARGUMENT = 60
_INDEX = re.compile(r".[jn] *([-+] *[0-9]+)?.")
_SPECIAL_FUNCTIONS = ("erf", "erfc", "sgn", "sign", "Heaviside", "floor", "Im")


class Roles:
    """The role of every name in a surveyed system. Declared fields and variables are obeyed."""

    def __init__(
        self, survey: Survey, fields: Sequence[str], variables: Sequence[str], notes: list[str]
    ) -> None:
        self.survey, self.source, self.notes = survey, survey.source, notes
        self.arguments = {name: self._arguments(nodes) for name, nodes in survey.applied.items()}
        self.variables = list(variables) or self._variables()
        self.fields = list(fields) or self._fields()
        self.functions = {n: a for n, a in self.arguments.items() if n not in self.fields}
        self._check_fields(bool(fields))
        self._name_primes(bool(variables))
        if not variables and "t" in self.variables and "x" in survey.plain:
            self.variables += [] if "x" in (*self.fields, *self.functions) else ["x"]
        self._check_variables()
        self.conjugates = self._conjugates()
        self.i_is_imaginary = self._i_is_imaginary()
        if self.source.is_text:
            notes.extend(doubtful_readings(survey, self.ring()))

    def ring(self) -> Ring:
        """The ring of these names."""
        taken = {*self.fields, *self.functions, *self.variables, "I"}
        taken.update("i" * self.i_is_imaginary)
        return Ring(
            [*self.fields, *(n for n in self.conjugates.values() if n not in self.fields)],
            self.variables,
            [name for name in self.survey.names if name not in taken],
            self.functions,
        )

    def _arguments(self, nodes: list[Node]) -> tuple[str, ...]:
        for node in nodes:
            if any(argument.kind != "name" for argument in node.children):
                raise shifted_argument(self.source, node)
            for argument in node.children:
                if argument.value in self.survey.carriers:
                    raise function_of_field(self.source, node)
        first = tuple(argument.value for argument in nodes[0].children)
        for node in nodes:
            written = tuple(argument.value for argument in node.children)
            if len(set(written)) < len(written):
                raise self.source.error(node, f"{self.source.quote(node)} repeats an argument")
            if written != first:
                message = f"{self.source.quote(node)} and {self.source.quote(nodes[0])} differ"
                raise self.source.error(node, message + " in their arguments")
        return first

    def _variables(self) -> list[str]:
        found = [name for node in self.survey.derivatives() for name, _ in node.value]
        found += [name for arguments in self.arguments.values() for name in arguments]
        return [name for name in dict.fromkeys(found) if name != PRIME]

    def _fields(self) -> list[str]:
        survey, count = self.survey, len(self.survey.evolving)
        differentiated = {name for node in survey.derivatives() for name, _ in node.value}
        needed = differentiated & set(self.variables)
        full = [name for name, arguments in self.arguments.items() if needed <= set(arguments)]
        found = [name for name in survey.carriers if name not in self.arguments]
        brackets = survey.bracket_derivatives
        bracketed = names_under(brackets)
        # Further fields are taken only while there are equations left for them.
        if len(found) < count:
            found += [name for name in full if name in survey.carriers]
        for candidates in (
            [name for name in bracketed if name in full],
            full,
            names_under(filter(is_in_time, brackets)),
            bracketed,
        ):
            excluded = {*found, *self.variables, "I", *(set(self.arguments) - set(full))}
            new = [name for name in candidates if name not in excluded]
            if len(found) + len(new) <= count:
                found += new
        if not found:
            raise InputError(
                "no name carries a derivative, so there is no field: "
                "write derivatives as u_t or u_xx, or list the fields (--fields)"
            )
        leading = [
            name for names in survey.evolving for name in [n for n in names if n in found][:1]
        ]
        evolving = [name for names in survey.evolving for name in names]
        return [n for n in dict.fromkeys([*leading, *evolving, *survey.names]) if n in found]

    def _check_fields(self, declared: bool) -> None:
        survey = self.survey
        for name in self.fields:
            if name not in survey.names:
                raise InputError(f"the field {name} does not occur in the equations")
        for name, nodes in survey.carriers.items():
            if declared and name not in self.fields and name not in self.functions:
                message = (
                    f"{name} carries a derivative but is not among the fields: "
                    f"list it, or write {name}(x, t) for a given function"
                )
                if name not in self.variables:
                    raise self.source.error(nodes[0], message)
        if "I" in (*self.fields, *self.functions, *self.variables):
            message = "I is the imaginary unit: give this field, function or variable another name"
            raise (
                self.source.error(survey.names["I"], message)
                if "I" in survey.names
                else InputError(message)
            )

    def _name_primes(self, declared: bool) -> None:
        """Give each prime its variable."""
        primed = [node for node in self.survey.derivatives() if PRIME in dict(node.value)]
        if primed and not self.variables:
            free = [name for name in _ODE_VARIABLES if name not in self.fields]
            present = [name for name in free if name in self.survey.names]
            spare: list[str] = [name for name in ("x", "t", "z") if name in free]
            self.variables = (present or spare or [Ring(self.survey.names).fresh_name("s")])[:1]
        for node in primed:
            operand = node.children[0]
            choices = self.functions.get(operand.value, self.variables)
            name_prime(self.source, node, choices)
            if not declared and operand.kind != "applied" and operand.value not in self.functions:
                self.notes.append(f"a prime is a derivative with respect to {choices[0]}")

    def _check_variables(self) -> None:
        for name in self.variables:
            if name in self.fields or name in self.functions:
                message = f"{name} is used both as an independent variable and as a function"
                raise self.source.error(self.survey.names[name], message)
        for name, arguments in self.arguments.items():
            for argument in arguments:
                if argument not in self.variables:
                    message = f"{argument} is not an independent variable"
                    raise self.source.error(self.survey.applied[name][0], message)

    def _conjugates(self) -> dict[str, str]:
        inside = names_under(self.survey.conjugated)
        taken = Ring(parameters={*self.survey.names, *self.variables})
        found = {}
        for field in self.fields:
            if field in inside:
                found[field] = taken.fresh_name(re.sub(r"(_?[0-9]*)$", r"bar\1", field, count=1))
                taken = taken.extend(parameters=[found[field]])
                self.notes.append(f"{found[field]} is the complex conjugate of {field}")
        return found

    def _i_is_imaginary(self) -> bool:
        if not self.source.is_text:
            return False
        if "i" not in self.survey.plain or "i" in (*self.fields, *self.functions, *self.variables):
            return False
        imaginary = bool(self.conjugates) or any(
            map(is_in_time, nodes_under(self.survey.products_with_i))
        )
        self.notes.append(
            "i is read as the imaginary unit"
            if imaginary
            else "i is read as a parameter; the imaginary unit is I"
        )
        return imaginary


def name_prime(source: Source, node: Node, variables: Sequence[str]) -> None:
    """Turn the primes of a derivative into derivatives in the only variable."""
    if len(variables) != 1:
        message = "a prime needs exactly one independent variable: use subscripts such as u_x"
        raise source.error(node, message)
    counts = dict(node.value)
    counts[variables[0]] = counts.pop(PRIME) + counts.get(variables[0], 0)
    node.value = tuple(counts.items())


def shifted_argument(source: Source, node: Node) -> Error:
    """The refusal of ``u(n + 1)``."""
    message = (
        f"the arguments of {source.quote(node)} are not plain independent variables: "
        "lattices and delays are not covered; if it is a product, write it with *"
    )
    return source.error(node, message, UnsupportedError)


def function_of_field(source: Source, node: Node) -> Error:
    """The refusal of ``f(u)``."""
    message = (
        f"{source.quote(node)} is a function of a field, and so not polynomial; "
        "if it is a product, write it with *"
    )
    return source.error(node, message, UnsupportedError)


def check_touching(
    touching: list[tuple[Node, Node]], ring: Ring, survey: Survey, notes: list[str]
) -> None:
    """Refuse ``f(u)``, ``Erf[2 u]`` and ``u(n + 1)``, which the grammar took for products."""
    source = survey.source
    for name, group in touching:
        whole, inner = Node("applied", name.start, group.end), group.children[0]
        head, is_field = name.value, name.value in ring.fields
        if head in ring.variables:
            continue
        is_word = len(head) > 1 and head.isalpha() and head not in GREEK and not is_field
        is_call = head in _SPECIAL_FUNCTIONS or (is_word and group.value == "[" and head.istitle())
        if is_call or (inner.kind == "name" and inner.value in ring.fields and not is_field):
            raise function_of_field(source, whole)
        is_short = group.end - group.start <= _LONGEST_ARGUMENT
        inside = set(names_under([inner]) if is_short else ring.fields)
        if inside.isdisjoint(ring.fields):
            if head in survey.applied or (is_field and _INDEX.fullmatch(source.quote(group))):
                raise shifted_argument(source, whole)
            is_word = is_word or not inside.isdisjoint(ring.variables)
        if is_word:
            notes.append(f"{source.quote(whole)} is read as a product")
