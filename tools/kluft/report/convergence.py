"""The figures of `kluft converge`."""
from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from ..result import Array, Group, Result
from . import diagnostics
from .answer import dry_networks, whereabouts
from .case import Case
from .drawing import GREY, colour, finite, panels, plain
from .outlets import MOST_DRAWN
from .page import Page, Rank, Stage
from .places import is_side
from .quantities import Units, error_text, format_number, in_words, percent
from .time_axes import curve_axes, curve_unit

PLOTTED = {"discharge": "o", "t05": "s", "t50": "D", "t95": "^", "peak_flux": "v", "breakthrough": "x"}


def _errors(fit: Group, section: Group) -> Array:
    """Of each level against the extrapolated value; for a curve, the share of the mass that is placed otherwise."""
    levels, limit = fit["levels"], fit["extrapolated"]
    if levels.ndim == 1:
        return np.asarray(np.abs(levels / limit - 1))
    weights = np.gradient(section["time"])
    return np.asarray(np.abs(levels - limit) @ weights / (limit @ weights))


def _draw_errors(axes: Axes, x: Array, xlabel: str, fits: Group, section: Group, line: str = "-") -> None:
    for i, (name, marker) in enumerate(PLOTTED.items()):
        if name in fits:
            errors = 100 * _errors(fits.group(name), section)
            axes.plot(x, np.where(errors > 1e-9, errors, np.nan), marker + line, color=colour(i),
                      label=in_words(name))
    axes.set(xlabel=xlabel, ylabel="error (%)", xscale="log", xticks=x, xticklabels=[f"{value:.3g}" for value in x])
    axes.xaxis.set_minor_formatter(NullFormatter())
    if any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
        axes.set_yscale("log")


def _draw_levels(axes: Axes, units: Units, time: Array, fit: Group, sizes: Array, size_label: str) -> None:
    curve_axes(axes, units, [(time, fit["levels"][-1])], fit.name)
    time, unit = time / units.time.size, curve_unit(units, fit.name)
    for size, curve in zip(sizes, fit["levels"]):
        axes.plot(time, curve / unit.size, linewidth=1.2, label=format_number(size))
    axes.plot(time, fit["extrapolated"] / unit.size, "--", color="black", linewidth=1, label="extrapolated")
    axes.legend(title=size_label)


def _relative_error(fit: Group) -> float:
    """Of the finest level."""
    return float(fit.number("error") / np.abs(fit["levels"][-1]))


def _table(page: Page, fits: Group, sizes: Array, caption: str) -> None:
    def row(fit: Group) -> list[str | float]:
        unit, error = page.units.unit(fit.name, fit.units("levels")), _relative_error(fit)
        return [unit.label(in_words(fit.name)), *fit["levels"] / unit.size, fit.number("extrapolated") / unit.size,
                error_text(error) if np.isfinite(error) else "–", format_number(fit.number("order"), 2),
                "" if fit.number("asymptotic") or np.isnan(fit.number("error")) else "not asymptotic"]

    page.table(["metric", *map(format_number, sizes), "extrapolated", "error of the finest", "order", ""],
               (row(fit) for fit in fits.groups() if fit["levels"].ndim == 1 and np.isfinite(fit["levels"]).any()),
               caption)


def _study(page: Page, section: Group, fits: Group, name: str, sizes: Array, size_label: str, seconds: Array) -> None:
    if curves := [fits.group(curve) for curve in ("breakthrough", "cumulative") if curve in fits]:
        figure, axes = panels(len(curves), height=3.1)
        for panel, fit in zip(axes, curves):
            _draw_levels(panel, page.units, section["time"], fit, sizes, size_label)
        page.figure(f"{section.name}-{name}-curves", figure, f"Mean curves by {size_label}.")
    figure, (by_size, by_time) = panels(2, height=3)
    _draw_errors(by_size, sizes, size_label, fits, section)
    rises = bool(np.all(np.diff(seconds) > 0))
    _draw_errors(by_time, np.maximum(seconds, 1e-4), "CPU time of a realization (s)", fits, section, "-" * rises)
    anchor = np.nanmin([line.get_ydata()[0] for line in by_size.lines], initial=100) / 2
    by_size.plot(sizes, anchor * sizes / sizes[0], ":", color=GREY, label="first order")
    by_time.legend(handles=list(by_size.lines), loc="upper left", bbox_to_anchor=(1, 1))
    page.figure(f"{section.name}-{name}-errors", figure, "Errors against the extrapolated values. That of the curve is "
                "the share of the mass that it places differently."
                + " The times do not rise with the level: in a short study, start-up weighs on the first."
                * (not rises))


