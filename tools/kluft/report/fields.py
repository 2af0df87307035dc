"""A realization's flow and pressure on the map of its section."""
from __future__ import annotations

import numpy as np
from matplotlib import cm, colormaps, colors
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path

from ..result import Array
from .drawing import finite, segments
from .maps import map_axes, trace_width
from .recompute import Fields

SHADES, WIDTHS = 20, 12
TRIANGLES_AT_ONCE = 20_000  # in one path, which the renderer limits


def shade_of(values: Array, scale: cm.ScalarMappable) -> Array:
    """The index of each value's colour; -1 below the scale, and for NaN."""
    share = np.asarray(scale.norm(np.fmax(values, scale.norm.vmin)))
    return np.asarray(np.where(values >= scale.norm.vmin, np.clip(share * SHADES, 0, SHADES - 1), -1), int)


def paint(axes: Axes, fields: Fields, shades: Array, scale: cm.ScalarMappable) -> None:
    """The triangles of each colour make one path, which is drawn far sooner than a patch for each."""
    corners = fields.tables["points"][fields.tables["triangles"].astype(int)]
    parts = [(shade, own[start:start + TRIANGLES_AT_ONCE]) for shade in np.unique(shades[shades >= 0])
             for own in [corners[shades == shade]] for start in range(0, len(own), TRIANGLES_AT_ONCE)]
    paths = [Path.make_compound_path_from_polys(triangles) for _, triangles in parts]
    axes.add_collection(PathCollection(paths, facecolors=[scale.cmap(shade) for shade, _ in parts], linewidths=0,
                                       antialiased=False, rasterized=True), autolim=False)


def paint_fractures(axes: Axes, fields: Fields, shades: Array, scale: cm.ScalarMappable, width: float) -> None:
    ends = fields.edges(fields.fracture_rows)
    for shade in np.unique(shades[shades >= 0]):
        segments(axes, ends[shades == shade], color=scale.cmap(shade), linewidth=width)


def fracture_width(fields: Fields) -> float:
    return trace_width(len(np.unique(finite(fields.tables["line_fracture"]))))


def frame(axes: Axes, fields: Fields) -> None:
    segments(axes, fields.edges(np.flatnonzero(fields.tables["line_on_outline"])), color="black", linewidth=0.6)
    map_axes(axes, fields.tables["points"])


def pressure_scale(shown: list[Fields]) -> cm.ScalarMappable:
    values = finite(np.concatenate([fields.tables[name].ravel() for fields in shown
                                    for name in ("pressure", "line_pressure")]))
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    return cm.ScalarMappable(colors.Normalize(low, high if high > low else low + 1),
                             colors.ListedColormap(colormaps["viridis"](np.linspace(0, 1, SHADES))))


def draw_pressure(axes: Axes, fields: Fields, scale: cm.ScalarMappable) -> None:
    def shades(corners: Array) -> Array:
        return shade_of(np.maximum(corners.mean(axis=1), scale.norm.vmin), scale)  # a mean can round below its least

    rows, has_matrix = fields.fracture_rows, np.isfinite(fields.tables["pressure"]).any()
    paint(axes, fields, shades(fields.tables["pressure"]), scale)
    segments(axes, fields.edges(rows), color="white" if has_matrix else "#cccccc", linewidth=fracture_width(fields))
    if not has_matrix:
        paint_fractures(axes, fields, shades(fields.tables["line_pressure"][rows]), scale, 2 * fracture_width(fields))
    frame(axes, fields)


def draw_flow(axes: Axes, fields: Fields) -> None:
    ends = fields.edges(fields.fracture_rows)
    flows = np.abs(np.nan_to_num(fields.tables["line_flow"][fields.fracture_rows]))
    steps = np.rint(WIDTHS * flows / (flows.max(initial=0) or 1))
    for step in np.unique(steps):
        segments(axes, ends[steps == step], color="#222222" if step else "#888888",
                 linewidth=fracture_width(fields) * (0.5 + 3.5 * step / WIDTHS))
    frame(axes, fields)
