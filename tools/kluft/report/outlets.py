"""Sides, stretches, wells and observation points: where they are, and what arrives there."""
from __future__ import annotations

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..result import Array, Group
from . import tables
from .drawing import BLUE, CURVES, GREEN, PURPLE, band, curve_axes, finite, label, panels, plain, time_unit
from .page import Page

MOST_DRAWN, MOST_NAMED = 12, 20
MARKERS = {"well": "o", "observation well": "s", "point": "D"}
COLUMNS = ["discharge", "head", "pressure", "recovered_mass", "t05", "t50", "t95", "peak_concentration", "connected"]
HALO = [patheffects.withStroke(linewidth=2.5, foreground="white")]


def _draw_segments(axes: Axes, rows: Array, marker: str, shade: str, size: float) -> Array:
    """Rows of x0, y0, x1, y1; a marker if they would be too small to see. Returns where a name belongs."""
    ends = rows.reshape(-1, 2, 2)
    if np.ptp(ends.reshape(-1, 2), axis=0).max() > 0.02 * np.ptp(axes.get_xlim()):
        axes.add_collection(LineCollection(ends, colors=shade, linewidths=2, zorder=4, capstyle="round", clip_on=False))
        return np.asarray(ends[len(ends) // 2].mean(axis=0))
    middle = ends.mean(axis=(0, 1))
    axes.plot(*middle, marker, color=shade, markersize=size, markeredgecolor="white", markeredgewidth=0.7,
              zorder=5 if marker != "*" else 4, clip_on=False)
    return np.asarray(middle)


def draw_places(axes: Axes, section: Group, named: bool = True) -> None:
    """The source, the named stretches, the wells and the observation points, on a map that has its limits."""
    def name(text: str, at: Array, shade: str, above: bool) -> None:
        leftward = at[0] > np.quantile(axes.get_xlim(), 0.8)
        axes.annotate(plain(text), at, (-5 if leftward else 5, 5 if above else -12), textcoords="offset points",
                      ha="right" if leftward else "left", color=shade, fontsize=8, path_effects=HALO, zorder=6,
                      in_layout=False)

    if "geometry/source" in section:
        at = _draw_segments(axes, section["geometry/source"], "*", PURPLE, 17)
        if named:
            name("source", at, PURPLE, False)
    places = [outlet for outlet in section.groups("outlets") if "location" in outlet]
    for outlet in places:
        kind = outlet.text("kind")
        shade = BLUE if kind in ("well", "stretch") else GREEN
        at = _draw_segments(axes, outlet["location"], MARKERS.get(kind, "o"), shade, 6)
        if named and len(places) <= MOST_NAMED:
            name(outlet.name, at, shade, True)


def _reach(outlet: Group, curve: str) -> float:
    """How high the curve's mean gets."""
    return float(finite(outlet[f"statistics/{curve}/mean"]).max(initial=0)) if curve in outlet else 0.0


def _draw_curve(axes: Axes, time: Array, outlet: Group, curve: str) -> None:
    low, _, median, _, high = outlet[f"statistics/{curve}/quantiles"]
    mean = outlet[f"statistics/{curve}/mean"]
    time = time / curve_axes(axes, [(time, median), (time, high), (time, mean)], CURVES[curve])
    band(axes, time, median, low, high, color=BLUE)
    if outlet[f"statistics/{curve}/count"].max() > 1:
        axes.plot(time, mean, ":", color="black", linewidth=1)
    axes.set_ylim(bottom=0)


def _strongest(page: Page, groups: list[Group], curve: str, what: str) -> list[Group]:
    """Those that solute reaches, as many as a figure holds."""
    reached = sorted((group for group in groups if _reach(group, curve) > 0), key=lambda group: -_reach(group, curve))
    if dry := [group.name for group in groups if _reach(group, curve) == 0]:
        page.paragraph(f"No solute reaches these {what}: {', '.join(dry)}.")
    if reached[MOST_DRAWN:]:
        page.paragraph(f"Of the {len(reached)} {what} that solute reaches, the {MOST_DRAWN} that get most are drawn.")
    return reached[:MOST_DRAWN]


def _curves(page: Page, section: Group, outlets: list[Group]) -> None:
    draining = [outlet for outlet in outlets if "breakthrough" in outlet]
    # One side alone has the section's own curve.
    is_total = len(draining) == 1 and "location" not in draining[0]
    legend = "The line is the median, the band 5 to 95 %, and the dotted line the mean."
    if not is_total and (shown := _strongest(page, draining, "cumulative", "outlets")):
        figure, axes = panels(3 * len(shown), height=2.5)
        for index, outlet in enumerate(shown):
            for panel, curve in zip(axes[3 * index:], ("breakthrough", "concentration", "cumulative")):
                _draw_curve(panel, section["time"], outlet, curve)
                panel.set_title(plain(outlet.name))
        page.figure(f"{section.name}-outlets", figure, f"What leaves by each outlet. {legend}")
    observing = [outlet for outlet in outlets if "concentration" in outlet and "breakthrough" not in outlet]
    if shown := _strongest(page, observing, "concentration", "observation wells and points"):
        figure, axes = panels(len(shown), height=2.6)
        for panel, outlet in zip(axes, shown):
            _draw_curve(panel, section["time"], outlet, "concentration")
            panel.set_title(plain(outlet.name))
        page.figure(f"{section.name}-observed", figure, f"Concentrations at observation wells and points. {legend}")


def _medians(page: Page, outlets: list[Group]) -> None:
    def value(outlet: Group, name: str) -> float:
        if name not in outlet:
            return np.nan
        if name == "connected":
            return outlet.number("statistics/connected/mean")
        return float(outlet[f"statistics/{name}/quantiles"][2])

    seconds, unit = time_unit(finite(np.array([value(outlet, "t50") for outlet in outlets])).max(initial=0))
    units = {name: outlet.units(name) for name in COLUMNS for outlet in outlets if name in outlet}
    page.table(["outlet", *(label(name, unit if units[name] == "s" else units[name]) for name in units)],
               ([outlet.name, *(value(outlet, name) / (seconds if units[name] == "s" else 1) for name in units)]
                for outlet in outlets),
               "Medians by outlet. Discharge counts out of the rock."
               + " Connected is the share of realizations in which a well is." * ("connected" in units))


def report(page: Page, section: Group) -> None:
    if outlets := section.groups("outlets"):
        _curves(page, section, outlets)
        _medians(page, outlets)


def report_statistics(page: Page, section: Group) -> None:
    """The table of each outlet, if there is any spread to show."""
    outlets = section.groups("outlets")
    for outlet in outlets if len(finite(section["discharge"])) > 1 and len(outlets) <= MOST_NAMED else []:
        tables.metrics(page, outlet, f"Outlet {outlet.name}")
