"""A realization's traces, pressure and plume."""
from __future__ import annotations

import numpy as np
from matplotlib import cm, colors, pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from ..result import Array, Group
from .drawing import WIDTH, finite, panels, time_unit
from .maps import map_axes, trace_width
from .outlets import draw_places
from .recompute import Fields

SHADES = 20


def _paint(axes: Axes, fields: Fields, values: Array, scale: cm.ScalarMappable) -> None:
    points, triangles = fields.tables["points"], fields.tables["triangles"].astype(int)
    axes.tripcolor(Triangulation(*points.T, triangles), facecolors=values, cmap=scale.cmap, norm=scale.norm,
                   rasterized=True)


def _lines(fields: Fields, outline: bool = False) -> tuple[Array, Array]:
    """The ends of the fractures' edges, or of the outline's, and their rows."""
    tables = fields.tables
    rows = np.flatnonzero(tables["line_on_outline"] if outline else np.isfinite(tables["line_fracture"]))
    return tables["points"][tables["lines"][rows].astype(int)], rows


def _frame(axes: Axes, fields: Fields) -> None:
    axes.add_collection(LineCollection(_lines(fields, outline=True)[0], colors="black", linewidths=0.6))
    map_axes(axes, fields.tables["points"])


def pressure_scale(shown: list[Fields]) -> cm.ScalarMappable:
    values = finite(np.concatenate([fields.tables[name].ravel() for fields in shown
                                    for name in ("pressure", "line_pressure")]))
    return cm.ScalarMappable(colors.Normalize(values.min(), values.max()), pyplot.get_cmap("viridis", SHADES))


def plume_scale(shown: list[Fields]) -> cm.ScalarMappable:
    """Up to a high quantile, so that a few small cells do not bleach the rest."""
    values = finite(np.concatenate([fields.tables[name] for fields in shown
                                    for name in ("concentration", "line_concentration")]))
    values = values[values > 1e-3 * values.max(initial=0)]
    top = np.quantile(values, 0.98) if len(values) else 1
    shades = pyplot.get_cmap("YlOrBr")(np.linspace(0, 0.9, SHADES))
    shades[0] = 1
    return cm.ScalarMappable(colors.Normalize(0, top), colors.ListedColormap(shades))


def draw_pressure(axes: Axes, fields: Fields, scale: cm.ScalarMappable) -> None:
    _paint(axes, fields, fields.tables["pressure"].mean(axis=1), scale)
    ends, rows = _lines(fields)
    has_matrix = np.isfinite(fields.tables["pressure"]).any()
    axes.add_collection(LineCollection(
        ends, linewidths=_width(fields) * (1 if has_matrix else 2),
        colors="white" if has_matrix else scale.to_rgba(fields.tables["line_pressure"][rows].mean(axis=1))))
    _frame(axes, fields)


def _coloured_share(fields: Fields, scale: cm.ScalarMappable) -> float:
    """Of the matrix's area."""
    a, b, c = fields.tables["points"][fields.tables["triangles"].astype(int).T]
    areas = np.abs((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0])
    return float(areas[fields.tables["concentration"] > scale.norm.vmax / SHADES].sum() / areas.sum())


def draw_plume(axes: Axes, fields: Fields, scale: cm.ScalarMappable) -> None:
    _paint(axes, fields, fields.tables["concentration"], scale)
    ends, rows = _lines(fields)
    axes.add_collection(LineCollection(ends, colors="#333333", linewidths=0.8 * _width(fields)))
    # In tight rock the solute keeps to the fractures, and a skin beside them that is too thin to see.
    concentration = fields.tables["line_concentration"][rows]
    wet = concentration > scale.norm.vmax / SHADES
    if _coloured_share(fields, scale) < 0.01:
        axes.add_collection(LineCollection(ends[wet], linewidths=1.5 + 2.5 * _width(fields), capstyle="round",
                                           colors=scale.to_rgba(concentration[wet])))
    _frame(axes, fields)


def _width(fields: Fields) -> float:
    return trace_width(len(np.unique(finite(fields.tables["line_fracture"]))))


def _draw_flow(axes: Axes, fields: Fields, largest: float) -> None:
    ends, rows = _lines(fields)
    share = np.abs(fields.tables["line_flow"][rows]) / largest
    axes.add_collection(LineCollection(ends, colors="#222222", linewidths=_width(fields) * (0.4 + 3.5 * share),
                                       capstyle="round"))
    _frame(axes, fields)


def plume_time(fields: Fields) -> str:
    seconds, unit = time_unit(fields.time or 0)
    rounded = float(f"{(fields.time or 0) / seconds:.3g}")
    return f"{rounded:,.12g} {unit}"


def fields_figure(titles: list[str], shown: list[Fields], section: Group) -> Figure:
    """A column for each realization, on common scales; rows of traces, pressure and, if there is one, the plume."""
    count, has_plume = len(shown), shown[0].time is not None
    width, height = np.ptp(shown[0].tables["points"], axis=0)
    page_width = min(WIDTH, 3 + 3.5 * count)
    figure, axes = panels((2 + has_plume) * count, count, width=page_width,
                          height=0.55 + float(np.clip((page_width - 1.6) / count * height / width, 0.9, 3.4)))
    largest = max(finite(np.abs(fields.tables["line_flow"])).max(initial=1e-300) for fields in shown)
    for panel, title, fields in zip(axes, titles, shown):
        _draw_flow(panel, fields, largest)
        panel.set_title(title)
    rows = [(draw_pressure, pressure_scale(shown), "pressure (Pa)", "neither")]
    if has_plume:
        rows.append((draw_plume, plume_scale(shown), "concentration (kg/m³)", "max"))
    for row, (draw, scale, name, extend) in enumerate(rows, start=1):
        for panel, fields in zip(axes[row * count:], shown):
            draw(panel, fields, scale)
        figure.colorbar(scale, ax=axes[row * count:(row + 1) * count], label=name, extend=extend, aspect=12, pad=0.02)
    for index, panel in enumerate(axes):
        draw_places(panel, section, named=index < count)
        panel.label_outer()
    return figure
