"""Stretches, wells, observation points and the source, on the map of a section."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import Normal, Stroke, withStroke

from ..result import Array, Group
from .drawing import BLUE, GREEN, PURPLE, plain, segments

MOST_NAMED = 20
STRETCH = "#2a93cf"  # lighter than a well, and dark enough for its name
STYLES = {"stretches": (STRETCH, "s"), "wells": (BLUE, "o"), "points": (GREEN, "D")}
# By the axis that points out of them, and its sign.
BOX_SIDES = {"west": (0, -1), "east": (0, 1), "south": (1, -1), "north": (1, 1), "bottom": (2, -1), "top": (2, 1)}


def is_side(outlet: Group) -> bool:
    """Without a volume, a well or a stretch may be called "west"."""
    is_of_box = outlet.name in BOX_SIDES and "/sections/volume/geometry/box" in outlet
    return is_of_box or outlet.name in ("left", "right", "bottom", "top")


def _places(section: Group, kind: str) -> dict[str, Array]:
    """Rows of x0, y0, x1, y1 by name, for the wells, points or stretches."""
    if f"geometry/{kind}" not in section:
        return {}
    group = section.group(f"geometry/{kind}")
    return {name: np.atleast_2d(group[name])[:, :4] for name in group.node
            if f"outlets/{name}" in section and not is_side(section.group(f"outlets/{name}"))}


def _is_region(edges: Array) -> bool:
    """Whether they enclose more than the slot of a well."""
    x0, y0, x1, y1 = (edges - np.tile(edges[0, :2], 2)).T
    is_closed = np.array_equal(edges[0, :2], edges[-1, 2:])
    return bool(is_closed and abs((x0 * y1 - x1 * y0).sum()) / 2 > 0.01 * np.hypot(x1 - x0, y1 - y0).sum() ** 2)


def _draw_place(axes: Axes, rows: Array, shade: str, marker: str, width: float, over_plume: bool) -> Array:
    """As a marker if it would be too small to see. Over a plume it is thin or hollow. Returns its ends."""
    ends = rows.reshape(-1, 2)
    if np.ptp(ends, axis=0).max() > 0.02 * np.ptp(axes.get_xlim()):
        halo = [] if over_plume else [Stroke(linewidth=width + 1.5, foreground="white"), Normal()]
        segments(axes, rows.reshape(-1, 2, 2), color=shade, linewidth=0.8 if over_plume else width,
                 zorder=4 if marker == "*" else 5, path_effects=halo)
    else:
        axes.plot(*ends.mean(axis=0), marker, markersize=(14 if marker == "*" else 6) * (0.7 if over_plume else 1),
                  color="none" if over_plume else shade, markeredgecolor=shade if over_plume else "white",
                  markeredgewidth=0.8, zorder=4 if marker == "*" else 5)
    return ends


def draw_places(axes: Axes, section: Group, named: bool = True, over_plume: bool = False) -> None:
    """On a map that has its limits."""
    taken: list[tuple[float, float, float]] = []  # the middle, baseline and half width of each name, in points
    points_per_metre = 72 * axes.figure.get_figwidth() * axes.get_position().width / np.ptp(axes.get_xlim())

    def name(text: str, ends: Array, shade: str, above: bool) -> None:
        x, y = ends[:, 0].mean(), ends[:, 1].max() if above else ends[:, 1].min()
        y = float(np.clip(y, *axes.get_ylim()))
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
        ends = _draw_place(axes, rows, shade, marker, 2, over_plume)
        if named and len(places) <= MOST_NAMED:
            name(text, ends, shade, True)
    if "geometry/source" in section:
        # A region's outline stays thin, and any other source shows round the well or side that it lies on.
        rows = section["geometry/source"]
        ends = _draw_place(axes, rows, PURPLE, "*", 1.5 if _is_region(rows) else 5.5, over_plume)
        if named:
            name("source", ends, PURPLE, False)
