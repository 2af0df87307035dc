"""One self-contained HTML page. Everything that it is given is text, and is escaped here."""
from __future__ import annotations

import base64
import dataclasses
import enum
import itertools
import re
from collections.abc import Iterable, Sequence
from html import escape

from matplotlib.figure import Figure

from . import images
from .progress import Progress
from .quantities import Units, format_cell

PAGE_DPI, PRINT_DPI, PIXELS_PER_INCH = 130, 200, 100
MOST_SENTENCES, MOST_CAUTIONS = 3, 5
QUANTITY = re.compile(r"(\d[\d.]*e-\d+(?: \S+)?|\d[\d.,]* (?:%|m\S*|kg\S*|Pa\b|hours|days|years))")
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; max-width: 66rem; margin: 1.2rem auto;
       padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.5rem; margin: 0 0 .7rem } h2 { font-size: 1.2rem; margin: 1.3rem 0 0; border-bottom: 1px solid #ccc }
h3 { font-size: 1rem; margin: .3rem 0 0 } span { white-space: nowrap }
.answer { border-left: 5px solid #0072b2; background: #eef6fb; padding: .7rem 1rem }
#answer { font-size: 1.13rem; margin: 0 } #findings { margin: .5rem 0 0; padding-left: 1.2rem }
nav { margin-top: .7rem } nav a { margin-right: 1rem; color: #0072b2; white-space: nowrap }
section { margin-top: .7rem; display: flex; flex-wrap: wrap; gap: .8rem 1.5rem; align-items: flex-start }
section > * { width: 100%; margin-top: 0; margin-bottom: 0 } .table { overflow-x: auto }
section > .beside { flex: 1 1 20rem; width: auto } .beside td:first-child { min-width: 5rem; color: #555 }
figure { margin: 0; max-width: 100%; break-inside: avoid } img { width: 100% }
figcaption, caption { color: #555; font-size: 13.5px; text-align: left }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 13.5px; min-width: 20rem }
th, td { padding: .15rem .55rem; text-align: right; vertical-align: top; border-bottom: 1px solid #e4e4e4 }
th:first-child, td:first-child, .words td, .words th { text-align: left }
.alert { border-left: 5px solid #d55e00; background: #fdf0e6; padding: .35rem 1rem } header .alert { margin: .4rem 0 }
pre { background: #f5f5f5; padding: .8rem; overflow-x: auto }
"""


class Stage(enum.IntEnum):
    """The order of a page's parts, whatever the order in which they are drawn."""
    SETUP, MAP, COMPARISON, CURVES, FINDINGS, FIELDS, TABLES, DIAGNOSTICS, OPTIMISER, PROVENANCE = range(10)


class Rank(enum.IntEnum):
    """The order of the opening sentences. The first three are the answer, and the others are listed under it."""
    LEAD, THRESHOLD, CONDITIONAL, QUALIFYING, FURTHER = range(5)


@dataclasses.dataclass
class _Part:
    stage: Stage
    blocks: list[str] = dataclasses.field(default_factory=list)
    figures: list[str] = dataclasses.field(default_factory=list)
    subheading: str = ""  # the last one


def _tag(name: str, text: str, attributes: str = "") -> str:
    return f"<{name}{' ' * bool(attributes)}{attributes}>{escape(text)}</{name}>"


def _prose(name: str, text: str, attributes: str = "") -> str:
    """No line breaks within a number, or between it and its unit."""
    parts = (_tag("span", part) if index % 2 else escape(part) for index, part in enumerate(QUANTITY.split(text)))
    return f"<{name}{' ' * bool(attributes)}{attributes}>{''.join(parts)}</{name}>"


def _listing(title: str, text: str) -> str:
    return f"<details>{_tag('summary', title)}{_tag('pre', text)}</details>"


class Page:
    def __init__(self, title: str, formats: Sequence[str] = (), progress: Progress | None = None):
        self.title, self.formats, self.progress = title, formats, progress or Progress()
        self.units = Units()
        self.files: dict[str, bytes] = {}  # the figures in `formats`, by file name
        self.warnings: list[str] = []
        self._sentences: list[tuple[Rank, str]] = []
        self._cautions: list[str] = []
        self._parts: dict[str, _Part] = {}
        self._part, self._subheading = _Part(Stage.SETUP), ""

    def state(self, sentence: str, rank: Rank = Rank.LEAD) -> None:
        """A sentence of the opening. It must begin with a word of ours, which gets a capital."""
        self._sentences.append((rank, sentence[0].upper() + sentence[1:] + "."))

    def caution(self, text: str) -> None:
        """Something that bears on the answer, and so stands next to it."""
        self._cautions.append(text)

    @property
    def sentences(self) -> list[str]:
        return [sentence for _, sentence in sorted(self._sentences, key=lambda ranked: ranked[0])]

    @property
    def answer(self) -> list[str]:
        return self.sentences[:MOST_SENTENCES]

    @property
    def figures(self) -> list[str]:
        return [name for _, part in self._filled_parts() for name in part.figures]

    def heading(self, text: str, stage: Stage = Stage.FINDINGS, subheading: str = "") -> None:
        """What follows goes into the part with this heading. A part that stays empty is left out."""
        self._part, self._subheading = self._parts.setdefault(text, _Part(stage)), subheading

    def paragraph(self, text: str) -> None:
        self._add(_tag("p", text))

    def alert(self, text: str) -> None:
        self._add(_tag("p", text, 'class="alert"'))

    def warn(self, text: str) -> None:
        """Something that the page lacks, which is also said on the terminal."""
        self.alert(text)
        self.warnings.append(text)

    def listing(self, title: str, text: str) -> None:
        self._add(_listing(title, text))

    def table(self, header: Sequence[str], rows: Iterable[Sequence[str | float]], caption: str = "",
              words: bool = False, beside: bool = False) -> None:
        """`words` aligns every column to the left, and `beside` lets it stand beside a narrow figure."""
        def line(tag: str, cells: Sequence[str | float]) -> str:
            texts = (cell if isinstance(cell, str) else format_cell(cell) for cell in cells)
            return "<tr>" + "".join((_prose if beside else _tag)(tag, text) for text in texts) + "</tr>"

        if body := "\n".join(line("td", row) for row in rows):
            self._add(f'<div class="table{" words" * words}{" beside" * beside}"><table>{_tag("caption", caption)}'
                      f'{line("th", header) if header else ""}{body}</table></div>')

    def figure(self, name: str, figure: Figure, caption: str) -> None:
        """`name` becomes the figure's anchor and the stem of its files."""
        stem = name = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[-80:]
        numbers = itertools.count(2)
        while name in self.figures:
            name = f"{stem}-{next(numbers)}"
        self.progress.step(f"drawing figure {name}")
        png, inches = images.png(figure, PAGE_DPI)
        self._add(f'<figure id="{name}" style="width: {inches * PIXELS_PER_INCH:.0f}px">'
                  f'<img alt="{name}" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
                  f'{_tag("figcaption", caption)}</figure>')
        self._part.figures.append(name)
        if "png" in self.formats:
            self.files[name + ".png"] = images.png(figure, PRINT_DPI)[0]
        if "pdf" in self.formats:
            self.files[name + ".pdf"] = images.pdf(figure)

    def html(self) -> str:
        parts = self._filled_parts()
        links = " ".join(_tag("a", text, f'href="#part-{i}"') for i, (text, _) in enumerate(parts))
        return "\n".join([
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
            '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">',
            f"{_tag('title', self.title)}<style>{STYLE}</style></head><body>",
            f"<header>{_tag('h1', self.title)}", *self._opening(), f"<nav>{links}</nav></header>",
            *(_tag("h2", text, f'id="part-{i}"') + "<section>\n" + "\n".join(part.blocks)
              + "</section>" for i, (text, part) in enumerate(parts)),
            "</body></html>\n"])

    def _add(self, block: str) -> None:
        if self._subheading and self._subheading != self._part.subheading:
            self._part.blocks.append(_tag("h3", self._subheading))
            self._part.subheading = self._subheading
        self._part.blocks.append(block)

    def _filled_parts(self) -> list[tuple[str, _Part]]:
        return sorted(((text, part) for text, part in self._parts.items() if part.blocks),
                      key=lambda named: named[1].stage)

    def _opening(self) -> list[str]:
        findings = "".join(_prose("li", sentence) for sentence in self.sentences[MOST_SENTENCES:])
        blocks = ['<div class="answer">', _prose("p", " ".join(self.answer), 'id="answer"'),
                  f'<ul id="findings">{findings}</ul>' * bool(findings), "</div>",
                  *(_tag("p", text, 'class="alert"') for text in self._cautions[:MOST_CAUTIONS])]
        if more := self._cautions[MOST_CAUTIONS:]:
            blocks.append(f'<div class="alert">{_listing(f"More warnings: {len(more)}", chr(10).join(more))}</div>')
        return blocks
