"""The equation under study, as it was understood."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias

from cas_core import DiffPoly, InputError, Ring, UnsupportedError
from cas_core.parsing import ParsedSystem, canonical_name, parse_expression, parse_system
from cas_core.parsing.foreign import own_name
from cas_core.written import Written

from .arguments import Exact, as_names, as_rational
from .complex_fields import with_conjugate_equations
from .named_equations import resolve

if TYPE_CHECKING:
    from .results import Block

EquationLike: TypeAlias = "Equation | str | Any"
"""An `Equation`, its text, a catalogue name, or SymEngine or SymPy expressions."""

_POLYNOMIAL_ONLY = (
    "No command applies: all need a polynomial differential equation. A new field can often make "
    "it one, as v = exp(u) does for u_xt = exp(u)."
)


class Equation(Written):
    """A system of polynomial differential equations, ``expressions[i] = 0``.

    ``source`` is text, a catalogue name, or SymEngine or SymPy expressions with ``Derivative``.
    ``fields`` and ``variables`` override how names are read, ``values`` sets parameters, and
    ``weights`` fixes scaling weights for every method that uses them.

    >>> equation = Equation("u_t + αuu_x + u_3x = 0", values={"alpha": 6})
    >>> equation
    Equation('u_t + u_3x + 6*u*u_x = 0')
    >>> equation.fields, equation.variables, equation.parameters
    (('u',), ('x', 't'), ())
    """

    __slots__ = ("_system", "_values", "_weights")

    def __init__(
        self,
        source: EquationLike,
        *,
        fields: str | Iterable[str] | None = None,
        variables: str | Iterable[str] | None = None,
        values: Mapping[str, Exact | DiffPoly] | None = None,
        weights: Mapping[str, Exact] | None = None,
    ) -> None:
        for what, given in (("values", values), ("weights", weights)):
            if not isinstance(given, Mapping | None):
                raise InputError(f"{what} must map names to numbers, as in {{'a': 1}}")
        if isinstance(source, Equation):
            fields, variables = fields or source.fields, variables or source.variables
            weights = {**source.weights, **(weights or {})}
        options: dict[str, Any] = {
            "fields": None if fields is None else as_names(fields, "fields"),
            "variables": None if variables is None else as_names(variables, "variables"),
            "values": values,
        }
        try:
            self._system = with_conjugate_equations(_read(source, options))
        except UnsupportedError as error:
            raise UnsupportedError(f"{error}\n{_POLYNOMIAL_ONLY}") from None
        self._weights = self._checked_weights(weights or {})
        earlier = source.values if isinstance(source, Equation) else {}
        self._values = {**earlier, **_settings(values, self.ring)}

    def _checked_weights(self, weights: Mapping[str, Exact]) -> tuple[tuple[str, Fraction], ...]:
        if not isinstance(weights, Mapping):
            raise InputError("weights must map names to numbers, as in {'u': 1}")
        known = [*self.fields, *self.parameters, *(f"D_{name}" for name in self.variables)]
        checked = {}
        for given, weight in weights.items():
            name = str(given) if str(given) in known else _ring_name(given, self.ring)
            if name not in known:
                raise InputError(f"cannot give {given} a weight: the names are {', '.join(known)}")
            checked[name] = as_rational(weight, f"the weight of {name}")
        return tuple(sorted(checked.items()))

    @property
    def ring(self) -> Ring:
        """The differential ring of the expressions."""
        return self._system.ring

    @property
    def expressions(self) -> tuple[DiffPoly, ...]:
        """Left side minus right side, for each equation."""
        return self._system.equations

    @property
    def fields(self) -> tuple[str, ...]:
        """The dependent variables."""
        return self.ring.fields

    @property
    def variables(self) -> tuple[str, ...]:
        """The independent variables."""
        return self.ring.variables

    @property
    def parameters(self) -> tuple[str, ...]:
        """The constant parameters."""
        return self.ring.parameters

    @property
    def conjugates(self) -> Mapping[str, str]:
        """The name of the conjugate of each complex field."""
        return dict(self._system.conjugates)

    @property
    def weights(self) -> Mapping[str, Fraction]:
        """The weights the user fixed."""
        return dict(self._weights)

    @property
    def values(self) -> Mapping[str, Exact | DiffPoly]:
        """The parameters that were set. They have these values in formulas to verify, too."""
        return dict(self._values)

    @property
    def notes(self) -> tuple[str, ...]:
        """Choices made in reading the input."""
        return self._system.notes

    def expression(self, source: Any) -> DiffPoly:
        """Read an expression in this equation's names: text, SymEngine, SymPy or a number.

        >>> Equation("kdv").expression("(u^2)_x")
        2*u*u_x
        """
        if isinstance(source, DiffPoly):
            gone = self._values.keys() - self.ring.names
            if gone.isdisjoint(source.ring.names):
                return self.ring.join(source.ring)(source)
            source = source.render("python")
        if isinstance(source, str | int | Fraction):
            return parse_expression(
                str(source), self.ring, values=self._values, conjugates=self.conjugates
            )
        from cas_core.conversion import from_expression

        return from_expression(source, self.ring, values=self._values, conjugates=self.conjugates)

    def with_expressions(self, expressions: Iterable[DiffPoly], ring: Ring) -> Equation:
        """Another system with this one's weights and complex fields, as far as it has them."""
        names = {*ring.names, *(f"D_{name}" for name in ring.variables)}
        conjugates = {u: v for u, v in self.conjugates.items() if {u, v} <= names}
        other = copy.copy(self)
        other._system = ParsedSystem(ring, tuple(map(ring, expressions)), conjugates, ())
        other._weights = tuple(item for item in self._weights if item[0] in names)
        return other

    def reading(self) -> dict[str, Any]:
        """What `from_reading` needs besides the text, as JSON data."""
        return {
            "fields": list(self.fields),
            "variables": list(self.variables),
            "parameters": list(self.parameters),
            "functions": {name: list(listed) for name, listed in self.ring.functions.items()},
            "conjugates": self.conjugates,
            "weights": {name: str(weight) for name, weight in self._weights},
            "notes": list(self.notes),
        }

    @staticmethod
    def from_reading(text: str, reading: Mapping[str, Any]) -> Equation:
        """The equation that prints as ``text`` and has this `reading`."""
        from .results.declarations import declared_ring, names_in

        ring = declared_ring(reading, Ring(parameters=names_in(reading.get("parameters", []))))
        sides = (side.strip().removesuffix("= 0") for side in text.split(";"))
        expressions = [parse_expression(side, ring, stored=True) for side in sides]
        for expression in expressions:
            ring = ring.join(expression.ring)
        conjugates = reading.get("conjugates", {})
        if not isinstance(conjugates, dict) or not set(ring.fields).issuperset(
            names_in([*conjugates, *conjugates.values()])
        ):
            raise InputError("the saved conjugates must pair fields of the equation")
        notes = reading.get("notes", [])
        if not isinstance(notes, list) or not all(isinstance(note, str) for note in notes):
            raise InputError("the saved notes must be a list of sentences")
        equation = Equation.__new__(Equation)
        equation._system = ParsedSystem(ring, tuple(map(ring, expressions)), conjugates, (*notes,))
        equation._weights = equation._checked_weights(reading.get("weights", {}))
        equation._values = {}
        return equation

    def _key(self) -> tuple[Any, ...]:
        return self.fields, self.variables, self.expressions, self._weights

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Equation) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def blocks(self) -> Iterator[Block]:
        """The equation, and the role of each name."""
        from .results import Formula, Note

        yield Note("Equation:" if len(self.expressions) == 1 else "Equations:")
        yield from (Formula(_LeftSide(e), self.ring.zero) for e in self.expressions)
        functions = (f"{name}({', '.join(of)})" for name, of in self.ring.functions.items())
        roles = {
            "Fields": self.fields,
            "Variables": self.variables,
            "Parameters": self.parameters,
            "Functions": tuple(functions),
        }
        yield Note(" ".join(f"{role}: {', '.join(it)}." for role, it in roles.items() if it))
        yield from map(Note, self.notes)

    def render(self, style: str = "text") -> str:
        """The system in one of the styles of `DiffPoly.render`."""
        equals, separator = {"mathematica": ("==", ", "), "latex": ("=", r",\quad ")}.get(
            style, ("=", "; ")
        )
        text = separator.join(f"{_LeftSide(e).render(style)} {equals} 0" for e in self.expressions)
        return f"{{{text}}}" if style == "mathematica" and len(self.expressions) > 1 else text

    def __str__(self) -> str:
        return self.render("python")

    def __repr__(self) -> str:
        return f"Equation({self.render()!r})"


