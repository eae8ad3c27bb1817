"""From a solution to a figure or a file."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from cas_core import InputError
from cas_core.closed_forms import ClosedForm
from cas_core.numerics import read_values
from cas_core.optional import optional_module

from ..files import write_atomically
from ..solutions.numeric import Formulas, unset_error
from ..solutions.solution import Solution
from .settings import Settings, file_format, read_settings


def plot_solution(
    solution: Solution,
    path: str | os.PathLike[str] | None = None,
    values: Mapping[Any, Any] | None = None,
    **options: Any,
) -> Any:
    """Draw a solution, and write it to ``path`` if there is one.

    ``values`` must set the parameters of the equation. Free constants that it leaves out get
    simple values that show a wave, and the title states them. It may fix a variable too.

    The options are ``kind`` (``overview``, ``profiles``, ``spacetime`` or ``animation``),
    ``times``, ``x_range``, ``y_range``, ``t_range``, and ``part`` (``abs``, ``real`` or ``imag``).
    The result is a matplotlib figure, or for an animation the bytes of a GIF file.

    >>> wave = Solution(fields={"u": ClosedForm("sech(x - t)")}, variables=("x", "t"))
    >>> figure = plot_solution(wave, kind="profiles", times=[0, 5])
    >>> [line.get_label() for line in figure.axes[0].lines]
    ['t = 0', 't = 5']
    """
    settings = read_settings(None if path is None else file_format(path), options)
    drawing = drawn(Formulas(solution), read_values(values), settings)
    if path is not None:
        save(drawing, path)
    return drawing


def representative_picture(solution: Solution, file_type: str = "png") -> bytes:
    """An overview as ``png`` or ``svg``, with all constants and parameters chosen to show a wave.

    It raises `InputError` if it finds no values at which the solution is real and bounded.

    >>> wave = Solution(fields={"u": ClosedForm("sech(sqrt(-b) x)")}, variables=("x",))
    >>> representative_picture(wave)[1:4]
    b'PNG'
    """
    if file_type not in ("png", "svg"):
        raise InputError(f"the picture is png or svg, not {file_type!r}")
    figure = drawn(Formulas(solution), {}, Settings(), choose_parameters=True)
    content: bytes = figure.encoded(file_type)
    return content


def drawn(
    formulas: Formulas,
    values: Mapping[str, ClosedForm],
    settings: Settings,
    *,
    title: str = "",
    choose_parameters: bool = False,
) -> Any:
    """The figure or the animation that the settings describe."""
    optional_module("numpy")
    optional_module("matplotlib")
    from .choices import chosen_scene
    from .figures import RENDERING, animation, still

    unset = formulas.unset(values)
    parameters = [name for name in unset if name not in formulas.solution.free]
    if parameters and not choose_parameters:
        raise unset_error(parameters)
    scene = chosen_scene(formulas, values, unset, settings)
    with RENDERING:
        if settings.kind == "animation":
            return animation(scene, title)
        return still(scene, settings.kind, title)


def save(drawing: Any, path: str | os.PathLike[str]) -> None:
    """Write what `drawn` gave, without damaging a file that is there."""
    is_encoded = isinstance(drawing, bytes)
    write_atomically(path, drawing if is_encoded else drawing.encoded(file_format(path)))
