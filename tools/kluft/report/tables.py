"""The tables that every kind of result has: what went wrong, its metrics, and where it came from."""
from __future__ import annotations

import collections

import numpy as np

from ..result import Group, Result
from .drawing import finite, label, label_of
from .page import Page, format_number

MOST_ROWS = 20


def _by_text(page: Page, result: Result, texts: list[str], heading: str, said: str = "") -> None:
    """The realizations that share each line, unless it is among those `said` elsewhere."""
    numbers = collections.defaultdict(list)
    for number, text in zip(result["realization"], texts):
        for line in dict.fromkeys(text.splitlines()):
            if line not in said:
                numbers[line].append(int(number))
    commonest = sorted(numbers.items(), key=lambda item: -len(item[1]))
    page.table([heading, "count", "realizations"],
               ([text, len(found), ", ".join(map(str, found[:10])) + (", …" if found[10:] else "")]
                for text, found in commonest[:MOST_ROWS]),
               f"The commonest {MOST_ROWS} of {len(commonest)}" if commonest[MOST_ROWS:] else "", words=True)


def status(page: Page, result: Result) -> None:
    """Failures and warnings, which stand above all figures."""
    summary = result.text("warnings")
    if "realizations/status" in result:
        completed, failed, pending = (int(np.sum(result["realizations/status"] == code)) for code in range(3))
        counts = f"{result.path.name}: {completed} of {len(result['realization'])} realizations completed"
        if failed or pending:
            page.alert(f"{counts}, {failed} failed and {pending} are pending. The figures show the completed ones "
                       "alone, which may bias them.")
        else:
            page.paragraph(f"{counts}, in {np.nansum(result['timings/total']):.4g} s of CPU time; none failed.")
        _by_text(page, result, result.texts("realizations/reason"), "cause of failure")
        _by_text(page, result, result.texts("realizations/warnings"), "warning", summary)
    warnings = summary.splitlines()
    for warning in warnings[:MOST_ROWS]:
        page.alert(f"Warning: {warning}")
    if warnings[MOST_ROWS:]:
        page.listing(f"{len(warnings) - MOST_ROWS} more warnings", "\n".join(warnings[MOST_ROWS:]))


def repairs(page: Page, section: Group) -> None:
    if "repair" not in section:
        return
    repair = section.group("repair")
    found = {name: finite(values) for name, values in repair.metrics().items()}
    snap = found.pop("snap")
    extent = (f"The fractures had {found.pop('area_before').mean():.4g} m² in the box." if "area_before" in found
              else f"The traces were {found.pop('length_before').mean():.4g} m long.")
    changes = [f"{label_of(repair, name)} {values.mean():.4g}"
               for name, values in found.items() if np.abs(values).max() > 1e-6]
    page.paragraph(f"Repairs before meshing, at a snap distance of up to {snap.max():.3g} m, as means over the "
                   f"realizations: {'; '.join(changes) or 'none'}. {extent}")
    if "failures" in repair:
        failures = sorted({line for text in repair.texts("failures") for line in text.splitlines()})
        page.listing("Why the mesher had to try again", "\n".join(failures[:MOST_ROWS]))


def metrics(page: Page, group: Group, caption: str = "") -> None:
    """The stored statistics of a group's metrics."""
    found = {name: finite(values) for name, values in group.metrics().items()}
    if max(map(len, found.values()), default=0) == 1:
        page.table(["metric", "value"], ([label_of(group, name), v[0]] for name, v in found.items() if len(v)),
                   caption)
        return

    def row(name: str) -> list[str | float]:
        stored = group.group("statistics/" + name)
        return [label_of(group, name), *map(stored.number, ("count", "mean", "standard_error")),
                stored.number("variance") ** 0.5, stored.number("min"), *stored["quantiles"][::2], stored.number("max")]

    page.table(["metric", "n", "mean", "standard error", "std", "min", "5 %", "median", "95 %", "max"],
               (row(name) for name in found if len(found[name])), caption)


def scalars(page: Page, group: Group) -> None:
    """A group's single numbers, each with its confidence interval if it has one."""
    def row(name: str) -> list[str | float]:
        ends = [format_number(group.number(name + end)) for end in ("_low", "_high") if name + end in group]
        return [label_of(group, name), group.number(name), " to ".join(ends)]

    rows = [row(name) for name, item in group.node.items()
            if getattr(item, "shape", None) == () and item.dtype.kind == "f" and not name.endswith(("_low", "_high"))]
    page.table(["quantity", "value", "confidence interval" if any(row[2] for row in rows) else ""], rows)


def provenance(page: Page, result: Result) -> None:
    stored = result.group("provenance")
    versions = stored.group("versions")
    page.paragraph(f"{result.path.name} was made by kluft {result.kind}, with "
                   + ", ".join(f"{label(name)} {versions.text(name)}" for name in versions.node) + ".")
    page.table(["input", "file", "SHA-256"],
               ([item.name, item.text("path"), item.text("sha256")[:16] + "…"] for item in stored.groups("inputs")),
               words=True)
    if "case" in stored and stored.text("case"):
        page.listing("The case, with its overrides and defaults", stored.text("case"))
