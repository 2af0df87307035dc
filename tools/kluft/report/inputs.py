"""The few values of a case that say what was modelled, in words."""
from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..result import Array, Result
from .case import Case
from .page import Page
from .quantities import Unit, counted, format_number, in_words

MOST_LISTED = 6
MILLIMETRE = Unit(1e-3, "mm")
# By key: its unit in the case. Those of a table are listed in this order.
SET = {"p21": "1/m", "p32": "1/m", "p20": "1/m2", "p30": "1/m3", "count": "1", "length": "m", "radius": "m",
       "aperture": "m", "transmissivity": "m2/s"}
FRACTURES = {"aperture": "m", "transmissivity": "m2/s", "permeability": "m2", "hydraulic_conductivity": "m/s",
             "dispersivity": "m"}
MATRIX = {"permeability": "m2", "hydraulic_conductivity": "m/s", "porosity": "1", "diffusion": "m2/s",
          "distribution_coefficient": "m3/kg", "retardation": "1"}
CONDITION = {"pressure": "Pa", "head": "m", "inflow": "m/s", "recharge": "m/s"}
SOURCE = {"mass": "kg", "concentration": "kg/m3", "rate": "kg/s", "duration": "s"}
DECAY = {"half_life": "s", "decay_rate": "1/s"}
SOURCE_TYPES = {"instantaneous": "released at once", "pulse": "a pulse", "step": "a lasting source",
                "table": "a table of rates", "initial": "present from the start"}
STAGES = {"exponential": 1, "erlang2": 2}  # their mean is this over their rate
NEUTRAL = {"dispersivity": 0, "diffusion": 0, "retardation": 1, "decay_rate": 0, "intensity_factor": 1}  # left out


def extent(size: Array) -> str:
    return " × ".join(map(format_number, size)) + " m"


def _law(law: dict[str, Any], unit: Unit) -> str:
    for middle in "mean", "median":
        if isinstance(law.get(middle), (int, float)):
            return f"{unit.text(law[middle])} ({middle})"
    if "mu" in law:
        return f"{unit.text(np.exp(law['mu']))} (median)"
    if law.get("rate") and law.get("distribution") in STAGES:
        return f"{unit.text(STAGES[law['distribution']] / law['rate'])} (mean)"
    if "min" in law and "max" in law:
        return unit.span(law["min"], law["max"])
    return f"by a distribution ({in_words(str(law.get('distribution', 'given')))})"


