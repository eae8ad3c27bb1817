"""Results as JSON documents, and back.

A record becomes an object with its attributes as keys, read back by their annotations. A value
of any other class takes part by defining ``to_data(write)`` and ``from_data(data, read)``, where
``write`` and ``read`` convert between ring elements and strings.
"""

from __future__ import annotations

import dataclasses
import json
import os
import re
import types
import typing
from collections.abc import Callable, Mapping
from fractions import Fraction
from importlib import import_module
from typing import Any

from cas_core import DiffPoly, Error, InputError, Ring, UnsupportedError

from ..equation import Equation
from ..files import read_text
from .declarations import declarations_of, declared_reader
from .documents import Result
from .records import Record

FORMAT = 1


def encode(result: Result) -> dict[str, Any]:
    """The JSON document of a result."""
    document = {"format": FORMAT, "kind": type(result).__name__}
    return document | _encode_record(result, result.equation.ring)


def _encode_record(record: Record, ring: Ring) -> dict[str, Any]:
    data: dict[str, Any] = {}
    declared = {}
    for name, value in record._attributes().items():
        if isinstance(value, Equation):
            data[name], data[f"{name}_reading"] = str(value), value.reading()
        elif value is not None:
            written: list[DiffPoly] = []
            data[name] = _encode(value, ring, written)
            if extra := declarations_of(written, ring):
                declared[name] = extra
    return data | ({"declarations": declared} if declared else {})


def _encode(value: Any, ring: Ring, written: list[DiffPoly]) -> Any:
    def write(element: DiffPoly) -> str:
        written.append(element)
        return element.render("python")

    if isinstance(value, DiffPoly):
        return write(value)
    if isinstance(value, Result):
        return encode(value)
    if isinstance(value, Record):
        return _encode_record(value, ring)
    if hasattr(value, "to_data"):
        return value.to_data(write)
    if isinstance(value, Mapping):
        return {key: _encode(entry, ring, written) for key, entry in value.items()}
    if isinstance(value, tuple):
        return [_encode(entry, ring, written) for entry in value]
    return str(value) if isinstance(value, Fraction) else value


def loads(document: str | Mapping[str, Any]) -> Result:
    """The result that a JSON document holds, given as text or as parsed data.

    >>> import integrability as ig
    >>> laws = ig.conservation_laws("kdv", rank=4)
    >>> ig.loads(laws.to_json()) == laws
    True
    """
    try:
        return _decode_result(json.loads(document) if isinstance(document, str) else document)
    except RecursionError:
        raise InputError("the saved result is nested too deeply") from None
    except ValueError as error:
        if isinstance(error, Error):
            raise
        raise InputError(f"the saved result is not JSON: {error}") from None


def load(path: str | os.PathLike[str]) -> Result:
    """The result saved in a JSON file, as `loads` reads it."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"the path must be a file name, not {str(path)[:40]!r}")
    return loads(read_text(path, limit=None))


def _decode_result(data: Any) -> Result:
    _expect(data, Mapping, "the saved result")
    version = data.get("format")
    if type(version) is not int or version < 1:
        raise InputError('this is not a saved result: it has no "format" number')
    if version > FORMAT:
        raise UnsupportedError(f"format {version} needs a later release: this one reads {FORMAT}")
    package, kind = import_module("..", __package__), data.get("kind")
    cls = getattr(package, kind) if kind in package.__all__ else None
    if not (isinstance(cls, type) and issubclass(cls, Result)):
        raise InputError(f'the saved result has an unknown "kind": {str(kind)[:40]}')
    result: Result = _decode_record(cls, data, Ring(), str(kind))
    _require_consistent(result)
    return result


def _require_consistent(result: Result) -> None:
    """Laying a result out visits every part that refers to another, such as a field's name."""
    try:
        result.summary(), list(result.body())
    except Error:
        raise
    except (LookupError, ValueError, TypeError, AttributeError):
        raise InputError("the parts of the saved result do not fit together") from None


def _decode_record(cls: Any, data: Any, ring: Ring, place: str) -> Any:
    _expect(data, Mapping, place)
    hints = typing.get_type_hints(cls)
    values: dict[str, Any] = {}
    declared = _expect(data.get("declarations", {}), Mapping, f"{place}.declarations")
    for field in dataclasses.fields(cls):
        name, here = field.name, f"{place}.{field.name}"
        if name not in data:
            if field.default is not dataclasses.MISSING:
                continue
            if type(None) not in typing.get_args(hints[name]):
                raise InputError(f"{here} is missing from the saved result")
            values[name] = None
        elif Equation in (hints[name], *typing.get_args(hints[name])):
            reading = _expect(data.get(f"{name}_reading"), Mapping, f"{here}_reading")
            values[name] = Equation.from_reading(_expect(data[name], str, here), reading)
            ring = values[name].ring if name == "equation" else ring
        else:
            read = _reader(declared.get(name, {}), ring, here)
            values[name] = _decode(hints[name], data[name], ring, read, here)
    return cls(**values)


def _reader(declarations: Any, ring: Ring, place: str) -> Callable[[Any], DiffPoly]:
    read = declared_reader(declarations, ring)
    return lambda text: read(_expect(text, str, place))


def _decode(hint: Any, data: Any, ring: Ring, read: Callable[[Any], DiffPoly], place: str) -> Any:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        kinds = tuple(argument for argument in arguments if argument is not type(None))
        # In ``SomeResult | SomeRecord``, only the result is saved with its kind.
        present = kinds[0] if isinstance(data, Mapping) and "kind" in data else kinds[-1]
        return None if data is None else _decode(present, data, ring, read, place)
    if origin is tuple:
        entries = _expect(data, list, place)
        kinds = arguments[:1] * len(entries) if arguments[-1] is ... else arguments
        if len(kinds) != len(entries):
            raise InputError(f"{place} must have {len(kinds)} entries")
        return [_decode(*pair, ring, read, place) for pair in zip(kinds, entries, strict=True)]
    if origin is Mapping:
        entries = _expect(data, Mapping, place).items()
        return {key: _decode(arguments[1], entry, ring, read, place) for key, entry in entries}
    if hint is DiffPoly:
        return read(data)
    if hint is Fraction:
        if not re.fullmatch(r"-?\d{1,99}(/[1-9]\d{0,99})?", _expect(data, str, place)):
            raise InputError(f"{place} must be a rational number")
        return Fraction(data)
    if issubclass(hint, Result):
        return _expect(_decode_result(data), hint, place)
    if issubclass(hint, Record):
        return _decode_record(hint, data, ring, place)
    if hasattr(hint, "from_data"):
        try:
            return hint.from_data(data, read)
        except (TypeError, KeyError, IndexError, AttributeError):
            raise InputError(f"{place} has the wrong shape in the saved result") from None
    return _expect(data, hint, place)


def _expect(data: Any, kind: type, place: str) -> Any:
    if not isinstance(data, kind):
        raise InputError(f"{place} must be of type {kind.__name__}, not {type(data).__name__}")
    return data
