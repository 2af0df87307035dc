"""What all figures share: style, panels, bands and histograms."""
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
    "agg.path.chunksize": 30_000,
    "figure.constrained_layout.hspace": 0.06, "figure.constrained_layout.wspace": 0.04,
}
WIDTH, HALF_WIDTH = 10.5, 5.1  # inches; two figures of half the width stand side by side


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def plain(name: str) -> str:
    """A user's name as matplotlib must get it: dollars would start a formula, and a leading _ hides a label."""
    name = re.sub(r"[\x00-\x1f]", " ", name if len(name) <= 48 else name[:47] + "…")
    return (" " if name.startswith("_") else "") + name.replace("$", r"\$")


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


def quantile_band(axes: Axes, x: Array, quantiles: Array, **line: Any) -> None:
    """The median of the realizations, between their 5 and 95 % quantiles."""
    band(axes, x, quantiles[2], quantiles[0], quantiles[4], **line)


def spread(axes: Axes, x: Array, group: Group, name: str, **line: Any) -> None:
    """The same from the stored statistics."""
    quantile_band(axes, x, group[f"statistics/{name}/quantiles"], **line)


def segments(axes: Axes, ends: Array, **line: Any) -> None:
    """Pairs of points as one broken line, which is drawn far sooner than a collection."""
    points = np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2)
    axes.plot(*points.T, "-", solid_capstyle="round", **line)


def scale_for(values: Array) -> str:
    values = finite(values)
    return "log" if len(values) and values.min() > 0 and values.max() > 30 * values.min() else "linear"


def histogram(axes: Axes, values: Array, xlabel: str, ylabel: str = "realizations") -> Array:
    """On a logarithmic axis if the values span a wide range. Returns the edges of its classes."""
    values = finite(values)
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    if high - low <= 1e-9 * abs(high):
        low, high = low - (0.05 * abs(low) or 0.5), high + (0.05 * abs(high) or 0.5)
    edges = int(np.clip(2 * len(values) ** (1 / 3) + 2, 6, 45))
    wide = scale_for(values) == "log"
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
