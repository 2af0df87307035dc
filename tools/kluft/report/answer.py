"""The opening sentences of a flow and transport study: when the solute arrives, where, and how much water flows."""
from __future__ import annotations

import math

import numpy as np

from ..result import Array, Group, Result
from .case import Case
from .drawing import finite
from .flowing import Flowing
from .outlets import by_share, place_name
from .page import Page, Rank
from .quantities import Unit, counted, error_text, listed, percent

NEARLY_ALL = 0.99  # of the solute that leaves, for one outlet to be the place of arrival
MOST_NAMED = 3


def numerical_error(errors: Array) -> str:
    """A clause on the relative errors of the realizations."""
    errors = finite(errors)
    if not len(errors):
        return "; its numerical error was not estimated"
    usual, worst = error_text(float(np.median(errors))), error_text(errors.max())
    return f", with a numerical error of {usual}" + f" (at worst {worst})" * (usual != worst)


class Arrival:
    """Puts the arrival times of one section into words."""

    def __init__(self, page: Page, case: Case, flowing: Flowing, end: float):
        self.unit, self.end, self.flowing = page.units.time, end, flowing
        recovered = flowing.values("recovered_mass")
        # The quantiles are shares of what ever leaves, which decay or still rock can make less than was released.
        is_held_back = bool(np.any(np.isfinite(flowing.values("t95")) & (recovered < 0.9)))
        self.solute = "the solute" + (" that survives decay" if case.decays else " that ever leaves" * is_held_back)
        self.is_step = case.is_step
        outlets = by_share(flowing)
        self.sole = outlets[0][0] if outlets and outlets[0][1] >= NEARLY_ALL else None

    def event(self, name: str, happens: bool = True) -> str:
        """What happens at t05, t50 or t95, as a clause."""
        share = {"t05": "5 %", "t50": "half", "t95": "95 %"}[name]
        place = place_name(self.sole) if self.sole else ""
        if self.is_step:
            verb = "reaches" if happens else "has not reached"
            return f"the outflow of solute{f' at {place}' * bool(place)} {verb} {share} of its final level"
        verb = (("reaches", "has not reached") if place else ("leaves", "has not left"))[not happens]
        return f"{'the first ' * (name == 't05')}{share} of {self.solute} {verb} {place or 'the rock'}"

    def span(self, low: float, high: float) -> str:
        if math.isinf(high):
            return f"{self.unit.number(low)} to over {self.unit.text(self.end)}"
        return self.unit.span(low, high)

    def clause(self, name: str, errors: Array | None = None) -> str:
        """With the realizations' `errors` it states them, and also what the numbers in brackets are."""
        times, (low, _, median, _, high) = self.flowing.values(name), self.flowing.arrival(name)
        if math.isinf(median):
            late = int(np.isnan(times).sum())
            some = f", in {late:,} of the {self.flowing.described}" * (len(times) > 1)
            return f"{self.event(name, False)} by {self.unit.text(self.end)}, when the curves end{some}"
        return (f"{self.event(name)} after {self.unit.text(median)}"
                + bracket(self.flowing, self.span(low, high), self.unit.text(median), errors is not None)
                + ("" if errors is None else numerical_error(errors)))


def bracket(flowing: Flowing, span: str, median: str, explains: bool) -> str:
    if len(flowing) == 1:
        return ""
    if span == median:
        return f" in nearly all of the {flowing.described}" * explains
    return f" (median of {flowing.described}; 5 to 95 %: {span})" if explains else f" ({span})"


def _spread(flowing: Flowing, unit: Unit, name: str, group: Group | None = None, explains: bool = False) -> str:
    low, _, median, _, high = flowing.quantiles(name, group)
    return unit.text(median) + bracket(flowing, unit.span(low, high), unit.text(median), explains)


def _discharge(page: Page, flowing: Flowing, errors: Array, explains: bool) -> str:
    unit = page.units.of(flowing.section, "discharge")
    bound = ""
    if len(errors := finite(errors)):
        bound = f"; the flow's numerical error is {'at most ' * bool(errors.max() >= 1e-4)}{error_text(errors.max())}"
    return (f"the discharge{' where water flows' * (flowing.leaves_out and not explains)} is "
            f"{_spread(flowing, unit, 'discharge', explains=explains)}{bound}")


