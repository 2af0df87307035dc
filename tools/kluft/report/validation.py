"""The scores of `kluft validate`, and its map beside the forecasts."""
from __future__ import annotations

import numpy as np
from matplotlib.collections import LineCollection

from ..result import Array, Group, Result
from .drawing import BLUE, ORANGE, RED, count_axis, label, panels
from .maps import map_axes, shapes, trace_width
from .page import Page

KINDS = {"random": ORANGE, "annealed": BLUE}
SCORES = {"windows": "windows", "bias": "median ÷ truth", "typical_factor": "typical factor",
          "worst_factor": "worst factor", "coverage": "share of bands that held the truth", "band_width": "band",
          "true_spread": "true spread", "width_ratio": "band ÷ true spread"}
MOST_SHOWN_WINDOWS = 6


def _outline(corners: Array) -> Array:
    left, bottom, right, top = corners
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])


def _windows(page: Page, validate: Group) -> None:
    traces, rings = shapes(validate.group("traces")), shapes(validate.group("outline"))
    points = np.concatenate(rings)
    width, height = np.ptp(points, axis=0)
    figure, (axes,) = panels(height=float(np.clip(0.6 + 9 * height / width, 3, 8)), width=10)
    axes.add_collection(LineCollection(traces, colors="#444444", linewidths=trace_width(len(traces))))
    axes.add_collection(LineCollection([np.r_[ring, ring[:1]] for ring in rings], colors="black", linewidths=0.8))
    for number, corners in enumerate(validate["corners"]):
        axes.plot(*_outline(corners).T, "-", color=RED, linewidth=1)
        axes.text(*corners.reshape(2, 2).mean(axis=0), str(number), color=RED, size=13, weight="bold", ha="center",
                  va="center", bbox={"color": "white", "alpha": 0.7})
    map_axes(axes, points)
    page.figure("validate-windows", figure, "The map and its windows. Each was forecast without its own traces.")


def _bands(page: Page, scores: Group, metric: str) -> None:
    truth = scores[f"annealed/{metric}/truth"]
    if not (truth > 0).any():
        return
    figure, (axes,) = panels(height=3.2, width=10)
    numbers = np.arange(len(truth))
    for offset, (kind, colour) in zip((-0.2, 0.2), KINDS.items()):
        own = scores.group(f"{kind}/{metric}")
        axes.vlines(numbers + offset, own["q05"], own["q95"], color=colour, linewidth=2)
        axes.plot(numbers + offset, own["median"], "o", color=colour, label=kind)
    axes.plot(numbers, truth, "D", color="black", label="the map")
    axes.set(xlabel="window", ylabel=label(metric, scores.units(f"annealed/{metric}/truth")), yscale="log")
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=3)
    count_axis(axes.xaxis)
    page.figure(f"validate-{metric}", figure, "Each forecast's median and its 5 to 95 % band, beside the true value.")


def _networks(page: Page, result: Result) -> None:
    validate = result.group("validate")
    count = len(validate["corners"])
    row_of = {int(result["realization"][row]): int(row) for row in result.completed()}
    columns = [("map", 0), ("annealed", 0), ("annealed", count), ("random", 0)]
    windows = [window for window in range(count) if window in row_of]
    windows = windows[::1 + (len(windows) - 1) // MOST_SHOWN_WINDOWS] if windows else []
    if not windows:
        return
    columns = [(kind, offset) for kind, offset in columns if all(window + offset in row_of for window in windows)]
    figure, axes = panels(len(windows) * len(columns), len(columns), height=2.8)
    cells = ((window, kind, offset) for window in windows for kind, offset in columns)
    for panel, (window, kind, offset) in zip(axes, cells):
        traces = shapes(validate.group(f"{kind}/traces"), row_of[window + offset])
        panel.add_collection(LineCollection(traces, colors=KINDS.get(kind, "black"),
                                            linewidths=trace_width(len(traces))))
        panel.plot(*_outline(validate["corners"][window]).T, "-", color="#888888", linewidth=0.6)
        panel.set(aspect="equal", title=f"window {window}: {kind}")
        panel.set_axis_off()
    page.figure("validate-networks", figure, "Windows as they were mapped, beside forecasts. A forecast is not meant "
                "to match its window, but to be one that the map could have shown there.")


def report(page: Page, result: Result) -> None:
    scores = result.group("validate/scores")
    metrics = [each.name for each in scores.groups("annealed")]
    page.heading("Skill")
    page.table(["forecast", *SCORES.values()],
               ([f"{metric}, {kind}", *(scores.number(f"{kind}/{metric}/{name}") for name in SCORES)]
                for metric in metrics for kind in KINDS),
               "Factors are geometric means over the windows. Band and spread are ln(95 % ÷ 5 % quantile).")
    for metric in metrics:
        _bands(page, scores, metric)
    page.heading("The map and its forecasts")
    _windows(page, result.group("validate"))
    _networks(page, result)
