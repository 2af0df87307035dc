"""The figures of `kluft borehole`."""
from __future__ import annotations

import numpy as np

from ..result import Array, Result
from . import tables
from .drawing import BLUE, GREY, RED, histogram, panels, plain
from .maps import stereonet
from .page import Page, Stage
from .quantities import counted, listed

MOST_HOLES = 24


def _log(page: Page, result: Result, hole: str, intervals: Array) -> None:
    fractures, profile = result.group("fractures"), result.group("profile")
    own, steps = np.isin(fractures["interval"], intervals), np.isin(profile["interval"], intervals)
    depth, dip, direction = (fractures[name][own] for name in ("depth", "dip", "dip_direction"))
    top, bottom = profile["from"][steps], profile["to"][steps]
    figure, (tadpoles, alpha, intensity) = panels(3, height=5)
    tadpoles.plot(dip, depth, "o", color=BLUE)
    known = np.isfinite(direction)
    if known.any():
        tadpoles.quiver(dip[known], depth[known], np.sin(np.radians(direction[known])),
                        np.cos(np.radians(direction[known])), color=BLUE, scale=18, width=0.004, headwidth=1,
                        headlength=0, headaxislength=0)
    tadpoles.set(xlabel="dip (°); tails point down the dip, north up", xlim=(-3, 93), title=plain(hole))
    alpha.plot(fractures["alpha"][own], depth, "o", color=BLUE)
    alpha.axvspan(0, result.number("intensity/min_angle"), color=GREY, alpha=0.25, linewidth=0)
    alpha.set(xlabel="angle to the hole (°)", xlim=(0, 93))
    low, high = profile["p32_low"][steps], profile["p32_high"][steps]
    intensity.barh(top, high - low, bottom - top, low, align="edge", color=BLUE, alpha=0.2)
    intensity.vlines(profile["p32"][steps], top, bottom, color=BLUE, linewidth=2, label="P32")
    intensity.vlines(profile["p10"][steps], top, bottom, color=RED, linestyle="--", label="P10")
    intensity.set(xlabel="intensity (1/m)", xlim=(0, None))
    intensity.legend()
    for panel in tadpoles, alpha, intensity:
        panel.set(ylabel="depth along the hole (m)", ylim=(bottom.max(), top.min()))
        panel.label_outer()
    page.figure(f"log-{hole}", figure, f"The log of {hole}. Angles in the grey strip are below the minimum angle of "
                "the correction. P32 is shaded to its confidence interval.")


def _state(page: Page, result: Result) -> None:
    intensity = result.group("intensity")
    page.state(f"the rock has a fracture intensity P32 of {page.units.estimate(intensity, 'p32')}, with its confidence "
               "interval in brackets")
    page.state(f"that comes from {counted(len(result['fractures/depth']), 'fracture')} in "
               f"{page.units.estimate(intensity, 'length')} of hole, a P10 of {page.units.estimate(intensity, 'p10')}")
    if "sets/dip" in result:
        planes = [f"{dip:.0f}° towards {direction:03.0f}°"
                  for dip, direction in zip(result["sets/dip"], result["sets/dip_direction"])]
        page.state(f"they fall into {counted(len(planes), 'set')}, dipping {listed(planes)}")


def report(page: Page, result: Result) -> None:
    _state(page, result)
    page.heading("Intensity", Stage.TABLES)
    tables.scalars(page, result.group("intensity"))
    for group in map(result.group, ("holes", "domains")):
        names, columns = group.text("names").splitlines(), ["length", "p10", "p32", "p32_low", "p32_high"]
        if len(names) > 1:
            page.table([group.name, *(page.units.label(group, name) for name in columns)],
                       zip(names, *(group[name] for name in columns)))
    page.heading("Orientations")
    figure, (net, angles) = panels(2, height=3.8, polar=(0,))
    stereonet(net, result["fractures/dip_direction"], result["fractures/dip"], label="fractures")
    if "sets/dip" in result:
        stereonet(net, result["sets/dip_direction"], result["sets/dip"], color=RED, marker="D", s=60, label="set means")
        net.legend(loc="upper left", bbox_to_anchor=(1, 1))
    histogram(angles, result["fractures/alpha"], "angle to the hole (°)", "fractures")
    page.figure("borehole-poles", figure, "The logged fractures, without correction for the direction of the hole. "
                "Only those with a full orientation have a pole.")
    if "sets/dip" in result:
        sets, columns = result.group("sets"), ["fractures", "dip_direction", "dip", "kappa", "p32"]
        page.table(["set", *(page.units.label(sets, name) for name in columns)],
                   zip(range(1, len(sets["dip"]) + 1), *(sets[name] for name in columns)))
    page.heading("Logs")
    holes = result.text("intervals/holes").splitlines()
    names = list(dict.fromkeys(holes))
    for hole in names[:MOST_HOLES]:
        _log(page, result, hole, np.flatnonzero(np.array(holes) == hole))
    if names[MOST_HOLES:]:
        page.warn(f"Only the first {MOST_HOLES} of {len(names)} holes have their logs drawn.")
