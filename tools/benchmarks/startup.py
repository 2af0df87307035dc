#!/usr/bin/env python3
"""The CPU time of short jobs that name no GIS file, over that of another build, such as a release.

Usage: tools/benchmarks/startup.py OTHER_KLUFT [KLUFT]
"""
import pathlib
import resource
import statistics
import subprocess
import sys

SOURCE = pathlib.Path(__file__).resolve().parents[2]
JOBS = [["--version"], ["analyze", "inputs/regular.csv"], ["check", "inputs/wall.toml", "--pilot", "0"]]
REPEATS = 25


def spent() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cpu_seconds(program: pathlib.Path, words: list[str]) -> float:
    before = spent()
    subprocess.run([str(program), *words], cwd=SOURCE, check=True, capture_output=True)
    return spent() - before


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    other = pathlib.Path(sys.argv[1]).resolve()
    own = pathlib.Path(sys.argv[2]).resolve() if len(sys.argv) == 3 else SOURCE / "build/bin/kluft"
    for words in JOBS:
        # In turns, so that both meet the same load.
        pairs = [(cpu_seconds(other, words), cpu_seconds(own, words)) for _ in range(REPEATS)]
        theirs, ours = (statistics.median(times) for times in zip(*pairs))
        print(f"{' '.join(words):36} {1e3 * ours:6.1f} ms, {ours / theirs:.2f} times the other's")


if __name__ == "__main__":
    main()
