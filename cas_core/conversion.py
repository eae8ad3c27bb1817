"""The boundary with SymEngine, SymPy and NumPy. Each is imported only when it is used."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .jets import Generator, Jet
from .optional import optional_module
from .parsing import ParsedSystem
from .parsing.expression import build_tree
from .parsing.foreign import ForeignSource, flattened, is_applied, own_name, ring_names, ring_values
from .parsing.statements import Reading
from .parsing.survey import Survey
from .parsing.system import build_system
from .polynomial import DiffPoly
from .ring import Ring

if TYPE_CHECKING:
    from .array_functions import NumericFunction


def from_expressions(
    expressions: Any,
    *,
    fields: Any = None,
    variables: Any = None,
    values: Mapping[Any, Any] | None = None,
) -> ParsedSystem:
    """Read a SymEngine or SymPy expression or equation, or a list of them, like `parse_system`.

    Fields, variables and the keys of ``values`` are names or the caller's own objects. The ring
    remembers those objects, and results convert back to them.

    >>> from symengine import Function, symbols
    >>> t, x, a = symbols("t x α")
    >>> u = Function("u")(t, x)
    >>> (equation,) = from_expressions(u.diff(t) + a * u * u.diff(x)).equations
    >>> equation, equation.to_symengine() == u.diff(t) + a * u * u.diff(x)
    (alpha*u*u_x + u_t, True)
    """
    source = ForeignSource()
    trees = source.trees(flattened(expressions))
    system = build_system(
        Reading(trees, [], []),
        Survey(source, trees),
        ring_names(source, fields),
        ring_names(source, variables),
        ring_values(source, values),
    )
    bars = {
        bar: _conjugate(source.originals[field])
        for field, bar in system.conjugates.items()
        if is_applied(source.originals[field])
    }
    ring = system.ring.extend(originals=bars)
    return replace(system, ring=ring, equations=tuple(map(ring, system.equations)))


def _library_of(expression: Any) -> Any:
    return optional_module("symengine" if hasattr(expression, "_sympy_") else "sympy")


def _conjugate(expression: Any) -> Any:
    return _library_of(expression).conjugate(expression)


def from_expression(
    expression: Any,
    ring: Ring,
    *,
    values: Mapping[Any, Any] | None = None,
    conjugates: Mapping[str, str] | None = None,
    new_parameters: bool = True,
    rational: bool = False,
) -> DiffPoly:
    """Read one SymEngine or SymPy expression into a known ring, like `parse_expression`.

    >>> from symengine import symbols
    >>> u, u_x = symbols("u u_x")
    >>> from_expression(0.5 * u * u_x, Ring(["u"], ["x"]))
    u*u_x/2
    """
    source = ForeignSource(ring)
    trees = source.trees([expression])
    reading, survey = Reading(trees, [], []), Survey(source, trees)
    settings = ring_values(source, values)
    tree = build_tree(reading, survey, ring, settings, conjugates or {}, new_parameters, rational)
    value = tree.evaluate(tree.root)
    return tree.ring(value)


def to_symengine(value: DiffPoly, *, plain: bool = False) -> Any:
    """A SymEngine expression, in which fields are functions and jets are their derivatives.

    With ``plain``, each name and jet is instead the symbol that prints like it.

    >>> u_x = Ring(["u"], ["x", "t"]).jet("u", x=1)
    >>> to_symengine(u_x**2), to_symengine(u_x**2, plain=True)
    (Derivative(u(x, t), x)**2, u_x**2)
    """
    return _Exporter(optional_module("symengine"), value.ring, plain).value(value)


def to_sympy(value: DiffPoly, *, plain: bool = False) -> Any:
    """A SymPy expression, by the rules of `to_symengine`.

    >>> to_sympy(Ring(["u"], ["x", "t"]).jet("u", x=3) / 2)
    Derivative(u(x, t), (x, 3))/2
    """
    return _Exporter(optional_module("sympy"), value.ring, plain).value(value)


def with_originals(expression: Any, ring: Ring, library: str = "symengine") -> Any:
    """A SymEngine expression in the names of ``ring``, rewritten in the caller's own symbols.

    ``library`` is ``symengine`` or ``sympy``.

    >>> import symengine, sympy
    >>> ring = Ring(variables=["x"], originals={"x": sympy.Symbol("x", real=True)})
    >>> with_originals(symengine.tanh(symengine.Symbol("x")), ring, "sympy").is_real
    True
    """
    exporter = _Exporter(optional_module(library), ring, plain=False)
    converted = exporter.adopted(expression)
    own = [symbol for symbol in converted.free_symbols if symbol.name in ring.originals]
    return converted.xreplace({s: exporter.symbol(s.name) for s in own}) if own else converted


def without_originals(expression: Any, ring: Ring) -> Any:
    """An expression of either library, with the ring's names for the caller's own symbols."""
    if not (ring.originals and hasattr(expression, "free_symbols")):
        return expression
    library = _library_of(expression)
    present = expression.free_symbols
    images = {own: library.Symbol(name) for name, own in ring.originals.items() if own in present}
    return expression.xreplace(images)


def render_expression(expression: Any, style: str = "text") -> str:
    """A SymEngine expression as text, python, latex, mathematica or maple.

    >>> from cas_core.parsing import parse_closed_form
    >>> wave = parse_closed_form("cn(k x - w t, m)^2 / 2")
    >>> render_expression(wave, "python"), render_expression(wave, "maple")
    ('cn(k*x - w*t, m)**2/2', 'JacobiCN(k*x - w*t, sqrt(m))^2/2')
    """
    from .expression_printing import ExpressionPrinter

    return ExpressionPrinter(style).text(expression)


def lambdify(value: DiffPoly, arguments: Sequence[str] | None = None) -> NumericFunction:
    """A NumPy function of the jets, variables and parameters, by position or by name.

    By default the arguments are those that occur: jets by rising order, then the others.

    >>> ring = Ring(["u"], ["x"])
    >>> density = lambdify(ring("u") ** 3 - ring.jet("u", x=1) ** 2 / 2)
    >>> density.arguments, density([1, 2], u_x=1)
    (('u', 'u_x'), array([0.5, 7.5]))
    """
    from .array_functions import NumericFunction

    return NumericFunction(value, arguments)


class _Exporter:
    """Writes elements of a ring in SymEngine or SymPy, whose interfaces agree far enough."""

    def __init__(self, library: Any, ring: Ring, plain: bool) -> None:
        self.library, self.ring, self.plain = library, ring, plain
        self.originals = {} if plain else ring.originals
        self.known: dict[Generator, Any] = {}

    def adopted(self, expression: Any) -> Any:
        """An expression of either library, in this one. No text is parsed."""
        if self.library.__name__ == "sympy" and hasattr(expression, "_sympy_"):
            return expression._sympy_()
        return self.library.sympify(expression)

    def value(self, value: DiffPoly) -> Any:
        below = self.polynomial(value.denominator)
        if len(value.denominator) > 1:
            return self.polynomial(value) / below
        return self.polynomial(value, 1 / below)

    def polynomial(self, value: DiffPoly, *factors: Any) -> Any:
        """The numerator, with each term multiplied by ``factors``."""
        library = self.library
        terms = [
            library.Mul(
                library.Rational(int(number.p), int(number.q)),
                *(self.generator(generator) ** exponent for generator, exponent in monomial),
                *factors,
            )
            for monomial, number in value.terms()
        ]
        return library.Add(*terms)

    def generator(self, generator: Generator) -> Any:
        if generator not in self.known:
            self.known[generator] = (
                self.jet(generator) if isinstance(generator, Jet) else self.constant(generator)
            )
        return self.known[generator]

    def symbol(self, name: str) -> Any:
        original = self.originals.get(name)
        return self.library.Symbol(name) if original is None else self.adopted(original)

    def constant(self, name: str) -> Any:
        for root in self.ring.roots:
            if root.name == name and root.is_radical:
                return self.library.sqrt(self.polynomial(self.ring.from_terms(root.power)))
        return self.symbol(name)

    def jet(self, jet: Jet) -> Any:
        models = [self.originals[n] for n in (jet.field, *self.ring.fields) if n in self.originals]
        models = models or [own for own in self.originals.values() if is_applied(own)]
        if self.plain or not self.ring.variables or (models and not models[0].args):
            return self.symbol(str(jet))
        steps = [self.symbol(name) for name, count in jet.derivatives for _ in range(count)]
        function = self.function(jet.field, models, steps)
        if steps and self.library.__name__ == "symengine" and not is_applied(function):
            # SymEngine would apply the chain rule to the conjugate.
            return _conjugate(function.args[0].diff(*steps))
        return function.diff(*steps) if steps else function

    def function(self, name: str, models: list[Any], steps: list[Any]) -> Any:
        """The caller's function, or a new one with its arguments in the caller's order."""
        if name in self.originals and (own := self.symbol(name)).free_symbols.issuperset(steps):
            return own
        order = [own_name(argument) for model in models[:1] for argument in model.args]
        arguments = [self.symbol(v) for v in self.ring.functions.get(name, self.ring.variables)]
        arguments.sort(key=lambda v: order.index(v.name) if v.name in order else len(order))
        return self.library.Function(name)(*arguments)
