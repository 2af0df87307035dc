"""What went wrong in a study, what was repaired, and where the result came from."""
from __future__ import annotations

import collections
import re

import numpy as np

from ..result import Group, Result
from . import tables
from .drawing import finite
from .page import Page, Stage
from .quantities import counted, format_number, in_words, listed

MOST_ROWS = 20
DRY = re.compile(r"(the network carries|\S+ of \S+ networks carry) no water in section ")
CURVE_END = re.compile(r"(?<=curve ends at |curves end at )(\d+\.?\d*(e[+-]\d+)?) s\b")


def _by_text(page: Page, result: Result, texts: list[str], heading: str, said: str = "") -> None:
    """The realizations that share each line, unless it is among those `said` elsewhere."""
    numbers = collections.defaultdict(list)
    for number, text in zip(result["realization"], texts):
        for line in dict.fromkeys(text.splitlines()):
            if line not in said:
                numbers[line].append(int(number))
    commonest = sorted(numbers.items(), key=lambda item: -len(item[1]))
    page.table([heading, "count", "realizations"],
               ([_in_page_units(page, text), len(found),
                 ", ".join(map(str, found[:10])) + (", …" if found[10:] else "")]
                for text, found in commonest[:MOST_ROWS]),
               f"The commonest {MOST_ROWS} of {len(commonest)}" if commonest[MOST_ROWS:] else "", words=True)


def _in_page_units(page: Page, warning: str) -> str:
    return CURVE_END.sub(lambda match: page.units.time.text(float(match[1])), warning)


def status(page: Page, result: Result, alone: bool = True) -> None:
    """Failures and warnings stand next to the answer, and their details among the diagnostics. A result that is not
    `alone` on its page is named."""
    whose = "" if alone else f"{result.path.name}: "
    summary = result.text("warnings")
    page.heading("Diagnostics", Stage.DIAGNOSTICS)
    if "realizations/status" in result:
        completed, failed, pending = (int(np.sum(result["realizations/status"] == code)) for code in range(3))
        reasons = result.texts("realizations/reason")
        counts = f"{completed:,} of {counted(len(result['realization']), 'realization')} completed"
        if failed or pending:
            causes = collections.Counter(reason.splitlines()[0] for reason in reasons if reason)
            page.caution(f"{whose}{counts}, {failed} failed and {pending} are pending."
                         + " The answer rests on the completed ones alone, which may bias it." * bool(completed)
                         + "".join(f" The commonest cause: {cause}" for cause, _ in causes.most_common(1)))
        page.paragraph(f"{whose}{counts}, in {format_number(np.nansum(result['timings/total']))} s of CPU time.")
        _by_text(page, result, reasons, "cause of failure")
        _by_text(page, result, result.texts("realizations/warnings"), "warning", summary)
    for warning in summary.splitlines():
        # The answer of a run counts the dry networks itself.
        if not (alone and result.kind == "run" and DRY.match(warning)):
            page.caution(f"Warning: {whose}{_in_page_units(page, warning)}")


def repairs(page: Page, section: Group) -> None:
    if "repair" not in section:
        return
    repair = section.group("repair")
    found = {name: finite(values) for name, values in repair.metrics().items()}
    snap = found.pop("snap")
    extent = (f"The fractures had {format_number(found.pop('area_before').mean())} m² in the box."
              if "area_before" in found
              else f"The traces were {format_number(found.pop('length_before').mean())} m long.")
    changes = [f"{in_words(name)}: {page.units.of(repair, name).text(values.mean())}"
               for name, values in found.items() if np.abs(values).max() > 1e-6]
    page.paragraph(f"Before meshing, gaps of up to {format_number(snap.max())} m were closed. {extent} Repairs"
                   f"{' in the mean realization' * (len(snap) > 1)}: {'; '.join(changes) or 'none'}.")
    if "failures" in repair:
        failures = sorted({line for text in repair.texts("failures") for line in text.splitlines()})
        page.listing("Why the mesher had to try again", "\n".join(failures[:MOST_ROWS]))


def errors(page: Page, section: Group) -> None:
    tables.metrics(page, section, "Numerical errors, and the size of the mesh",
                   filter(tables.is_diagnostic, section.metrics()))


def provenance(page: Page, result: Result) -> None:
    stored = result.group("provenance")
    versions = stored.group("versions")
    page.heading("Provenance", Stage.PROVENANCE)
    page.paragraph(f"{result.path.name} was made by kluft {result.kind}, with "
                   f"{listed([f'{in_words(name)} {versions.text(name)}' for name in versions.node])}.")
    page.table(["input", "file", "SHA-256"],
               ([item.name, item.text("path"), item.text("sha256")[:16] + "…"] for item in stored.groups("inputs")),
               words=True)
    if "case" in stored and stored.text("case"):
        page.listing("The case, with its overrides and defaults, in SI units", stored.text("case"))
