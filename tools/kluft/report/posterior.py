"""Measured data over the ensemble, and the forecasts that they leave."""
from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from ..result import Array, Group, Result
from .drawing import BLUE, RED, band, curve_axes, finite, histogram, label, panels, plain
from .page import Page, format_number
from .parameters import MOST_PANELS, key_label, places


def _bands(result: Result, path: str) -> Iterator[tuple[str, str, Array]]:
    """The quantiles of a forecast without and with the data, where the result has them."""
    group, name = path.strip("/").rsplit("/", 1)
    for title, shade, stored in (("unweighted", BLUE, f"{group}/statistics/{name}/quantiles"),
                                 ("given the data", RED, f"posterior/{group}/{name}/quantiles")):
        if stored in result:
            yield title, shade, result[stored]


def _draw_curve(axes: Axes, result: Result, path: str, measured: Group | None = None) -> None:
    time = result["/".join([*path.strip("/").split("/")[:2], "time"])]
    bands = list(_bands(result, path))
    seconds = curve_axes(axes, [(time, bands[-1][2][4] if bands else 0 * time)]
                         if measured is None else [(np.r_[0, measured["time"]], np.r_[0, measured["measured"]])])
    for title, shade, (low, _, median, _, high) in bands:
        band(axes, time / seconds, median, low, high, color=shade, label=title)
    top = 2 * finite(bands[-1][2][4]).max(initial=0) if bands else 0
    if measured is not None:
        times, values = measured["time"] / seconds, measured["measured"]
        errors = [values - measured["measured_low"], measured["measured_high"] - values]
        axes.errorbar(times, values, errors, fmt="o", color="black", markersize=2.5, linewidth=0.5, label="measured")
        axes.set_xlim(right=max(1.05 * times.max(), axes.get_xlim()[0] * 2))
        top = 2 * measured["measured_high"].max()
    # The widest realizations must not flatten what the data leave.
    axes.set_ylim(min(0, axes.get_ylim()[0] if measured and measured["measured"].min() < 0 else 0),
                  min(axes.get_ylim()[1], top or np.inf))
    axes.set_ylabel(label(path, measured.units("measured") if measured else result.units(f"posterior/{path}/mean")))
    axes.legend()


def _draw_value(axes: Axes, result: Result, path: str, measured: Group) -> None:
    is_sampled = result.kind == "infer"
    values = result["samples/" * is_sampled + path].ravel()
    counted = "samples" if is_sampled else "realizations"
    classes = histogram(axes, values, label(path, measured.units("measured")), counted)
    if not is_sampled and (weights := result["posterior/weight"]).any():
        axes.hist(values[weights > 0], classes, weights=len(finite(values)) * weights[weights > 0], histtype="step",
                  color=RED, linewidth=1.5, label="given the data")
    axes.axvspan(measured.number("measured_low"), measured.number("measured_high"), color="black", alpha=0.12)
    axes.axvline(measured.number("measured"), color="black", label="measured")
    axes.legend()


def _observations(page: Page, result: Result) -> None:
    observations = [result.group("observations/" + name) for name in result.node["observations"]]
    figure, axes = panels(len(observations), columns=2, height=3.2)
    for panel, measured in zip(axes, observations):
        if "time" in measured:
            _draw_curve(panel, result, measured.text("forecast"), measured)
        else:
            _draw_value(panel, result, measured.text("forecast"), measured)
        panel.set_title(plain(measured.name))
    page.figure("observations", figure, "The measurements, within one standard deviation, over the simulations. Curves "
                "show the median, and 5 to 95 %.")


def _forecast_curves(page: Page, result: Result) -> None:
    curves = [(before, f"{place.node.name}/{name}".removeprefix("/posterior/"))
              for before, place in places(result.group("posterior"), "sections")
              for name in ["concentration" if "/outlets/" in place.node.name else "breakthrough"]
              if name in place and finite(place[name + "/mean"]).any()]
    if curves:
        figure, axes = panels(len(curves[:MOST_PANELS]), columns=2, height=3)
        for panel, (before, path) in zip(axes, curves):
            _draw_curve(panel, result, path)
            panel.set_title(plain(before.rstrip(":, ") or "all outlets"))
        page.figure("posterior-curves", figure, "The forecast curves: the median, and 5 to 95 %.")


def _forecast_table(page: Page, result: Result) -> None:
    def row(title: str, stored: Group) -> list[str]:
        return [title, *("{} ({} to {})".format(*map(format_number, quantiles[[2, 0, 4]]))
                         for _, _, quantiles in _bands(result, stored.node.name.removeprefix("/posterior/")))]

    posterior = result.group("posterior")
    rows = [row(key_label(stored.name, stored.units("mean")), stored) for stored in posterior.groups("parameters")]
    rows += [row(before + label(stored.name, stored.units("mean")), stored)
             for before, place in places(posterior, "sections") for stored in place.groups()
             if "mean" in stored and stored["mean"].ndim == 0 and stored.number("variance") > 0]
    page.table(["quantity", *["unweighted"] * (result.kind != "infer"), "given the data"], rows,
               "The median, and 5 to 95 %")


def report(page: Page, result: Result) -> None:
    page.heading("Measured data")
    size = result.number("posterior/effective_size")
    if result.kind != "infer":
        page.paragraph(f"Each realization is weighted by its likelihood. The effective sample size is {size:.3g}, of "
                       f"{len(result.completed())} realizations.")
    _observations(page, result)
    if size > 0:
        _forecast_curves(page, result)
        _forecast_table(page, result)
