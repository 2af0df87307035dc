"""The probabilities of passing limits."""
from __future__ import annotations

import math
import re

import numpy as np
from matplotlib.axes import Axes

from ..result import Array, Group, Result
from .drawing import BLUE, GREY, HALF_WIDTH, RED, band, panels, plain, scale_for
from .outlets import place_name
from .page import Page, Rank
from .quantities import in_words, listed, percent, percent_span
from .sweep import sweep_axis, swept_unit
from .time_axes import CURVES, curve_axes

Version = tuple[str, str, str]  # the group that holds it, its name in a legend, and its colour
VERSIONS = [("", "unweighted", BLUE), ("posterior/", "given the data", RED)]
ENDS = "", "_low", "_high"
ARRIVING = {"t05": "the first 5 %", "t50": "half of the solute", "t95": "95 % of the solute"}
MOST_IN_A_SENTENCE = 2


def _is_upper(stored: Group) -> bool:
    return bool(re.findall(r" (above|below) ", stored.text("condition"))[-1] == "above")


def _event(page: Page, result: Result, stored: Group) -> str:
    """What happens if the threshold is passed, as a clause."""
    path, name = stored.text("forecast").rsplit("/", 1)
    at = f" at {place_name(result.group(path))}" if "/outlets/" in path else ""
    at += f" in section {path.split('/')[1]}" * (len(result.groups("sections")) > 1)
    limit = page.units.unit(name, stored.units("limit")).text(stored.number("limit"))
    if name in ARRIVING:
        return f"{ARRIVING[name]} {'does not arrive' if _is_upper(stored) else 'arrives'}{at} within {limit}"
    if name in CURVES:
        by = f" within {page.units.time.text(stored.number('by'))}" if "by" in stored else ""
        return f"the {CURVES[name][0]}{at} rises above {limit}{by}"
    return f"the {in_words(name)}{at} is {'above' if _is_upper(stored) else 'below'} {limit}"


def _interval(stored: Group, explains: bool = False) -> str:
    value, low, high = (stored.number("probability" + end) for end in ENDS)
    if math.isnan(value):
        return "unknown"
    bounds = f" ({'95 % interval: ' * explains}{percent_span(low, high)})"
    return percent(value) + bounds * math.isfinite(low)


def _state(page: Page, result: Result, names: list[str], versions: list[Version]) -> None:
    def clause(name: str) -> str:
        first, *weighted = (result.group(f"{group}thresholds/{name}") for group, _, _ in versions)
        return (f"that {_event(page, result, first)} is {_interval(first, name == names[0])}"
                + "".join(f", or {_interval(each)} given the measured data" for each in weighted))

    for start in range(0, len(names), MOST_IN_A_SENTENCE):
        clauses = [clause(name) for name in names[start:start + MOST_IN_A_SENTENCE]]
        page.state(f"the probability {'; '.join(clauses) if versions[1:] else listed(clauses)}",
                   Rank.QUALIFYING if start else Rank.THRESHOLD)


def _by_time(axes: Axes, page: Page, result: Result, path: str, versions: list[Version]) -> None:
    stored = [result.group(group + path) for group, _, _ in versions]
    time, seconds = stored[0]["time"], page.units.time.size
    curve_axes(axes, page.units, [(time, each["probability_by_time"]) for each in stored], "probability")
    for each, (_, name, shade) in zip(stored, versions):
        middle, low, high = (100 * each["probability_by_time" + end] for end in ENDS)
        band(axes, time / seconds, middle, low, high, color=shade, label=name)
    marked = "by" if "by" in stored[0] else "limit"
    if stored[0].units(marked) == "s":
        limit, (left, right) = stored[0].number(marked) / seconds, axes.get_xlim()
        axes.axvline(limit, color=GREY, linestyle="--")
        axes.set_xlim(min(left, 0.9 * limit), max(right, 1.1 * limit))


def _by_limit(axes: Axes, page: Page, result: Result, path: str, versions: list[Version]) -> None:
    """For a metric that is no time: the probability if the limit were another."""
    stored = result.group(versions[0][0] + path)
    forecast = ("samples/" if result.kind == "infer" else "") + stored.text("forecast")
    size = page.units.of(result, forecast).size
    values = result[forecast].ravel() / size
    order = np.argsort(values)[:np.isfinite(values).sum()]
    for group, name, shade in versions:
        weights: Array = result["posterior/weight"] if group and "posterior/weight" in result else np.ones(len(values))
        below = 100 * np.cumsum(weights[order]) / weights[order].sum()
        axes.step(values[order], 100 - below if _is_upper(stored) else below, "-", where="post", color=shade,
                  label=name)
    axes.axvline(stored.number("limit") / size, color=GREY, linestyle="--")
    axes.set(xlabel="limit of " + page.units.label(result, forecast), xscale=scale_for(values))


def _finish(axes: Axes, name: str, versions: list[Version]) -> None:
    axes.set(title=plain(name), ylabel="probability (%)", ylim=(-2, 102))
    if len(versions) > 1:
        axes.legend()


def _by_swept_value(page: Page, result: Result, names: list[str], versions: list[Version]) -> None:
    sweep = result.group("sweep")
    values = sweep["value"] / swept_unit(page, sweep).size
    order = np.argsort(values)
    figure, axes = panels(len(names), height=2.8, width=None if names[1:] else HALF_WIDTH)
    for panel, name in zip(axes, names):
        for group, version, shade in versions:
            middle, low, high = (100 * result[f"{group}sweep/thresholds/{name}/probability{end}"][order]
                                 for end in ENDS)
            band(panel, values[order], middle, low, high, "o-", color=shade, label=version)
        sweep_axis(panel, page, sweep)
        _finish(panel, name, versions)
    page.figure("thresholds-sweep", figure, "The same probabilities at each value of the sweep.")


def report(page: Page, result: Result) -> None:
    versions = [version for version in VERSIONS if version[0] + "thresholds" in result]
    first = result.group(versions[0][0] + "thresholds")
    names = list(first.node)
    page.heading("Thresholds")
    _state(page, result, names, versions)
    figure, axes = panels(len(names), height=2.8, width=None if names[1:] else HALF_WIDTH)
    for panel, name in zip(axes, names):
        (_by_time if name + "/time" in first else _by_limit)(panel, page, result, "thresholds/" + name, versions)
        _finish(panel, name, versions)
    page.figure("thresholds", figure, "The probability of passing each threshold, against its time or its limit. The "
                "dashed line is the case's own, and bands are 95 % intervals.")
    page.table(["threshold", "event", *(name if versions[1:] else "probability" for _, name, _ in versions)],
               ([name, _event(page, result, first.group(name)),
                 *(_interval(result.group(f"{group}thresholds/{name}")) for group, _, _ in versions)]
                for name in names), "Probabilities, with their 95 % intervals", words=True, beside=len(names) == 1)
    if "sweep" in result:
        _by_swept_value(page, result, names, versions)
