"""The figures of `kluft connectivity`."""
from __future__ import annotations

import numpy as np

from ..result import Group, Result
from . import tables
from .drawing import RED, SKY, colour, estimate, histogram, panels, plain
from .page import Page, Stage
from .quantities import Unit, counted, format_number, percent, percent_span

MOST_DIRECTIONS = 6


def _field(page: Page, found: Group) -> None:
    field = found["estimates/field"]
    names = found.dimensions("estimates/field")
    source = np.unravel_index(np.argmax(np.nan_to_num(field)), field.shape)
    planes = [(0, 1)] if field.ndim == 2 else [(1, 2), (0, 2), (0, 1)]
    figure, axes = panels(len(planes), height=4 if field.ndim == 2 else 3.2)
    for panel, plane in zip(axes, planes):
        up, right = (names[axis] for axis in plane)
        cut = field if field.ndim == 2 else field.take(source[3 - sum(plane)], axis=3 - sum(plane))
        mesh = panel.pcolormesh(found[right], found[up], cut, vmin=0, vmax=1, shading="nearest")
        panel.set(xlabel=f"{right} (m)", ylabel=f"{up} (m)", aspect="equal")
    figure.colorbar(mesh, ax=axes, label="connectivity index τ")
    page.figure("connectivity-field", figure, "The probability that a cell is connected to the source"
                + ", in three planes through its highest value" * (field.ndim == 3) + ".")


def _index(page: Page, found: Group) -> None:
    lag, azimuths = found["lag"], found["azimuth"]
    figure, (by_lag, by_azimuth) = panels(2, height=3.4)
    estimate(by_lag, lag, found, "estimates/tau", color="black", label="mean")
    for i in range(0, len(azimuths), -(-len(azimuths) // MOST_DIRECTIONS)):
        plunge = f", plunge {found['plunge'][i]:g}°" if "plunge" in found else ""
        by_lag.plot(lag, found["estimates/directional_tau"][i], linewidth=1, label=f"azimuth {azimuths[i]:g}°{plunge}")
    order = np.argsort(azimuths)
    for i, k in enumerate(np.unique(np.linspace(0, len(lag) - 1, 4).astype(int))):
        estimate(by_azimuth, azimuths[order], found, "estimates/directional_tau", (order, k), color=colour(i),
                 label=f"lag {lag[k]:.3g} m")
    for panel, xlabel in (by_lag, "lag (m)"), (by_azimuth, "azimuth (°)"):
        panel.set(xlabel=xlabel, ylabel="connectivity index τ", ylim=(0, None))
        panel.legend()
    page.figure("connectivity-index", figure, "The stationary index, with 95 % confidence intervals.")


def _sweep(page: Page, sweep: Group) -> None:
    figure, (by_value, by_xf) = panels(2, height=3.2)
    estimate(by_value, sweep["value"], sweep, "probability")
    estimate(by_xf, sweep["statistics/xf/mean"], sweep, "probability")
    if np.isfinite(sweep.number("threshold")):
        by_value.axvline(sweep.number("threshold"), color=RED, linestyle="--", label="threshold")
        by_value.legend(loc="lower right")
    for panel, xlabel in (by_value, plain(sweep.text("key"))), (by_xf, "Xf, intersections per fracture"):
        panel.set(xlabel=xlabel, ylabel="probability of percolation", ylim=(-0.02, 1.02))
    page.figure("connectivity-sweep", figure, "Percolation along the sweep, with 95 % confidence intervals.")


def _clusters(page: Page, found: Group) -> None:
    figure, (sizes, *axes) = panels(3, height=2.7)
    counts = found["statistics/cluster_counts/mean"]
    size = found["cluster_size"][counts > 0]
    sizes.bar(size, counts[counts > 0], size, align="edge", color=SKY, edgecolor="white", log=bool(len(size)))
    sizes.set(xscale="log" if len(size) else "linear", xlabel="fractures in a cluster",
              ylabel="clusters per realization")
    for panel, name in zip(axes, ("xf", "largest_cluster")):
        histogram(panel, found[name], page.units.label(found, name))
    page.figure("connectivity-clusters", figure,
                "Cluster sizes, the intersections per fracture Xf, and the largest cluster's share of the network.")


def _state(page: Page, found: Group) -> None:
    estimates, count = found.group("estimates"), found.number("statistics/xf/count")
    if "sweep" in found:
        sweep = found.group("sweep")
        threshold = page.units.estimate(sweep, "threshold")
        page.state(f"the threshold of percolation lies where {sweep.text('key')} is {threshold}"
                   if np.isfinite(sweep.number("threshold")) else
                   f"the sweep of {sweep.text('key')} from {Unit().span(sweep['value'].min(), sweep['value'].max())} "
                   "passes no threshold of percolation")
    if "percolation" in estimates and count == 1:
        page.state(f"the network {'percolates' if estimates.number('percolation') else 'does not percolate'}")
    elif "percolation" in estimates:
        share, low, high = (estimates.number("percolation" + end) for end in ("", "_low", "_high"))
        page.state("at the case's own value, " * ("sweep" in found) + f"{share * count:,.0f} of the "
                   f"{counted(count, 'network')} percolate, which is {percent(share)} (95 % interval: "
                   f"{percent_span(low, high)})")
    page.state(f"a fracture meets {format_number(found.number('statistics/xf/mean'))} others on average, and the "
               f"largest cluster holds {percent(found.number('statistics/largest_cluster/mean'))} of the network")


def report(page: Page, result: Result) -> None:
    found = result.group("connectivity")
    _state(page, found)
    page.heading("Connectivity")
    if "sweep" in found:
        _sweep(page, found.group("sweep"))
    if "estimates/field" in found:
        _field(page, found)
    if "estimates/tau" in found:
        _index(page, found)
    _clusters(page, found)
    page.heading("Results", Stage.TABLES)
    tables.scalars(page, found.group("estimates"))
    if "sweep" in found:
        tables.scalars(page, found.group("sweep"))
    tables.metrics(page, found)
