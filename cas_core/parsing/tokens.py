"""Cutting text into tokens. Numbers and names come out as the leaves of the tree."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import NamedTuple

from flint import fmpq, fmpz

from ..errors import Error, LimitError, UnsupportedError
from ..names import GREEK, latex_name, maple_name, mathematica_name
from . import spelling
from .limits import MAX_DIGITS, MAX_EXPONENT, MAX_NAME_LENGTH, MAX_ORDER
from .maple import OPERATOR_FORM, operator_form_tokens
from .screening import exponent_error, order_error, screen
from .source import SUBSCRIPTS, SUPERSCRIPTS, Source
from .spelling import BRACKETED_FUNCTIONS, FUNCTIONS, GREEK_LETTERS
from .tree import PRIME, Node

_GREEK = "".join(GREEK_LETTERS)
_FONTS = "mathrm|mathit|mathbf|mathsf|text|textrm|operatorname|boldsymbol"
# Papers write {\rm sech} for the functions that LaTeX has no command for.
_UPRIGHT = "|".join((*FUNCTIONS, *spelling.JACOBI))
_TOKEN = re.compile(
    rf"""[ \t\f\v]*(?:
      (?P<maple>{OPERATOR_FORM})
    | (?P<word>[A-Za-z][A-Za-z0-9]*)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+(?![0-9.]))?)
    | (?P<star>\^\ *(?:\*|\\ast|\\star|\{{\ *(?:\*|\\ast|\\star)\ *\}}))
    | (?P<prime>'+|\^\{{\([0-9]{{1,9}}\)\}}|\^\{{(?:\ *\\prime)+\ *\}}|\^\\prime)
    | (?P<braced>\{{\ *\\(?:(?:{_FONTS})\ *\{{(?:{_UPRIGHT})\}}|rm\ +(?:{_UPRIGHT}))\ *\}})
    | (?P<sign>\*\*|==|[-+*/^=(){{}}\[\],;|\n])
    | (?P<subscript>_\ *\{{(?:[^{{}}]|\{{[^{{}}]*\}})*+\}}|_\([^()]*\)|[{SUBSCRIPTS}]+
        |_[0-9]*(?:\\[A-Za-z]+|[{_GREEK}]+)|_[A-Za-z0-9]*)
    | (?P<greek>[{_GREEK}][0-9]*)
    | (?P<superscript>[{SUPERSCRIPTS}]+)
    | (?P<mathematica>\\\[[A-Z][A-Za-z]+\][0-9]*)
    | (?P<row>\\\\(?:\[[0-9.]+[a-z]{{2}}\])?)
    | (?P<skip>\#[^\n]*|\\(?:left|right)\ *\.|\\left\ *\\\{{(?=\s*\\begin)|\\[,;:!\ \n()]
        |\\begin\{{(?:array|alignat\*?)\}}\{{[^{{}}]*\}}|\\(?:begin|end|label|tag)\{{[^{{}}]*\}}|\Z)
    | (?P<display>\\[\[\]]|\$+)
    | (?P<font>\\(?:{_FONTS})\ *\{{\ *\\?[A-Za-z][A-Za-z0-9]*\ *\}}|\\mathrm\ +[A-Za-z])
    | (?P<decorated>\\(?:wide)?(?:hat|tilde)
        (?:\ *\{{\ *\\?[A-Za-z]+\ *\}}|\ *\\[A-Za-z]+|\ +[A-Za-z]))
    | (?P<command>\\[A-Za-z]+|\\[{{}}])
    | (?P<other>.)
    )""",
    re.VERBOSE,
)
# Maple's gamma_ must not be taken from the front of gamma_{x}.
_ALIAS_ENDS = (
    rf"(?:(?<=\}})|(?![A-Za-z0-9]))(?!(?<=_)(?: *\{{|[\\{_GREEK}]|\((?:[0-9]|[xyzt]{{2}})))"
)
_SIGNS = {"**": "^", "==": "="}
_SMALL_DIGITS = str.maketrans(SUPERSCRIPTS + SUBSCRIPTS, "0123456789+-0123456789xt")
_BRACKET_FOLLOWS = re.compile(r" *(?:(?:\^|\*\*)\{?[0-9]+\}?|[²³⁴])?(?: *\{?\\left *)?[(\[]")
_LINE_ENDS = re.compile(r"[ \t]*(?:$|[\n;#$]|\\\\|\\end|\\\]|\\label|\\nonumber)")


class Vocabulary(NamedTuple):
    """What is known beforehand: whole ``names``, and runs of letters to take apart."""

    names: Collection[str] = ()
    fields: Collection[str] = ()
    variables: Collection[str] = ()
    splits: Mapping[str, tuple[str, ...]] = {}


def tokenize(source: Source, vocabulary: Vocabulary, notes: list[str]) -> list[Node]:
    """The tokens of the text. Readings worth telling the user are added to ``notes``."""
    screen(source)
    return _Tokenizer(source, vocabulary, notes).run()


def _ends_of_subscripts(text: str, vocabulary: Vocabulary) -> set[str]:
    """Letters that name a field, and so end a subscript: the ``v`` of ``u_xv_x``."""
    carriers = set(re.findall(r"([A-Za-z])_\{?[0-9]*[A-Za-z]", text))
    variables = {*re.findall(r"_\{?([A-Za-z])", text), *"xyzt"}
    return (carriers - variables | set(vocabulary.fields)) - set(vocabulary.variables)


def _aliases(text: str, names: Collection[str]) -> dict[str, str]:
    """The spellings of known names that only the printers use, as far as they occur."""
    found = {}
    if "iff(" in text:
        names = {*names, *re.findall(r"\b([A-Za-z]+)_\(", text)}
    if "\\" in text or "$" in text or "_" in text:
        for name in sorted(names, key=lambda name: "_" in name):
            if not name.isidentifier():
                continue
            for alias in (latex_name(name), mathematica_name(name), maple_name(name)):
                if ("_" in alias or "$" in alias) and alias in text:
                    found[alias] = name
    return found


class _Tokenizer:
    def __init__(self, source: Source, vocabulary: Vocabulary, notes: list[str]) -> None:
        self.source, self.text, self.notes = source, source.text, notes
        self.vocabulary = vocabulary
        self.tokens: list[Node] = []
        self.field_letters = _ends_of_subscripts(self.text, vocabulary)
        self.aliases = _aliases(self.text, vocabulary.names)
        self.orders: dict[str, tuple[tuple[str, int], ...]] = {}
        self.in_environment = "\\begin" in self.text or "\\\\" in self.text
        self.is_maple = bool(re.search(r"iff\(|D@@|D\[ *[0-9]", self.text))

    def run(self) -> list[Node]:
        text, position, append = self.text, 0, self.tokens.append
        aliases = "|".join(map(re.escape, sorted(self.aliases, key=len, reverse=True)))
        alias = re.compile(rf" *({aliases}){_ALIAS_ENDS}") if aliases else None
        while position < len(text):
            if alias and (known := alias.match(text, position)):
                position = known.end()
                append(Node("name", known.start(1), position, self.aliases[known[1]]))
                continue
            match = _TOKEN.match(text, position)
            assert match is not None and match.lastgroup is not None
            kind = match.lastgroup
            start, position = match.span(kind)
            written = match[kind]
            if kind == "sign":
                if written != "\n" or not self.in_environment:
                    append(Node(_SIGNS.get(written, written), start, position))
            elif kind != "skip":
                token = Node(kind, start, position, written)
                getattr(self, kind)(token)
                position = token.end
        return self.tokens

    def emit(self, token: Node, kind: str, value: object = None) -> None:
        token.kind, token.value = kind, value
        self.tokens.append(token)

    def word(self, token: Node) -> None:
        word, text = token.value, self.text
        if len(word) > MAX_NAME_LENGTH:
            message = f"a name is longer than the limit of {MAX_NAME_LENGTH} characters"
            raise self.source.error(token, message, LimitError)
        if word in self.vocabulary.splits:
            position = token.start
            for piece in self.vocabulary.splits[word]:
                self.tokens.append(Node("name", position, position + len(piece), piece))
                position += len(piece)
        elif word in FUNCTIONS and word not in self.vocabulary.names:
            self.emit(token, "call", FUNCTIONS[word])
        elif word in BRACKETED_FUNCTIONS and _BRACKET_FOLLOWS.match(text, token.end):
            self.emit(token, "call", BRACKETED_FUNCTIONS[word])
        else:
            self.emit(token, "name", word)

    def maple(self, token: Node) -> None:
        if self.is_maple or not token.value.lstrip("(").startswith("D("):
            self.tokens += operator_form_tokens(self.source, token)
        else:
            # Elsewhere D may be a constant, or an operator before two factors.
            token.end, first = token.start + 1, token.value[0]
            self.emit(token, *(("name", "D") if first == "D" else ("(", None)))

    def number(self, token: Node) -> None:
        written = token.value
        if self.tokens and self.tokens[-1].kind == "frac" and written[0] != ".":
            # TeX takes one digit for each argument of \frac12.
            self.tokens.append(Node("number", token.start, token.start + 1, fmpq(int(written[0]))))
            token.end = token.start + 1
            if written[1:2].isdigit():
                token.start, token.end = token.end, token.end + 1
                self.emit(token, "number", fmpq(int(written[1])))
            return
        if len(written) > MAX_DIGITS:
            raise self.source.error(token, "a number has more than a million digits", LimitError)
        if written.isdigit():
            self.emit(token, "number", fmpq(fmpz(written)))
            return
        mantissa, _, exponent = written.lower().partition("e")
        if len(exponent) > 9 or abs(int(exponent or 0)) > MAX_EXPONENT:
            raise exponent_error(self.source, token)
        if exponent:
            self.notes.append(f"{self.source.quote(token)} is read as one number")
        whole, _, decimals = mantissa.partition(".")
        scale = fmpq(10) ** (int(exponent or 0) - len(decimals))
        self.emit(token, "number", fmpz(whole + decimals) * scale)

    def star(self, token: Node) -> None:
        self.emit(token, "star")

    def prime(self, token: Node) -> None:
        written = token.value
        count = int(written[3:-2]) if "(" in written else written.count("prime") or len(written)
        self.emit(token, "prime", ((PRIME, count),) if count else ())

    def greek(self, token: Node) -> None:
        self.emit(token, "name", GREEK_LETTERS[token.value[0]] + token.value[1:])

    def superscript(self, token: Node) -> None:
        digits = token.value.translate(_SMALL_DIGITS)
        if not re.fullmatch(r"[-+]?[0-9]+", digits):
            raise self.source.error(token, "this superscript is not a whole number")
        self.tokens.append(Node("^", token.start, token.start))
        self.emit(token, "number", fmpq(fmpz(digits.lstrip("+"))))

    def mathematica(self, token: Node) -> None:
        letter, _, digits = token.value[2:].partition("]")
        name = letter[7:] if letter.startswith("Capital") else letter.lower()
        if name.startswith("curly") and rf"\[{letter[5:]}]" not in self.text:
            name = name[5:]
        if name.removeprefix("curly") not in GREEK and letter != "ImaginaryI":
            raise self.source.error(token, f"{self.source.quote(token)} is not a Greek letter")
        self.emit(token, "name", "I" if letter == "ImaginaryI" else name + digits)

    def row(self, token: Node) -> None:
        self.emit(token, "\n", "row")

    def display(self, token: Node) -> None:
        """The edge of a formula, Maple's ``x$3``, or ``c$1`` in Mathematica."""
        last = self.tokens[-1] if self.tokens else token
        follows_name = token.value == "$" and last.kind == "name"
        digits = re.compile("[0-9]*").match(self.text, token.end)
        if follows_name and self.is_maple:
            self.emit(token, "$")
        elif follows_name and last.end == token.start and digits and digits[0]:
            last.value += "_" + digits[0]
            last.end = token.end = digits.end()
        elif not (follows_name and mathematica_name(last.value) == last.value + "$"):
            self.emit(token, "\n")

    def font(self, token: Node) -> None:
        word = re.findall(r"[A-Za-z0-9]+", token.value)[-1]
        if word in FUNCTIONS or word in spelling.JACOBI:
            self.emit(token, "call", FUNCTIONS.get(word, word))
        else:
            self.emit(token, "name", "I" if word == "i" else word)

    braced = font

    def decorated(self, token: Node) -> None:
        decoration, name = re.findall("[A-Za-z]+", token.value)
        self.emit(token, "name", name + decoration.removeprefix("wide"))

    def command(self, token: Node) -> None:
        word = token.value[1:]
        if word.startswith("var") and word[3:] in GREEK:
            self.emit(token, "name", word if "\\" + word[3:] in self.text else word[3:])
        elif word in spelling.COMMAND_TOKENS:
            self.emit(token, *spelling.COMMAND_TOKENS[word])
        elif word in FUNCTIONS:
            self.emit(token, "call", FUNCTIONS[word])
        elif word in "{}":
            self.emit(token, "(" if word == "{" else ")")
        elif word not in spelling.IGNORED_COMMANDS:
            raise self.refusal(token, f"unknown command {self.source.quote(token)}")

    def other(self, token: Node) -> None:
        character = token.value
        if character == "∂":
            self.emit(token, "partial")
        elif character == "√":
            self.emit(token, "call", "sqrt")
        elif character in "\u0304\u0305":
            self.emit(token, "star")
        elif character in "\u0307\u0308":
            self.emit(token, "prime", (("t", 1 if character == "\u0307" else 2),))
        elif character == "&" and self.aligns(token):
            if self.tokens and self.tokens[-1].value == "row":
                self.tokens[-1].value = "aligned row"
        elif self.text.startswith(":=", token.start) and self.ends_with_label():
            self.tokens.pop()
            token.end += 1
        elif character == "~" and "\\" in self.text:
            return
        elif character not in ".:" or not _LINE_ENDS.match(self.text, token.end):
            name = unicodedata.name(character, f"U+{ord(character):04X}").lower()
            shown = f"{character} ({name})" if character.isprintable() else name
            raise self.refusal(token, f"unexpected character {shown}")

    def ends_with_label(self) -> bool:
        """Whether the statement so far is one name, like Maple's ``pde :=``."""
        kinds = [token.kind for token in self.tokens[-2:]]
        return self.is_maple and kinds in (["name"], ["\n", "name"], [";", "name"])

    def aligns(self, token: Node) -> bool:
        """Whether an ampersand is one of LaTeX's marks of alignment."""
        return self.in_environment or "=" in self.text[max(token.start - 1, 0) : token.end + 2]

    def refusal(self, token: Node, message: str) -> Error:
        if token.value in spelling.UNSUPPORTED_SIGNS:
            reason = spelling.UNSUPPORTED_SIGNS[token.value]
            return self.source.error(token, reason, UnsupportedError)
        if token.value in ("±", "∓", r"\pm", r"\mp"):
            message = f"{token.value} stands for two equations: {spelling.SIGN_ADVICE}"
        return self.source.error(token, message)

    def subscript(self, token: Node) -> None:
        """Derivatives, or the rest of a name such as ``c_1``."""
        written, last = token.value, self.tokens[-1] if self.tokens else token
        name = last.value if last.kind == "name" else None
        if written in self.orders and f"{name}{written}" not in self.vocabulary.names:
            self.emit(token, "subscript", self.orders[written])
            return
        if len(written) > 20 * MAX_ORDER:
            raise order_error(self.source, token)
        content = re.sub(rf"\\(?:{_FONTS}|rm|[,!;])|[_{{}}()\\]", " ", written).strip()
        content = content.translate(_SMALL_DIGITS)
        is_label = f"{name}_{content}" in self.vocabulary.names
        if written[1:] == content and not is_label:
            content = self.own_part(content, last.kind == "partial")
            token.end = token.start + 1 + len(content)
        index, comma, rest = content.partition(",")
        if name and (is_label or re.fullmatch("[0-9]+", index)):
            last.value, last.end = f"{name}_{content if is_label else index}", token.end
            if comma:
                self.emit(token, "subscript", self.derivatives(token, rest, last))
        elif name and not content and maple_name(name) != name:
            last.end = token.end
        else:
            self.emit(token, "subscript", self.derivatives(token, content, last))
            if written[1:] == content and last.kind != "partial":
                self.orders[written] = token.value

    def own_part(self, content: str, after_partial: bool) -> str:
        """A subscript without braces, up to the next factor."""
        pieces = list(spelling.subscript_pieces(content, self.vocabulary.variables))
        for offset, count, variable in pieces:
            foreign = after_partial and variable not in (pieces[0][2], *"xyzt")
            if (variable in self.field_letters or foreign) and (offset or count):
                return content[: offset + len(count)]
        return content

    def derivatives(self, token: Node, content: str, last: Node) -> tuple[tuple[str, int], ...]:
        if re.search(r"[-+]|pm|mp", content):
            term = Node("name", last.start, token.end)
            message = f"{self.source.quote(term)} is a lattice term, and lattices are not covered"
            raise self.source.error(term, message, UnsupportedError)
        counts: dict[str, int] = {}
        for _, count, variable in spelling.subscript_pieces(content, self.vocabulary.variables):
            if not (variable.isascii() and variable[:1].isalpha()) or count.startswith("0"):
                counts = {}
                break
            counts[variable] = counts.get(variable, 0) + int(count[:9] or 1)
        if not counts:
            message = "a subscript lists derivatives, as in u_x, u_3x or u_xxt"
            raise self.source.error(token, message)
        if sum(counts.values()) > MAX_ORDER and not self.source.stored:
            raise order_error(self.source, token)
        return tuple(counts.items())
