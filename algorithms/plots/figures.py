"""Drawing a scene with matplotlib's objects. pyplot and its global state are not used."""

from __future__ import annotations

import base64
import io
import textwrap
from collections.abc import Callable
from threading import RLock
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from cas_core.names import GREEK
from cas_core.ring import natural_key

from .scenes import Scene

_FRAMES = 48
_FRAME_MILLISECONDS = 70
# Numbers that one picture may work out: a long formula gets a coarser grid.
_WORK = 300_000_000
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}

RENDERING = RLock()
"""matplotlib's fonts and settings are shared by all threads."""


class Picture(Figure):
    """A matplotlib figure that shows itself in Jupyter."""

    def encoded(self, suffix: str) -> bytes:
        """The content of a file in this format: the same bytes each time."""
        stream = io.BytesIO()
        with RENDERING, rc_context({"svg.hashsalt": "integrability"}):
            self.savefig(stream, format=suffix, metadata=_UNDATED.get(suffix))
        return stream.getvalue()

    def _repr_png_(self) -> bytes:
        return self.encoded("png")


class Animation(bytes):
    """The content of a GIF file, which plays in Jupyter."""

    def _repr_html_(self) -> str:
        return f'<img src="data:image/gif;base64,{base64.b64encode(self).decode()}">'

    def __repr__(self) -> str:
        return f"<GIF animation of {len(self)} bytes>"

    __str__ = __repr__


def still(scene: Scene, kind: str, title: str = "") -> Picture:
    """Profiles, a space–time view, or both, with one row for each field."""
    in_plane = len(scene.space) == 2
    if in_plane and kind != "spacetime":
        times = scene.times
        figure, rows = _figure(scene, len(times), 3.6 if len(times) > 1 else 5.6, title)
        for field, row in zip(scene.parts, rows, strict=True):
            _planes(scene, field, row)
        return figure
    views = {"profiles": [_profiles], "spacetime": [_spacetime]}.get(kind, [_profiles, _spacetime])
    views = views if scene.time else [_profiles]
    figure, rows = _figure(scene, len(views), 5.2 if len(views) > 1 else 7, title)
    for field, row in zip(scene.parts, rows, strict=True):
        for view, axes in zip(views, row, strict=True):
            view(scene, field, axes)
    return figure


def animation(scene: Scene, title: str = "") -> Animation:
    """The profile, or the view of the plane, as time passes."""
    figure, rows = _figure(scene, 1, 6.4, title)
    figure.set_dpi(90)
    times = np.linspace(*scene.t_range, _FRAMES)
    start = _moving_plane if len(scene.space) == 2 else _moving_profile
    moving = [
        start(scene, field, row[0], times) for field, row in zip(scene.parts, rows, strict=True)
    ]
    clock = rows[0][0].set_title(" ", loc="right", fontsize="medium")
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    background, frames = canvas.copy_from_bbox(figure.bbox), []
    for i, t in enumerate(times):
        canvas.restore_region(background)
        clock.set_text(_moment(scene, float(f"{t:.3g}") if times[0] * times[-1] <= 0 else t))
        for artist in (*(advance(i) for advance in moving), clock):
            figure.draw_artist(artist)
        frame = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
        frames.append(frame.quantize(method=Image.Quantize.FASTOCTREE))
    stream = io.BytesIO()
    frames[0].save(
        stream, "GIF", save_all=True, append_images=frames[1:], duration=_FRAME_MILLISECONDS, loop=0
    )
    return Animation(stream.getvalue())


def _figure(scene: Scene, columns: int, width: float, title: str) -> tuple[Picture, Any]:
    size = columns * width, 0.6 + 3 * len(scene.parts)
    figure = Picture(figsize=size, dpi=110, layout="constrained")
    names = sorted(scene.values, key=natural_key)
    values = ",  ".join(f"{_spelled(name)}\xa0=\xa0{scene.values[name]}" for name in names)
    if heading := ":  ".join(filter(None, (title, values))):
        lines = textwrap.wrap(heading, int(11 * size[0]), max_lines=3)
        figure.suptitle("\n".join(lines), fontsize="medium", parse_math=False)
    return figure, figure.subplots(len(scene.parts), columns, squeeze=False)


def _spelled(name: str) -> str:
    stem = name.rstrip("0123456789_")
    return GREEK.get(stem, stem) + name[len(stem) :]


