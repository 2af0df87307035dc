"""The figures of `kluft converge`."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from ..result import Array, Group, Result
from . import tables
from .drawing import CURVES, GREY, colour, curve_axes, label, panels, plain
from .outlets import MOST_DRAWN, is_placed
from .page import Page

PLOTTED = {"discharge": "o", "t05": "s", "t50": "D", "t95": "^", "peak_flux": "v", "breakthrough": "x"}


def _errors(fit: Group, section: Group) -> Array:
    """Of each level against the extrapolated value; for a curve, the share of the mass that is placed otherwise."""
    levels, limit = fit["levels"], fit["extrapolated"]
    if levels.ndim == 1:
        return np.asarray(np.abs(levels / limit - 1))
    weights = np.gradient(section["time"])
    return np.asarray(np.abs(levels - limit) @ weights / (limit @ weights))


def _draw_errors(axes: Axes, x: Array, xlabel: str, fits: Group, section: Group, line: str = "-") -> None:
    for i, (name, marker) in enumerate(PLOTTED.items()):
        if name in fits:
            errors = 100 * _errors(fits.group(name), section)
            axes.plot(x, np.where(errors > 1e-9, errors, np.nan), marker + line, color=colour(i), label=label(name))
    axes.set(xlabel=xlabel, ylabel="error (%)", xscale="log", xticks=x, xticklabels=[f"{value:.3g}" for value in x])
    axes.xaxis.set_minor_formatter(NullFormatter())
    if any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
        axes.set_yscale("log")


def _draw_levels(axes: Axes, time: Array, fit: Group, sizes: Array, size_label: str) -> None:
    time = time / curve_axes(axes, [(time, fit["levels"][-1])], CURVES[fit.name])
    for size, curve in zip(sizes, fit["levels"]):
        axes.plot(time, curve, linewidth=1.2, label=f"{size:.3g}")
    axes.plot(time, fit["extrapolated"], "--", color="black", linewidth=1, label="extrapolated")
    axes.legend(title=size_label)


def _table(page: Page, fits: Group, sizes: Array, caption: str) -> None:
    page.table(["metric", *(f"{size:.3g}" for size in sizes), "extrapolated", "error", "order", ""],
               ([label(fit.name, fit.units("levels")), *fit["levels"],
                 *map(fit.number, ("extrapolated", "error", "order")),
                 "" if fit.number("asymptotic") or np.isnan(fit.number("error")) else "not asymptotic"]
                for fit in fits.groups() if fit["levels"].ndim == 1 and np.isfinite(fit["levels"]).any()), caption)


def _study(page: Page, section: Group, fits: Group, name: str, sizes: Array, size_label: str, seconds: Array) -> None:
    if "breakthrough" in fits:
        figure, [axes] = panels(height=3.6, width=8)
        _draw_levels(axes, section["time"], fits.group("breakthrough"), sizes, size_label)
        page.figure(f"{section.name}-{name}-curves", figure, f"Mean breakthrough curves by {size_label}.")
    figure, (by_size, by_time) = panels(2, height=3.4)
    _draw_errors(by_size, sizes, size_label, fits, section)
    rises = bool(np.all(np.diff(seconds) > 0))
    _draw_errors(by_time, np.maximum(seconds, 1e-4), "CPU time of a realization (s)", fits, section, "-" * rises)
    anchor = np.nanmin([line.get_ydata()[0] for line in by_size.lines], initial=100) / 2
    by_size.plot(sizes, anchor * sizes / sizes[0], ":", color=GREY, label="first order")
    by_time.legend(handles=list(by_size.lines), loc="upper left", bbox_to_anchor=(1, 1))
    page.figure(f"{section.name}-{name}-errors", figure, "Errors against the extrapolated values. That of the curve is "
                "the share of the mass that it places differently."
                + " The times do not rise with the level: in a short study, start-up weighs on the first."
                * (not rises))
    _table(page, fits, sizes, f"By {size_label}")


def _outlets(page: Page, section: Group, levels: Group, name: str, sizes: Array, size_label: str) -> None:
    """`levels` is the section, or its study of the time step."""
    outlets = [outlet for outlet in levels.groups("outlets") if "convergence" in outlet]
    curves = [(outlet.name, outlet.group("convergence/concentration")) for outlet in outlets
              if "convergence/concentration" in outlet and (outlet["convergence/concentration/levels"] > 0).any()
              and is_placed(section, outlet.name)][:MOST_DRAWN]
    if curves:
        figure, axes = panels(len(curves), height=3)
        for panel, (title, fit) in zip(axes, curves):
            _draw_levels(panel, section["time"], fit, sizes, size_label)
            panel.set_title(plain(title))
        page.figure(f"{section.name}-{name}-outlets", figure, f"Mean concentrations by {size_label}.")
    for outlet in outlets:
        _table(page, outlet.group("convergence"), sizes, f"Outlet {outlet.name}, by {size_label}")


def report(page: Page, result: Result, section: Group) -> None:
    def seconds(by: str) -> Array:
        return np.asarray(np.nanmean(result[f"timings/sections/{section.name}/seconds_by_{by}"], axis=0))

    page.heading(f"Section {section.name}: the mesh")
    tables.repairs(page, section)
    fits = section.group("convergence")
    page.paragraph(f"For the case's tolerance, use a mesh size of {fits.number('recommended_size'):.2g} m.")
    _study(page, section, fits, "mesh", section["level"], "mesh size (m)", seconds("level"))
    _outlets(page, section, section, "mesh", section["level"], "mesh size (m)")
    if "time_steps/convergence" in section:
        page.heading(f"Section {section.name}: the time step")
        steps = 1 / section["time_steps/refinement"]
        _study(page, section, section.group("time_steps/convergence"), "time-step", steps, "relative time step",
               seconds("refinement"))
        _outlets(page, section, section.group("time_steps"), "time-step", steps, "relative time step")