def _dry(flowing: Flowing) -> str:
    networks = counted(flowing.completed, "sampled network" if flowing.noun == "sample" else "network")
    if flowing.any_flows:
        return f"{flowing.dry:,} of the {networks} {'carries' if flowing.dry == 1 else 'carry'} no water"
    said = "the network carries no water" if flowing.dry == 1 else f"none of the {networks} carries water"
    return said + ", so no solute leaves the rock" * ("breakthrough" in flowing.section)


def _multilevel_mean(page: Page, section: Group, name: str) -> str:
    """The corrected mean, since the quantiles are those of the coarsest mesh."""
    mean, error = (section.number(f"statistics/{name}/{part}") for part in ("mean", "standard_error"))
    coarser, finest = section["levels/" + name].T[-2:]
    change = finite(finest - coarser)
    clauses = [f"a standard error of {percent(error / mean)}"] * math.isfinite(error)
    if len(change):
        clauses.append(f"a change of {percent(abs(change.mean() / mean))} between the two finest meshes")
    return f"{page.units.of(section, name).text(mean)} on average" + f", with {listed(clauses)}" * bool(clauses)


def _state_losses(page: Page, case: Case, flowing: Flowing, end: float) -> None:
    recovered = float(flowing.quantiles("recovered_mass")[2])
    if not case.is_step and (case.decays or recovered < 0.9):
        page.state(f"by {page.units.time.text(end)}, when the curves end, {percent(recovered)} of the released mass "
                   f"has left the rock{' in the median realization' * (len(flowing) > 1)}"
                   + "; the rest has decayed or is still in it" * (case.decays and recovered < 1), Rank.QUALIFYING)


def _state_outlets(page: Page, flowing: Flowing, arrival: Arrival) -> None:
    shares = [(outlet, share) for outlet, share in by_share(flowing) if share >= 1 - NEARLY_ALL][:MOST_NAMED]
    if not arrival.sole and shares:
        parts = [f"{percent(share)} goes to {place_name(outlet)}" for outlet, share in shares]
        page.state(f"of the solute that leaves, {listed(parts)}" + " on average" * (len(flowing) > 1), Rank.QUALIFYING)
    # Where a sample would be taken: at wells and points.
    sampled = [outlet for outlet in flowing.section.groups("outlets") if "pressure" in outlet
               and flowing.quantiles("peak_concentration", outlet)[-1] > 0]
    sampled.sort(key=lambda outlet: -float(flowing.quantiles("peak_concentration", outlet)[2]))
    if peaks := [f"{_spread(flowing, page.units.of(outlet, 'peak_concentration'), 'peak_concentration', outlet)} at "
                 f"{outlet.name}" for outlet in sampled[:MOST_NAMED]]:
        page.state(f"the concentration peaks at {listed(peaks)}", Rank.FURTHER)


def state(page: Page, result: Result, case: Case, section: Group, leads: bool = True) -> None:
    """The first of several sections `leads`; the others get one sentence each."""
    solved = Flowing(section)
    flowing = Flowing(result.group(f"samples/sections/{section.name}"), "sample") if result.kind == "infer" else solved
    where = ""
    if len(result.groups("sections")) > 1:
        where = "in the volume, " if "geometry/box" in section else f"in section {section.name}, "
    opening = where + "given the measured data, " * (result.kind == "infer")
    clauses = [_dry(flowing)] * bool(flowing.dry)
    further = []
    if flowing.has_curves:
        arrival = Arrival(page, case, flowing, float(section["time"][-1]))
        for name in "t05", "t50":
            if "levels" in section and np.isfinite(flowing.values(name)).all():
                further.append(f"{arrival.event(name)} after {_multilevel_mean(page, section, name)}")
            elif name == "t05" or math.isfinite(flowing.arrival("t05")[2]):
                further.append(arrival.clause(name, solved.values("t05_error") if name == "t05" else None))
    if flowing.any_flows and "levels" in section:
        further.append(f"the discharge is {_multilevel_mean(page, section, 'discharge')}")
    elif flowing.any_flows:
        further.append(_discharge(page, flowing, solved.values("discharge_error"), explains=not further))
    if further:
        clauses.append(f"in the other{'s' * (len(flowing) > 1)}, " * bool(flowing.dry) + further.pop(0))
    if not leads:
        page.state(opening + "; ".join(clauses), Rank.QUALIFYING)
        return
    for index, clause in enumerate(clauses):
        page.state(opening * (index == 0) + clause)
    for clause in further:
        page.state(where + clause, Rank.FURTHER)
    if flowing.has_curves:
        _state_losses(page, case, flowing, arrival.end)
        _state_outlets(page, flowing, arrival)
