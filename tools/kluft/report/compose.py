"""Which parts a page has."""
from __future__ import annotations

import collections
import functools
import pathlib
from collections.abc import Callable, Iterator

from ..result import InputError, Result, load
from ..standardized import is_summary, read_ensemble
from . import (annealing, borehole, calibration, chains, comparison, connectivity, convergence, ensemble, maps,
               parameters, posterior, seismic, tables, thresholds, validation, volume)
from .page import Page
from .recompute import Recomputer

Part = Callable[[Page, Result], None]
BY_KIND: dict[str, Part] = {"analyze": maps.report_maps, "borehole": borehole.report, "calibrate": calibration.report,
                            "connectivity": connectivity.report, "validate": validation.report}
BY_GROUP: dict[str, Part] = {"sweep": parameters.report_sweep, "parameters": parameters.report_draws,
                             "sensitivity": parameters.report_sensitivity, "posterior": posterior.report,
                             "samples": chains.report}


def _parts(result: Result, section: str | None, recomputer: Recomputer) -> Iterator[Part]:
    if "realizations/status" in result and not len(result.completed()):
        return
    if result.kind in BY_KIND:
        yield BY_KIND[result.kind]
    sections = [result.section(section)] if section else result.groups("sections")
    if result.kind == "generate":
        yield functools.partial(maps.report_network, sections=sections)
    if result.kind == "run" and len(sections) > 1 and any(map(volume.is_volume, sections)):
        yield volume.compare
    for each in sections:
        if result.kind == "run":
            yield functools.partial(ensemble.report, section=each, recomputer=recomputer)
        elif result.kind == "converge":
            yield functools.partial(convergence.report, section=each)
    yield from (part for group, part in BY_GROUP.items() if group in result
                and (group, result.kind) != ("parameters", "infer"))  # those are only each chain's last
    if "thresholds" in result or "posterior/thresholds" in result:
        yield thresholds.report
    if "seismic" in result:
        yield seismic.report
    if "annealing" in result and result.kind != "infer":
        yield functools.partial(annealing.report, section=section)


def single(page: Page, path: pathlib.Path, section: str | None, recomputer: Recomputer) -> None:
    with load(path) as result:
        parts = list(_parts(result, section, recomputer))
        tables.status(page, result)
        for part in parts:
            try:
                part(page, result)
            except (KeyError, ValueError, IndexError) as error:  # the other parts are still worth having
                page.warn(f"A part of the report could not be drawn: {type(error).__name__}: {error}")
        page.heading("Provenance")
        tables.provenance(page, result)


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
    reference = ensembles.pop() if reference_path else None
    results = [path for path in every if not is_summary(path)]
    for path in results:
        with load(path) as result:
            tables.status(page, result)
    comparison.report(page, ensembles, reference, metrics)
    if results:
        page.heading("Provenance")
    for path in results:
        with load(path) as result:
            tables.provenance(page, result)
    return comparison.table(ensembles, reference, metrics)
