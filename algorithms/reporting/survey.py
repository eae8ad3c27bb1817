"""Running the methods of a report in child processes, each within its time."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable
from concurrent.futures import as_completed
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from cas_core import InputError, LimitError, UnsupportedError, VerificationError

from ..arguments import as_count
from ..equation import Equation, EquationLike, as_equation
from ..processes import Crew, OutOfTimeError, StoppedError, Worker, usable_cores
from ..progress import announce
from ..results import Result
from ..scaling import weights
from .results import Report
from .rows import (
    FAILED,
    INTERRUPTED,
    NOT_APPLICABLE,
    NOT_REQUESTED,
    OUT_OF_TIME,
    PAST_LIMIT,
    ROWS,
    Omission,
    chosen_rows,
)
from .verdict import judge

Value = TypeVar("Value")

BUDGET = 30.0
_LONGEST = 1e6
_MOST_JOBS = 1024


def report(
    equation: EquationLike,
    *,
    methods: str | Iterable[str] | None = None,
    budget: float = BUDGET,
    timeout: float | None = None,
    jobs: int | str | None = None,
) -> Report:
    """Run every method that applies, and weigh what they find.

    Each of the ``methods`` (all, by default) gets ``budget`` seconds in a child process, ``jobs``
    at a time (one for each core), and all together get ``timeout`` seconds. A method that is too
    slow, fails or does not apply leaves an `Omission` in its place.

    >>> found = report("u_t + 6 u u_x + u_3x = 0", methods="painleve, lax", jobs=1)
    >>> found.conclusion, found.lax[0].L, found.waves.status
    ('integrable', D_x^2 + u, 'not requested')
    """
    clock = Clock(budget, timeout)
    survey = Survey(as_equation(equation), chosen_rows(methods), clock)
    survey.run(as_jobs(jobs))
    return survey.report()


def as_jobs(jobs: int | str | None) -> int:
    """The number of child processes to use."""
    count = usable_cores() if jobs is None else as_count(jobs, "jobs", 1)
    return min(count, _MOST_JOBS)


def _as_seconds(value: Any, what: str) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, bool) and 0 < float(value) <= _LONGEST:
            return float(value)
    raise InputError(f"{what} must be a number of seconds above 0, up to 1e6, not {value!r:.40}")


class Clock:
    """A ``budget`` for each call, and a ``timeout`` for all that follow the clock's creation."""

    def __init__(self, budget: float = BUDGET, timeout: float | None = None) -> None:
        self.budget = _as_seconds(budget, "budget")
        self.timeout = None if timeout is None else _as_seconds(timeout, "timeout")
        self.has_run_out = False
        self._end = time.monotonic() + (self.timeout or math.inf)

    def run(self, call: Callable[[], Value], worker: Worker) -> Value:
        """The value of a call. The start of a child does not count against the budget."""
        allowed = 0.0
        try:
            worker.prepare(__name__, self._left())
            allowed = min(self.budget, self._left())
            return worker.run(call, allowed)
        except OutOfTimeError:
            if allowed == self.budget:
                raise OutOfTimeError(f"the budget of {self.budget:g} s ran out") from None
            self.has_run_out = True
            raise OutOfTimeError(f"the timeout of {self.timeout:g} s ran out") from None

    def _left(self) -> float:
        left = self._end - time.monotonic()
        if left <= 0:
            raise OutOfTimeError
        return min(left, 2 * _LONGEST)


class Survey:
    """The rows of a report, filled in as they finish."""

    def __init__(self, equation: Equation, keys: tuple[str, ...], clock: Clock) -> None:
        self.equation, self.keys, self.clock = equation, keys, clock
        self._found: dict[str, Result | Omission] = {}

    def run(self, jobs: int) -> None:
        """Run the methods side by side. After an interrupt, `report` has those that finished."""
        require_consistent_weights(self.equation)
        with Crew(min(jobs, len(self.keys))) as crew:
            tasks = {crew.submit(partial(self.outcome, key)): key for key in self.keys}
            self._announce(jobs)
            for task in as_completed(tasks):
                self._found[tasks[task]] = task.result()
                self._announce(jobs)

    def run_on(self, worker: Worker) -> None:
        """Run the methods in turn."""
        self._found = {key: self.outcome(key, worker) for key in self.keys}

    def _announce(self, jobs: int) -> None:
        running = [key for key in self.keys if key not in self._found][:jobs]
        if running:
            announce(f"{len(self._found)} of {len(self.keys)} done; running {', '.join(running)}")

    def outcome(self, key: str, worker: Worker) -> Result | Omission:
        """The result of one method, or why there is none."""
        try:
            return self.clock.run(partial(ROWS[key].method, self.equation), worker)
        except Exception as error:
            return omission_for(error)

    def report(self) -> Report:
        """The report on what has finished."""
        unasked = Omission(status=NOT_REQUESTED, reason="it is not among the chosen methods")
        stopped = Omission(status=INTERRUPTED, reason="the run was stopped")
        rows: dict[str, Any] = {
            key: self._found.get(key, stopped) if key in self.keys else unasked for key in ROWS
        }
        return Report(equation=self.equation, **judge(self.equation, rows), **rows)


def require_consistent_weights(equation: Equation) -> None:
    """Weights that contradict the equation are bad input, not a method's failure."""
    if equation.weights:
        with suppress(UnsupportedError, LimitError):
            weights(equation)


def omission_for(error: Exception) -> Omission:
    """What an error means for the row that raised it."""
    if isinstance(error, OutOfTimeError):
        return Omission(status=OUT_OF_TIME, reason=str(error))
    if isinstance(error, StoppedError):
        return Omission(status=FAILED, reason=str(error))
    if isinstance(error, LimitError | MemoryError):
        return Omission(status=PAST_LIMIT, reason=str(error) or "out of memory")
    if isinstance(error, UnsupportedError | InputError):
        return Omission(status=NOT_APPLICABLE, reason=str(error))
    what = "a result failed its own check" if isinstance(error, VerificationError) else None
    return Omission(status=FAILED, reason=f"a defect: {what or type(error).__name__}: {error}")
