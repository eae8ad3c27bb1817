"""How many solitons can be written down and checked exactly."""

from __future__ import annotations

from collections.abc import Collection

from cas_core import LimitError

from .tau_functions import TauFunctions

MAX_SOLITONS = 40
MAX_TERMS = 2**13


def require_affordable(
    taus: TauFunctions, degree: int, wave_numbers: Collection[str], by_conditions: bool
) -> None:
    """Refuse, from what the first three modes show, a solution too large to write or to check."""
    count = len(taus.modes)
    if taus.degree == 1 and not any(taus.interactions.values()):
        return
    if (taus.degree + 1) ** count > MAX_TERMS:
        raise LimitError("too many")
