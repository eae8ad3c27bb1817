"""Waves and solitons of the Gardner equation, drawn from computed solutions.

The parameters are those of the figures in W. Hereman and Ü. Göktaş, "Using Symmetries to
Investigate the Complete Integrability, Solitary Wave Solutions and Solitons of the Gardner
Equation" (2024). Run ``python examples/gardner_figures.py [FOLDER]``; it needs the plot extra.
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import integrability as ig

BLUE, RED, GREY = "#1f5fa8", "#d1495b", "#555555"


def gardner(alpha, beta):
    return ig.Equation("gardner", values={"alpha": alpha, "beta": beta})


def wave(equation, method):
    return ig.traveling_waves(equation, method=method)[0]


def new_figure(columns, width=4.2):
    figure = Figure(figsize=(columns * width, 3.2), dpi=100, layout="constrained")
    return figure, figure.subplots(1, columns)


def finish(axes, title):
    axes.set(title=title, xlabel="$x$", ylabel="$u$")
    axes.margins(x=0)
    axes.spines[["top", "right"]].set_visible(False)
    if axes.get_legend_handles_labels()[0]:
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.3 * (high - low))
        axes.legend(frameon=False, fontsize="small", loc="upper center", ncols=2)


def draw_cnoidal_wave(axes):
    kdv, x = ig.Equation("kdv", values={"alpha": 6}), np.linspace(-3.5, 3.5, 600)
    k, m = 2, 0.9
    axes.plot(x, wave(kdv, "sech").lambdify(k=k, a0=0)(x, 0), BLUE, label="solitary")
    cnoidal = wave(kdv, "cn").lambdify(k=k, m=m, a0=8 * k**2 * (1 - m) / 6)
    axes.plot(x, cnoidal(x, 0), RED, linestyle="--", label=f"cnoidal, $m = {m}$")
    finish(axes, "KdV waves")


def draw_periodic_waves(axes, equation, solitary, periodic, title):
    x = np.linspace(-4, 4, 600)
    axes.plot(x, wave(equation, solitary).lambdify(k=2)(x, 0), GREY, label=solitary)
    family = wave(equation, periodic)
    for m, colour, style in [(0.25, RED, "--"), (0.9, BLUE, "-")]:
        u = family.lambdify(k=2, m=m)
        axes.plot(x, u(x, 0), colour, linestyle=style, label=f"{periodic}, $m = {m}$")
    finish(axes, title)


def draw_table_tops(axes, wave_numbers, title):
    table_top, x = wave(gardner(6, -6), "cosh").zero_background, np.linspace(-15, 15, 600)
    for k, colour in zip(wave_numbers, [BLUE, RED, "#e9a820", GREY], strict=False):
        axes.plot(x, table_top.lambdify(k=k)(x, 0), colour, label=f"$k = {k}$")
    finish(axes, title)


def draw_from_above(axes, u, x_reach, t_reach, title):
    x, t = np.linspace(-x_reach, x_reach, 400), np.linspace(-t_reach, t_reach, 300)
    extent = -x_reach, x_reach, -t_reach, t_reach
    image = axes.imshow(u(x, t[:, None]), origin="lower", extent=extent, aspect="auto")
    axes.figure.colorbar(image, ax=axes, label="$u$", pad=0.02)
    axes.set(title=title, xlabel="$x$", ylabel="$t$")


def focusing_pair():
    (pair,) = ig.solitons(gardner(6, 6), 2, wave_numbers=["3/2", "1/2"], background="-1/2")
    return pair


def periodic_waves():
    figure, (left, middle, right) = new_figure(3)
    draw_cnoidal_wave(left)
    draw_periodic_waves(middle, gardner(12, 6), "sech", "cn", "Focusing Gardner")
    draw_periodic_waves(right, gardner(12, -6), "tanh", "sn", "Defocusing Gardner")
    return figure


def table_top_waves():
    figure, (left, right) = new_figure(2, 5)
    draw_table_tops(left, [0.5, 0.625, 0.75], "Taller and narrower as $k$ grows")
    draw_table_tops(right, [0.9999, 0.999995, 0.9999995, 1], r"Wider again as $k \to 1$")
    return figure


def collision(pair, times, x_reach, title):
    figure, (*panels, above) = new_figure(len(times) + 1, 3.4)
    u, x = pair.lambdify(), np.linspace(-x_reach, x_reach, 800)
    for axes, t in zip(panels, times, strict=True):
        axes.sharey(panels[0])
        axes.plot(x, u(x, t), BLUE)
        finish(axes, f"$t = {t}$")
    draw_from_above(above, u, x_reach, times[-1], title)
    return figure


def focusing_collision():
    return collision(focusing_pair(), [-8, 0, 8], 20, "Focusing Gardner")


def defocusing_collision():
    """A narrow soliton passes through a table-top one, and changes its sign while inside."""
    (pair,) = ig.solitons(gardner(6, -6), 2, wave_numbers=["0.9999999", "0.7"], background=0)
    return collision(pair, [-60, -12, 60], 95, "Defocusing Gardner")


def coalescing_fronts():
    """At the critical wave number one soliton is a kink. The other has k = 2 tanh(2δ)."""
    figure, (*panels, above) = new_figure(3)
    x = np.linspace(-20, 20, 800)
    for axes, delta in zip(panels, [0.65, 3], strict=True):
        wave_numbers = [2, f"{2 * np.tanh(2 * delta):.9f}"]
        (pair,) = ig.solitons(gardner(6, -6), 2, wave_numbers=wave_numbers, background="-1/2")
        for t, colour in [(-6, BLUE), (0, GREY), (6, RED)]:
            axes.plot(x, pair.lambdify()(x, t), colour, label=f"$t = {t}$")
        finish(axes, rf"Kink and soliton, $\delta = {delta}$")
        if delta < 1:
            draw_from_above(above, pair.lambdify(), 20, 8, rf"$\delta = {delta}$")
    return figure


def overview():
    figure, (left, middle, right) = new_figure(3, 3.7)
    draw_cnoidal_wave(left)
    draw_table_tops(middle, [0.75, 0.99, 0.9999, 0.9999995], "Table-top waves of Gardner")
    draw_from_above(right, focusing_pair().lambdify(), 16, 9, "Two Gardner solitons")
    return figure


def main(folder):
    folder.mkdir(parents=True, exist_ok=True)
    figures = [periodic_waves, table_top_waves, focusing_collision, defocusing_collision]
    for figure in [*figures, coalescing_fronts, overview]:
        figure().savefig(folder / f"{figure.__name__}.png")
    focusing_pair().plot(folder / "focusing_collision.gif")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "figures"))
