"""Studies and the other commands. They run in a process of their own, so they can use many ranks and be stopped."""
from __future__ import annotations

import contextlib
import json
import os
import pathlib
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from .case import Case, Path, case_text, overrides
from .errors import InputError, warn_caller
from .installation import prefix
from .network import Network, as_network
from .result import Result

BAD_INPUT, SOME_FAILED, STOPPED = 2, 3, 4


def _words(options: Mapping[str, Any]) -> Iterator[str]:
    for name, given in options.items():
        for value in given if isinstance(given, (list, tuple)) else [given]:
            if value is not None and value is not False:
                yield "--" + name.replace("_", "-") + ("" if value is True else f"={value}")


def _execute(words: list[str], shows_progress: bool) -> tuple[int, str, str]:
    """The exit status, the output, and the messages that were not shown."""
    messages = ""
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
        with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=output, stderr=subprocess.PIPE,
                              encoding="utf-8", errors="replace") as process:
            try:
                for line in process.stderr or ():
                    is_progress = line.startswith("kluft: ") and not line.startswith(("kluft: error", "kluft: warning"))
                    if is_progress and shows_progress:
                        sys.stderr.write(line)
                    elif not is_progress:
                        messages += line
            except BaseException:
                process.terminate()  # it saves its work
                process.communicate()
                raise
        output.seek(0)
        return process.returncode, output.read(), messages


def command(name: str, *arguments: Path, set: Mapping[str, Any] | None = None, ranks: int = 1,
            **options: Any) -> dict[str, Any]:
    """Runs any command, and returns what its --json prints: `command("report", "site.h5", format="png")`.

    A keyword is an option, with _ for -. True gives a flag, and a list repeats an option. `ranks` above 1 starts
    mpirun. Raises InputError for bad input, and RuntimeError if the command fails otherwise.
    """
    launcher = ["mpirun", "-n", str(ranks)] if ranks != 1 else []
    paths = [os.path.join(".", path) if os.fspath(path).startswith("-") else os.fspath(path) for path in arguments]
    words = [*launcher, str(prefix() / "bin/kluft"), name, *paths, *_words({**options, "set": overrides(set)})]
    status, output, messages = _execute([*words, "--json"], not options.get("quiet"))
    if status not in (0, SOME_FAILED, STOPPED) or not output:
        # A launcher adds its own complaint, under a line of dashes.
        cause = messages.split("kluft: error: ", 1)[1].split("\n----")[0] if "kluft: error: " in messages else messages
        raise (InputError if status == BAD_INPUT else RuntimeError)(cause.strip() or f"kluft ended with {status}")
    summary: dict[str, Any] = json.loads(output)
    said = [line[len("kluft: warning: "):] for line in messages.splitlines() if line.startswith("kluft: warning: ")]
    stop = ["the study was stopped early; resume=True continues it"] if status == STOPPED else []
    warn_caller([*summary["warnings"], *said, *stop])
    return summary


_command = command


def run(case: Case, set: Mapping[str, Any] | None = None, output: Path | None = None, *, command: str = "run",
        ranks: int = 1, **options: Any) -> Result:
    """Runs a study, and returns its result, opened. Its `summary` is what --json prints.

    case: the path of a case file, or a dict with the same keys.
    set: values that replace the case's, by dotted key, as in {"fractures.aperture": "0.2 mm"}. None removes a key.
    output: the result file; by default NAME.h5 for NAME.toml, and case.h5 for a dict.
    command: the kind of study, such as "converge", "generate" or "infer".
    ranks: how many processes share the work.
    options: the command's others, such as resume=True, force=True, quiet=True or time_limit="2h".

    Raises InputError for a bad case, or if the result exists. An interrupt keeps the finished realizations.
    """
    with contextlib.ExitStack() as scratch:
        text, path = case_text(case), "" if isinstance(case, Mapping) else os.fspath(case)
        if text is not None:
            # Here, since a case's files are named from its own folder.
            file = scratch.enter_context(tempfile.NamedTemporaryFile("w", encoding="utf-8", dir=".", prefix=".case-",
                                                                     suffix=".toml"))
            print(text, file=file, flush=True)
            path, output = os.path.basename(file.name), output or "case.h5"
        try:
            summary = _command(command, path, set=set, ranks=ranks, output=output, **options)
        except InputError as error:
            raise InputError(str(error).replace(path, "case") if text else str(error)) from None
    if "output" not in summary:
        raise RuntimeError("the work is saved, but no result was written; resume=True continues it, and "
                           'kluft.command("gather", OUTPUT) writes what is done')
    result = Result(summary["output"])
    result.summary = summary
    return result


def _write_map(path: pathlib.Path, network: Network) -> pathlib.Path:
    if network.dimension != 2:
        raise InputError("a map has traces, and these are 3D polygons")
    path.write_text("id,x,y\n" + "".join(f"{number},{x!r},{y!r}\n" for number, points in enumerate(network, 1)
                                         for x, y in points.tolist()))
    return path


def analyze(*maps: Any, area: Path | Sequence[Sequence[float]] | None = None, **options: Any) -> dict[str, Any]:
    """Measures trace maps, and returns what `kluft analyze --json` prints.

    maps: files, or traces as `simulate` takes them.
    area: the mapped polygon, as a file or as rows of x, y; by default the traces' bounding box.
    options: the command's others. With case="site.toml" it writes a case that is learnt from the maps.
    """
    with tempfile.TemporaryDirectory() as scratch:
        def as_file(given: Any, name: str) -> Path:
            is_file = isinstance(given, (str, os.PathLike))
            return given if is_file else _write_map(pathlib.Path(scratch, name), as_network(given))

        outline = area if area is None or isinstance(area, (str, os.PathLike)) else as_file([area], "area.csv")
        files = [as_file(given, f"map-{number}.csv") for number, given in enumerate(maps, 1)]
        return command("analyze", *files, area=outline, **options)
