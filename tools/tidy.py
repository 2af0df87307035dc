"""Runs clang-tidy on the given sources, in the batches in which they are compiled.

A batch that passed before with the same content, headers and settings is skipped. Passes are remembered in
~/.cache/kluft-tidy. CMAKE_BUILD_PARALLEL_LEVEL limits the processes.
"""
import concurrent.futures
import functools
import hashlib
import json
import os
import pathlib
import re
import shlex
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parents[1]
CACHE = pathlib.Path(os.environ.get("XDG_CACHE_HOME", pathlib.Path.home() / ".cache")) / "kluft-tidy"
Entry = dict[str, str]


@functools.cache
def settings() -> bytes:
    version = subprocess.run(["clang-tidy", "--version"], capture_output=True, check=True).stdout
    return version + (ROOT / ".clang-tidy").read_bytes()


def sources_of(entry: Entry) -> list[pathlib.Path]:
    file = pathlib.Path(entry["file"])
    names = re.findall(r'#include "(.*)"', file.read_text()) if file.parent.name == "Unity" else [file]
    return [pathlib.Path(name).resolve() for name in names]


def compiler_of(entry: Entry) -> list[str]:
    """Its command without input and output."""
    words = shlex.split(entry["command"])
    return words[:words.index("-o")]


def fingerprint(entry: Entry) -> str:
    """Of everything that the verdict depends on. Comments count, for they can silence a check."""
    words = [*compiler_of(entry), entry["file"], "-E", "-fdirectives-only"]
    content = " ".join(words).encode() + subprocess.run(words, cwd=entry["directory"], capture_output=True).stdout
    return hashlib.sha256(settings() + content.replace(bytes(ROOT), b"")).hexdigest()


def passes(entry: Entry) -> bool:
    mark = CACHE / fingerprint(entry)
    if mark.exists():
        return True
    # The sources are joined rather than included, since some checks look at the main file alone.
    lines = [(f"{source}:{number}", line) for source in sources_of(entry)
             for number, line in enumerate(source.read_text().splitlines(), 1)]
    with tempfile.NamedTemporaryFile("w", suffix=".cpp", dir=ROOT / "build") as joined:
        joined.write("".join(line + "\n" for _, line in lines))
        joined.flush()
        command = ["clang-tidy", "--quiet", joined.name, "--", *compiler_of(entry)[1:], "-Qunused-arguments",
                   "-Wno-unknown-warning-option"]  # the build's compiler may be GCC
        run = subprocess.run(command, cwd=entry["directory"], capture_output=True, text=True)
    if run.returncode == 0:
        mark.touch()
    else:
        place = re.escape(joined.name) + r":(\d+)"
        print(re.sub(place, lambda match: lines[int(match[1]) - 1][0], run.stdout or run.stderr), end="", flush=True)
    return run.returncode == 0


def main() -> int:
    database = ROOT / "build" / "compile_commands.json"
    entries: list[Entry] = json.loads(database.read_text()) if database.exists() else []
    batch_of = {source: number for number, entry in enumerate(entries) for source in sources_of(entry)}
    sources = [pathlib.Path(name).resolve() for name in sys.argv[1:]]
    if unknown := [str(source) for source in sources if source not in batch_of]:
        print("Not in the build; run tools/build.sh -DKLUFT_TESTS=ON first:", *unknown, file=sys.stderr)
        return 1
    CACHE.mkdir(parents=True, exist_ok=True)
    workers = int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", len(os.sched_getaffinity(0))))
    with concurrent.futures.ThreadPoolExecutor(workers) as pool:
        verdicts = list(pool.map(passes, [entries[number] for number in {batch_of[source] for source in sources}]))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
