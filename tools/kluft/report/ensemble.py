"""The parts of a page for one section of `kluft run`."""
from __future__ import annotations

import numpy as np

from . import curves, diagnostics, outlets, tables
from .case import Case
from .drawing import HALF_WIDTH, RED, finite, histogram, panels, plain, quantile_band, running_mean
from .flowing import Flowing
from .page import Page

DISTRIBUTIONS = ["t05", "t50", "t95", "peak_flux", "discharge", "effective_permeability"]
RUNNING_MEANS = ["t50", "peak_flux", "discharge"]
FEWEST_VALUES = 5  # for a histogram or a running mean to say anything


def _varying(flowing: Flowing, names: list[str]) -> list[str]:
    """The rates of wells or an inflow may fix the discharge."""
    return [name for name in names for values in [finite(flowing.values(name))]
            if len(values) >= FEWEST_VALUES and np.ptp(values) > 1e-9 * abs(values[0])]


def _distributions(page: Page, flowing: Flowing) -> None:
    if names := _varying(flowing, DISTRIBUTIONS):
        figure, axes = panels(len(names), height=2.1)
        for panel, name in zip(axes, names):
            size = page.units.of(flowing.section, name).size
            histogram(panel, flowing.values(name) / size, page.units.label(flowing.section, name))
            median = flowing.quantiles(name)[2]
            if np.isfinite(median):
                panel.axvline(median / size, color=RED)
        page.figure(f"{flowing.section.name}-distributions", figure,
                    f"How the results spread over the {flowing.described}. The line is the median.")


def _running_means(page: Page, flowing: Flowing) -> None:
    if names := _varying(flowing, RUNNING_MEANS):
        figure, axes = panels(len(names), height=2.3)
        for panel, name in zip(axes, names):
            running_mean(panel, flowing.values(name) / page.units.of(flowing.section, name).size,
                         page.units.label(flowing.section, name))
        page.figure(f"{flowing.section.name}-running-mean", figure,
                    f"The running mean of the {flowing.described}, within 1.96 standard errors. There are enough "
                    "realizations when the band is as narrow as the decision needs.")


def _banded(flowing: Flowing) -> str:
    return f": the median of the {flowing.described}, within 5 to 95 %" * (len(flowing) > 1) + "."


def _probes(page: Page, flowing: Flowing) -> None:
    if probes := flowing.section.groups("probes"):
        figure, axes = panels(len(probes), width=HALF_WIDTH if len(probes) == 1 else None)
        for panel, probe in zip(axes, probes):
            quantile_band(panel, probe["distance"], flowing.quantiles("pressure", probe),
                          marker="o" if len(probe["distance"]) < 20 else "")
            panel.set(title=plain(probe.name), xlabel="distance (m)", ylabel="pressure (Pa)")
        page.figure(f"{flowing.section.name}-probes", figure, "Pressure along the probes" + _banded(flowing))


def _permeability(page: Page, flowing: Flowing) -> None:
    if "directional_permeability" in flowing.section:
        figure, [axes] = panels(height=3, width=HALF_WIDTH)
        quantile_band(axes, flowing.section["azimuth"], flowing.quantiles("directional_permeability"))
        axes.set(xlabel="azimuth, clockwise from +y (°)", ylabel="permeability (m²)", xticks=range(0, 181, 30))
        page.figure(f"{flowing.section.name}-permeability", figure,
                    "Permeability by direction" + _banded(flowing))


def report_curves(page: Page, case: Case, flowing: Flowing, chosen: dict[str, int]) -> None:
    if flowing.has_curves:
        curves.report(page, case, flowing, chosen)
    if "breakthrough" in flowing.section:
        outlets.report_curves(page, flowing)
    _probes(page, flowing)
    _permeability(page, flowing)


def report_tables(page: Page, flowing: Flowing) -> None:
    section = flowing.section
    if "levels" in section:
        page.paragraph("Means and standard errors are corrected by the finer meshes. Single realizations and quantiles "
                       "are those of the coarsest.")
    tables.results(page, flowing, "The whole " + ("volume" if "geometry/box" in section else "section"))
    if flowing.leaves_out:
        mean = page.units.of(section, "discharge").text(section.number("statistics/discharge/mean"))
        page.paragraph(f"Over all {flowing.completed:,} networks, the dry ones as 0, the mean discharge is {mean}.")
    outlets.report_medians(page, flowing)
    outlets.report_statistics(page, flowing)
    _distributions(page, flowing)


def report_diagnostics(page: Page, flowing: Flowing) -> None:
    diagnostics.errors(page, flowing.section)
    _running_means(page, flowing)
    diagnostics.repairs(page, flowing.section)
