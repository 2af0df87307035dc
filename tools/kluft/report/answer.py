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

NEARLY_ALL = 0.999  # of the solute that leaves, for one outlet to be the place of arrival
MOST_NAMED = 3


def whereabouts(result: Result, section: Group) -> str:
    """The words that open a sentence on one of several sections."""
    if len(result.groups("sections")) == 1:
        return ""
    is_volume = f"sections/{section.name}/geometry/box" in result
    return "in the volume, " if is_volume else f"in section {section.name}, "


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
        times, (low, _, median, _, high) = self.flowing.values(name), self.flowing.quantiles(name)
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


def dry_networks(dry: int, count: int, noun: str = "network") -> str:
    if dry < count:
        return f"{dry:,} of the {counted(count, noun)} {'carries' if dry == 1 else 'carry'} no water"
    return f"the {noun} carries no water" if count == 1 else f"none of the {counted(count, noun)} carries water"


def _multilevel_mean(page: Page, section: Group, name: str) -> str:
    """The corrected mean, since the quantiles are those of the coarsest mesh."""
    mean, error = (section.number(f"statistics/{name}/{part}") for part in ("mean", "standard_error"))
    coarser, finest = section["levels/" + name].T[-2:]
    change = finite(finest - coarser)
    clauses = [f"a standard error of {percent(error / mean)}"] * math.isfinite(error)
    if len(change):
        clauses.append(f"a change of {percent(abs(change.mean() / mean))} between the two finest meshes")
    return f"{page.units.of(section, name).text(mean)} on average" + f", with {listed(clauses)}" * bool(clauses)


def _state_losses(page: Page, case: Case, flowing: Flowing, end: float, where: str) -> None:
    recovered = float(flowing.quantiles("recovered_mass")[2])
    if not case.is_step and (case.decays or recovered < 0.9):
        page.state(f"{where}by {page.units.time.text(end)}, when the curves end, {percent(recovered)} of the released "
                   f"mass has left the rock{' in the median realization' * (len(flowing) > 1)}"
                   + "; the rest has decayed or is still in it" * (case.decays and recovered < 1), Rank.QUALIFYING)


def _state_outlets(page: Page, flowing: Flowing, arrival: Arrival, where: str) -> None:
    shares = [(outlet, share) for outlet, share in by_share(flowing) if share >= 1 - NEARLY_ALL][:MOST_NAMED]
    if not arrival.sole and shares:
        parts = [f"{percent(share)} goes to {place_name(outlet)}" for outlet, share in shares]
        page.state(f"{where}of the solute that has left by the end, {listed(parts)}"
                   + ", on average" * (len(flowing) > 1), Rank.QUALIFYING)
    # Where a sample would be taken: at wells and points.
    sampled = [outlet for outlet in flowing.section.groups("outlets") if "pressure" in outlet
               and flowing.quantiles("peak_concentration", outlet)[-1] > 0]
    sampled.sort(key=lambda outlet: -float(flowing.quantiles("peak_concentration", outlet)[2]))
    if peaks := [f"{_spread(flowing, page.units.of(outlet, 'peak_concentration'), 'peak_concentration', outlet)} at "
                 f"{outlet.name}" for outlet in sampled[:MOST_NAMED]]:
        page.state(f"{where}the concentration peaks at {listed(peaks)}", Rank.FURTHER)


def _findings(page: Page, flowing: Flowing, solved: Flowing, arrival: Arrival | None) -> list[str]:
    """Clauses on the arrivals and the discharge. `solved` has the numerical errors, which samples of chains lack."""
    section, is_multilevel, clauses = solved.section, "levels" in solved.section, []
    for name in "t05", "t50":
        if arrival and is_multilevel and np.isfinite(flowing.values(name)).all():
            clauses.append(f"{arrival.event(name)} after {_multilevel_mean(page, section, name)}")
        elif arrival and (name == "t05" or math.isfinite(flowing.quantiles("t05")[2])):
            errors = solved.values("t05_error") if name == "t05" else None
            clauses.append("on the coarsest mesh, " * is_multilevel + arrival.clause(name, errors))
    if not is_multilevel:
        clauses.append(_discharge(page, flowing, solved.values("discharge_error"), explains=not clauses))
        if not arrival and len(finite(flowing.values("effective_permeability"))):
            unit = page.units.of(section, "effective_permeability")
            clauses.append(f"the effective permeability{' where water flows' * flowing.leaves_out} is "
                           + _spread(flowing, unit, "effective_permeability"))
    if clauses and flowing.dry:
        clauses[0] = f"in the other{'s' * (len(flowing) > 1)}, {clauses[0]}"
    if is_multilevel:
        clauses.append("with the dry networks as 0, " * bool(flowing.dry)
                       + f"the discharge is {_multilevel_mean(page, section, 'discharge')}")
    return clauses


def state(page: Page, result: Result, case: Case, section: Group, leads: bool = True) -> None:
    """The first of several sections `leads`; the others get one sentence each."""
    is_sampled, solved = result.kind == "infer", Flowing(section)
    flowing = Flowing(result.group(f"samples/sections/{section.name}"), "sample") if is_sampled else solved
    arrival = Arrival(page, case, flowing, float(section["time"][-1])) if flowing.has_curves else None
    findings = _findings(page, flowing, solved, arrival) if flowing.any_flows else []
    chief = findings[:1]
    if flowing.dry:
        chief.insert(0, dry_networks(flowing.dry, flowing.completed, "sampled network" if is_sampled else "network")
                     + ", so no solute leaves the rock" * (not findings and "breakthrough" in section))
    where = whereabouts(result, section)
    chief[0] = where + "given the measured data, " * is_sampled + chief[0]
    if not leads:
        page.state("; ".join(chief), Rank.QUALIFYING)
        return
    for clause in chief:
        page.state(clause)
    for clause in findings[1:]:
        page.state(where + clause, Rank.FURTHER)
    if arrival:
        _state_losses(page, case, flowing, arrival.end, where)
        _state_outlets(page, flowing, arrival, where)
