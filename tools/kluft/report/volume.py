"""A realization of the 3D network itself, and the volume beside its sections."""
from __future__ import annotations

import itertools
from typing import Any

import numpy as np
from matplotlib import cm, colors
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from ..result import Array, Group
from .drawing import GREY, HALF_WIDTH, WIDTH, colour, finite, panels, plain, quantile_band, segments
from .flowing import Flowing
from .page import Page
from .quantities import in_words
from .recompute import Fields
from .time_axes import curve_axes

# East, north and up, as seen from the south-south-east and a little above: to the right, upwards, and to the eye.
VIEW = np.array([[0.906, 0.423, 0.0], [-0.158, 0.339, 0.927], [0.392, -0.840, 0.375]]).T
MOST_TRIANGLES = 60_000
COMPARED = ["effective_permeability", "t05", "t50", "t95"]


def is_volume(section: Group) -> bool:
    return "geometry/box" in section


def project(points: Array, box: Array) -> Array:
    return np.asarray((points - box[:3]) @ VIEW)


def draw_box(axes: Axes, drawn: Array, box: Array, **line: Any) -> None:
    """The edges of the box `drawn`, in the frame of the volume's `box`."""
    ends = np.array(list(itertools.product((0, 1), repeat=3)))
    edges = np.array([(a, b) for a, b in itertools.combinations(ends, 2) if np.abs(a - b).sum() == 1])
    segments(axes, project(drawn[:3] + edges * (drawn[3:] - drawn[:3]), box)[:, :, :2], **line)
    axes.set_aspect("equal")


def _draw(axes: Axes, box: Array, corners: Array, values: Array, scale: cm.ScalarMappable) -> None:
    """Triangles, from the back to the front, in the box's frame."""
    seen = project(corners, box)
    order = np.argsort(seen[:, :, 2].mean(axis=1))
    shades = scale.to_rgba(values[order])
    axes.add_collection(PolyCollection(seen[order, :, :2], facecolors=shades, edgecolors=shades, linewidths=0.1,
                                       rasterized=True))
    draw_box(axes, box, box, color=GREY, linewidth=0.5)
    axes.set_axis_off()


def fields_figure(titles: list[str], shown: list[Fields], box: Array) -> Figure:
    """A column for each realization, with the flow and the pressure where most of the water runs.

    One alone has them side by side.
    """
    count = len(shown)
    figure, axes = panels(2 * count, max(count, 2), height=2.7, width=WIDTH)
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
              cm.ScalarMappable(colors.Normalize(pressures.min(), pressures.max()), "viridis")]
    for row, (scale, name) in enumerate(zip(scales, ["flow per width (m²/s)", "pressure (Pa)"])):
        for panel, each in zip(axes[row * count:], drawn):
            _draw(panel, box, each[0], each[1 + row], scale)
        figure.colorbar(scale, ax=axes[row * count:(row + 1) * count], label=name, aspect=12, pad=0.02)
    for panel, title in zip(axes, titles):
        panel.set_title(title)
    return figure


def compare(page: Page, sections: list[Flowing]) -> None:
    """How far the sections differ, or mislead about the volume."""
    units = {name: page.units.of(sections[0].section, name) for name in COMPARED if name in sections[0].section}

    def row(flowing: Flowing) -> list[str | float]:
        medians = (flowing.quantiles(name)[2] / unit.size if flowing.any_flows else np.nan
                   for name, unit in units.items())
        return [flowing.section.name, f"{flowing.completed - flowing.dry} of {flowing.completed}", *medians]

    drawn = [(flowing, flowing.section["time"]) for flowing in sections if flowing.has_curves]
    if drawn[1:]:
        figure, [axes] = panels(height=3.1, width=HALF_WIDTH)
        curve_axes(axes, page.units, [(time, flowing.quantiles("cumulative")[2]) for flowing, time in drawn],
                   "cumulative")
        for i, (flowing, time) in enumerate(drawn):
            quantile_band(axes, time / page.units.time.size, flowing.quantiles("cumulative"), color=colour(i),
                          label=plain(flowing.section.name))
        axes.legend(loc="best")
        page.figure("volume-and-sections" if is_volume(sections[0].section) else "sections", figure,
                    "The mass that has left: the median of the flowing networks, within 5 to 95 %.")
    page.table(["section", "water passes in", *(unit.label(in_words(name)) for name, unit in units.items())],
               map(row, sections), "Medians over the realizations in which water passes", beside=True)
