"""Screening equations on any executor, so that each costs only its own time."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from cas_core import Error, InputError

from ..equation import Equation, EquationLike
from ..processes import Crew, Worker
from ..reporting import Report
from ..reporting.rows import chosen_rows
from ..reporting.survey import BUDGET, Clock, Survey, as_jobs, require_consistent_weights

# The size of someone else's executor is unknown, and the equations may never end.
_MOST_SUBMITTED = 1024


class Screened(NamedTuple):
    """One equation of a batch: its ``position`` from 0, its ``source``, and its ``report``.

    If it could not be read, the report is None and ``error`` says why.
    """

    position: int
    source: EquationLike
    report: Report | None
    error: Exception | None


class Plan(NamedTuple):
    """What is done to each equation. ``reading`` holds keyword arguments of `Equation`."""

    keys: tuple[str, ...]
    budget: float
    timeout: float | None
    reading: Mapping[str, Any]


def batch(
    equations: Iterable[EquationLike],
    *,
    executor: Executor | None = None,
    methods: str | Iterable[str] | None = None,
    budget: float = BUDGET,
    timeout: float | None = None,
    jobs: int | str | None = None,
) -> Generator[Screened, None, None]:
    """Yield a `report` on each equation, in the order in which they finish.

    ``methods``, ``budget`` and ``timeout`` apply to each equation, and ``jobs`` of them run at a
    time. ``executor`` may be any `concurrent.futures.Executor`, such as that of a Dask client.
    Closing the iterator stops the work.

    >>> for item in batch(["kdv", "u_t + ("], methods="lax", jobs=1):
    ...     print(item.position, item.report.conclusion if item.report else type(item.error))
    0 integrable
    1 <class 'cas_core.errors.InputError'>
    """
    if isinstance(equations, str | bytes) or not isinstance(equations, Iterable):
        raise InputError("equations must be a list of equations; for a single one, use report")
    if executor is not None and not isinstance(executor, Executor):
        raise InputError(
            f"executor must be a concurrent.futures.Executor, not {type(executor).__name__}; "
            "for a Dask client, pass client.get_executor()"
        )
    clock = Clock(budget, timeout)
    plan = Plan(chosen_rows(methods), clock.budget, clock.timeout, {})
    if executor is None:
        return screen_here(equations, plan, as_jobs(jobs))
    window = _MOST_SUBMITTED if jobs is None else as_jobs(jobs)
    return _as_finished(equations, lambda one: executor.submit(_screen_alone, plan, one), window)


def screen_here(
    equations: Iterable[EquationLike], plan: Plan, jobs: int
) -> Generator[Screened, None, None]:
    """Screen on this machine, in children that each serve many equations."""
    with Crew(jobs) as crew:
        yield from _as_finished(
            equations, lambda source: crew.submit(partial(_screen, plan, source)), 2 * jobs
        )


def _as_finished(
    equations: Iterable[EquationLike], submit: Callable[[Any], Future[Report]], window: int
) -> Generator[Screened, None, None]:
    waiting: Iterator[tuple[int, EquationLike]] = enumerate(equations)
    running: dict[Future[Report], tuple[int, EquationLike]] = {}
    try:
        while True:
            for position, source in islice(waiting, window - len(running)):
                running[_submitted(source, submit)] = position, source
            if not running:
                return
            finished = wait(running, return_when=FIRST_COMPLETED).done
            for task in sorted(finished, key=lambda task: running[task][0]):
                yield _collected(task, *running.pop(task))
    finally:
        for task in running:
            task.cancel()


def _submitted(source: EquationLike, submit: Callable[[Any], Future[Report]]) -> Future[Report]:
    """Text is read in the child. Expressions are read here, since they need not pickle."""
    try:
        portable = source if isinstance(source, str | Equation) else Equation(source)
    except Error as error:
        refused: Future[Report] = Future()
        refused.set_exception(error)
        return refused
    return submit(portable)


def _collected(task: Future[Report], position: int, source: EquationLike) -> Screened:
    try:
        return Screened(position, source, task.result(), None)
    except Exception as error:
        return Screened(position, source, None, error)


def _screen_alone(plan: Plan, source: str | Equation) -> Report:
    with Worker() as worker:
        return _screen(plan, source, worker)


def _screen(plan: Plan, source: str | Equation, worker: Worker) -> Report:
    # If an equation paid for the start of its child, one time-out could cause the next.
    worker.prepare(__name__)
    clock = Clock(plan.budget, plan.timeout)
    survey = Survey(clock.run(partial(_read, source, plan.reading), worker), plan.keys, clock)
    survey.run_on(worker)
    return survey.report()


def _read(source: str | Equation, reading: Mapping[str, Any]) -> Equation:
    equation = Equation(source, **reading)
    require_consistent_weights(equation)
    return equation
