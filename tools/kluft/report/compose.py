"""Which parts a page has."""
from __future__ import annotations

import collections
import contextlib
import dataclasses
import pathlib
from collections.abc import Callable, Iterator

import numpy as np

from ..result import Array, Group, InputError, Result, load
from ..standardized import Ensemble, is_summary, read_ensemble
from . import (annealing, answer, borehole, calibration, chains, comparison, connectivity, convergence, diagnostics,
               ensemble, mapped, maps, parameters, posterior, seismic, sketch, sweep, thresholds, validation, volume)
from .case import Case
from .drawing import finite
from .flowing import Flowing
from .inputs import Inputs
from .page import Page, Stage
from .quantities import Units
from .realizations import Realizations
from .recompute import Recomputer

Part = Callable[[Page, Result], None]
BY_KIND: dict[str, Part] = {"analyze": maps.report_maps, "borehole": borehole.report, "calibrate": calibration.report,
                            "connectivity": connectivity.report, "validate": validation.report,
                            "seismic": seismic.report}
BY_GROUP: dict[str, Part] = {"thresholds": thresholds.report, "posterior": posterior.report, "sweep": sweep.report,
                             "sensitivity": parameters.report_sensitivity, "parameters": parameters.report_draws,
                             "samples": chains.report}
SOLVING = "run", "converge", "infer"


@contextlib.contextmanager
def _part(page: Page, heading: str = "", stage: Stage = Stage.FINDINGS, subheading: str = "") -> Iterator[None]:
    """If it fails, the other parts are still worth having."""
    if heading:
        page.heading(heading, stage, subheading)
    try:
        yield
    except InputError:
        raise
    except (LookupError, ValueError, TypeError, ArithmeticError) as error:
        page.warn(f"A part of the report could not be drawn: {type(error).__name__}: {error}")


def choose_units(result: Result, sections: list[Group]) -> Units:
    """By the median arrival in the first section that has one."""
    timed = [section for section in sections if "time" in section]
    for section in timed:
        for name in "t50", "t05":
            if len(times := finite(section[name])):
                return Units.suiting(float(np.median(times)), Case(result).get("transport.end_time", 0))
    if "validate/map/t50" in result and len(times := finite(result["validate/map/t50"])):
        return Units.suiting(float(np.median(times)))
    return Units.suiting(float(timed[0]["time"][-1])) if timed else Units()


