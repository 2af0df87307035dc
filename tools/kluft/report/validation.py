"""The scores of `kluft validate`, and its map beside the forecasts."""
from __future__ import annotations

import numpy as np
from matplotlib.collections import LineCollection

from ..result import Array, Group, Result
from .drawing import BLUE, ORANGE, RED, count_axis, panels
from .maps import map_axes, shapes, trace_width
from .page import Page, Rank, Stage
from .quantities import counted, format_number, in_words, percent

KINDS = {"random": ORANGE, "annealed": BLUE}
SCORES = {"windows": "windows", "bias": "median ÷ truth", "typical_factor": "typical factor",
          "worst_factor": "worst factor", "coverage": "bands that held the truth (%)", "band_width": "band",
          "true_spread": "true spread", "width_ratio": "band ÷ true spread"}
FORECASTS = {"discharge": "the discharge", "t05": "the first arrival t05", "t50": "the median arrival t50"}
MOST_SHOWN_WINDOWS = 6


def _outline(corners: Array) -> Array:
    left, bottom, right, top = corners
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]])


def _windows(page: Page, validate: Group) -> None:
    traces, rings = shapes(validate.group("traces")), shapes(validate.group("outline"))
    points = np.concatenate(rings)
    width, height = np.ptp(points, axis=0)
    figure, (axes,) = panels(height=float(np.clip(0.6 + 5.5 * height / width, 2.5, 5)), width=6.2)
    axes.add_collection(LineCollection(traces, colors="#444444", linewidths=trace_width(len(traces))))
    axes.add_collection(LineCollection([np.r_[ring, ring[:1]] for ring in rings], colors="black", linewidths=0.8))
    for number, corners in enumerate(validate["corners"]):
        axes.plot(*_outline(corners).T, "-", color=RED, linewidth=1)
        axes.text(*corners.reshape(2, 2).mean(axis=0), str(number), color=RED, size=13, weight="bold", ha="center",
                  va="center", bbox={"color": "white", "alpha": 0.7})
    map_axes(axes, points)
    page.figure("validate-windows", figure, "The map and its windows. Each was forecast without its own traces.")


def _bands(page: Page, scores: Group, metric: str) -> None:
    unit = page.units.of(scores, f"annealed/{metric}/truth")
    truth = scores[f"annealed/{metric}/truth"] / unit.size
    if not (truth > 0).any():
        return
    figure, (axes,) = panels(height=3.2, width=10)
    numbers = np.arange(len(truth))
    for offset, (kind, colour) in zip((-0.2, 0.2), KINDS.items()):
        own = scores.group(f"{kind}/{metric}")
        axes.vlines(numbers + offset, own["q05"] / unit.size, own["q95"] / unit.size, color=colour, linewidth=2)
        axes.plot(numbers + offset, own["median"] / unit.size, "o", color=colour, label=kind)
    axes.plot(numbers, truth, "D", color="black", label="the map")
    axes.set(xlabel="window", ylabel=unit.label(in_words(metric)), yscale="log")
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
    figure, axes = panels(len(windows) * len(columns), len(columns), height=2.2)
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


def _state(page: Page, scores: Group, metric: str) -> None:
    annealed, what = scores.group("annealed/" + metric), FORECASTS.get(metric, metric)
    if not annealed.number("windows") > 0:
        page.state(f"no window has both a true and a forecast value of {what}", Rank.FURTHER)
        return
    typical, worst = (format_number(annealed.number(name), 2) for name in ("typical_factor", "worst_factor"))
    random = format_number(scores.number(f"random/{metric}/typical_factor"), 2)
    page.state(f"annealed networks forecast {what} of an unseen window within a factor of {typical} typically, and "
               f"{worst} at worst; random ones miss it by a factor of {random}",
               Rank.LEAD if metric == "discharge" else Rank.FURTHER)
    if metric == "discharge":
        page.state(f"the annealed band from 5 to 95 % held the true discharge in "
                   f"{percent(annealed.number('coverage'))} of {counted(annealed.number('windows'), 'window')}")


def report(page: Page, result: Result) -> None:
    def score(path: str) -> float:
        return scores.number(path) / page.units.of(scores, path).size

    scores = result.group("validate/scores")
    metrics = [each.name for each in scores.groups("annealed")]
    page.heading("Set-up", Stage.SETUP)
    _windows(page, result.group("validate"))
    page.heading("Forecasts")
    for metric in metrics:
        _state(page, scores, metric)
        _bands(page, scores, metric)
    _networks(page, result)
    page.heading("Skill", Stage.TABLES)
    page.table(["forecast", *SCORES.values()],
               ([f"{metric}, {kind}", *(score(f"{kind}/{metric}/{name}") for name in SCORES)]
                for metric in metrics for kind in KINDS),
               "Factors are geometric means over the windows. Band and spread are ln(95 % ÷ 5 % quantile).")
