"""The course of annealing, and how near it came to its targets."""
from __future__ import annotations

import collections

import numpy as np
from matplotlib import colors

from ..result import Array, Group, Result
from . import scanlines, tables
from .drawing import BLUE, GREY, count_axis, finite, panels, scale_for
from .page import Page, Rank
from .quantities import error_text, in_words, percent

MOST_HISTORIES = 20


def histories(page: Page, history: Group, rows: Array, number: int) -> None:
    def by_rung(name: str, row: int) -> Array:
        values = history.row(name, row)
        return values[:, None] if values.ndim == 1 else values

    names = [name for name in ("objective", "temperature", "acceptance", "swap_rate") if name in history]
    figure, (best, *axes) = panels(1 + len(names), 2 if len(names) == 3 else 3, height=2.6)
    for row in rows[:MOST_HISTORIES]:
        values = history.row("best_objective", row)
        best.plot(np.arange(len(values)) + 1, values, "-", color=BLUE if row == rows[0] else GREY,
                  linewidth=1.5 if row == rows[0] else 0.5)
    best.set(ylabel=page.units.label(history, "best_objective"))
    best.set_yscale(scale_for(history.row("best_objective", rows[0])))
    for panel, name in zip(axes, names):
        values = by_rung(name, rows[0])
        for rung, column in enumerate(values.T):
            panel.plot(np.arange(len(column)) + 1, column, linewidth=1,
                       label=f"rungs {rung} and {rung + 1}" if name == "swap_rate" else f"rung {rung}")
        panel.set(ylabel=page.units.label(history, name))
        if name in ("acceptance", "swap_rate"):
            panel.set_ylim(0, 1.02)
        else:
            panel.set_yscale(scale_for(values))
        if name == "swap_rate" or (name == "temperature" and values.shape[1] > 1):
            panel.legend(ncol=1 + values.shape[1] // 6)
    for panel in best, *axes:
        panel.set_xlabel("step")
        count_axis(panel.xaxis)
    page.figure("annealing-history", figure, f"The annealing of realization {number}"
                + f", with the best objectives of up to {MOST_HISTORIES - 1} others in grey" * (len(rows) > 1)
                + "." + " Rung 0 is the coldest." * ("swap_rate" in history))
    if "terms" in history:
        terms = history.group("terms")
        figure, axes = panels(len(terms.tables()), height=2.1)
        for panel, name in zip(axes, terms.tables()):
            values = terms.row(name, rows[0])
            panel.plot(np.arange(len(values)) + 1, values)
            panel.set(xlabel="step", ylabel=in_words(name))
            count_axis(panel.xaxis)
            panel.set_yscale(scale_for(values))
        page.figure("annealing-terms", figure, f"The model's terms and counts in realization {number}.")


def _density(page: Page, cells: Group) -> None:
    target, achieved = cells["target_density"], cells["statistics/density/mean"]
    depths = np.r_[0, np.cumsum(cells["thickness"])] + cells["depth"][0] - cells["thickness"][0] / 2
    x = cells["x"]
    half = (x[1] - x[0]) / 2 if len(x) > 1 else x[0]
    top = max(target.max(), achieved.max())
    norm = colors.SymLogNorm(top / 100, vmin=0, vmax=top)
    figure, (*maps, scatter) = panels(3, height=3.2)
    for panel, values, title in zip(maps, (target, achieved), ("target", "achieved")):
        mesh = panel.pcolormesh(np.r_[x - half, x[-1] + half], depths, values, norm=norm)
        panel.set(title=title, xlabel="x (m)", ylabel="depth (m)", ylim=(depths[-1], depths[0]))
    figure.colorbar(mesh, ax=maps, label="density (1/m)")
    scatter.plot([0, top], [0, top], "-", color=GREY, linewidth=0.8)
    scatter.plot(target.ravel(), achieved.ravel(), "o", color=BLUE)
    scatter.set(xlabel="target density (1/m)", ylabel="achieved density (1/m)")
    page.figure("annealing-density", figure, "Fracture density in each cell, as a mean over the realizations.")


def _state(page: Page, annealing: Group) -> None:
    if "density_error" in annealing and len(errors := finite(annealing["density_error"])):
        page.state("in the cells that expect 20 fractures or more, the annealed density misses its target by "
                   f"{'at most ' * bool(errors.max() >= 1e-4)}{error_text(errors.max())}", Rank.FURTHER)
    elif "final_objective" in annealing and "cells" not in annealing:
        if len(left := finite(annealing["final_objective"] / annealing["initial_objective"])):
            page.state(f"annealing left {percent(float(np.median(left)))} of the first misfit to its targets"
                       + ", in the median" * (len(left) > 1), Rank.FURTHER)


def report(page: Page, result: Result, section: str | None) -> None:
    """`section` limits the walls that are shown to one."""
    annealing, rows = result.group("annealing"), result.completed()
    if result.kind != "seismic":
        _state(page, annealing)
    if "stop_reason" in annealing:
        reasons = collections.Counter(filter(None, annealing.texts("stop_reason")))
        page.paragraph("Realizations were stopped: "
                       + ", ".join(f"{count} by {reason}" for reason, count in reasons.items()) + ".")
    if "history/best_objective" in annealing:
        histories(page, annealing.group("history"), rows, int(result["realization"][rows[0]]))
    for wall in annealing.groups("walls"):
        if section in (None, wall.name):
            scanlines.report_achieved(page, wall, int(rows[0]))
    if "cells" in annealing:
        _density(page, annealing.group("cells"))
    tables.metrics(page, annealing)
