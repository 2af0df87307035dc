"""The set-up of a section or a volume: its sides, wells, source and outlets, beside the rock's values."""
from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from ..result import Array, Group
from .drawing import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, finite, panels, plain, segments
from .inputs import Inputs, extent
from .maps import map_axes, trace_width
from .page import Page
from .places import BOX_SIDES, MOST_NAMED, STRETCH, draw_places
from .volume import draw_box, is_volume, project

SKETCH_WIDTH = 5.8  # inches
# Anticlockwise: the direction out of each side.
SIDES = {"bottom": (0, -1), "right": (1, 0), "top": (0, 1), "left": (-1, 0)}
CLOSED, ROCK = "#555555", "#f4f1ea"
HALO = [withStroke(linewidth=2.5, foreground="white")]


def rings(outline: Array) -> list[Array]:
    """The corners of the outer ring, and of each hole."""
    breaks = np.flatnonzero((outline[1:, :2] != outline[:-1, 2:]).any(axis=1)) + 1
    return list(np.split(outline[:, :2], breaks))


def side_lines(ring: Array) -> dict[str, Array]:
    """The vertices of each side. As in the solver, sides meet at those that reach furthest along the diagonals."""
    scaled = (ring - ring.min(axis=0)) / np.ptp(ring, axis=0)
    x, y, corners = -1 + 1e-6, -1 - 1e-6, []
    for _ in SIDES:
        corners.append(int(np.argmax(scaled @ [x, y])))
        x, y = -y, x
    return {side: ring[(first + np.arange((last - first) % len(ring) + 1)) % len(ring)]
            for side, first, last in zip(SIDES, corners, [*corners[1:], corners[0]])}


def _side_name(inputs: Inputs, section: Group, side: str) -> str:
    """Beside a volume, a section's side takes the name of the box's side that it faces."""
    if inputs.case.get("flow.dimension") != 3 or inputs.case.get("boundary.left") or inputs.case.get("boundary.right"):
        return side
    outward = np.array(SIDES[side]) @ [section["geometry/right"], section["geometry/up"]]
    return max(BOX_SIDES, key=lambda name: float(outward[BOX_SIDES[name][0]] * BOX_SIDES[name][1]))


def _describe_side(inputs: Inputs, section: Group, name: str) -> tuple[str, str, int]:
    """Its label, its colour, and 1 if water leaves there in every realization that flows, or -1 if it enters."""
    condition = inputs.condition("boundary." + name)
    if condition == "closed":
        return "closed", CLOSED, 0
    flows = finite(section[f"outlets/{name}/discharge"]) if f"outlets/{name}/discharge" in section else np.zeros(1)
    rounding = 1e-6 * finite(section["discharge"]).max(initial=0)  # as much may enter by a side as leaves by it
    sign = int(flows.max(initial=0) > rounding) - int(flows.min(initial=0) < -rounding)
    return f"{name}: {condition}", RED if sign > 0 else BLUE, sign


def _stretches(inputs: Inputs, section: Group) -> Iterator[tuple[str, Array, bool]]:
    """Each one's key, its edges, and whether the result stores them; if not, one edge joins its ends."""
    for key, stretch in inputs.case.entries("boundary.stretches", section.name).items():
        path = "geometry/stretches/" + stretch["name"]
        is_stored = path in section
        edges = section[path] if is_stored else np.array([stretch["from"], stretch["to"]])
        yield key, edges.reshape(-1, 2, 2), is_stored


