#!/usr/bin/env python3
"""Checks uncertain parameters, weights and chains against known truths, and measures what they cost.

    closed     one fracture against closed forms, over many seeds
    coverage   how often a weighted band holds the truth
    twin       a synthetic tracer test: weights, tempered chains and a plain chain
    overhead   what drawing and concluding add to a realization
"""
import argparse
import math
import pathlib
import statistics
import tempfile
from collections.abc import Mapping
from typing import Any

import h5py
import numpy as np

from runs import INPUTS, PROGRAMS, Run, launcher, measure

TWIN = pathlib.Path(__file__).with_name("tracer-twin.toml")
OUTLETS = "sections/main/outlets/"
ONE_FRACTURE = """
network.traces = "one.csv"
domain = { min = [0, 0], max = [10, 2] }
matrix.permeability = 0
boundary = { left = { pressure = 1000.0 }, right = { pressure = 0.0 } }
mesh.size = 1.0
transport.scheme = "none"
thresholds = [{ name = "wet", metric = "discharge", above = 2e-8 }]
observations = [{ metric = "discharge", value = 2e-8, relative_error = 0.3 }]
[uncertain]
"fractures.aperture" = { distribution = "lognormal", median = 1e-4, sigma = 0.3 }
"fluid.viscosity" = { distribution = "lognormal", median = 1e-3, sigma = 0.5 }
"""


def study(command: str, case: pathlib.Path, output: pathlib.Path, overrides: Mapping[str, object],
          ranks: int = 1) -> Run:
    """Goes on with the result if there is one."""
    sets = [word for key, value in overrides.items() for word in ("--set", f"{key}={value}")]
    return measure([*launcher(ranks), PROGRAMS / "kluft", command, case, *sets, "--json", "--quiet", "--resume",
                    "--output", output])


def read(result: pathlib.Path, path: str) -> Any:
    with h5py.File(result) as file:
        return file[path][()]


def closed(folder: pathlib.Path, options: argparse.Namespace) -> None:
    (folder / "one.csv").write_text("x0,y0,x1,y1\n0,1,10,1\n")
    (folder / "one.toml").write_text(ONE_FRACTURE)
    # The discharge is lognormal, with these variances of its logarithm from the aperture and from the viscosity.
    median, by_aperture, by_viscosity = 1e-12 / 12 / 1e-3 * 100, 0.81, 0.25
    total, offset = by_aperture + by_viscosity, math.log(2e-8 / median)
    gain = by_aperture / 3 / (total + 0.09)
    exact = {"mean discharge": median * math.exp(total / 2),
             "exceedance": statistics.NormalDist().cdf(-offset / math.sqrt(total)),
             "share of the aperture": math.expm1(by_aperture) / math.expm1(total),
             "share of the viscosity": math.expm1(by_viscosity) / math.expm1(total),
             "posterior mean aperture": 1e-4 * math.exp(gain * offset + (0.09 - gain * by_aperture / 3) / 2)}
    found = []
    for seed in range(1, options.seeds + 1):
        json = study("run", folder / "one.toml", folder / f"closed-{seed}.h5", {"seed": seed, "realizations": 512}).json
        mean, shares = json["sections"]["main"]["discharge"], json["sensitivity"]["main"]["discharge"]
        posterior = json["posterior"]["parameters"]["fractures.aperture"]
        error = posterior["std"] / math.sqrt(json["posterior"]["effective_size"])
        found.append([[mean["mean"] + t * mean["standard_error"] for t in (0, -2.13, 2.13)],
                      *([member[name + end] for end in ("", "_low", "_high")] for member, name in [
                          (json["thresholds"]["wet"], "probability"), (shares["fractures.aperture"], "first_order"),
                          (shares["fluid.viscosity"], "first_order")]),
                      [posterior["mean"] + z * error for z in (0, -1.96, 1.96)]])
    for (name, truth), (value, low, high) in zip(exact.items(), np.transpose(found, (1, 2, 0))):
        print(f"{name}: exact {truth:.4g}, found {value.mean():.4g} with a spread of {value.std(ddof=1):.2g}; "
              f"the interval holds it {np.sum((low <= truth) & (truth <= high))} times of {options.seeds}")


def coverage(folder: pathlib.Path, options: argparse.Namespace) -> None:
    """The truths are realizations of another seed. Their discharge is measured, and their median arrival forecast."""
    settings = {"wells": "", "transport.source.at": "", "boundary.left.head": 1, "matrix.permeability": 1e-15,
                "matrix.porosity": 0.01, "transport.end_time": "", "transport.steps": 20, "transport.scheme": "upwind",
                "realizations": 512}
    study("run", TWIN, folder / "truths.h5", {**settings, "seed": 2, "realizations": 100})
    random = np.random.default_rng(1)
    bands, sizes = [], []
    for discharge in read(folder / "truths.h5", "sections/main/discharge"):
        value = discharge * math.exp(0.3 * random.normal())
        observation = f'[{{ metric = "discharge", value = {value}, relative_error = 0.3 }}]'
        json = study("run", TWIN, folder / "coverage.h5", {**settings, "observations": observation}).json
        bands.append([json["posterior"]["sections"]["main"]["t50"][end] for end in ("q05", "q95")])
        sizes.append(json["posterior"]["effective_size"])
    truths, (low, high) = read(folder / "truths.h5", "sections/main/t50"), np.transpose(bands)
    prior = read(folder / "coverage.h5", "sections/main/statistics/t50/quantiles")
    print(f"the weighted 90 % band of t50 holds {np.sum((low <= truths) & (truths <= high))} of {len(truths)} truths; "
          f"its median width is a factor of {np.median(high / low):.3g}, against {prior[4] / prior[0]:.3g} unweighted; "
          f"the effective size is {min(sizes):.0f} at least, and {np.median(sizes):.0f} in the median")


