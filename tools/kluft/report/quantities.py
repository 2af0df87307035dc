"""Numbers, units and bands as text. A page has one unit of time, and gives errors and shares in per cent."""
from __future__ import annotations

import dataclasses
import math
import re
from collections.abc import Sequence

from ..result import Group

# From the longest: the seconds in a unit, and its name for one and for many.
TIME_UNITS = [(31557600.0, "year", "years"), (86400.0, "day", "days"), (3600.0, "hour", "hours"),
              (60.0, "minute", "minutes"), (1.0, "s", "s")]
IN_PER_CENT = re.compile(r"(.*_error|error_of_median|.*_fraction|recovered_mass|connected|percolation|coverage)")


def format_number(value: float, digits: int = 3) -> str:
    """Rounded to significant digits, such as 0.0123, 45,600 or 7.89e-10. What is not finite is a dash."""
    if not math.isfinite(value):
        return "–"
    rounded = float(f"{value:.{digits}g}")
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e7:
        return f"{rounded + 0:,.12g}"
    mantissa, exponent = f"{rounded:.{digits - 1}e}".split("e")
    return f"{float(mantissa):g}e{int(exponent)}"


def format_cell(value: float) -> str:
    """For tables: four digits, and counts in full."""
    return f"{value:,.0f}" if abs(value) < 1e7 and value == round(value) else format_number(value, 4)


def percent(share: float) -> str:
    """To two digits, or more where those would make 100 % of less."""
    digits = next((digits for digits in (2, 3, 4) if share == 1 or float(f"{share:.{digits}g}") != 1), 4)
    return f"{format_number(100 * share, digits)} %"


def percent_span(low: float, high: float) -> str:
    return f"{percent(round(low, 5)).removesuffix(' %')} to {percent(high)}"


def error_text(error: float) -> str:
    """A relative error. One at the level of rounding is not worth its digits."""
    return "under 0.01 %" if error < 1e-4 else percent(error)


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'s' * bool(count != 1)}"


def listed(words: Sequence[str]) -> str:
    """As in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def in_words(name: str) -> str:
    """The last part of a dataset's path."""
    words = name.rsplit("/", 1)[-1].replace("_", " ")
    return re.sub(r"^(p\d\d|xf)\b", lambda match: match[0].capitalize(), words)


@dataclasses.dataclass(frozen=True)
class Unit:
    """The unit in which a quantity is shown. Its methods take values as they are stored."""
    size: float = 1.0  # in the stored unit
    symbol: str = ""
    singular: str = ""

    def number(self, value: float) -> str:
        return format_number(value / self.size)

    def text(self, value: float) -> str:
        number = self.number(value)
        symbol = self.singular if self.singular and number == "1" else self.symbol
        return number + " " * (symbol not in ("", "°")) + symbol

    def span(self, low: float, high: float) -> str:
        return self.text(low) if self.number(low) == self.number(high) else f"{self.number(low)} to {self.text(high)}"

    def band(self, middle: float, low: float, high: float) -> str:
        """As in "24 days (16 to 35 days)". Bounds that are unknown or say nothing are left out."""
        says_more = math.isfinite(low + high) and self.number(low) != self.number(high)
        return self.text(middle) + f" ({self.span(low, high)})" * says_more

    def label(self, words: str) -> str:
        return f"{words} ({self.symbol})" if self.symbol else words


PER_CENT = Unit(0.01, "%")


@dataclasses.dataclass(frozen=True)
class Units:
    """The units of a page."""
    time: Unit = Unit(1.0, "s")

    @staticmethod
    def suiting(typical: float, end: float = 0.0) -> Units:
        """For solute that arrives after `typical` seconds, in a study that was asked to last `end`."""
        for seconds, one, many in TIME_UNITS:
            # A study of 100,000 years counts in years, even if half of the solute is out in months.
            if typical >= 2 * seconds or (typical >= 0.1 * seconds and end >= 1e4 * seconds):
                return Units(Unit(seconds, many, one))
        return Units()

    def unit(self, name: str, stored: str) -> Unit:
        """Of the quantity `name`, which is stored in the unit `stored`."""
        if stored == "s":
            return self.time
        if stored in ("kg/s", "1/s"):
            return Unit(1 / self.time.size, stored[:-1] + (self.time.singular or "s"))
        if stored in ("", "1"):
            return PER_CENT if IN_PER_CENT.fullmatch(name.rsplit("/", 1)[-1]) else Unit()
        symbol = re.sub(r"m\^?([23])", lambda match: "m" + "²³"[int(match[1]) - 2], stored)
        return Unit(1.0, symbol.replace("degree", "°"))

    def of(self, group: Group, path: str) -> Unit:
        return self.unit(path, group.units(path))

    def label(self, group: Group, path: str) -> str:
        return self.of(group, path).label(in_words(path))

    def estimate(self, group: Group, path: str) -> str:
        """A stored number, with its confidence interval if it has one."""
        low, high = (group.number(path + end) if path + end in group else math.nan for end in ("_low", "_high"))
        return self.of(group, path).band(group.number(path), low, high)
