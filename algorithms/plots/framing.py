"""Finding the waves: where they are, how long they take to pass, and whether they have poles."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .settings import Range

Line = Callable[[Any], Any]
"""The fields along a line: a function of x that returns one row for each."""

# The share of the total variation that may lie outside the range, on each side.
_TAIL = 1e-3
_ALGEBRAIC_TAIL = 0.02


class Phases:
    """The linear phases of a formula, as rows of coefficients of x, y, t and 1.

    A real part places a front or a hump, and an imaginary part gives a period. If nothing has a
    real part, the crests stand in for the humps.
    """

    def __init__(self, rows: Any) -> None:
        self._rows = rows
        self.tail = _TAIL if rows[:, 0].any() else _ALGEBRAIC_TAIL
        self.steepest = float(np.abs(rows[:, 0]).max(initial=0)) or 1.0
        humps, crests = (
            part[np.abs(part[:, 0]) > 1e-4 * self.steepest] for part in (rows.real, rows.imag)
        )
        self.period = 2 * np.pi / np.abs(crests[:, 0]).min() if len(crests) else None
        self._is_periodic = not len(humps) and len(crests) > 0
        waves = crests if self._is_periodic else humps
        self.widest = 1 / np.abs(waves[:, 0]).min() if len(waves) else 1.0
        # Wave j is at x = tracks[j] · (y, t, 1).
        self._tracks = -waves[:, 1:] / waves[:, :1] if len(waves) else np.zeros((1, 3))

    def meeting(self, axis: int) -> float:
        """The y (axis 1) or t (axis 2) at which the waves are closest to each other."""
        centred = self._tracks - self._tracks.mean(axis=0)
        slopes, offsets = centred[:, axis - 1], centred[:, 2]
        if self._is_periodic or not self._spread(axis):
            return 0.0
        return float(-(slopes @ offsets) / (slopes @ slopes))

    def _spread(self, axis: int) -> float:
        slopes = self._tracks[:, axis - 1]
        return float(np.ptp(slopes)) if np.ptp(slopes) > 1e-6 * np.abs(slopes).max() else 0.0

    def reach(self, axis: int, width: float) -> float | None:
        """How far y or t must go for waves of this width to move visibly, or to separate."""
        slopes, spread = self._tracks[:, axis - 1], self._spread(axis)
        fastest, frequency = np.abs(slopes).max(), np.abs(self._rows[:, axis]).max(initial=0)
        # In a plane it is y that separates the waves, and time only moves the pattern.
        moves_only = axis == 2 and self._spread(1) > 0
        if spread and not self._is_periodic and not moves_only:
            # N solitons bring 2^N − 1 phases. Past three, a longer time makes them too thin.
            count = min(3, np.log2(1 + len(np.unique(np.round(slopes / spread, 5)))))
            return float(min(0.45 * count * width / spread, 6 * width / fastest))
        if fastest > 1e-9 * frequency * self.widest:
            return float(width / fastest * (0.06 if self._is_periodic and axis == 2 else 0.4))
        return float(3 / frequency) if frequency else None

    def centres(self, y: float, t: float) -> Any:
        """Some values of x that span the waves."""
        places = np.zeros(1) if self._is_periodic else self._tracks @ (y, t, 1)
        return np.unique(np.quantile(places, np.linspace(0, 1, 7), method="nearest"))

    def scan(self, y: float, t: float) -> Any:
        """Values of x that reach far beyond the waves, and are dense near them."""
        centres, radius = self.centres(y, t), 100 * self.widest
        offsets = np.sinh(np.linspace(-1, 1, 200) * np.arcsinh(radius * self.steepest))
        even = np.linspace(centres[0] - radius, centres[-1] + radius, 600)
        return np.unique([*even, *np.add.outer(centres, offsets / self.steepest).ravel()])


def wave_range(line: Line, phases: Phases, y: float, t: float) -> Range | None:
    """The range of x in which the fields vary, or a few periods; None if they are constant."""
    x = phases.scan(y, t)
    with np.errstate(all="ignore"):
        values = np.nan_to_num(line(x), posinf=1e300, neginf=-1e300)
        changes = np.abs(np.diff(values))
        totals = changes.sum(axis=1, keepdims=True)
        varying = totals[:, 0] > 1e-9 * np.abs(values).max(axis=1)
    if not varying.any():
        return None
    share = np.cumsum((changes[varying] / totals[varying]).mean(axis=0))
    first, last = np.searchsorted(share, [phases.tail, 1 - phases.tail]).clip(0, len(x) - 2)
    if min(x[first] - x[0], x[-1] - x[last + 1]) > 15 * phases.widest:
        margin = 0.1 * max(x[last + 1] - x[first], 1 / phases.steepest)
        return float(x[first] - margin), float(x[last + 1] + margin)
    centres, radius = phases.centres(y, t), phases.period or 5 * phases.widest
    return float(centres[0] - radius), float(centres[-1] + radius)


def pole_near(line: Line, x: Any) -> float | None:
    """A place among the evenly spaced ``x`` where a field is infinite, if there is one.

    The sharpest peaks are magnified again and again. A bounded one stops growing.

    >>> round(pole_near(lambda x: np.array([1 / (x - 0.3)]), np.linspace(-1, 1, 50)), 6)
    0.3
    """
    with np.errstate(all="ignore"):
        values = line(x)
        if np.isinf(values).any() or np.isnan(values).all():
            return float(x[np.argmax(~np.isfinite(values).all(axis=0))])
        bends = np.nan_to_num(np.abs(np.diff(values, 2))).max(axis=0)
        places, step, heights = x[1:-1][np.argsort(bends)[-8:]], x[1] - x[0], []
        for _ in range(7):
            grid = np.add.outer(places, np.linspace(-1.5, 1.5, 30) * step)
            sizes = np.nan_to_num(np.abs(line(grid)), posinf=np.inf).max(axis=0)
            places, step = grid[np.arange(len(grid)), sizes.argmax(axis=1)], step / 10
            heights.append(np.median(sizes, axis=1))
    growing = (heights[-1] > 4 * heights[-3]) & (heights[-3] > 4 * heights[-5])
    growing &= heights[-1] > np.nanmedian(np.abs(values))
    return float(places[growing.argmax()]) if growing.any() else None
