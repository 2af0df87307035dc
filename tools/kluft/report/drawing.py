"""What all figures share: style, labels, panels, bands and histograms."""
from __future__ import annotations

import math
import re
from typing import Any

import numpy as np
from matplotlib import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..result import Array, Group

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
GREY = "#888888"
STYLE = {
    "axes.prop_cycle": cycler(linestyle=["-", "--", ":"]) * cycler(color=COLOURS),
    "axes.spines.top": False, "axes.spines.right": False, "axes.titlesize": 10, "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True, "axes.formatter.useoffset": False, "font.size": 9, "legend.frameon": False,
    "legend.fontsize": 8, "lines.markersize": 4, "image.cmap": "cividis", "pdf.fonttype": 42,
    "figure.constrained_layout.hspace": 0.06, "figure.constrained_layout.wspace": 0.04,
}
WIDTH = 10.5  # inches
TAIL_SHARE = 1e-4
CURVES = {"breakthrough": "mass flux out (kg/s)", "cumulative": "mass that has left (kg)",
          "concentration": "concentration (kg/m³)"}


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def plain(name: str) -> str:
    """A user's name as matplotlib must get it: dollars would start a formula, and a leading _ hides a label."""
    name = re.sub(r"[\x00-\x1f]", " ", name if len(name) <= 48 else name[:47] + "…")
    return (" " if name.startswith("_") else "") + name.replace("$", r"\$")


def label(name: str, units: str = "1") -> str:
    """A dataset's name in words, with its units."""
    words = name.rsplit("/", 1)[-1].replace("_", " ")
    words = re.sub(r"^(p\d\d|xf)\b", lambda match: match[0].capitalize(), words)
    units = re.sub(r"m\^?([23])", lambda match: "m" + "²³"[int(match[1]) - 2], units).replace("degree", "°")
    return words if units in ("", "1") else f"{words} ({units})"


def label_of(group: Group, path: str) -> str:
    return label(path, group.units(path))


def panels(count: int = 1, columns: int = 3, height: float = 3.0, polar: tuple[int, ...] = (),
           width: float | None = None) -> tuple[Figure, list[Axes]]:
    """`count` axes in rows of `height` inches. Those whose index is in `polar` are compasses."""
    columns = max(1, min(count, columns))
    rows = max(1, math.ceil(count / columns))
    figure = Figure(figsize=(width or min(WIDTH, 2 + 4.5 * columns), rows * height), constrained_layout=True)
    grid = figure.add_gridspec(rows, columns)
    axes = [figure.add_subplot(grid[i], polar=i in polar) for i in range(count)]
    for i in polar:
        axes[i].set(theta_zero_location="N", theta_direction=-1)
    return figure, axes


def count_axis(axis: Any) -> None:
    axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def finite(values: Array) -> Array:
    return np.asarray(values[np.isfinite(values)])


def band(axes: Axes, x: Array, middle: Array, low: Array, high: Array, style: str = "-", **line: Any) -> None:
    [drawn] = axes.plot(x, middle, style, **line)
    axes.fill_between(x, low, high, color=drawn.get_color(), alpha=0.2, linewidth=0)


def estimate(axes: Axes, x: Array, group: Group, path: str, index: Any = (), **line: Any) -> None:
    """A stored estimate within its confidence interval."""
    middle, low, high = (group[path + suffix][index] for suffix in ("", "_low", "_high"))
    band(axes, x, middle, low, high, "o-", **line)


def spread(axes: Axes, x: Array, group: Group, name: str, order: Any = slice(None), **line: Any) -> None:
    """The median of the realizations, between their 5 and 95 % quantiles."""
    low, _, median, _, high = group[f"statistics/{name}/quantiles"][:, order]
    band(axes, x, median, low, high, **line)