@dataclasses.dataclass
class Single:
    """The page of one result."""
    page: Page
    result: Result
    chosen_section: str | None
    recomputer: Recomputer
    map_file: str | None

    def __post_init__(self) -> None:
        result = self.result
        self.sections = ([result.section(self.chosen_section)] if self.chosen_section else
                         sorted(result.groups("sections"), key=lambda section: not volume.is_volume(section)))
        self.page.units = choose_units(result, self.sections)
        self.case = Case(result)
        self.inputs = Inputs(self.page, result, self.case)
        self.map = mapped.Map(result, self.case, self.recomputer.program, self.map_file, self.recomputer.inputs)

    def compose(self) -> None:
        page, result = self.page, self.result
        diagnostics.status(page, result)
        if "realizations/status" in result and not len(result.completed()):
            page.state("there is no answer, since no realization was completed")
        else:
            self._findings()
        diagnostics.provenance(page, result)

    def _in_section(self, heading: str, stage: Stage, section: Group) -> contextlib.AbstractContextManager[None]:
        named = "The volume" if volume.is_volume(section) else f"Section {section.name}"
        return _part(self.page, heading, stage, named * (len(self.sections) > 1))

    def _findings(self) -> None:
        page, result, sections = self.page, self.result, self.sections
        # Fields are computed again meanwhile, so the parts that need them are drawn last.
        shown = {section.name: Realizations(page, result, Flowing(section), self.recomputer)
                 for section in sections if result.kind == "run"}
        with _part(page, "Findings"):
            if result.kind in BY_KIND:
                BY_KIND[result.kind](page, result)
            elif result.kind == "generate":
                maps.report_network(page, result, sections)
        if len(shown) > 1:
            with _part(page, "The volume and its sections" if volume.is_volume(sections[0]) else "The sections",
                       Stage.COMPARISON):
                volume.compare(page, [each.flowing for each in shown.values()])
        for section in sections if result.kind in SOLVING else []:
            self._section(section, shown.get(section.name))
        for group, part in BY_GROUP.items():
            # The parameters of chains are only each one's last.
            if (group in result or f"posterior/{group}" in result and group == "thresholds") \
                    and (group, result.kind) != ("parameters", "infer"):
                with _part(page):
                    part(page, result)
        if "annealing" in result and result.kind != "infer":
            with _part(page, "Annealing", Stage.OPTIMISER):
                annealing.report(page, result, self.chosen_section)
        if result.kind not in SOLVING:
            with _part(page, "Set-up", Stage.SETUP):
                rock = self.inputs.rock(None) if result.kind == "validate" else []
                page.table([], [*self.inputs.box(), *self.inputs.network(), *rock], words=True, beside=True)
        if self.case.get("anneal") is not None:
            page.heading("The map", Stage.MAP)
            mapped.say_if_missing(page, self.map)
        for section in sections:
            self._networks(section, shown.get(section.name))

    def _section(self, section: Group, realizations: Realizations | None) -> None:
        page, result, leads = self.page, self.result, section is self.sections[0]
        with self._in_section("Curves", Stage.CURVES, section):
            if result.kind == "converge":
                convergence.report(page, result, section, leads)
            else:
                answer.state(page, result, self.case, section, leads)
        if realizations is not None:
            with self._in_section("Curves", Stage.CURVES, section):
                ensemble.report_curves(page, self.case, realizations.flowing, realizations.chosen)
            with self._in_section("Results", Stage.TABLES, section):
                ensemble.report_tables(page, realizations.flowing)
            with self._in_section("Diagnostics", Stage.DIAGNOSTICS, section):
                ensemble.report_diagnostics(page, realizations.flowing)

    def _networks(self, section: Group, realizations: Realizations | None) -> None:
        """The parts that show single networks."""
        page, result = self.page, self.result
        networks: dict[str, Array] = {}  # pairs of points, by title
        typical, whose = None, ""
        if realizations is not None:
            with self._in_section("Realizations", Stage.FIELDS, section):
                realizations.report()
            for row, fields in ({} if volume.is_volume(section) else realizations.fields).items():
                networks[realizations.name(row)] = fields.edges(fields.fracture_rows)
            whose = realizations.name(realizations.typical)
            typical = networks.get(whose)
        elif "traces/points" in section:
            networks = {f"realization {result['realization'][row]:.0f}": maps.edges_of(maps.shapes(
                section.group("traces"), row)) for row in result.completed()[:mapped.MOST_BESIDE]}
        if result.kind in SOLVING:
            with self._in_section("Set-up", Stage.SETUP, section):
                sketch.report(page, self.inputs, section, typical, whose, repeats_rock=section is not self.sections[0])
        is_fitted = section.name in self.case.get("anneal.walls", [section.name]) and not volume.is_volume(section)
        if self.case.get("anneal") is not None and is_fitted:
            with self._in_section("The map", Stage.MAP, section):
                mapped.report(page, result, self.map, section, networks)


def _of_flowing(page: Page, result: Result, compared: Ensemble) -> Units:
    """Gives an ensemble the curves of its flowing networks alone. Returns the units that suit it."""
    section = result.section(compared.section)
    if compared.quantiles is not None and (flowing := Flowing(section)).leaves_out:
        compared.quantiles = flowing.quantiles("breakthrough")
        page.caution(f"The curves of {compared.name} are those of its {flowing.described}.")
    return choose_units(result, [section])


def several(page: Page, paths: list[pathlib.Path], reference_path: pathlib.Path | None, section: str | None,
            asked: list[str]) -> list[list[str]]:
    """Returns the table of means and standardized values."""
    every = [*paths, reference_path] if reference_path else paths
    ensembles = [read_ensemble(path, section) for path in every]
    if section and not any(each.section == section for each in ensembles):
        raise InputError(f"none of the results has a section {section}")
    stems = collections.Counter(path.stem for path in every)
    for each, path in zip(ensembles, every):
        if stems[path.stem] > 1:
            each.name = str(path)
    metrics = comparison.choose_metrics(ensembles, asked)
    with contextlib.ExitStack() as stack:
        results = [(stack.enter_context(load(path)), each) for path, each in zip(every, ensembles)
                   if not is_summary(path)]
        suited = [_of_flowing(page, result, each) for result, each in results]
        page.units = next((units for units in suited if units != Units()), Units())
        for result, _ in results:
            diagnostics.status(page, result, alone=False)
            diagnostics.provenance(page, result)
    reference = ensembles.pop() if reference_path else None
    comparison.report(page, ensembles, reference, metrics)
    return comparison.table(Units(), ensembles, reference, metrics, "{:.2e}".format)
