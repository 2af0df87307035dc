"""What kluft.simulate adds to a solve of the wall: python3 tools/benchmarks/bindings.py"""
import sys
import time
import warnings

import numpy as np

from runs import INPUTS, PROGRAMS


def main() -> None:
    sys.path.insert(0, str(PROGRAMS.parent / "share/kluft/python"))
    import kluft
    warnings.simplefilter("ignore", kluft.KluftWarning)
    traces = np.loadtxt(INPUTS / "wall.csv", delimiter=",", skiprows=1)
    calls, stages = [], []
    for turn in range(6):
        start = time.perf_counter()
        # A shift keeps the mesher from recalling its last mesh.
        solution = kluft.simulate(traces + 1e-4 * turn, INPUTS / "wall.toml")
        calls.append(time.perf_counter() - start)
        stages.append(sum(solution[f"timings/{stage}"] for stage in ("mesh", "refine", "flow", "transport")))
    rest = np.subtract(calls, stages)
    print(f"a call takes {np.median(calls[1:]):.3f} s, of which {1e3 * np.median(rest[1:]):.1f} ms "
          f"({100 * np.median(rest[1:] / calls[1:]):.1f} %) are not mesh, flow or transport; the first takes "
          f"{rest[0]:.2f} s more, to load and start")


if __name__ == "__main__":
    main()
