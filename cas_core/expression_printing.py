"""Writing SymEngine expressions in the styles of `printing`, in an order free of hashes."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any, NamedTuple

import symengine

from .errors import UnsupportedError
from .printing import Notation, join_signed

_VARIABLES = ("x", "y", "z", "t")
_NUMBER, _SYMBOL, _PRODUCT, _SUM, _CALL = "abcde"
_JACOBI = ("sn", "cn", "dn")
_EVEN = ("cos", "sec", "cosh", "sech")
_ODD = ("sin", "tan", "cot", "csc", "sinh", "tanh", "coth", "csch", "atan", "atanh", "asinh")
_LATEX_COMMANDS = "exp log sin cos tan cot sec csc sinh cosh tanh coth arcsin arccos arctan"
_OTHER_NAMES = {
    "Abs": {"maple": "abs", "text": "abs"},
    "conjugate": {"text": "conj"},
    "log": {"maple": "ln"},
}


class _Written(NamedTuple):
    """A printed part. ``key`` sorts it, alike in every style; its first letter is its kind."""

    text: str
    key: str
    variable: int = len(_VARIABLES)
    degree: Fraction = Fraction(0)
    is_atom: bool = True
    opposite: _Written | None = None


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def _is_exponential(expression: Any) -> bool:
    return bool(expression.is_Pow and expression.args[0] == symengine.E)


def _is_complex(expression: Any) -> bool:
    return type(expression).__name__ in ("Complex", "ImaginaryUnit", "ComplexDouble")


class ExpressionPrinter(Notation):
    """Prints each distinct part once, from the leaves up."""

    def __init__(self, style: str) -> None:
        super().__init__(style)
        self.done: dict[Any, _Written] = {}

    def text(self, root: Any) -> str:
        root = symengine.Integer(root) if isinstance(root, int) else root
        pending = [(root, False)]
        while pending:
            expression, is_ready = pending.pop()
            if expression in self.done:
                continue
            if is_ready:
                self.done[expression] = self.written(expression)
            else:
                pending.append((expression, True))
                pending.extend((part, False) for part in expression.args)
        return self.done[root].text

    def written(self, expression: Any) -> _Written:
        if expression.is_Symbol:
            name = str(expression.name)
            rank = _VARIABLES.index(name) if name in _VARIABLES else len(_VARIABLES)
            padded = re.sub("[0-9]+", lambda digits: digits[0].zfill(4), name)
            key = f"{_SYMBOL}{rank if name in _VARIABLES else ' '}{padded}"
            return _Written(self.name(name), key, rank, Fraction(1))
        if expression == symengine.pi:
            spelled = {"latex": r"\pi", "mathematica": "Pi", "maple": "Pi"}.get(self.style, "pi")
            return _Written(spelled, _SYMBOL)
        if expression == symengine.E:
            return self.call("exp", [_Written("1", _NUMBER)])
        if _is_exponential(expression):
            return self.call("exp", [self.done[expression.args[1]]])
        if expression.is_Add or (_is_complex(expression) and expression.real_part() != 0):
            return self.sum(expression)
        if expression.is_Mul or expression.is_Pow or expression.is_Number:
            return self.product(expression)
        if type(expression).__name__ in (*_EVEN, *_ODD) and expression.args[0].is_Add:
            return self.symmetric_call(type(expression).__name__, expression.args[0])
        if isinstance(expression, symengine.Function):
            is_own = isinstance(expression, symengine.FunctionSymbol)
            name = expression.get_name() if is_own else type(expression).__name__
            return self.call(name, [self.done[part] for part in expression.args], expression)
        raise UnsupportedError(f"cannot print {type(expression).__name__} expressions")

    def symmetric_call(self, name: str, argument: Any) -> _Written:
        """SymEngine chooses between tanh(a - b) and -tanh(b - a) by hashes: lead with a plus."""
        if self.terms(argument)[0].text[0] != "-":
            return self.call(name, [self.done[argument]])
        opposite = symengine.Add(*(-part for part in argument.args))
        self.text(opposite)
        call = self.call(name, [self.done[opposite]])
        if name in _EVEN:
            return call
        return call._replace(text="-" + call.text, is_atom=False, opposite=call)

    def terms(self, expression: Any) -> list[_Written]:
        terms = []
        for part in expression.args or (expression,):
            if _is_complex(part):
                halves = (part.real_part(), part - part.real_part())
                terms += [self.product(half) for half in halves if half != 0]
            else:
                terms.append(self.done[part])
        return sorted(terms, key=_place_in_sum)

    def sum(self, expression: Any) -> _Written:
        terms = self.terms(expression)
        key = f"{_SUM}({'+'.join(term.key for term in terms)})"
        if len(terms) == 2 and terms[0].text[0] == "-" != terms[1].text[0]:
            terms.reverse()
        variable, degree = min(t.variable for t in terms), max(t.degree for t in terms)
        return _Written(join_signed(term.text for term in terms), key, variable, degree, False)

    def product(self, expression: Any) -> _Written:
        number, factors = symengine.Integer(1), []
        for part in expression.args if expression.is_Mul else (expression,):
            if part.is_Number and not (_is_complex(part) and part.real_part() != 0):
                number = part
            elif part.is_Pow and not _is_exponential(part):
                factors.append((self.done[part.args[0]], part.args[1]))
            else:
                factors.append((self.done[part], symengine.Integer(1)))
        for i, (base, exponent) in enumerate(factors):
            if base.opposite and exponent.is_Integer:
                factors[i], number = (base.opposite, exponent), number * (-1) ** exponent
        factors.sort(key=lambda item: (item[1].is_Integer or not item[1].is_Rational, item[0].key))
        text = self.scaled(number, factors)
        powers = [(b, _fraction(e) if e.is_Rational else Fraction(1)) for b, e in factors]
        listed = " ".join(f"{b.key}^{e if e.is_Number else self.done[e].key}" for b, e in factors)
        return _Written(
            text,
            f"{_PRODUCT}{listed} {number}" if factors else f"{_NUMBER}{number}",
            min((base.variable for base, _ in powers), default=len(_VARIABLES)),
            sum((base.degree * exponent for base, exponent in powers), Fraction(0)),
            text.isdigit() or text == self.imaginary_unit,
        )

    def scaled(self, number: Any, factors: list[tuple[_Written, Any]]) -> str:
        """A real or imaginary number times powers, as one quotient."""
        above = [self.imaginary_unit] if _is_complex(number) else []
        number = number.imaginary_part() if above else number
        top, bottom = abs(number).as_numer_denom()
        above = ([] if top == 1 else [str(top)]) + above
        under = [] if bottom == 1 else [str(bottom)]
        for base, exponent in factors:
            if exponent.is_Rational and exponent < 0:
                under.append(self.raised(base, -exponent))
            else:
                above.append(self.raised(base, exponent))
        return ("-" if number < 0 else "") + self.quotient(above, under)

    def raised(self, base: _Written, exponent: Any) -> str:
        if exponent == symengine.Rational(1, 2):
            return self.square_root(base.text)
        text = base.text if base.is_atom else self.bracket(base.text)
        if exponent == 1:
            return text
        written = self.done.get(exponent) or self.product(exponent)
        if self.style != "latex":
            return self.power(text, written.text if written.is_atom else f"({written.text})")
        power = str(exponent) if exponent.is_Rational else written.text
        head, bracket, rest = text.partition(r"\left(")
        if base.key[0] == _CALL and head and exponent.is_Integer:
            return self.power(head, power) + bracket + rest
        return self.power(text, power)

    def call(self, name: str, arguments: list[_Written], expression: Any = None) -> _Written:
        texts = [argument.text for argument in arguments]
        if name in _JACOBI and self.style == "maple":
            # Maple takes the modulus k, and the others the parameter m = k^2.
            texts[1] = ExpressionPrinter("maple").text(symengine.sqrt(expression.args[1]))
        head, listed = self.function_name(name), ", ".join(texts)
        text = f"{head}[{listed}]" if self.style == "mathematica" else head + self.bracket(listed)
        if self.style == "latex" and name in ("Abs", "conjugate"):
            text = rf"\left|{listed}\right|" if name == "Abs" else rf"\overline{{{listed}}}"
        key = f"{_CALL}{name}({','.join(argument.key for argument in arguments)})"
        variable = min((argument.variable for argument in arguments), default=len(_VARIABLES))
        return _Written(text, key, variable, Fraction(1))

    def function_name(self, name: str) -> str:
        if name in _JACOBI and self.style in ("mathematica", "maple"):
            return "Jacobi" + name.upper()
        prefix = "arc" if name[0] == "a" and self.style not in ("text", "python") else ""
        stem = name[1:] if prefix else name
        if self.style == "mathematica":
            return prefix.capitalize() + stem.capitalize()
        name = _OTHER_NAMES.get(name, {}).get(self.style, prefix + stem)
        if self.style != "latex":
            return name
        return "\\" + name if name in _LATEX_COMMANDS.split() else rf"\operatorname{{{name}}}"


def _place_in_sum(term: _Written) -> tuple[int, Fraction, str]:
    """Terms in x come first, then those in t, then the others, each by falling degree."""
    return term.variable, -term.degree, term.key.removeprefix(_PRODUCT)
