"""Scanline statistics: as measured on maps, and as annealed against their targets."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..result import Array, Group
from .drawing import BLUE, GREY, RED, panels, plain, spread
from .page import Page

NEIGHBOURS = np.arange(8)
MEASURES = ["azimuth", "traces", "p", "nugget", "range", "mean_spacing", "mean_trace_length", "scanline_distance",
            "segment_length"]
# By statistic: its abscissa's dataset, and the labels of both axes.
AXES = {
    "variogram": ("lag", "lag (m)", "standardized variogram"),
    "fracture_neighbourhood": ("", "neighbour of a fracture cell", "P(fracture cell)"),
    "matrix_neighbourhood": ("", "neighbour of a matrix cell", "P(fracture cell)"),
    "profile": ("position", "position (m)", "share of fracture cells"),
    "spacing": ("", "quantile", "spacing (m)"),
}


def _abscissa(group: Group, name: str, row: int | None = None) -> Array:
    scale = AXES[name][0]
    if scale:
        return group[scale] if row is None else group.row(scale, row)
    count = int(group.node[name].shape[-1])
    return np.linspace(0.5, count - 0.5, count) / count if name == "spacing" else NEIGHBOURS


def _finish(axes: Axes, name: str, direction: Group) -> None:
    axes.set(xlabel=AXES[name][1], ylabel=AXES[name][2], title=plain(direction.name), ylim=(0, None))
    if "neighbourhood" in name:
        axes.set_xticks(NEIGHBOURS)


def _measure(direction: Group, name: str) -> float:
    return direction.number(name) if name in direction else np.nan


def report_measured(page: Page, directions: list[Group]) -> None:
    if not directions:
        return
    page.heading("Scanline statistics")
    figure, axes = panels(len(AXES) * len(directions), len(AXES), height=2.3)
    for i, direction in enumerate(directions):
        for panel, name in zip(axes[i * len(AXES):], AXES):
            if name in direction:
                panel.plot(_abscissa(direction, name), direction[name], "-" if name == "profile" else "o", color=BLUE)
            if name == "variogram" and "range" in direction:
                lag = np.linspace(0, direction["lag"][-1])
                panel.plot(lag, 1 - direction.number("partial_sill") * np.exp(-lag / direction.number("range")), "-",
                           color=RED)
            _finish(panel, name, direction)
    page.figure("scanlines", figure, "A row for each direction. The variogram's line is the fitted exponential model. "
                "Neighbours 2 and 3 lie along the traces, 0 and 1 across them, and 4 to 7 on the diagonals.")
    page.table(["", *(direction.name for direction in directions)],
               ([page.units.label(directions[0], name), *(_measure(each, name) for each in directions)]
                for name in MEASURES if name in directions[0]))


def report_achieved(page: Page, wall: Group, row: int) -> None:
    """`row` is that of any completed realization."""
    directions = wall.groups()
    names = [name for name in AXES if any(f"target/{name}" in direction for direction in directions)]
    if not names:
        return
    figure, axes = panels(len(names) * len(directions), len(names), height=2.2)
    for i, direction in enumerate(directions):
        target = direction.group("target")
        for panel, name in zip(axes[i * len(names):], names):
            for stage, shade, style in ("initial", GREY, "--"), ("achieved", BLUE, "-"):
                if f"{stage}/{name}" in direction:
                    group = direction.group(stage)
                    spread(panel, _abscissa(group, name, row), group, name, style=style, color=shade, label=stage)
            if name in target:
                panel.plot(_abscissa(target, name), target[name], ".:" if name == "profile" else "o", color=RED,
                           label="target")
            _finish(panel, name, direction)
    axes[0].legend()
    page.figure(f"{wall.name}-targets", figure, f"Wall {wall.name}: the targets, and the realizations' median and 5 to "
                "95 % band before and after annealing.")
