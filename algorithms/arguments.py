"""Checking the arguments of public functions. Errors name the argument, the rule and the value."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from typing import TypeAlias

from cas_core import InputError
from cas_core.parsing import canonical_name
from cas_core.parsing.foreign import spelled

Exact: TypeAlias = int | Fraction | str


def as_rational(value: object, what: str) -> Fraction:
    """An exact number from an integer, a fraction, or text such as ``3/2`` or ``1.5``."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        return Fraction(value)
    text = str(value).strip().replace("−", "-")
    if not re.fullmatch(r"[+-]?(\d{1,99}(/0*[1-9]\d{0,99})?|\d{0,99}\.\d{1,99})", text):
        raise InputError(f"{what} must be a rational number such as 4 or 3/2, not {text[:40]!r}")
    return Fraction(text)


def as_count(value: object, what: str, least: int = 0) -> int:
    """A whole number of at least ``least``."""
    number = as_rational(value, what)
    if number.denominator != 1 or number < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {number}")
    return int(number)


def as_names(value: str | Iterable[object], what: str) -> tuple[str, ...]:
    """Distinct names, from a list or from text with commas between them."""
    if not isinstance(value, Iterable):
        value = [value]
    listed = (
        re.split(r"[,\s]+", value.strip(", ")) if isinstance(value, str) else map(spelled, value)
    )
    names = tuple(dict.fromkeys(canonical_name(name) for name in listed if name))
    if not names:
        raise InputError(f"{what} must name at least one symbol")
    return names


def as_parameters(value: str | Iterable[object] | None, known: Iterable[str]) -> tuple[str, ...]:
    """The parameters named for classification, which must be among ``known``."""
    if value is None or value in ((), []):
        return ()
    names, known = as_names(value, "classify"), tuple(known)
    for name in names:
        if name not in known:
            others = f"the parameters are {', '.join(known)}" if known else "there is none"
            raise InputError(f"cannot classify by {name}: it is not a parameter; {others}")
    return names
