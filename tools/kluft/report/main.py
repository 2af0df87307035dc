"""What `kluft report` runs. The program has checked the options, and prints the summary.

The request is one JSON object. The answer, on standard output, is a run of texts that each end in NUL: a kind
(`answer`, `figure`, `file`, `row`, `warning`, `bad_input` or `error`) and its value in turn.
"""
from __future__ import annotations

import contextlib
import json
import os
import pathlib
import sys
import warnings
from typing import Any

import matplotlib.style

from ..result import InputError, load
from . import compose
from .drawing import STYLE
from .page import Page
from .progress import Progress
from .recompute import Recomputer


def _say(kind: str, *cells: str) -> None:
    sys.stdout.buffer.write(os.fsencode(kind + "\0" + "\x1f".join(cells) + "\0"))


def _write(path: pathlib.Path, data: bytes) -> None:
    """Whole or not at all."""
    temporary = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        temporary.write_bytes(data)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _report(request: dict[str, Any]) -> None:
    paths = [pathlib.Path(path) for path in request["results"]]
    reference = pathlib.Path(request["reference"]) if request["reference"] else None
    section = request["section"] or None
    progress = Progress(request["quiet"])
    page = Page("Kluft report: " + ", ".join(path.stem for path in paths), request["formats"], progress)
    if reference or paths[1:]:
        for row in compose.several(page, paths, reference, section, request["metrics"]):
            _say("row", *row)
    else:
        recomputer = Recomputer(request["program"], request["fields"], request["inputs"] or None, progress)
        with contextlib.closing(recomputer), load(paths[0]) as result:
            compose.Single(page, result, section, recomputer, request["map"] or None).compose()
    _write(pathlib.Path(request["output"]), page.html().encode(errors="replace"))
    for name, data in page.files.items():
        path = pathlib.Path(request["figures"], name)
        path.parent.mkdir(parents=True, exist_ok=True)
        _write(path, data)
        _say("file", str(path))
    for kind, texts in ("answer", page.answer), ("figure", page.figures), ("warning", page.warnings):
        for text in texts:
            _say(kind, text)


def main(request: str) -> None:
    # NaN is an ordinary value here, and a glyph that the font lacks is still in the caption.
    warnings.simplefilter("ignore")
    try:
        with matplotlib.style.context(["default", STYLE]):
            _report(json.loads(request))
    except InputError as error:
        _say("bad_input", str(error))
    except OSError as error:
        _say("error", str(error))
