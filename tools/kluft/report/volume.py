"""A realization of the 3D network itself, and the volume beside its sections."""
from __future__ import annotations

import itertools

import numpy as np
from matplotlib import cm, colors, pyplot
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from ..result import Array, Group, Result
from .drawing import GREY, WIDTH, colour, curve_axes, finite, label_of, panels, plain
from .page import Page
from .recompute import Fields

# East, north and up, as seen from the south-south-east and a little above: to the right, upwards, and to the eye.
VIEW = np.array([[0.906, 0.423, 0.0], [-0.158, 0.339, 0.927], [0.392, -0.840, 0.375]]).T
MOST_TRIANGLES = 60_000
COMPARED = ["effective_permeability", "t05", "t50", "t95"]


def is_volume(section: Group) -> bool:
    return "geometry/box" in section


def _draw(axes: Axes, box: Array, corners: Array, values: Array, scale: cm.ScalarMappable) -> None:
    """Triangles, from the back to the front, in the box's frame."""
    seen = (corners - box[:3]) @ VIEW
    order = np.argsort(seen[:, :, 2].mean(axis=1))
    shades = scale.to_rgba(values[order])
    axes.add_collection(PolyCollection(seen[order, :, :2], facecolors=shades, edgecolors=shades, linewidths=0.1,
                                       rasterized=True))
    ends = np.array(list(itertools.product((0, 1), repeat=3)))
    edges = np.array([(a, b) for a, b in itertools.combinations(ends, 2) if np.abs(a - b).sum() == 1])
    axes.add_collection(LineCollection(((edges * (box[3:] - box[:3])) @ VIEW)[:, :, :2], colors=GREY, linewidths=0.5))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()


def fields_figure(titles: list[str], shown: list[Fields], box: Array) -> Figure:
    """A column for each realization, with the flow and the pressure where most of the water runs."""
    count = len(shown)
    figure, axes = panels(2 * count, count, height=3.1, width=min(WIDTH, 2.5 + 3.5 * count))
    drawn = []
    for fields in shown:
        triangles = fields.tables["triangles"].astype(int)
        flow = np.linalg.norm(fields.tables["velocity"], axis=1) * fields.tables["aperture"]
        corners = fields.tables["points"][triangles]
        area = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
        fastest = np.argsort(-flow)
        carried = np.cumsum((flow * area)[fastest])
        kept = fastest[:np.searchsorted(carried, 0.9 * carried.max(initial=0)) + 1]
        kept = kept[flow[kept] > 0]
        kept = kept[np.argsort(-area[kept])[:MOST_TRIANGLES]]
        drawn.append((corners[kept], flow[kept], fields.tables["pressure"][triangles[kept]].mean(axis=1)))
    flows, pressures = (finite(np.concatenate([each[k] for each in drawn])) for k in (1, 2))
    if not len(flows):
        flows = pressures = np.ones(1)
    scales = [cm.ScalarMappable(colors.LogNorm(flows.min(), 1.01 * np.quantile(flows, 0.99)), "plasma"),
              cm.ScalarMappable(colors.Normalize(pressures.min(), pressures.max()), pyplot.get_cmap("viridis", 20))]
    for row, (scale, name) in enumerate(zip(scales, ["flow per width (m²/s)", "pressure (Pa)"])):
        for panel, each in zip(axes[row * count:], drawn):
            _draw(panel, box, each[0], each[1 + row], scale)
        figure.colorbar(scale, ax=axes[row * count:(row + 1) * count], label=name, aspect=12, pad=0.02)
    for panel, title in zip(axes, titles):
        panel.set_title(title)
    return figure


def compare(page: Page, result: Result) -> None:
    """How far each section misleads."""
    sections = sorted(result.groups("sections"), key=lambda section: not is_volume(section))
    names = [name for name in COMPARED if name in sections[0]]

    def median(values: Array) -> float:
        return float(np.median(values)) if len(values) else np.nan

    def row(section: Group) -> list[str | float]:
        flows = section["discharge"] > 0
        return [section.name, f"{flows.sum()} of {len(finite(section['discharge']))}",
                *(median(finite(section[name][flows])) for name in names)]

    page.heading("The volume and its sections")
    page.table(["section", "water passes in", *(label_of(sections[0], name) for name in names)], map(row, sections),
               "Medians over the realizations in which water passes")
    if "breakthrough" not in sections[0]:
        return
    curves = [(section["time"], section["statistics/breakthrough/mean"]) for section in sections]
    figure, [axes] = panels(height=3.4, width=7)
    unit = curve_axes(axes, [curve for curve in curves if finite(curve[1]).any()] or curves[:1])
    for i, (section, (time, flux)) in enumerate(zip(sections, curves)):
        axes.plot(time / unit, flux, "-", color=colour(i), linewidth=1.2 if i else 2, label=plain(section.name))
    axes.legend(loc="best")
    page.figure("volume-and-sections", figure,
                "Mean breakthrough curves. A realization that passes no water counts as zero.")
