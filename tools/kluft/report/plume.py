"""A realization's plume, at times and on a scale where it shows."""
from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib import cm, colormaps, colors
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..result import Array, Group, Result
from .drawing import finite, segments
from .fields import SHADES, fracture_width, frame, paint, paint_fractures, shade_of
from .quantities import Unit
from .recompute import CONCENTRATIONS, Fields

SMALL_SHARE = 0.1  # of the rock; a plume that colours less keeps to the fractures, or to its source
FEWEST_DECADES, MOST_DECADES = 3, 6  # of a logarithmic scale


def choose_times(result: Result, section: Group, row: int, unit: Unit) -> list[float]:
    """Three round times, from before the first arrivals until half has left, which every section's curves reach."""
    end = min(float(each["time"][-1]) for each in result.groups("sections"))
    late = float(np.fmin(section["t50"][row], end))
    early = min(0.5 * float(np.fmin(section["t05"][row], end)), late / 4)
    rounded = (float(f"{time / unit.size:.2g}") * unit.size for time in (early, math.sqrt(early * late), late))
    return sorted({min(time, end) for time in rounded if time > 0})


def _areas(fields: Fields) -> Array:
    a, b, c = fields.tables["points"][fields.tables["triangles"].astype(int).T]
    return np.asarray(np.abs((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]))


def _share_above(fields: Fields, snapshot: int, level: float) -> float:
    """Of the matrix's area."""
    areas = _areas(fields)
    return float(areas[fields.tables["concentration"][:, snapshot] > level].sum() / areas.sum())


def plume_scale(shown: list[tuple[Fields, int]]) -> cm.ScalarMappable:
    """For these snapshots. It ends at a high quantile, so that a few small cells do not bleach the rest. It is
    logarithmic if little rock would get a colour, and then reaches down to the water in the chief fractures."""
    values = finite(np.concatenate([fields.tables[name][:, k] for fields, k in shown for name in CONCENTRATIONS]))
    values = values[values > 1e-3 * values.max(initial=0)]
    top = float(np.quantile(values, 0.98)) if len(values) else 1.0
    is_wide = min(_share_above(fields, k, top / SHADES) for fields, k in shown) > SMALL_SHARE
    shades = colormaps["YlOrBr"](np.linspace(0 if is_wide else 0.17, 0.92, SHADES))
    if is_wide:
        shades[0] = 1
        return cm.ScalarMappable(colors.Normalize(0, top), colors.ListedColormap(shades))
    carried = []
    for fields, k in shown:
        flow = np.abs(np.nan_to_num(fields.tables["line_flow"]))
        carried.append(flow @ np.nan_to_num(fields.tables["line_concentration"][:, k]) / (flow.sum() or 1))
    decades = np.clip(math.log10(30 * top / max(min(carried), 1e-9 * top)), FEWEST_DECADES, MOST_DECADES)
    return cm.ScalarMappable(colors.LogNorm(top / 10**decades, top), colors.ListedColormap(shades))


def draw_scale(figure: Figure, scale: cm.ScalarMappable, **placing: Any) -> None:
    ticks = None if isinstance(scale.norm, colors.LogNorm) else MaxNLocator(5, steps=[1, 2, 5, 10])
    figure.colorbar(scale, label="concentration (kg/m³)", extend="max", ticks=ticks, **placing)


def draw_plume(axes: Axes, fields: Fields, snapshot: int, scale: cm.ScalarMappable) -> None:
    rows, width = fields.fracture_rows, fracture_width(fields)
    paint(axes, fields, shade_of(fields.tables["concentration"][:, snapshot], scale), scale)
    is_narrow = isinstance(scale.norm, colors.LogNorm)
    segments(axes, fields.edges(rows), color="#999999" if is_narrow else "#333333", linewidth=0.7 * width)
    if is_narrow:  # the solute keeps to the fractures, and to a skin beside them that is too thin to see
        shades = shade_of(fields.tables["line_concentration"][rows, snapshot], scale)
        paint_fractures(axes, fields, shades, scale, 1 + 2 * width)
    frame(axes, fields)


def close_in(axes: Axes, fields: Fields, snapshot: int, scale: cm.ScalarMappable) -> bool:
    """Narrows the view to a plume that takes under a third of the domain each way, and says whether it did."""
    tables = fields.tables
    inside = np.concatenate([tables["points"][tables[cells][shade_of(tables[name][:, snapshot], scale) > 0].astype(int)]
                             .reshape(-1, 2) for cells, name in zip(("triangles", "lines"), CONCENTRATIONS)])
    low, size = tables["points"].min(axis=0), np.ptp(tables["points"], axis=0)
    if not len(inside) or (share := (np.ptp(inside, axis=0) / size).max()) > 1 / 3:
        return False
    view = 1.6 * share * size
    corner = np.clip((inside.min(axis=0) + inside.max(axis=0) - view) / 2, low, low + size - view)
    axes.set(xlim=(corner[0], corner[0] + view[0]), ylim=(corner[1], corner[1] + view[1]))
    return True
