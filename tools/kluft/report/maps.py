"""Traces, roses and stereonets, and the figures of `kluft analyze` and `kluft generate`."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from ..result import Array, Group, Result
from . import scanlines, tables
from .drawing import BLUE, WIDTH, colour, finite, histogram, panels, plain
from .page import Page, Stage
from .quantities import counted, format_number, listed

MOST_POLES, MOST_NAMED_SETS, MOST_NAMED_WALLS = 5000, 12, 6
NODES = {"i": "I: free tips", "y": "Y: abutments", "x": "X: crossings", "e": "E: ends on the boundary"}


def map_axes(axes: Axes, points: Array, names: str = "xy") -> None:
    """Equal scales, around these points."""
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.005 * (high - low).max() or 1
    axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1] - margin, high[1] + margin), aspect="equal",
             xlabel=f"{names[0]} (m)", ylabel=f"{names[1]} (m)")
    axes.ticklabel_format(style="plain")
    if np.abs(points).max() >= 1e4:
        axes.xaxis.set_major_locator(MaxNLocator(3))


def trace_width(count: int) -> float:
    return float(np.clip(12 / max(count, 1) ** 0.5, 0.2, 1.0))


def shapes(group: Group, row: int | None = None) -> list[Array]:
    """The vertices of each trace or fracture; `row` is the realization's, if the result has any."""
    points, counts = (group[name] if row is None else group.row(name, row) for name in ("points", "point_count"))
    return list(np.split(points, np.cumsum(counts.astype(int))[:-1])) if len(counts) else []


def edges_of(traces: list[Array]) -> Array:
    """The pairs of points along them."""
    return np.concatenate([np.stack([trace[:-1], trace[1:]], axis=1) for trace in traces] or [np.zeros((0, 2, 2))])


def rose(axes: Axes, azimuths: Array, lengths: Array) -> None:
    """In classes of 10°, whose areas go with their shares of the length."""
    totals, edges = np.histogram(azimuths % 180, np.arange(0, 181, 10), weights=lengths)
    radii = np.sqrt(100 * totals / (totals.sum() or 1))
    axes.bar(np.radians(np.r_[edges[:-1], edges[:-1] + 180]), np.tile(radii, 2), np.radians(10), align="edge",
             color=BLUE, edgecolor="white", linewidth=0.4)
    shares = [share for share in (5, 20, 50) if share <= 1.3 * radii.max() ** 2]
    axes.set_rgrids(np.sqrt(shares), [f"{share} %" for share in shares], angle=10 * np.argmin(totals) + 5,
                    fontsize=7)
    axes.set_title("trace length by azimuth")


def stereonet(axes: Axes, dip_direction: Array, dip: Array, **style: object) -> None:
    """Poles in the equal-area projection of the lower hemisphere."""
    def radius(angle: Array) -> Array:
        return np.asarray(np.sqrt(2) * np.sin(np.radians(angle) / 2))

    axes.scatter(np.radians(dip_direction + 180), radius(dip), linewidths=0, **{"s": 12, "color": BLUE, **style})
    axes.set_rgrids(radius(np.array([30, 60])), ["30°", "60°"], fontsize=7)
    axes.set_thetagrids([0, 90, 180, 270], ["N", "E", "S", "W"])
    axes.set(ylim=(0, 1), title="poles, equal area, lower hemisphere")


def _set_style(index: int, names: list[str]) -> dict[str, str]:
    if index < 0:
        return {"color": "#444444", "label": "no set"}
    return {"color": colour(index), "label": plain(names[index]) if index < len(names) else f"set {index + 1}"}


def _trace_figure(page: Page, name: str, traces: list[Array], sets: Array, set_names: list[str], outline: list[Array],
                  caption: str) -> None:
    if not traces:
        page.paragraph(f"{caption} There are none.")
        return
    points = np.concatenate(traces + outline)
    width, height = np.ptp(points, axis=0)
    figure, (axes, compass) = panels(2, height=float(np.clip(0.6 + 7 * height / (width or 1), 3, 6.5)), polar=(1,))
    axes.get_gridspec().set_width_ratios([3, 1])
    for index in np.unique(sets).astype(int):
        own = [trace for trace, other in zip(traces, sets) if other == index]
        axes.add_collection(LineCollection(own, linewidths=1.3 * trace_width(len(traces)), rasterized=len(own) > 20000,
                                           **_set_style(index, set_names)))
    if 1 < len(np.unique(sets)) <= MOST_NAMED_SETS:
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=4)
    axes.add_collection(LineCollection([np.r_[ring, ring[:1]] for ring in outline], colors="black", linewidths=0.8))
    map_axes(axes, points)
    east, north = np.concatenate([np.diff(trace, axis=0) for trace in traces]).T
    rose(compass, np.degrees(np.arctan2(east, north)), np.hypot(east, north))
    page.figure(name, figure, caption)


