"""Axes for curves against time. The curves are pairs of times and values, in SI units."""
from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullFormatter

from ..result import Array
from .drawing import finite
from .quantities import PER_CENT, Unit, Units, format_number

Curves = list[tuple[Array, Array]]
# By name: the words on the axis, and the stored unit.
CURVES = {"breakthrough": ("mass flux out", "kg/s"), "cumulative": ("mass that has left", "kg"),
          "concentration": ("concentration", "kg/m3"), "probability": ("probability", "1")}
WIDEST_LINEAR = 200  # the last time over the first, beyond which time is logarithmic
TAIL_SHARE = 1e-4


def curve_unit(units: Units, name: str) -> Unit:
    return PER_CENT if name == "probability" else units.unit(name, CURVES[name][1])


def _set_axes(axes: Axes, units: Units, name: str, start: float, end: float) -> None:
    """Time is logarithmic unless it starts at 0."""
    if start > 0:
        axes.set_xscale("log")
        if end > 30 * start:
            axes.xaxis.set_minor_formatter(NullFormatter())
        if 1e-3 < start / units.time.size and end / units.time.size < 1e6:  # longer numbers would run together
            axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: format_number(value)))
    axes.set(xlim=(start / units.time.size, end / units.time.size), xlabel=units.time.label("time"),
             ylabel=curve_unit(units, name).label(CURVES[name][0]))


def _changing(curves: Curves) -> tuple[float, float]:
    """The times between which the curves change: change and not mass, as a continuous source's curve never falls."""
    start, end = math.inf, 0.0
    for time, values in curves:
        change = np.cumsum(np.abs(np.diff(np.nan_to_num(values))))
        if change[-1] > 0:
            start = min(start, time[1 + np.searchsorted(change, 0.005 * change[-1])])
            end = max(end, min(1.15 * time[1 + np.searchsorted(change, 0.985 * change[-1])], time[-1]))
    return start, end or max(time[-1] for time, _ in curves)


def curve_axes(axes: Axes, units: Units, curves: Curves, name: str = "breakthrough") -> None:
    """Cropped to where the curves change."""
    start, end = _changing(curves)
    _set_axes(axes, units, name, start / 2 if end > WIDEST_LINEAR * start else 0, end)


def whole_study_axes(axes: Axes, units: Units, curves: Curves, name: str = "breakthrough") -> None:
    """Logarithmic time, from the first change to the end of the study."""
    start = _changing(curves)[0]
    _set_axes(axes, units, name, start / 2 if math.isfinite(start) else 0, max(time[-1] for time, _ in curves))


def _front(time: Array, flux: Array) -> float:
    """When 1 % of the mass has left. Well before that, a logarithmic axis would show little but a scheme's ripples."""
    mass = np.cumsum(np.nan_to_num(flux[1:]) * np.diff(time))
    return float(time[1 + np.searchsorted(mass, 0.01 * mass[-1])] if mass[-1] > 0 else time[-1])


def tail_axes(axes: Axes, units: Units, curves: Curves) -> None:
    """Both logarithmic: from the front to the end of the study, and down to where the curves have died away."""
    _set_axes(axes, units, "breakthrough", min(_front(*curve) for curve in curves) / 2,
              max(time[-1] for time, _ in curves))
    top = max(finite(flux).max(initial=0) for _, flux in curves)
    bottom = TAIL_SHARE * top
    for time, flux in curves:
        # A tail counts while it carries mass, as flux times time does on these axes.
        carried = np.nan_to_num(flux) * time
        if carried.max() > 0 and finite(flux).max() > TAIL_SHARE * top:
            bottom = min(bottom, flux[np.flatnonzero(carried > TAIL_SHARE * carried.max())[-1]] / 2)
    size = curve_unit(units, "breakthrough").size
    axes.set(yscale="log", ylim=(bottom / size, 2 * top / size))
