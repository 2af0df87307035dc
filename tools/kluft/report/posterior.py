"""Measured data over the ensemble, and the forecasts that they leave."""
from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from ..result import Array, Group, Result
from .answer import whereabouts
from .drawing import BLUE, HALF_WIDTH, RED, finite, histogram, panels, plain, quantile_band
from .flowing import Flowing
from .page import Page, Rank, Stage
from .parameters import MOST_PANELS, places
from .places import is_side
from .quantities import counted, format_number, in_words, percent
from .tables import FIRST
from .time_axes import CURVES, curve_axes, curve_unit


def _bands(result: Result, path: str) -> Iterator[tuple[str, str, Array]]:
    """The quantiles of a forecast without and with the data, where the result has them."""
    group, name = path.strip("/").rsplit("/", 1)
    if f"{group}/statistics/{name}" in result and result.kind != "infer":
        if group.startswith("sections/"):
            flowing = Flowing(result.section(group.split("/")[1]))
            title = "unweighted" + ", where water flows" * flowing.leaves_out
            yield title, BLUE, flowing.quantiles(name, result.group(group))
        else:
            yield "unweighted", BLUE, result[f"{group}/statistics/{name}/quantiles"]
    if f"posterior/{group}/{name}" in result:
        yield "given the data", RED, result[f"posterior/{group}/{name}/quantiles"]


def _draw_curve(axes: Axes, page: Page, result: Result, path: str, measured: Group | None = None) -> None:
    time, name = result["/".join([*path.strip("/").split("/")[:2], "time"])], path.rsplit("/", 1)[1]
    seconds, size = page.units.time.size, curve_unit(page.units, name).size
    bands = list(_bands(result, path))
    leading = [(time, bands[-1][2][level] if bands else 0 * time) for level in (2, 4)]
    if measured is not None:
        leading = [(np.r_[0, measured["time"]], np.r_[0, measured["measured"]])]
    curve_axes(axes, page.units, leading, name)
    for title, shade, quantiles in bands:
        quantile_band(axes, time / seconds, quantiles / size, color=shade, label=title)
    top = 2 * finite(bands[-1][2][4]).max(initial=0) / size if bands else 0
    if measured is not None:
        times = measured["time"] / seconds
        values, low, high = (measured["measured" + end] / size for end in ("", "_low", "_high"))
        axes.errorbar(times, values, [values - low, high - values], fmt="o", color="black", markersize=2.5,
                      linewidth=0.5, label="measured")
        axes.set_xlim(right=max(1.05 * times.max(), axes.get_xlim()[0] * 2))
        top = 2 * high.max()
    # The widest realizations must not flatten what the data leave.
    axes.set_ylim(min(0, axes.get_ylim()[0] if measured and measured["measured"].min() < 0 else 0),
                  min(axes.get_ylim()[1], top or np.inf))
    axes.legend()


def _draw_value(axes: Axes, page: Page, result: Result, path: str, measured: Group) -> None:
    is_sampled, unit = result.kind == "infer", page.units.unit(path, measured.units("measured"))
    values = result["samples/" * is_sampled + path].ravel() / unit.size
    classes = histogram(axes, values, unit.label(in_words(path)), "samples" if is_sampled else "realizations")
    if not is_sampled and (weights := result["posterior/weight"]).any():
        axes.hist(values[weights > 0], classes, weights=len(finite(values)) * weights[weights > 0], histtype="step",
                  color=RED, linewidth=1.5, label="given the data")
    value, low, high = (measured.number("measured" + end) / unit.size for end in ("", "_low", "_high"))
    axes.axvspan(low, high, color="black", alpha=0.12)
    axes.axvline(value, color="black", label="measured")
    axes.legend()