class _LeftSide:
    """An expression that prints with its time derivatives first, as people write equations."""

    def __init__(self, expression: DiffPoly) -> None:
        self.expression = expression

    def render(self, style: str = "text") -> str:
        from cas_core.printing import join_signed

        whole = self.expression
        if len(whole.denominator) > 1:
            return whole.render(style)
        timed = {jet: 0 for jet in whole.numerator.jets() if jet.order_in("t")}
        rest = whole.numerator.substitute(timed) / whole.denominator
        return join_signed(part.render(style) for part in (whole - rest, rest) if part)


def _ring_name(given: Any, ring: Ring) -> str:
    """The ring's name for one of the caller's symbols, functions or spellings."""
    names = {own_name(original): name for name, original in ring.originals.items()}
    return names.get(own_name(given)) or canonical_name(own_name(given))


def _settings(values: Mapping[Any, Any] | None, ring: Ring) -> dict[str, Exact | DiffPoly]:
    return {
        _ring_name(key, ring): value if isinstance(value, int | Fraction | DiffPoly) else str(value)
        for key, value in (values or {}).items()
    }


def _read(source: EquationLike, options: dict[str, Any]) -> ParsedSystem:
    if isinstance(source, Equation):
        if not options["values"] and (source.fields, source.variables) == (
            options["fields"],
            options["variables"],
        ):
            return source._system
        text = source.render("maple" if source.ring.functions else "text")
        system = _read(text, options | {"values": _settings(options["values"], source.ring)})
        ring = system.ring.extend(originals=source.ring.originals)
        conjugates = {u: v for u, v in source.conjugates.items() if {u, v} <= {*ring.fields}}
        return ParsedSystem(ring, tuple(map(ring, system.equations)), conjugates, system.notes)
    if isinstance(source, list | tuple) and source and all(isinstance(s, str) for s in source):
        source = "\n".join(source)
    if isinstance(source, str):
        values = {own_name(key): value for key, value in (options["values"] or {}).items()}
        return parse_system(resolve(source), **options | {"values": values})
    from cas_core.conversion import from_expressions

    return from_expressions(source, **options)


def as_equation(source: EquationLike) -> Equation:
    """The equation a public function was given, with a scratch ring of its own.

    Rings grow with the work done in them, and a large ring would slow down later small work.
    """
    if not isinstance(source, Equation):
        return Equation(source)
    ring = source.ring.extend()
    equation = copy.copy(source)
    expressions = tuple(map(ring, source.expressions))
    equation._system = ParsedSystem(ring, expressions, source.conjugates, source.notes)
    return equation
