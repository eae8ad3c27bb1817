"""Giving every formula of a result the caller's own symbols, whichever ring it was found in."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cas_core import DiffPoly, Ring
from cas_core.closed_forms import ClosedForm
from cas_core.hirota_operators import HirotaOperator
from cas_core.operators import Operator, OperatorMatrix

from .documents import Result
from .records import FrozenMap, Record


class WithOriginals:
    """Calling this copies a part of a result into rings that know the ``originals``."""

    def __init__(self, originals: Mapping[str, Any]) -> None:
        self._originals = originals

    def __call__(self, value: Any) -> Any:
        if isinstance(value, DiffPoly):
            return self._ring(value.ring)(value)
        if isinstance(value, ClosedForm):
            return ClosedForm(value, self._ring(value.ring))
        if isinstance(value, Operator | OperatorMatrix):
            return value.map_coefficients(self)
        if isinstance(value, HirotaOperator):
            return HirotaOperator({orders: self(c) for orders, c in value.terms.items()})
        if isinstance(value, FrozenMap):
            return FrozenMap({key: self(entry) for key, entry in value.items()})
        if isinstance(value, Record) and not isinstance(value, Result):
            record: Any = value
            return replace(record, **self(FrozenMap(value._attributes())))
        return tuple(map(self, value)) if type(value) is tuple else value

    def _ring(self, ring: Ring) -> Ring:
        if self._originals.keys() <= ring.originals.keys():
            return ring
        return ring.extend(originals=self._originals)
