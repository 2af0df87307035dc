"""Sides, stretches, wells and observation points: where they are, and what arrives there."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import Normal, Stroke, withStroke

from ..result import Array, Group
from . import tables
from .drawing import BLUE, CURVES, GREEN, PURPLE, SKY, band, curve_axes, finite, label, panels, plain, time_unit
from .page import Page

MOST_DRAWN, MOST_NAMED = 12, 20
STYLES = {"stretches": (SKY, "s"), "wells": (BLUE, "o"), "points": (GREEN, "D")}
COLUMNS = ["discharge", "head", "pressure", "recovered_mass", "t05", "t50", "t95", "peak_concentration", "connected"]


def _places(section: Group, kind: str) -> dict[str, Array]:
    """Rows of x0, y0, x1, y1 by name, for the wells, points or stretches."""
    if f"geometry/{kind}" not in section:
        return {}
    group = section.group(f"geometry/{kind}")
    return {name: np.atleast_2d(group[name])[:, :4] for name in group.node if f"outlets/{name}" in section}


def is_placed(section: Group, name: str) -> bool:
    """Whether an outlet is more than a side."""
    return any(f"geometry/{kind}/{name}" in section for kind in STYLES)


def _draw_place(axes: Axes, rows: Array, shade: str, marker: str, width: float = 2, zorder: int = 5) -> Array:
    """As a marker if it would be too small to see. Returns its ends."""
    ends = rows.reshape(-1, 2)
    if np.ptp(ends, axis=0).max() > 0.02 * np.ptp(axes.get_xlim()):
        axes.add_collection(LineCollection(rows.reshape(-1, 2, 2), colors=shade, linewidths=width, zorder=zorder,
                                           capstyle="round", path_effects=[Stroke(linewidth=width + 1.5,
                                                                                  foreground="white"), Normal()]))
    else:
        axes.plot(*ends.mean(axis=0), marker, color=shade, markersize=16 if marker == "*" else 6, zorder=zorder,
                  markeredgecolor="white", markeredgewidth=0.7, clip_on=False)
    return ends


def draw_places(axes: Axes, section: Group, named: bool = True) -> None:
    """The source, stretches, wells and observation points, on a map that has its limits."""
    taken: list[tuple[float, float, float]] = []  # the middle, baseline and half width of each name, in points
    points_per_metre = 72 * axes.figure.get_figwidth() * axes.get_position().width / np.ptp(axes.get_xlim())

    def name(text: str, ends: Array, shade: str, above: bool) -> None:
        x, y = ends[:, 0].mean(), ends[:, 1].max() if above else ends[:, 1].min()
        above = y < np.quantile(axes.get_ylim(), 0.92 if above else 0.08)
        side = int(np.searchsorted(np.quantile(axes.get_xlim(), [0.1, 0.9]), x))
        half, offset = 2.4 * len(plain(text)), 5 if above else -12
        middle, level = x * points_per_metre + (1 - side) * half, y * points_per_metre
        while any(abs(middle - at) < half + reach and abs(level + offset - line) < 9 for at, line, reach in taken):
            offset += 3 if above else -3
        taken.append((middle, level + offset, half))
        axes.annotate(plain(text), (x, y), (0, offset), textcoords="offset points", color=shade, fontsize=8, zorder=6,
                      ha=("left", "center", "right")[side], in_layout=False,
                      path_effects=[withStroke(linewidth=2.5, foreground="white")])

    places = [(text, rows, style) for kind, style in STYLES.items() for text, rows in _places(section, kind).items()]
    for text, rows, (shade, marker) in places:
        ends = _draw_place(axes, rows, shade, marker)
        if named and len(places) <= MOST_NAMED:
            name(text, ends, shade, True)
    if "geometry/source" in section:
        ends = _draw_place(axes, section["geometry/source"], PURPLE, "*", 3.5, zorder=4)
        if named:
            name("source", ends, PURPLE, False)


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
    is_total = len(draining) == 1 and not is_placed(section, draining[0].name)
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
               + " Connected is the share of networks where a well meets a flowing fracture." * ("connected" in units))


def report(page: Page, section: Group) -> None:
    if outlets := section.groups("outlets"):
        _curves(page, section, outlets)
        _medians(page, outlets)


def report_statistics(page: Page, section: Group) -> None:
    """The table of each outlet, if there is any spread to show."""
    outlets = section.groups("outlets")
    for outlet in outlets if len(finite(section["discharge"])) > 1 and len(outlets) <= MOST_NAMED else []:
        tables.metrics(page, outlet, f"Outlet {outlet.name}")
