"""Measures scheduling, storage and a stop on trivial realizations, and projects the efficiency of large jobs from them.

Usage: python3 tools/benchmarks/scaling.py [REALIZATIONS]    It needs 150 kB for each in the temporary folder.
"""
import dataclasses
import heapq
import json
import os
import pathlib
import resource
import subprocess
import sys
import tempfile
import time

import numpy as np
import numpy.typing as npt

PROGRAM = pathlib.Path(__file__).resolve().parents[2] / "build" / "bin" / "kluft-bench-scheduling"
RECORD_BYTES = 43_000  # in the journal
LONGEST_NAP = 2e-3  # s, of the thread that hands out the work, and of a rank that waits for it
REALIZATIONS_PER_RANK = 100
SPREAD = 0.3  # the standard deviation of the logarithm of a realization's time


@dataclasses.dataclass
class Costs:
    """Seconds of CPU on rank 0."""
    request: float  # that brings one realization
    realization: float  # each further one in a batch
    result: float  # for each realization


def words(count: int, *options: object, ranks: int = 1) -> list[str]:
    launcher = ["mpirun", "-n", ranks, "--oversubscribe", "--bind-to", "none", "--mca", "pml", "ob1",
                "--mca", "btl", "self,tcp", "--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo",
                *(["--allow-run-as-root"] if os.geteuid() == 0 else [])] if ranks > 1 else []
    return [str(word) for word in [*launcher, PROGRAM, "trivial", count, "--json", "--quiet", *options]]


def serve(folder: str, count: int, ranks: int, sleep: float) -> float:
    """Rank 0's CPU time for each realization, in all its threads, without the result file."""
    output = subprocess.check_output(words(count, "--force", "--no-gather", "--output", "trivial.h5", "--sleep", sleep,
                                           ranks=ranks), cwd=folder, text=True)
    return float(json.loads(output.splitlines()[-1])["cpu_seconds"]) / count


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(count: int) -> Costs:
    with tempfile.TemporaryDirectory() as folder:
        request = serve(folder, count // 2, 16, 8e-3)  # too slow for batches, and at nearly their rate of requests
        realization = serve(folder, count, 4, 0)
        before = children_seconds()
        subprocess.check_output(words(count, "--resume", "--output", "trivial.h5"), cwd=folder)
        return Costs(request, realization, (children_seconds() - before) / count)


def stop_seconds(done: int) -> float:
    """From SIGTERM to the end of a process that has done so many of a million."""
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(words(10 ** 6, "--sleep", 1e-4), cwd=folder, stdout=subprocess.DEVNULL,
                                   stderr=subprocess.DEVNULL)
        while sum(path.stat().st_size for path in pathlib.Path(folder).glob("*/journal-*")) < done * RECORD_BYTES:
            time.sleep(0.02)
        start = time.monotonic()
        process.terminate()
        assert process.wait() == 4
        return time.monotonic() - start


def batch_size(teams: int, mean_seconds: float, left: int) -> int:
    """As in src/ensemble/batches.cpp."""
    return int(np.clip(min(min(teams / 2000, 10) / mean_seconds, 1 + left / (2 * teams)), 1, 1000))


def job_seconds(ranks: int, durations: npt.NDArray[np.float64], costs: Costs) -> float:
    """Plays a job through, with rank 0 as one server that answers the others' requests in turn."""
    before = np.concatenate([[0], np.cumsum(durations)])
    requests = [(0.0, 0, 0.0)] * (ranks - 1)  # when each is made, and the realizations and seconds that it reports
    now, given, entered, seconds = 0.0, 0, 0, 0.0
    while requests:
        made, count, spent = heapq.heappop(requests)
        now = max(now, made + LONGEST_NAP) + costs.request + max(count - 1, 0) * costs.realization
        entered, seconds = entered + count, seconds + spent
        left = len(durations) - given
        if size := min(batch_size(ranks, seconds / entered, left) if entered else 1, left):
            spent = before[given + size] - before[given]
            heapq.heappush(requests, (now + LONGEST_NAP + spent, size, spent))
            given += size
    return now


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 20_000
    costs = measure(count)
    print(f"CPU of rank 0, over TCP: {1e3 * costs.request:.3f} ms for a request with one realization, "
          f"{1e3 * costs.realization:.3f} ms for each in batches, {1e3 * costs.result:.3f} ms for each in the result")
    for done in (800, count):
        print(f"a stop with {done} of a million done: {stop_seconds(done):.2f} s")

    print(f"\nProjection, not a measurement: {REALIZATIONS_PER_RANK} realizations a rank")
    print("ranks  seconds each  result by `gather` on one core  result within the job")
    for ranks in [256, 1000, 10_000]:
        for seconds in [0.3, 1, 10]:
            dice = np.random.default_rng(1)
            durations = seconds * dice.lognormal(-SPREAD ** 2 / 2, SPREAD, REALIZATIONS_PER_RANK * ranks)
            farming, writing = ranks * job_seconds(ranks, durations, costs), len(durations) * costs.result
            print(f"{ranks:5} {seconds:13} {durations.sum() / (farming + writing):31.1%} "
                  f"{durations.sum() / (farming + ranks * writing):22.1%}")


if __name__ == "__main__":
    main()
