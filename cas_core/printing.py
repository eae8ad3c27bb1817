"""Writing ring elements as text, Python, LaTeX, Mathematica or Maple."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from .coefficients import factor
from .errors import InputError
from .jets import Generator, Jet, Monomial
from .names import latex_name, maple_name, mathematica_name
from .polynomial import DiffPoly
from .ring import Ring

STYLES = ("text", "python", "latex", "mathematica", "maple")


def render(value: DiffPoly, style: str = "text") -> str:
    """``value`` in one of the `STYLES`. The parser reads them all; JSON holds ``python``."""
    printer = _Printer(value.ring, style)
    denominator = value.denominator
    if len(denominator) == 1:
        ((below, _),) = denominator.terms()
        return printer.terms(value.terms(), below)
    unit, factors = factor(value)
    number = unit.as_fraction() or 1
    above = [str(abs(number.numerator))] if abs(number.numerator) != 1 else []
    under = [str(number.denominator)] if number.denominator != 1 else []
    for base, exponent in factors:
        text = printer.terms(base.terms())
        text = printer.bracket(text) if len(base) > 1 else text
        (above if exponent > 0 else under).append(printer.power(text, abs(exponent)))
    return ("-" if number < 0 else "") + printer.quotient(above, under)


def join_signed(terms: Iterable[str]) -> str:
    """Join printed terms, each of which may start with a minus sign, into a sum."""
    pieces = [f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in terms]
    if not pieces:
        return "0"
    return ("-" if pieces[0][1] == "-" else "") + "".join(pieces)[3:]


def _bare(factors: list[str]) -> str:
    """A LaTeX product for one side of a fraction, where a lone factor needs no bracket."""
    text = " ".join(factors)
    is_bracket = len(factors) == 1 and text.startswith(r"\left(") and text.endswith(r"\right)")
    return text[6:-7] if is_bracket else text


class Notation:
    """How one style writes names, powers, roots and quotients."""

    def __init__(self, style: str) -> None:
        if style not in STYLES:
            raise InputError(f"style must be one of {', '.join(STYLES)}, not {style!r}")
        self.style = style
        self.imaginary_unit = r"\mathrm{i}" if style == "latex" else "I"

    def name(self, name: str) -> str:
        spell = {"latex": latex_name, "mathematica": mathematica_name, "maple": maple_name}
        return spell[self.style](name) if self.style in spell else name

    def square_root(self, radicand: str) -> str:
        templates = {"latex": r"\sqrt{{{}}}", "mathematica": "Sqrt[{}]"}
        return templates.get(self.style, "sqrt({})").format(radicand)

    def power(self, base: str, exponent: int | str) -> str:
        if exponent == 1:
            return base
        if self.style == "latex":
            return f"{base}^{{{exponent}}}"
        return f"{base}**{exponent}" if self.style == "python" else f"{base}^{exponent}"

    def bracket(self, text: str) -> str:
        return rf"\left({text}\right)" if self.style == "latex" else f"({text})"

    def quotient(self, above: list[str], under: list[str]) -> str:
        times = " " if self.style == "latex" else "*"
        top, bottom = times.join(above) or "1", times.join(under)
        if not under:
            return top
        if self.style == "latex":
            return rf"\frac{{{_bare(above) or 1}}}{{{_bare(under)}}}"
        return f"{top}/{bottom}" if len(under) == 1 else f"{top}/({bottom})"


class _Printer(Notation):
    def __init__(self, ring: Ring, style: str) -> None:
        super().__init__(style)
        self.ring = ring
        self.radicals = {root.name: root for root in ring.roots if root.is_radical}
        self.spellings: dict[tuple[Generator, int], str] = {}

    def terms(self, terms: Iterable[tuple[Monomial, fmpq]], below: Monomial = ()) -> str:
        return join_signed(self.term(monomial, number, below) for monomial, number in terms)

    def term(self, monomial: Monomial, number: fmpq, below: Monomial) -> str:
        if below:
            exponents = dict(monomial)
            for generator, exponent in below:
                exponents[generator] = exponents.get(generator, 0) - exponent
            monomial = tuple((g, e) for g, e in exponents.items() if e > 0)
            below = tuple((g, -e) for g, e in exponents.items() if e < 0)
        size = abs(number)
        above = ([] if size.p == 1 else [str(size.p)]) + self.factors(monomial)
        under = ([] if size.q == 1 else [str(size.q)]) + self.factors(below)
        sign = "-" if number < 0 else ""
        if self.style == "latex" and size.q != 1 and monomial and not below:
            return rf"{sign}\frac{{{size.p}}}{{{size.q}}} {' '.join(self.factors(monomial))}"
        return sign + self.quotient(above, under)

    def factors(self, monomial: Monomial) -> list[str]:
        """Radicals, parameters, variables, then jets by rising order."""
        jets = [item for item in monomial if isinstance(item[0], Jet)]
        jets.sort(key=lambda item: item[0].order if isinstance(item[0], Jet) else 0)
        names = [item for item in monomial if not isinstance(item[0], Jet)]
        names.sort(key=lambda item: item[0] in self.ring.variables)
        roots = [str(name) for name, _ in names if name in self.radicals]
        plain = [item for item in (*names, *jets) if item[0] not in self.radicals]
        for item in plain:
            if item not in self.spellings:
                self.spellings[item] = self.power(self.generator(item[0]), item[1])
        return self.square_roots(roots) + [self.spellings[item] for item in plain]

    def square_roots(self, names: list[str]) -> list[str]:
        """Roots of positive numbers move under the first root of a single term."""
        if not names:
            return []
        radicands = [self.ring.from_terms(self.radicals[n].power) for n in names if n != "I"]
        numeric = [radicand for radicand in radicands if radicand.as_fraction() is not None]
        others = sorted((r for r in radicands if r.as_fraction() is None), key=len)
        if numeric and not (others and len(others[0]) == 1):
            others.insert(0, self.ring.one)
        for radicand in numeric:
            others[0] = others[0] * radicand
        unit = [self.imaginary_unit] if "I" in names else []
        return unit + [self.square_root(self.terms(radicand.terms())) for radicand in others]

    def generator(self, generator: Generator) -> str:
        if not isinstance(generator, Jet):
            return self.name(generator)
        if self.style in ("text", "python"):
            return str(generator)
        head = self.name(generator.field)
        if self.style == "latex":
            return self.latex_jet(head, generator)
        arguments = self.ring.functions.get(generator.field, self.ring.variables)
        if not arguments:
            return head
        listed = ", ".join(map(self.name, arguments))
        if self.style == "mathematica":
            orders = ", ".join(str(generator.order_in(variable)) for variable in arguments)
            head = f"Derivative[{orders}][{head}]" if generator.derivatives else head
            return f"{head}[{listed}]"
        steps = [self.name(v) + (f"${k}" if k > 1 else "") for v, k in generator.derivatives]
        return f"diff({head}({listed}), {', '.join(steps)})" if steps else f"{head}({listed})"

    def latex_jet(self, head: str, jet: Jet) -> str:
        steps = [(self.name(variable), count) for variable, count in jet.derivatives]
        gap = " " if any(len(variable) > 1 for variable, _ in steps) else ""
        subscript = gap.join(gap.join([v] * k) if k < 3 else f"{k}{v}" for v, k in steps)
        if not subscript:
            return head
        return f"{{{head}}}_{{{subscript}}}" if "_" in head else f"{head}_{{{subscript}}}"
