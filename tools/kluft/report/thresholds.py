"""The probabilities of passing limits."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from ..result import Array, Group, Result
from .drawing import BLUE, GREY, RED, band, curve_axes, label_of, panels, plain
from .page import Page
from .parameters import scale_for, sweep_axis

Version = tuple[str, str, str]  # the group that holds it, its name in a legend, and its colour
VERSIONS = [("", "unweighted", BLUE), ("posterior/", "given the data", RED)]
ENDS = "", "_low", "_high"


def _by_time(axes: Axes, result: Result, path: str, versions: list[Version]) -> None:
    stored = [result.group(group + path) for group, _, _ in versions]
    time = stored[0]["time"]
    seconds = curve_axes(axes, [(time, each["probability_by_time"]) for each in stored])
    for each, (_, name, shade) in zip(stored, versions):
        middle, low, high = (each["probability_by_time" + end] for end in ENDS)
        band(axes, time / seconds, middle, low, high, color=shade, label=name)
    marked = "by" if "by" in stored[0] else "limit"
    if stored[0].units(marked) == "s":
        limit = stored[0].number(marked) / seconds
        axes.axvline(limit, color=GREY, linestyle="--")
        axes.set_xlim(right=max(axes.get_xlim()[1], 1.1 * limit))


def _by_limit(axes: Axes, result: Result, path: str, versions: list[Version]) -> None:
    """For a metric that is no time: the probability if the limit were another."""
    stored = result.group(versions[0][0] + path)
    forecast = ("samples/" if result.kind == "infer" else "") + stored.text("forecast")
    values = result[forecast].ravel()
    order = np.argsort(values)[:np.isfinite(values).sum()]
    for group, name, shade in versions:
        weights: Array = result["posterior/weight"] if group and "posterior/weight" in result else np.ones(len(values))
        below = np.cumsum(weights[order]) / weights[order].sum()
        axes.step(values[order], 1 - below if " above " in stored.text("condition") else below, "-", where="post",
                  color=shade, label=name)
    axes.axvline(stored.number("limit"), color=GREY, linestyle="--")
    axes.set(xlabel="limit of " + label_of(result, forecast), xscale=scale_for(values))


def _by_swept_value(page: Page, result: Result, names: list[str], versions: list[Version]) -> None:
    values = result["sweep/value"]
    order = np.argsort(values)
    figure, axes = panels(len(names), height=2.6)
    for panel, name in zip(axes, names):
        for group, version, shade in versions:
            middle, low, high = (result[f"{group}sweep/thresholds/{name}/probability{end}"][order] for end in ENDS)
            band(panel, values[order], middle, low, high, "o-", color=shade, label=version)
        sweep_axis(panel, result.group("sweep"))
        panel.set(title=plain(name), ylabel="probability", ylim=(-0.02, 1.02))
    if len(versions) > 1:
        axes[0].legend()
    page.figure("thresholds-sweep", figure, "The same probabilities at each value of the sweep.")


def _interval(stored: Group) -> str:
    value, low, high = (stored.number("probability" + end) for end in ENDS)
    return f"{value:.3g}" + f" ({low:.3g} to {high:.3g})" * bool(np.isfinite(low))


def report(page: Page, result: Result) -> None:
    versions = [version for version in VERSIONS if version[0] + "thresholds" in result]
    first = result.group(versions[0][0] + "thresholds")
    names = list(first.node)
    page.heading("Thresholds")
    page.table(["threshold", "condition", *(f"probability, {name}" for _, name, _ in versions)],
               ([name, first.text(name + "/condition"),
                 *(_interval(result.group(f"{group}thresholds/{name}")) for group, _, _ in versions)]
                for name in names), "With 95 % intervals", words=True)
    figure, axes = panels(len(names), height=2.8)
    for panel, name in zip(axes, names):
        (_by_time if name + "/time" in first else _by_limit)(panel, result, "thresholds/" + name, versions)
        panel.set(title=plain(name), ylabel="probability", ylim=(-0.02, 1.02))
        if len(versions) > 1:
            panel.legend()
    page.figure("thresholds", figure, "The probability of passing each threshold, against its time or its limit. The "
                "dashed line is the case's own, and bands are 95 % intervals.")
    if "sweep" in result:
        _by_swept_value(page, result, names, versions)