def histogram(axes: Axes, values: Array, xlabel: str, ylabel: str = "realizations") -> Array:
    """On a logarithmic axis if the values span two orders of magnitude. Returns the edges of its classes."""
    values = finite(values)
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    if high - low <= 1e-9 * abs(high):
        low, high = low - (0.05 * abs(low) or 0.5), high + (0.05 * abs(high) or 0.5)
    edges = int(np.clip(2 * len(values) ** (1 / 3) + 2, 6, 45))
    wide = low > 0 and high > 100 * low
    classes = np.geomspace(low, high, edges) if wide else np.linspace(low, high, edges)
    axes.hist(values, classes, color=SKY, edgecolor="white", linewidth=0.4)
    axes.set(xlabel=xlabel, ylabel=ylabel, xscale="log" if wide else "linear")
    count_axis(axes.yaxis)
    return np.asarray(classes)


def running_mean(axes: Axes, values: Array, ylabel: str) -> None:
    """With 1.96 standard errors on either side."""
    values = finite(values)
    count = np.arange(1, len(values) + 1)
    offsets = values - values[:1]
    mean = np.cumsum(offsets) / count
    error = 1.96 * np.sqrt(np.maximum(np.cumsum(offsets**2) / count - mean**2, 0) / np.maximum(count - 1, 1))
    error[0] = np.nan
    band(axes, count, mean + values[0], mean + values[0] - error, mean + values[0] + error)
    axes.set(xlabel="realizations", ylabel=ylabel)
    if len(values) > 200:
        axes.set_xscale("log")
    else:
        count_axis(axes.xaxis)


def time_unit(seconds: float) -> tuple[float, str]:
    """The seconds in a unit that suits times up to `seconds`, and its name."""
    units = [(31557600.0, "years"), (86400.0, "days"), (3600.0, "h"), (60.0, "min")]
    return next((unit for unit in units if seconds >= 3 * unit[0]), (1.0, "s"))


def curve_axes(axes: Axes, curves: list[tuple[Array, Array]], ylabel: str = CURVES["breakthrough"]) -> float:
    """Crops the axes to where these (time, flux) curves change. Returns the seconds in the axis's unit."""
    start, end = math.inf, 0.0
    for time, flux in curves:
        # Change and not mass, because a continuous source's curve never falls.
        change = np.cumsum(np.abs(np.diff(np.nan_to_num(flux))))
        if change[-1] > 0:
            start = min(start, time[1 + np.searchsorted(change, 0.005 * change[-1])])
            end = max(end, min(1.15 * time[1 + np.searchsorted(change, 0.985 * change[-1])], time[-1]))
    end = end or max(time[-1] for time, _ in curves)
    seconds, unit = time_unit(end)
    if end > 200 * start:
        axes.set(xscale="log", xlim=(start / 2 / seconds, end / seconds))
    else:
        axes.set_xlim(0, end / seconds)
    axes.set(xlabel=f"time ({unit})", ylabel=ylabel)
    return seconds


def tail_axes(axes: Axes, curves: list[tuple[Array, Array]], ylabel: str = CURVES["breakthrough"]) -> float:
    """Logarithmic axes from the first arrivals to where these (time, flux) curves end, or have died away. Returns the
    seconds in the axis's unit."""
    top = max(finite(flux).max(initial=0) for _, flux in curves)
    start, end, bottom = math.inf, 0.0, 1e-4 * top
    for time, flux in curves:
        # A tail counts while it carries mass, as flux times time does on these axes.
        carried = np.nan_to_num(flux) * time
        if carried.max() > 0 and finite(flux).max() > 1e-4 * top:
            shown = np.flatnonzero(carried > TAIL_SHARE * carried.max())
            start = min(start, time[shown[0]], time[max(1, int(np.argmax(flux > 0.01 * finite(flux).max())))])
            end = max(end, min(1.5 * time[shown[-1]], time[-1]))
            bottom = min(bottom, flux[shown[-1]] / 2)
    if not end:
        return curve_axes(axes, curves, ylabel)
    seconds, unit = time_unit(math.sqrt(start * end))
    axes.set(xscale="log", yscale="log", xlim=(start / 2 / seconds, end / seconds), ylim=(bottom, 2 * top),
             xlabel=f"time ({unit})", ylabel=ylabel)
    return seconds