def _outlets(page: Page, section: Group, levels: Group, name: str, sizes: Array, size_label: str) -> None:
    """`levels` is the section, or its study of the time step."""
    outlets = [outlet for outlet in levels.groups("outlets") if "convergence" in outlet]
    curves = [(outlet.name, outlet.group("convergence/concentration")) for outlet in outlets
              if "convergence/concentration" in outlet and (outlet["convergence/concentration/levels"] > 0).any()
              and not is_side(outlet)][:MOST_DRAWN]
    if curves:
        figure, axes = panels(len(curves), height=3)
        for panel, (title, fit) in zip(axes, curves):
            _draw_levels(panel, page.units, section["time"], fit, sizes, size_label)
            panel.set_title(plain(title))
        page.figure(f"{section.name}-{name}-outlets", figure, f"Mean concentrations by {size_label}.")


def _tables(page: Page, levels: Group, sizes: Array, size_label: str) -> None:
    _table(page, levels.group("convergence"), sizes, f"By {size_label}")
    for outlet in levels.groups("outlets"):
        if "convergence" in outlet:
            _table(page, outlet.group("convergence"), sizes, f"Outlet {outlet.name}, by {size_label}")


def _state(page: Page, section: Group, tolerance: float | None, where: str, rank: Rank) -> None:
    fits, discharges = section.group("convergence"), finite(section["discharge"][:, -1])
    several = len(discharges) > 1
    if dry := int(np.sum(discharges == 0)):
        page.state(where + dry_networks(dry, len(discharges)), rank)
    if dry == len(discharges):
        return
    clauses = []
    for name, words in ("t05", "the first 5 % arrives after"), ("discharge", "the discharge is"):
        if name in fits and np.isfinite(finest := (fit := fits.group(name))["levels"][-1]):
            error = _relative_error(fit)
            clauses.append(f"{words} {page.units.unit(name, fit.units('levels')).text(finest)}" + (
                f", with a {'rough ' * (not fit.number('asymptotic'))}numerical error of {error_text(error)}"
                if np.isfinite(error) else ""))
    page.state(f"{where}on the finest mesh, of {format_number(section['level'][-1])} m"
               f"{', and in the mean of the realizations' * several}, {'; '.join(clauses)}", rank)
    size, aim = fits.number("recommended_size"), "the case's tolerance" if tolerance is None else percent(tolerance)
    page.state(f"{where}a mesh size of {format_number(size, 2)} m would bring the errors within {aim}"
               if np.isfinite(size) else f"{where}no mesh size can be recommended from these levels", rank)
    by_step = "time_steps/convergence/t05/levels"
    if by_step in section and np.isfinite(times := section[by_step]).all():
        page.state(f"{where}a time step {section['time_steps/refinement'][-1]:.0f} times shorter moves the first "
                   f"arrival by {percent(abs(times[-1] / times[0] - 1))}, on the coarsest mesh", Rank.FURTHER)


def report(page: Page, result: Result, section: Group, leads: bool) -> None:
    def seconds(by: str) -> Array:
        return np.asarray(np.nanmean(result[f"timings/sections/{section.name}/seconds_by_{by}"], axis=0))

    subheading = f"Section {section.name}" * (len(result.groups("sections")) > 1)
    _state(page, section, Case(result).get("converge.tolerance"), whereabouts(result, section),
           Rank.LEAD if leads else Rank.QUALIFYING)
    studies = [("The mesh", "mesh", section, section["level"], "mesh size (m)", "level")]
    if "time_steps/convergence" in section:
        studies.append(("The time step", "time-step", section.group("time_steps"), 1 / section["time_steps/refinement"],
                        "relative time step", "refinement"))
    for heading, name, levels, sizes, size_label, timed_by in studies:
        page.heading(heading, Stage.CURVES, subheading)
        _study(page, section, levels.group("convergence"), name, sizes, size_label, seconds(timed_by))
        _outlets(page, section, levels, name, sizes, size_label)
        page.heading("Results", Stage.TABLES, subheading)
        _tables(page, levels, sizes, size_label)
    page.heading("Diagnostics", Stage.DIAGNOSTICS, subheading)
    diagnostics.repairs(page, section)
