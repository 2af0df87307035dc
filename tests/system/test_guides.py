"""The tutorial and the guides run as they are written, and the numbers that they quote are those of the run."""
import decimal
import re
import sys

import h5py
import numpy as np
import pytest
from scipy.stats import binomtest

import loopback_slurm
from conftest import BUILD, SOURCE, approx

sys.path.append(str(SOURCE / "tools"))
import figures  # noqa: E402
import manual  # noqa: E402

NUMBER = r"(?<![\w.])[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?"
CLOSE = 0.03  # the pages round to two digits, and another build may make other meshes
HOUR, DAY, YEAR = 3600, 86400, 365.25 * 86400
# What a page explains to its reader. Any other warning is a surprise.
EXPLAINED = {"tutorial": "the finest has|not yet asymptotic", "uncertainty": "effective sample size",
             "3d": "carry no water"}


def agree(words, values):
    """Whether each number, as a page writes it, is close to its value or is that value rounded."""
    written = [decimal.Decimal(word.replace(",", "").replace("−", "-")) for word in words]
    return all(value == approx(float(number), rel=CLOSE, abs=0.5 * 10 ** number.as_tuple().exponent)
               for number, value in zip(written, values, strict=True))


def read(result, path):
    with h5py.File(result) as file:
        return file[path][()]


def tutorial(folder):
    def median(metric):
        return np.median(read(folder / "site.h5", f"sections/main/{metric}")[:4])

    for name in ["site.html", "metrics.csv", "plume.pvd", "plume-019.vtu", "network.geojson"]:
        assert (folder / name).stat().st_size > 500
    assert not read(folder / "wide.h5", "sections/main/percolates_x").any()
    levels = read(folder / "meshes.h5", "sections/main/discharge")[0]
    return {"they have # m of trace": [read(folder / "site.h5", "sections/main/trace_length")[0] / 50],
            "| # litres a day": [median("discharge") * 1000 * DAY],
            "tracer has left | # years": [median("t05") / YEAR],
            "half of it has left | # years": [median("t50") / YEAR],
            "discharge changes by # %": [100 * (1 - levels[-1] / levels[0])]}


def forecast(folder):
    t05 = read(folder / "forecast.h5", "sections/main/t05") / DAY
    scores = {name: [read(folder / "windows.h5", f"validate/scores/annealed/discharge/{name}")]
              for name in ["bias", "typical_factor", "coverage"]}
    return {"mapped pavement in # days": read(folder / "mapped.h5", "sections/main/t05") / DAY,
            "is # days, and the realizations range from # to # days": [np.median(t05), t05.min(), t05.max()],
            "on average. | # |": scores["bias"],
            "either direction. | # |": scores["typical_factor"],
            "too narrow. | # |": scores["coverage"]}


def tracer_test(folder):
    def mean(metric):
        return np.mean(read(folder / "tracer-test.h5", f"sections/main/outlets/pump/{metric}"))

    return {"`t05` | # h": [mean("t05") / HOUR],
            "`t50` | # h": [mean("t50") / HOUR],
            "`peak_concentration` | # g/L": [mean("peak_concentration")],
            "`head` | # m": [mean("head")],
            "`recovered_mass` | # %": [mean("recovered_mass") * 100]}


def canister(folder):
    def median(metric):
        return np.median(read(folder / "canister.h5", f"sections/main/{metric}"))

    return {"left after # years and half after # years": [median("t05") / YEAR, median("t50") / YEAR],
            "in the rock after # years": [median("t95") / YEAR],
            "which is # % here": [median("recovered_mass") * 100]}


def uncertainty(folder):
    result = folder / "uncertain.h5"
    t05 = read(result, "sections/main/t05") / HOUR
    assert t05.max() > 100 * np.median(t05) and not read(result, "sections/main/percolates_x")[t05.argmax()]
    early = binomtest(int(np.sum(t05 < 10)), len(t05))
    return {"happens in # %": [100 * np.mean(t05 < 10)],
            "anywhere from # to # %": 100 * np.array(early.proportion_ci(method="wilson")),
            "explains # % of the variance": [100 * read(result, "sensitivity/main/discharge/fractures.aperture")],
            "was # to # hours": np.quantile(t05, [0.05, 0.95]),
            "weights it is # to # hours": read(result, "posterior/sections/main/t05/quantiles")[[0, -1]] / HOUR,
            "sample size is only #.": [read(result, "posterior/effective_size")],
            "is # % without the measurement, and # % with":
                [100 * read(result, f"{group}thresholds/early/probability") for group in ["", "posterior/"]]}