def _observations(page: Page, result: Result, observations: list[Group]) -> None:
    figure, axes = panels(len(observations), columns=2, height=3, width=None if observations[1:] else HALF_WIDTH)
    for panel, measured in zip(axes, observations):
        if "time" in measured:
            _draw_curve(panel, page, result, measured.text("forecast"), measured)
        else:
            _draw_value(panel, page, result, measured.text("forecast"), measured)
        panel.set_title(plain(measured.name))
    page.figure("observations", figure, "The measurements, within one standard deviation, over the simulations. Curves "
                "show the median, and 5 to 95 %.")


def _forecast_curves(page: Page, result: Result, observed: list[str]) -> None:
    """Those that are `observed` have been drawn with their data."""
    curves = [(before, path) for before, place in places(result.group("posterior"), "sections")
              for name in (["concentration"] if "/outlets/" in place.node.name else ["breakthrough", "cumulative"])
              for path in [f"{place.node.name}/{name}".removeprefix("/posterior/")]
              if name in place and finite(place[name + "/mean"]).any() and path not in observed]
    sides = [(before, path) for before, path in curves if is_side(result.group(path.rsplit("/", 1)[0]))]
    if len(sides) == 1:  # one side alone has the section's own curve
        curves.remove(sides[0])
    if curves:
        figure, axes = panels(len(curves[:MOST_PANELS]), columns=2, height=2.8)
        for panel, (before, path) in zip(axes, curves):
            _draw_curve(panel, page, result, path)
            panel.set_title(plain(before.rstrip(":, ") or "all outlets"))
        page.figure("posterior-curves", figure, "The forecast curves: the median, and 5 to 95 %.")


def _forecast_table(page: Page, result: Result) -> None:
    def row(words: str, stored: Group) -> list[str]:
        unit = page.units.unit(stored.name, stored.units("mean"))
        return [words, *(unit.band(*quantiles[[2, 0, 4]])
                         for _, _, quantiles in _bands(result, stored.node.name.removeprefix("/posterior/")))]

    posterior = result.group("posterior")
    rows = [row(stored.name, stored) for stored in posterior.groups("parameters")]
    rows += [row(before + in_words(name), place.group(name)) for before, place in places(posterior, "sections")
             for name in [*FIRST, "head"] if name in place and name not in CURVES
             and place.number(name + "/variance") > 1e-18 * place.number(name + "/mean") ** 2]
    page.table(["quantity", *["unweighted"] * (result.kind != "infer"), "given the data"], rows,
               "The median, and 5 to 95 %, of the realizations that have a value")


def _state_weighted(page: Page, result: Result, size: float) -> None:
    section = max(result.groups("sections"), key=lambda each: each.name == "volume")
    name = "t05" if "t05" in section else "discharge"
    low, _, median, _, high = result[f"posterior/sections/{section.name}/{name}/quantiles"]
    lacking = float(result["posterior/weight"][np.isnan(section[name])].sum())
    value = page.units.of(section, name).band(median, low, high)
    what = f"the first 5 % arrives after {value}" if name == "t05" else f"the discharge is {value}"
    if lacking > 0.01:
        what = f"the first 5 % has not arrived when the curves end with a probability of {percent(lacking)}" + (
            f", and otherwise arrives after {value}" if np.isfinite(median) else "")
    page.state(f"{whereabouts(result, section)}given the measured data, {what}; that rests on an effective "
               f"{format_number(size, 2)} of the {counted(len(result.completed()), 'realization')}", Rank.CONDITIONAL)


def report(page: Page, result: Result) -> None:
    page.heading("Measured data", Stage.CURVES if result.kind == "infer" else Stage.FINDINGS)
    size = result.number("posterior/effective_size")
    observations = [result.group("observations/" + name) for name in result.node["observations"]]
    if result.kind != "infer":
        page.paragraph(f"Each realization is weighted by its likelihood. The effective sample size is "
                       f"{format_number(size)}, of {counted(len(result.completed()), 'realization')}.")
        if size > 0:
            _state_weighted(page, result, size)
    _observations(page, result, observations)
    if size > 0 or result.kind == "infer":
        _forecast_curves(page, result, [measured.text("forecast") for measured in observations])
        page.heading("Given the data", Stage.TABLES)
        _forecast_table(page, result)
