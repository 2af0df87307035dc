"""A section's breakthrough curves, their integrals and their tails."""
from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes

from ..result import Array
from .case import Case
from .drawing import BLUE, GREEN, GREY, HALF_WIDTH, RED, WIDTH, finite, panels
from .flowing import Flowing
from .page import Page
from .quantities import Units
from .time_axes import curve_axes, curve_unit, tail_axes, whole_study_axes

MOST_CURVES = 30
LONG_TAIL = 30  # the time by which 99 % has left, over that for 5 %


def has_long_tail(flowing: Flowing) -> bool:
    time = flowing.section["time"]
    for mass in flowing.quantiles("cumulative")[[2, 4]]:
        if mass[-1] > 0:
            first, last = (time[max(1, int(np.argmax(mass >= share * mass[-1])))] for share in (0.05, 0.99))
            if last > LONG_TAIL * first:
                return True
    return False


def _leading_curves(flowing: Flowing, name: str) -> list[tuple[Array, Array]]:
    """Those that the axes must hold."""
    levels = [0, 2, 4] if name == "cumulative" else [2, 4]
    return [(flowing.section["time"], curve) for curve in flowing.quantiles(name)[levels]]


def _draw(axes: Axes, units: Units, flowing: Flowing, chosen: dict[str, int], name: str) -> None:
    time, size = flowing.section["time"] / units.time.size, curve_unit(units, name).size
    quantiles = flowing.quantiles(name) / size
    if len(flowing) > 1:
        for row in flowing.rows[:MOST_CURVES]:
            axes.plot(time, flowing.curve(name, row) / size, "-", color=GREY, linewidth=0.3, alpha=0.6, zorder=0)
        axes.fill_between(time, quantiles[0], quantiles[4], color=BLUE, alpha=0.17, linewidth=0, label="5 to 95 %")
        axes.fill_between(time, quantiles[1], quantiles[3], color=BLUE, alpha=0.35, linewidth=0, label="25 to 75 %")
        for rank, style, shade in ("fastest", "--", RED), ("slowest", "-.", GREEN):
            if rank in chosen:
                axes.plot(time, flowing.curve(name, chosen[rank]) / size, style, color=shade, linewidth=1, label=rank)
    axes.plot(time, quantiles[2], "-", color=BLUE, linewidth=2, label=f"median of {flowing.described}")
    if "levels" in flowing.section and name in flowing.section:
        axes.plot(time, flowing.mean(name, flowing.section) / size, ":", color="black", label="multilevel mean")
    if axes.get_yscale() == "linear":
        # One sharp curve must not flatten the bands.
        axes.set_ylim(0, min(axes.get_ylim()[1], 2 * finite(quantiles[4]).max(initial=0) or np.inf))


def draw_tail(axes: Axes, units: Units, flowing: Flowing, chosen: dict[str, int]) -> None:
    tail_axes(axes, units, _leading_curves(flowing, "breakthrough"))
    _draw(axes, units, flowing, chosen, "breakthrough")


def _mark_arrivals(axes: Axes, units: Units, flowing: Flowing) -> None:
    left, right = axes.get_xlim()
    for name, height in ("t05", 0.99), ("t50", 0.2), ("t95", 0.08):  # of the axes, where the curves seldom are
        time = flowing.quantiles(name)[2] / units.time.size
        if math.isfinite(time) and left <= time <= right:
            axes.axvline(time, color="#444444", linewidth=0.6, linestyle=(0, (2, 3)))
            share = (axes.transScale + axes.transLimits).transform((time, 1))[0]  # of the axis, left of the line
            is_before = name == "t05" and share > 0.08
            axes.annotate(name, (time, height), (-3 if is_before else 3, 0), textcoords="offset points",
                          xycoords=axes.get_xaxis_transform(), ha="right" if is_before else "left", va="top",
                          fontsize=8, color="#444444", in_layout=False)


def report(page: Page, case: Case, flowing: Flowing, chosen: dict[str, int]) -> None:
    units, name, several = page.units, flowing.section.name, len(flowing) > 1
    if not (flowing.quantiles("cumulative")[4] > 0).any():
        page.paragraph("Hardly any solute leaves the rock before the curves end, so there is no curve to draw.")
        return
    is_long = not case.is_step and has_long_tail(flowing)
    figure, [axes] = panels(height=3.1, width=HALF_WIDTH)
    curve_axes(axes, units, _leading_curves(flowing, "breakthrough"), "breakthrough")
    _draw(axes, units, flowing, chosen, "breakthrough")
    if case.is_step:
        _mark_arrivals(axes, units, flowing)
    if several:
        axes.legend(loc="best")
    page.figure(f"{name}-breakthrough", figure, "The solute that leaves the rock, over all outlets."
                + f" The bands are taken at each time over the {flowing.described}." * several
                + " Dry networks are left out." * flowing.leaves_out
                + " All but the multilevel mean is from the coarsest mesh." * ("levels" in flowing.section))

    figure, [axes] = panels(height=3.1, width=HALF_WIDTH)
    set_axes = whole_study_axes if is_long else curve_axes
    set_axes(axes, units, _leading_curves(flowing, "cumulative"), "cumulative")
    _draw(axes, units, flowing, chosen, "cumulative")
    if not case.is_step:
        _mark_arrivals(axes, units, flowing)
    page.figure(f"{name}-cumulative", figure, "The mass that has left so far"
                + f", with the {'median ' * several}arrival times" * (not case.is_step) + "."
                + f" Thin lines are single realizations, {MOST_CURVES} at most." * several)
    if is_long:
        figure, [axes] = panels(height=2.8, width=WIDTH)
        draw_tail(axes, units, flowing, chosen)
        page.figure(f"{name}-tail", figure, "The tail on logarithmic axes, to the end of the study."
                    + " Diffusion into an unbounded matrix gives a slope of −3/2." * bool(case.get("matrix.diffusion")))