def volume(folder):
    def both(metric):
        return [read(folder / "volume.h5", f"sections/{name}/{metric}") for name in ["volume", "wall"]]

    assert (folder / "flow.vtu").stat().st_size > 500
    return {"through # of the 6 blocks, but through only # of": np.count_nonzero(both("discharge"), axis=1),
            "is # m² for the block, and # m² for": np.mean(both("effective_permeability"), axis=1),
            "after # days, but 95 % only after # days": [np.median(both(name)[0]) / DAY for name in ["t50", "t95"]]}


def convergence(folder):
    def study(path):
        return read(folder / "meshes.h5", f"sections/main/convergence/{path}")

    def adapted(metric):
        return read(folder / "wall.h5", f"sections/main/{metric}")[0]

    litres = 1000 * DAY
    levels, limit = study("discharge/levels"), study("discharge/extrapolated")
    assert adapted("discharge") == approx(limit, rel=adapted("discharge_error"))
    return {"| coarsest | # L": [levels[0] * litres],
            "| finest | # L": [levels[-1] * litres],
            "| order | # |": [study("discharge/order")],
            "| extrapolated | # L": [limit * litres],
            "| error | # L": [study("discharge/error") * litres],
            "overstates the discharge by # %": [100 * (levels[-1] / limit - 1)],
            "recommends a mesh size of # m": [study("recommended_size")],
            "With # vertices, this gives a discharge of # L": [adapted("vertices"), adapted("discharge") * litres],
            "bounds its error by # %": [100 * adapted("discharge_error")]}


# Each gives phrases of its page, with # for a number, and those numbers as the results have them.
QUOTES = {"tutorial": tutorial, "forecast": forecast, "tracer-test": tracer_test, "canister": canister,
          "uncertainty": uncertainty, "3d": volume, "convergence": convergence}


def misquoted(page, folder):
    text = " ".join(page.read_text().split())
    wrong = {}
    for phrase, values in QUOTES[page.stem](folder).items():
        match = re.search(f"({NUMBER})".join(map(re.escape, phrase.split("#"))), text)
        if not match or not agree(match.groups(), values):
            wrong[phrase] = [f"{value:.3g}" for value in values]
    return wrong


@pytest.fixture(scope="module")
def follow(tmp_path_factory):
    """Follows a page once, as far as a reader without a cluster can, and gives the reader and each step's output."""
    followed = {}

    def follow_page(page):
        if page not in followed:
            reader = manual.Reader(tmp_path_factory.mktemp(page.stem), BUILD, loopback_slurm.outside_any_job())
            followed[page] = reader, [(step, reader.run(step)) for step in manual.steps(page) if not step.needs_slurm]
        return followed[page]

    return follow_page


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.stem)
def test_a_page_runs_as_written_and_quotes_its_results(follow, page):
    if "kluft.simulate" in page.read_text() and not list(BUILD.glob("lib/kluft/_core*")):
        pytest.skip("the bindings were not built")
    reader, done = follow(page)
    expected = "|".join(filter(None, ["--fields never", EXPLAINED.get(page.stem)]))
    for step, run in done:
        warnings = [line for line in run.stderr.splitlines() if "warning" in line.lower()]
        assert [line for line in warnings if not re.search(expected, line)] == []
        if step.shown is not None:
            assert re.sub(NUMBER, "#", run.stdout) == re.sub(NUMBER, "#", step.shown)
            assert agree(re.findall(NUMBER, step.shown), map(float, re.findall(NUMBER, run.stdout))), run.stdout
    assert misquoted(page, reader.folder) == {}

    result, figure = figures.FIGURES[page.stem]
    assert f'id="{figure}"' in (reader.folder / result).with_suffix(".html").read_text()


def test_the_tutorial_ends_on_a_cluster(follow):
    *before, last = manual.steps(manual.TUTORIAL)
    others = [step for page in manual.PAGES if page != manual.TUTORIAL for step in manual.steps(page)]
    assert last.needs_slurm and not any(step.needs_slurm for step in before + others)
    with loopback_slurm.running() as cluster:
        reader, _ = follow(manual.TUTORIAL)
        reader.environment["SLURM_CONF"] = cluster.environment["SLURM_CONF"]
        reader.run(last)
    assert "6 are done already" in next(reader.folder.glob("kluft-ensemble-*.log")).read_text()
    assert list(read(reader.folder / "site.h5", "realizations/status")) == [0] * 8


@pytest.mark.parametrize("page", manual.PAGES, ids=lambda page: page.stem)
def test_an_excerpt_is_from_a_case_that_its_page_names(page):
    text = page.read_text()
    cases = "".join((SOURCE / name).read_text() for name in set(re.findall(r"inputs/[\w-]+\.toml", text)))
    excerpts = "".join(re.findall(r"^```toml\n(.*?)^```", text, re.M | re.S))
    assert set(excerpts.splitlines()) - set(cases.splitlines()) == set()