def _state_maps(page: Page, result: Result) -> None:
    topology, count = result.group("topology"), len(result.groups("maps"))
    page.state(f"{'the map holds' if count == 1 else f'the {count} maps hold'} "
               f"{counted(topology.number('traces'), 'trace')} on {page.units.estimate(topology, 'area')}, with an "
               f"intensity P21 of {page.units.estimate(topology, 'p21')}")
    if not topology.number("traces"):
        return
    if azimuths := [f"{direction.number('azimuth') % 180:.0f}°" for direction in result.groups("directions")]:
        page.state(f"they were scanned along the main direction{'s' * (len(azimuths) > 1)} of {listed(azimuths)}")
    crossings, abutments, tips = (topology.number("nodes/" + kind) for kind in "xyi")
    page.state(f"they have {counted(crossings, 'crossing')}, {counted(abutments, 'abutment')} and "
               f"{counted(tips, 'free tip')}, which makes {format_number(topology.number('connections_per_branch'))} "
               "connections for each branch, of 2 at most")


def report_maps(page: Page, result: Result) -> None:
    _state_maps(page, result)
    page.heading("Traces")
    for each in result.groups("maps"):
        names = each.text("traces/set_names").splitlines() if "traces/set_names" in each else []
        _trace_figure(page, f"map-{each.name}", shapes(each.group("traces")), each["traces/set"], names,
                      shapes(each.group("outline")),
                      f"{each.text('file')}, clipped to its area. The rose's areas go with trace length.")
    scanlines.report_measured(page, result.groups("directions"))
    page.heading("Topology", Stage.TABLES)
    tables.scalars(page, result.group("topology"))
    page.table(["nodes", "count"], ([text, result.number("topology/nodes/" + kind)] for kind, text in NODES.items()))


def _poles(page: Page, network: Group, row: int, names: list[str]) -> None:
    polygons, sets = shapes(network, row), network.row("set", row)
    stride = 1 + len(polygons) // MOST_POLES
    polygons, sets = polygons[::stride], sets[::stride]
    # Newell's normal, which is twice the area long.
    normals = np.array([np.cross(p[1:-1] - p[0], p[2:] - p[0]).sum(axis=0) for p in polygons])
    east, north, up = (normals * np.where(normals[:, 2:] < 0, -1, 1)).T
    figure, (net, sizes) = panels(2, height=3.8, polar=(0,), width=WIDTH)
    for index in np.unique(sets).astype(int):
        own = sets == index
        stereonet(net, np.degrees(np.arctan2(east, north))[own], np.degrees(np.arctan2(np.hypot(east, north), up))[own],
                  s=4 if len(sets) > 500 else 14, **_set_style(index, names))
    net.legend(loc="upper left", bbox_to_anchor=(1.05, 1), markerscale=2)
    histogram(sizes, np.linalg.norm(normals, axis=1) / 2, "fracture area (m²)", "fractures")
    page.figure("network-poles", figure,
                "Orientations and sizes" + f", of one fracture in {stride}" * (stride > 1) + ".")


def _state_networks(page: Page, result: Result, sections: list[Group]) -> None:
    def typical(group: Group, name: str) -> str:
        low, _, median, _, high = group[f"statistics/{name}/quantiles"]
        return page.units.of(group, name).band(median, low, high)

    network, count = result.group("network"), len(result.completed())
    intensity = "p32" if "p32" in network else "p21"
    has = f"{typical(network, 'fractures')} fractures, and a {intensity.capitalize()} of {typical(network, intensity)}"
    page.state(f"the network has {has}" if count == 1 else
               f"the median of the {count:,} networks has {has}; brackets hold 5 to 95 % of them")
    walls = [f"{typical(section, 'p21')} on {section.name}" for section in sections
             if intensity == "p32" and "p21" in section and len(finite(section["p21"]))]
    if walls:
        page.state(f"the traces have a P21 of {listed(walls[:MOST_NAMED_WALLS])}")


def report_network(page: Page, result: Result, sections: list[Group]) -> None:
    """The first completed realization's network, and the statistics of all."""
    network, row = result.group("network"), int(result.completed()[0])
    _state_networks(page, result, sections)
    page.heading(f"Network of realization {result['realization'][row]:.0f}")
    names = network.texts("set_names")[row].splitlines()
    points = network.row("points", row)
    if len(points) and points.shape[1] == 3:
        _poles(page, network, row, names)
    for section in sections:
        if "traces/points" in section:
            traces = section.group("traces")
            _trace_figure(page, f"{section.name}-traces", shapes(traces, row), traces.row("set", row), names, [],
                          f"Traces on section {section.name}. Azimuths count clockwise from its y axis.")
    metrics = network.metrics()
    if metrics and len(result.completed()) > 1:
        figure, axes = panels(len(metrics), height=2.6)
        for panel, (name, values) in zip(axes, metrics.items()):
            histogram(panel, values, page.units.label(network, name))
        page.figure("network-distributions", figure, "The whole network, over all realizations.")
    page.heading("Results", Stage.TABLES)
    tables.metrics(page, network, "The whole network")
    for section in sections:
        tables.metrics(page, section, f"Section {section.name}")