def _is_covered(line: Array, edges: Array) -> bool:
    """Whether points all along the line lie on these edges."""
    shares = np.linspace(0.05, 0.95, 5)[:, None, None]
    points = (line[:-1] + shares * np.diff(line, axis=0)).reshape(-1, 1, 2)
    points = points[::1 + len(points) // 200]
    first, second, length = (np.linalg.norm(offset, axis=-1) for offset in
                             (points - edges[:, 0], points - edges[:, 1], edges[:, 1] - edges[:, 0]))
    return bool((first + second < (1 + 1e-6) * length).any(axis=1).all())


def _draw_sides(axes: Axes, inputs: Inputs, section: Group, ring: Array) -> None:
    low, high = ring.min(axis=0), ring.max(axis=0)
    stretches = np.concatenate([np.zeros((0, 2, 2)), *(edges for _, edges, _ in _stretches(inputs, section))])
    for side, line in side_lines(ring).items():
        text, shade, sign = _describe_side(inputs, section, _side_name(inputs, section, side))
        axes.plot(*line.T, "-", color=shade, linewidth=1.2 if shade == CLOSED else 3.5, solid_capstyle="butt",
                  clip_on=False, zorder=3)
        if _is_covered(line, stretches):
            continue
        outward = np.array(SIDES[side])
        middle = (low + high + outward * (high - low)) / 2
        for shift in (-0.3, 0, 0.3) if sign else ():
            x, y = sign * outward
            axes.annotate("→", middle + shift * np.abs(outward[::-1]) * (high - low), 10 * outward, color=shade,
                          textcoords="offset points", rotation=np.degrees(np.arctan2(y, x)), ha="center", va="center",
                          size=15, annotation_clip=False)
        is_upright = side in ("left", "right")
        if is_upright:
            text = text.replace(": ", "\n").replace(", ", ",\n").replace(" (", "\n(")
        axes.annotate(text, middle, outward * (21 if sign else 6), textcoords="offset points", color=shade,
                      annotation_clip=False, rotation=90 * is_upright, multialignment="center",
                      ha=("right", "center", "left")[outward[0] + 1], va=("top", "center", "bottom")[outward[1] + 1])


def _draw_case_lines(axes: Axes, inputs: Inputs, section: Group, rock: Patch) -> None:
    """Zones and probes, and the stretches whose course the result does not hold."""
    for zone in inputs.case.entries("matrix.zones", section.name).values():
        corners = zone.get("polygon") or [zone["min"], [zone["max"][0], zone["min"][1]], zone["max"],
                                          [zone["min"][0], zone["max"][1]]]
        axes.fill(*np.array(corners).T, color=ORANGE, alpha=0.25, linewidth=0)[0].set_clip_path(rock)
    for probe in section.groups("probes"):
        axes.plot(*probe["points"][[0, -1]].T, "--", color=GREEN, linewidth=1)
        axes.annotate(plain(probe.name), probe["points"][[0, -1]].mean(axis=0), (0, 3), textcoords="offset points",
                      color=GREEN, fontsize=8, path_effects=HALO, in_layout=False)
    for key, edges, is_stored in _stretches(inputs, section):
        if not is_stored:
            axes.plot(*edges[0].T, "s:", clip_on=False, zorder=4,
                      color=CLOSED if inputs.condition(key) == "closed" else STRETCH)


def _draw_section(axes: Axes, inputs: Inputs, section: Group, traces: Array | None) -> None:
    outer, *holes = rings(section["geometry/outline"])
    [rock] = axes.fill(*outer.T, color=ROCK, linewidth=0)
    for hole in holes:
        axes.fill(*hole.T, facecolor="white", edgecolor=CLOSED, linewidth=1)
    if traces is not None:
        length = np.linalg.norm(traces[:, 1] - traces[:, 0], axis=1).sum() / np.linalg.norm(np.ptp(outer, axis=0))
        segments(axes, traces, color=GREY, linewidth=0.8 * trace_width(int(length**2)))
    _draw_case_lines(axes, inputs, section, rock)
    map_axes(axes, outer)
    _draw_sides(axes, inputs, section, outer)
    draw_places(axes, section)


def _face(box: Array, name: str) -> Array:
    axis, sign = BOX_SIDES[name]
    corners = np.array([np.insert(corner, axis, sign > 0) for corner in ((0, 0), (1, 0), (1, 1), (0, 1))])
    return np.asarray(box[:3] + corners * (box[3:] - box[:3]))


def _draw_volume(axes: Axes, inputs: Inputs, section: Group) -> None:
    def write(text: str, point: Array, shade: str) -> None:
        axes.annotate(text, project(point, box)[:2], (0, 4), textcoords="offset points", color=shade, ha="center",
                      fontsize=8, path_effects=HALO, zorder=7, annotation_clip=False)

    box = section["geometry/box"]
    for name in BOX_SIDES:
        text, shade, _ = _describe_side(inputs, section, name)
        if shade != CLOSED:
            axes.fill(*project(_face(box, name), box)[:, :2].T, color=shade, alpha=0.18, linewidth=0)
            # Away from the middle, where wells and sections have their names: low on a wall, and at the back of a lid.
            shift = [0, 0.5, 0] if name == "top" else [0, -0.3, 0] if name == "bottom" else [0, 0, -0.3]
            write(text.replace(": ", "\n"), _face(box, name).mean(axis=0) + shift * (box[3:] - box[:3]), shade)
    for other in inputs.result.groups("sections"):
        if "geometry/outline" in other:
            plane = np.array([other["geometry/right"], other["geometry/up"]])
            corners = other["geometry/origin"] + rings(other["geometry/outline"])[0] @ plane
            axes.fill(*project(corners, box)[:, :2].T, fill=False, edgecolor=GREEN, linestyle="--")
            write(plain(other.name), corners[corners[:, 2] == corners[:, 2].max()].mean(axis=0), GREEN)
    source = inputs.case.get("transport.source.at")
    boxes = [(plain(patch["name"]), patch, STRETCH) for patch in inputs.case.entries("boundary.patches").values()]
    for text, given, shade in boxes + [("source", source, PURPLE)] * isinstance(source, dict):
        draw_box(axes, np.r_[given["min"], given["max"]], box, color=shade, linewidth=1.5)
        write(text, np.r_[np.add(given["min"], given["max"])[:2] / 2, given["max"][2]], shade)
    if isinstance(source, list):
        axes.plot(*project(np.array(source), box)[:2], "*", color=PURPLE, markersize=12)
        write("source", np.array(source), PURPLE)
    wells = [outlet for outlet in section.groups("outlets") if "path" in outlet]
    for well in wells:
        shade = PURPLE if well.name == source else BLUE
        axes.plot(*project(well["path"], box)[:, :2].T, "o-", color=shade, linewidth=2, markersize=3)
        if len(wells) <= MOST_NAMED:
            write(plain(well.name), max(well["path"], key=lambda point: float(point[2])), shade)
    draw_box(axes, box, box, color=CLOSED, linewidth=0.7)


def report(page: Page, inputs: Inputs, section: Group, traces: Array | None = None, whose: str = "",
           repeats_rock: bool = False) -> None:
    """`traces` are pairs of points, of the realization named by `whose`. The rock's values are listed once a page."""
    if not inputs.case.is_read:
        page.warn("The set-up is not shown: reading the stored case needs Python 3.11, or the package tomli.")
        return
    if is_volume(section):
        size = section["geometry/box"][3:] - section["geometry/box"][:3]
        figure, [axes] = panels(height=3.4, width=SKETCH_WIDTH)
        _draw_volume(axes, inputs, section)
        caption = "The box from the south, with the east to the right. Sides without a colour are closed."
    else:
        size = np.ptp(section["geometry/outline"].reshape(-1, 2), axis=0)
        figure, [axes] = panels(height=float(np.clip(0.6 + 4.6 * size[1] / size[0], 1.9, 3.5)), width=SKETCH_WIDTH)
        _draw_section(axes, inputs, section, traces)
        has_traces = traces is not None and len(traces) > 0
        caption = ("The domain and its conditions" + f", with the fractures of {whose}" * has_traces + "."
                   + " Zones are orange." * bool(inputs.case.entries("matrix.zones", section.name)))
    axes.set_axis_off()
    page.figure(f"{section.name}-setup", figure, caption)
    domain = extent(size) + "; flows and masses are per metre of thickness" * (len(size) == 2)
    rock = [] if repeats_rock else [*inputs.network(), *inputs.rock(section.name)]
    page.table([], itertools.chain([["Domain", domain]], rock, inputs.openings(section.name, is_volume(section)),
                                   [] if repeats_rock else inputs.solute()), words=True, beside=True)
