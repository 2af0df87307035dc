"""Fractures fitted to an event cloud."""
from __future__ import annotations

import numpy as np
from matplotlib.collections import PolyCollection

from ..result import Group, Result
from . import tables
from .drawing import BLUE, GREY, RED, SKY, finite, histogram, panels
from .maps import map_axes, shapes, stereonet
from .page import Page, Stage
from .quantities import counted, percent

FITTED, HELD_OUT = 0, 1


def _views(page: Page, result: Result, fit: Group, row: int) -> None:
    events = fit["catalog/position"] if "catalog/position" in fit else fit.row("truth/position", row)
    loose = fit.row("association/fracture", row) < 0
    polygons = shapes(result.group("network"), row) if "network/points" in result else []
    figure, axes = panels(3, height=3.8)
    for panel, names in zip(axes, ("xy", "xz", "yz")):
        plane = ["xyz".index(name) for name in names]
        panel.add_collection(PolyCollection([polygon[:, plane] for polygon in polygons], facecolors=SKY + "20",
                                            edgecolors=BLUE, linewidths=0.4))
        size = float(np.clip(3000 / len(events), 0.3, 8))
        panel.scatter(*events[~loose][:, plane].T, s=size, color="black", linewidths=0, rasterized=True)
        panel.scatter(*events[loose][:, plane].T, s=10, color=RED, marker="x", linewidths=0.6, rasterized=True)
        map_axes(panel, np.concatenate([events, *polygons])[:, plane], names)
    page.figure("seismic-views", figure, "The fitted ellipses and the events, from above, the south and the east. "
                "Crosses are events without a fracture.")


def _distances(page: Page, fit: Group, row: int) -> None:
    distance, role = fit.row("association/distance", row), fit.row("association/role", row)
    end = 1.5 * np.quantile(finite(distance), 0.95) or 1
    figure, (distances, net, sizes) = panels(3, height=3.3, polar=(1,))
    for code, name, shade, style in (FITTED, "fitted", SKY, "stepfilled"), (HELD_OUT, "held out", RED, "step"):
        own = finite(distance[role == code])
        if len(own):
            distances.hist(np.minimum(own, end), np.linspace(0, end, 26), weights=np.full(len(own), 100 / len(own)),
                           color=shade, histtype=style, label=f"{name} ({len(own)})")
    distances.axvline(fit["noise"][row], color=GREY, linestyle="--", label="noise")
    distances.set(xlabel="distance to the fracture (m)", ylabel="share of the events (%)")
    distances.set_ylim(0, 1.3 * distances.get_ylim()[1])
    distances.legend(loc="upper left")
    events = fit.row("ellipses/events", row)
    stereonet(net, fit.row("ellipses/dip_direction", row), fit.row("ellipses/dip", row), alpha=0.6,
              s=5 + 120 * events / events.max(initial=1))
    histogram(sizes, fit.row("ellipses/major", row), "major semi-axis (m)", "fractures")
    page.figure("seismic-distances", figure, "Distances of the events, whose last class holds all that are farther; "
                "poles, larger with more events; and sizes.")


def _state(page: Page, fit: Group, row: int, count: int) -> None:
    metres, events = page.units.of(fit, "distance_median"), fit.row("ellipses/events", row)
    page.state(f"{f'in the first of {count} fits, ' * (count > 1)}the events lie on "
               f"{counted(fit['fractures'][row], 'fracture')}, which take {percent(fit['associated_fraction'][row])} "
               f"of them at a median distance of {metres.text(fit['distance_median'][row])}")
    if len(events):
        dip, direction = (fit.row("ellipses/" + name, row)[np.argmax(events)] for name in ("dip", "dip_direction"))
        page.state(f"the fracture with most events, {events.max():,.0f}, dips {dip:.0f}° towards {direction:03.0f}°")
    if "held_out_associated_fraction" in fit and np.isfinite(share := fit["held_out_associated_fraction"][row]):
        page.state(f"of the events that were held out of the fit, {percent(share)} lie on a fracture")


def report(page: Page, result: Result) -> None:
    fit, row = result.group("seismic"), int(result.completed()[0])
    _state(page, fit, row, len(result.completed()))
    page.heading(f"Seismic fit of realization {result['realization'][row]:.0f}")
    _views(page, result, fit, row)
    _distances(page, fit, row)
    page.heading("Results", Stage.TABLES)
    tables.metrics(page, fit)