def measure_twin(folder: pathlib.Path) -> tuple[dict[str, object], float]:
    """The observation at the east well, and the west well's true t50, from the first truth that feeds both."""
    truths = folder / "twin-truths.h5"
    study("run", TWIN, truths, {"seed": 2, "realizations": 8})
    row = np.argmax(np.minimum(*(read(truths, f"{OUTLETS}{well}/recovered_mass") for well in ("east", "west"))) > 0.2)
    times = np.linspace(0, read(truths, OUTLETS + "east/t95")[row], 26)[1:]
    curve = np.interp(times, read(truths, "sections/main/time"), read(truths, OUTLETS + "east/concentration")[row])
    relative, floor = 0.1, 0.05 * curve.max()
    noisy = floor * np.sinh(np.arcsinh(curve / floor) + relative * np.random.default_rng(1).normal(size=len(times)))
    observation = (f'[{{ name = "east", outlet = "east", times = {times.tolist()}, values = {noisy.tolist()}, '
                   f"relative_error = {relative}, error = {relative * floor}, correlation_time = 0 }}]")
    return {"observations": observation}, float(read(truths, OUTLETS + "west/t50")[row])


def twin(folder: pathlib.Path, options: argparse.Namespace) -> None:
    data, truth = measure_twin(folder)
    print(f"the true t50 at the west well is {truth:.4g} s", flush=True)
    tempered = {"chains.count": options.chains, "chains.replicas": options.replicas, "chains.moves": options.moves}
    plain = {"chains.count": 1, "chains.replicas": 1, "chains.moves": options.plain_moves}
    ways: dict[str, dict[str, Any]] = {"weights": {}, "tempered": tempered, "plain": plain}
    for name, settings in ways.items():
        command = "infer" if settings else "run"
        result = folder / f"twin-{name}.h5"
        json = study(command, TWIN, result, {**data, **settings}, options.ranks).json
        if command == "run":
            low, _, median, _, high = read(result, OUTLETS + "west/statistics/t50/quantiles")
            print(f"unweighted: t50 {median:.4g} ({low:.4g} to {high:.4g})")
        forecast = json["posterior"]["sections"]["main"]["outlets"]["west"]["t50"]
        print(f"{name}: t50 {forecast['median']:.4g} ({forecast['q05']:.4g} to {forecast['q95']:.4g}), "
              f"misfit {json['observations']['east']['misfit']:.3g}, "
              f"effective size {json['posterior']['effective_size']:.3g}, R-hat {json.get('mixing', {}).get('r_hat')}, "
              f"{read(result, 'timings/total').sum():.0f} s of CPU on the leading ranks", flush=True)


def overhead(folder: pathlib.Path, options: argparse.Namespace) -> None:
    """The cost is too small to see beside a real solve, so it is timed in a rock without fractures on a tiny mesh."""
    case, count = INPUTS / "uncertain.toml", 400
    values = {"fractures.aperture": 1e-4, "network.sets.joints.p21": 1e-9, "matrix.permeability": 1e-17,
              "matrix.diffusion": 1e-11}
    plain: dict[str, object] = {"uncertain": "", "thresholds": "", "observations": "", **values}
    narrow: dict[str, object] = {
        f"uncertain.{key}": f'{{ distribution = "uniform", min = {value}, max = {value * 1.001} }}'
        for key, value in values.items()}
    tiny = {"mesh.size": 10, "transport.scheme": "upwind", "transport.estimate_error": "false", "realizations": count}
    seconds = [[study("run", case, folder / f"overhead-{turn}-{index}.h5", {**settings, **tiny}).cpu
                for index, settings in enumerate([plain, narrow])] for turn in range(options.turns)]
    without, drawn = np.min(seconds, axis=0) / count
    study("run", case, folder / "whole.h5", {"realizations": 16})
    whole = read(folder / "whole.h5", "timings/total").mean()
    print(f"{1e3 * without:.2f} ms without and {1e3 * drawn:.2f} ms with them; the difference is "
          f"{100 * (drawn - without) / whole:.2f} % of a realization of the example, {1e3 * whole:.0f} ms")


def main() -> None:
    checks = {check.__name__: check for check in (closed, coverage, twin, overhead)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("--folder", type=pathlib.Path, help="keeps the results there, and goes on with those it finds")
    defaults = {"seeds": 40, "chains": 2, "replicas": 6, "moves": 1500, "plain-moves": 9000, "ranks": 1, "turns": 3}
    for name, default in defaults.items():
        parser.add_argument("--" + name, type=int, default=default)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.folder or pathlib.Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        checks[options.check](folder, options)


if __name__ == "__main__":
    main()