class Inputs:
    def __init__(self, page: Page, result: Result, case: Case):
        self.units, self.result, self.case = page.units, result, case
        self.swept = result.text("sweep/key") if "sweep/key" in result else ""
        self.uncertain = list(result.group("parameters").metrics()) if "parameters" in result else []

    def value(self, key: str, stored: str) -> str:
        """A key's value with its unit, or the range that an uncertain one took; empty if it has no effect."""
        table, name = key.rsplit(".", 1)
        unit = MILLIMETRE if name == "aperture" else self.units.unit(name, stored)
        spellings = key, f"{table.rpartition('.')[0]}.{self.case.get(table + '.name')}.{name}"  # by index, or by name
        value = self.case.get(key)
        for spelling in spellings:
            if spelling == self.swept:
                return unit.text(self.result["sweep/value"][0]) + " (swept)"
            if spelling in self.uncertain:
                drawn = self.result["samples/" * (self.result.kind == "infer") + "parameters/" + spelling]
                return unit.span(*np.nanquantile(drawn, [0.05, 0.95])) + " (uncertain)"
        if value is None or value == NEUTRAL.get(name):
            return ""
        varies = any(other.startswith(spelling + ".") for other in [*self.uncertain, self.swept]
                     for spelling in spellings)
        if isinstance(value, list):  # along a side, or the terms of a tensor
            ends = [value[0], value[-1]] if name in CONDITION else [np.ravel(value)[0], np.ravel(value)[-1]]
            return (unit.span(*ends) if name in CONDITION else " by ".join(map(unit.text, ends))) + " (varied)" * varies
        return (_law(value, unit) if isinstance(value, dict) else unit.text(value)) + " (varied)" * varies

    def values(self, table: str, keys: dict[str, str]) -> str:
        return ", ".join(f"{in_words(name).replace('half life', 'half-life')} {text}" for name, stored in keys.items()
                         if (text := self.value(f"{table}.{name}", stored)))

    def condition(self, table: str) -> str:
        """Of a side, a stretch or a patch."""
        text = self.values(table, CONDITION)
        return text + ", with a gradient" * any(self.case.get(table + ".gradient", [])) if text else "closed"

    def box(self) -> Iterator[list[str]]:
        for table in "network.box", "domain":
            if self.case.get(table + ".min"):
                yield ["Domain", extent(np.subtract(self.case.get(table + ".max"), self.case.get(table + ".min")))]
                return

    def network(self) -> Iterator[list[str]]:
        for key in "traces", "fractures", "file":
            if files := self.case.get("network." + key):
                names = files if isinstance(files, list) else [files]
                yield ["Network", "from " + ", ".join(os.path.basename(str(name)) for name in names)]
        sets = self.case.entries("network.sets")
        for key, entry in list(sets.items())[:MOST_LISTED]:
            yield ["Set " + str(entry.get("name", "")).removeprefix("set-"), self.values(key, SET)]
        if len(sets) > MOST_LISTED:
            yield ["", f"and {counted(len(sets) - MOST_LISTED, 'more set')}"]
        if factor := self.value("network.intensity_factor", "1"):
            yield ["Intensity factor", factor]
        if self.case.get("anneal") is not None:
            is_unmapped = self.case.get("anneal.rock") == "unmapped"
            yield ["Annealed", "to rock like a map's, but unmapped" if is_unmapped else "to a map's statistics"]

    def rock(self, section: str | None) -> Iterator[list[str]]:
        if fractures := self.values("fractures", FRACTURES):
            yield ["Fractures", fractures]
        if matrix := self.values("matrix", MATRIX):
            zones = len(self.case.entries("matrix.zones", section))
            yield ["Matrix", matrix + f"; other values in {counted(zones, 'zone')}" * bool(zones)]

    def openings(self, section: str, is_volume: bool) -> Iterator[list[str]]:
        """Stretches or patches, and wells."""
        rows = [[entry["name"], self.condition(key)] for key, entry in
                self.case.entries("boundary.patches" if is_volume else "boundary.stretches", section).items()]
        for key, entry in self.case.entries("wells", section).items():
            if f"sections/{section}/outlets/{entry.get('name')}" in self.result:
                does = self.values(key, {"rate": "m3/s" if is_volume else "m2/s", "pressure": "Pa", "head": "m"})
                rate = entry.get("rate", 0)
                role = "pumps: " if rate < 0 else "injects: " if rate > 0 else ""
                rows.append([f"Well {entry['name']}", role + does if does else "observes"])
        yield from rows[:MOST_LISTED]
        if rows[MOST_LISTED:]:
            yield ["", f"and {len(rows) - MOST_LISTED} more wells and openings"]

    def solute(self) -> Iterator[list[str]]:
        if self.case.get("transport.scheme", "none") == "none":
            return
        at = self.case.get("transport.source.at")
        place = ("with the inflow" if at is None else f"at {at}" if isinstance(at, str) else "in a region"
                 if isinstance(at, dict) else f"at ({', '.join(f'{value:.10g}' for value in at)})")
        kind = SOURCE_TYPES.get(self.case.get("transport.source.type", "instantaneous"), "")
        amount = self.values("transport.source", SOURCE)
        yield ["Source", f"{kind}, {place}" + f": {amount}" * bool(amount)]
        if decay := self.values("transport", DECAY):
            yield ["Decay", decay]