def _label(scene: Scene, field: str) -> str:
    part = scene.parts[field]
    plain = part == "real" and scene.functions[field].is_real
    return ("{}" if plain else {"abs": "|{}|", "real": "Re {}", "imag": "Im {}"}[part]).format(
        _spelled(field)
    )


def _moment(scene: Scene, t: float) -> str:
    return f"{_spelled(scene.time)} = {t:.6g}".replace("-", "−") if scene.time else ""


def _name_axes(axes: Any, horizontal: str, vertical: str) -> None:
    if max(map(abs, axes.get_xlim())) >= 1000:
        axes.locator_params(axis="x", nbins=4)
    axes.set_xlabel(horizontal, style="italic", parse_math=False)
    axes.set_ylabel(vertical, style="italic", parse_math=False)


def _prepare_profile(scene: Scene, field: str, axes: Any) -> None:
    axes.set_xlim(scene.x_range)
    _name_axes(axes, _spelled(scene.space[0]), _label(scene, field))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")


def _profiles(scene: Scene, field: str, axes: Any) -> None:
    x = scene.points(800, 4000)
    colours = ["#1f5fa8", "#222222", "#d1495b"]
    if len(scene.times) > len(colours):
        colours = list(colormaps["viridis"](np.linspace(0, 0.85, len(scene.times))))
    for t, colour in zip(scene.times, colours, strict=False):
        axes.plot(x, scene.sample(field, x, 0, t), color=colour, label=_moment(scene, t))
    _prepare_profile(scene, field, axes)
    if scene.time:
        axes.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=min(4, len(scene.times)),
            frameon=False,
            fontsize="small",
        )


def _grid(scene: Scene, vertical: tuple[float, float], copies: int) -> tuple[Any, Any]:
    side = int(np.clip(np.sqrt(_WORK / (scene.cost * copies * 2)), 60, 300))
    return scene.points(3 * side // 2, 2 * side), np.linspace(*vertical, side)[:, None]


def _image(axes: Any, values: Any, extent: tuple[float, ...], everything: Any) -> Any:
    low, high = np.nanmin(everything), np.nanmax(everything)
    return axes.imshow(
        values, origin="lower", extent=extent, aspect="auto", cmap="viridis", vmin=low, vmax=high
    )


def _colour_bar(scene: Scene, field: str, image: Any, axes: Any) -> None:
    bar = image.figure.colorbar(image, ax=axes, pad=0.02)
    bar.set_label(_label(scene, field), style="italic", parse_math=False)


def _spacetime(scene: Scene, field: str, axes: Any) -> None:
    (x, t), y = _grid(scene, scene.t_range, 1), sum(scene.y_range) / 2
    values = scene.sample(field, x, y, t)
    _colour_bar(scene, field, _image(axes, values, scene.x_range + scene.t_range, values), axes)
    _name_axes(axes, _spelled(scene.space[0]), _spelled(scene.time or ""))
    if len(scene.space) == 2:
        axes.set_title(f"{_spelled(scene.space[1])} = {y:.6g}", fontsize="medium")


def _planes(scene: Scene, field: str, row: Any) -> None:
    x, y = _grid(scene, scene.y_range, len(row))
    planes = np.array([scene.sample(field, x, y, t) for t in scene.times])
    for axes, t, plane in zip(row, scene.times, planes, strict=True):
        image = _image(axes, plane, scene.x_range + scene.y_range, planes)
        _name_axes(axes, *map(_spelled, scene.space))
        axes.set_title(_moment(scene, t), fontsize="medium")
        axes.label_outer()
    _colour_bar(scene, field, image, row)


def _moving_profile(scene: Scene, field: str, axes: Any, times: Any) -> Callable[[int], Any]:
    x = scene.points(600, 1500)
    values = scene.sample(field, x, 0, times[:, None])
    (line,) = axes.plot(x[:2], [np.nanmin(values), np.nanmax(values)], "#1f5fa8", animated=True)
    _prepare_profile(scene, field, axes)

    def advance(i: int) -> Any:
        line.set_data(x, values[i])
        return line

    return advance


def _moving_plane(scene: Scene, field: str, axes: Any, times: Any) -> Callable[[int], Any]:
    x, y = _grid(scene, scene.y_range, 4 * len(times))
    planes = scene.sample(field, x, y, times[:, None, None])
    image = _image(axes, planes[0], scene.x_range + scene.y_range, planes)
    _name_axes(axes, *map(_spelled, scene.space))
    _colour_bar(scene, field, image, axes)

    def advance(i: int) -> Any:
        image.set_data(planes[i])
        return image

    return advance
