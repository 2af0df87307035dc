"""Uncertain parameters, sweeps, thresholds, shares of variance, measured data and chains."""
import math
import pathlib
import re
import statistics

import h5py
import numpy as np
import pytest

from conftest import SMALL_CASE, approx, assert_same_data, journal_bytes, wait_for

NORMAL = statistics.NormalDist()
# One fracture of 10 m under 1000 Pa. At an aperture of 0.1 mm and 1 cP, it has these by the cubic law.
DISCHARGE, TRAVEL_TIME = 1e-12 / 12 / 1e-3 * 100, 1.2e5
ONE_FRACTURE = """
[network]
traces = "one.csv"
[domain]
min = [0, 0]
max = [10, 2]
[matrix]
permeability = 0
[fractures]
aperture = 1e-4
dispersivity = 0.2
[boundary]
left = { pressure = 1000.0 }
right = { pressure = 0.0 }
[mesh]
size = 1.0
[transport]
steps = 300
estimate_error = false
"""
APERTURE = '[uncertain]\n"fractures.aperture" = { distribution = "lognormal", median = "0.1 mm", sigma = 0.3 }\n'
MEASURED = f'[[observations]]\nname = "q"\nmetric = "discharge"\nvalue = {2 * DISCHARGE}\nrelative_error = 0.3\n'
# The logarithm of the aperture over 0.1 mm, given that: a normal prior with a normal measurement of three times it.
POSTERIOR_STD = (1 / 0.3**2 + 1 / 0.1**2) ** -0.5
POSTERIOR_MEAN = math.log(2) / 3 * (POSTERIOR_STD / 0.1) ** 2
RANDOM_SETS = """
[uncertain]
"network.sets.0.p21" = { distribution = "triangular", min = 2, mode = 3, max = 5 }
fractures.aperture = { distribution = "log_uniform", min = "0.05 mm", max = "0.2 mm" }
[[thresholds]]
metric = "t50"
below = "6 d"
[[observations]]
metric = "discharge"
value = 8e-8
relative_error = 0.1
"""


@pytest.fixture
def one_fracture(write):
    write("one.csv", "x0,y0,x1,y1\n0,1,10,1\n")
    return lambda more="": write("case.toml", ONE_FRACTURE + more)


@pytest.fixture
def random_sets(write):
    return write("sets.toml", SMALL_CASE.read_text().replace("size = 0.1", "size = 0.25") + RANDOM_SETS)


def holds(member, name, exact):
    return member[name + "_low"] <= exact <= member[name + "_high"]


def figures(kluft, result, *options):
    page = kluft("report", result, "--fields", "never", *options).json
    assert not [warning for warning in page["warnings"] if "could not be drawn" in warning]
    return set(page["figures"])


def test_one_fracture_has_the_closed_forms_of_exceedance_and_posterior(kluft, one_fracture):
    limits = f"""
        [[thresholds]]
        name = "wet"
        metric = "discharge"
        above = {2 * DISCHARGE}
        [[thresholds]]
        name = "early"
        metric = "mean_arrival"
        below = "1 d"
        """
    run = kluft("run", one_fracture(APERTURE + MEASURED + limits), set={"realizations": 512})
    apertures = run.read("parameters/fractures.aperture")
    assert run.read("sections/main/discharge") == approx(DISCHARGE * (apertures / 1e-4) ** 3)
    aperture = run.json["parameters"]["fractures.aperture"]
    assert aperture["mean"] == approx(1e-4 * math.exp(0.045), abs=3 * aperture["standard_error"])
    assert aperture["standard_error"] < aperture["std"] / math.sqrt(512) / 2

    discharge = run.json["sections"]["main"]["discharge"]
    assert discharge["mean"] == approx(DISCHARGE * math.exp(0.405), abs=3 * discharge["standard_error"])
    for name, score in ("wet", -math.log(2) / 0.9), ("early", math.log(86400 / TRAVEL_TIME) / 0.6):
        exact = NORMAL.cdf(score)
        assert run.json["thresholds"][name]["probability"] == approx(exact, abs=0.012)
        assert holds(run.json["thresholds"][name], "probability", exact)
    time = run.read("thresholds/early/time")[1:]
    by_time = [NORMAL.cdf(score) for score in np.log(time / TRAVEL_TIME) / 0.6]
    assert run.read("thresholds/early/probability_by_time")[1:] == approx(by_time, abs=0.015)
    # The times cover the fastest draw and the slowest.
    assert np.sum(time < run.read("sections/main/t05").min()) > 20
    assert run.read("sections/main/recovered_mass").min() > 0.999

    posterior = run.json["posterior"]
    mean = 1e-4 * math.exp(POSTERIOR_MEAN + POSTERIOR_STD**2 / 2)
    assert posterior["parameters"]["fractures.aperture"]["mean"] == approx(mean, rel=0.005)
    assert posterior["parameters"]["fractures.aperture"]["std"] == approx(mean * POSTERIOR_STD, rel=0.04)
    high = DISCHARGE * math.exp(3 * (POSTERIOR_MEAN + 1.645 * POSTERIOR_STD))
    assert posterior["sections"]["main"]["discharge"]["q95"] == approx(high, rel=0.05)
    exact = NORMAL.cdf((POSTERIOR_MEAN - math.log(2) / 3) / POSTERIOR_STD)
    assert posterior["thresholds"]["wet"]["probability"] == approx(exact, abs=0.03)
    assert 100 < posterior["effective_size"] < 250 and run.json["warnings"] == []
    assert figures(kluft, run.output) >= {"parameters", "sensitivity", "thresholds", "observations", "posterior-curves"}


def test_a_concentration_passes_its_limit_when_the_front_arrives(kluft, one_fracture):
    limits = """
        [transport.source]
        type = "step"
        concentration = "2 mg/L"
        [[thresholds]]
        outlet = "right"
        concentration = "1 ppm"
        by = "2 d"
        [[thresholds]]
        outlet = "right"
        concentration = "2.1 mg/L"
        """
    run = kluft("run", one_fracture(APERTURE + limits), set={"realizations": 256, "fractures.dispersivity": 0.05})
    assert run.json["thresholds"]["threshold-1"]["probability"] == approx(
        NORMAL.cdf(math.log(2 * 86400 / TRAVEL_TIME) / 0.6), abs=0.025)
    by_time = [NORMAL.cdf(score) for score in np.log(run.read("sections/main/time")[1:] / TRAVEL_TIME) / 0.6]
    assert run.read("thresholds/threshold-1/probability_by_time")[1:] == approx(by_time, abs=0.03)
    never = run.json["thresholds"]["threshold-2"]
    assert never["probability"] == 0 and never["probability_high"] == approx(1.96**2 / (256 + 1.96**2), rel=1e-3)


def test_one_fracture_has_the_closed_form_of_its_shares(kluft, one_fracture):
    more = '"fluid.viscosity" = { distribution = "lognormal", mean = "1 cP", std = "0.6 cP" }\n'
    more += '"fractures.retardation" = { distribution = "uniform", min = 1, max = 2 }\n'
    run = kluft("run", one_fracture(APERTURE + more), set={"realizations": 1024, "transport.scheme": "none"})
    own = {"fractures.aperture": math.expm1(0.81), "fluid.viscosity": 0.36, "fractures.retardation": 0}
    total = math.exp(0.81) * 1.36 - 1
    for key, variance in own.items():
        share = run.json["sensitivity"]["main"]["discharge"][key]
        assert share["first_order"] == approx(variance / total, abs=0.04)
        assert holds(share, "first_order", variance / total)
    rest = run.json["other_variance"]["main"]["discharge"]
    assert rest["network"] == 0 and rest["interactions"] == approx(1 - sum(own.values()) / total, abs=0.04)


def test_a_sweep_solves_the_same_networks_at_each_value(kluft, random_sets):
    few = {"realizations": 6, "transport.end_time": 1e8}
    run = kluft("run", random_sets, set={**few, "sweep.key": "matrix.porosity", "sweep.values": '[0.02, "20 %"]'})
    assert run.json["sweep"]["values"] == [0.02, 0.2]
    for index, value in enumerate([0.02, 0.2]):
        alone = kluft("run", random_sets, set={**few, "matrix.porosity": value})
        for name in "t50", "breakthrough":
            path = "sections/main/" + name
            assert run.read("sweep/" + path)[:, index].tolist() == alone.read(path).tolist()
        mean = alone.json["sections"]["main"]["t50"]["mean"]
        assert run.json["sweep"]["sections"]["main"]["t50"]["mean"][index] == mean
        assert (run.json["sweep"]["thresholds"]["threshold-1"]["probability"][index]
                == alone.json["thresholds"]["threshold-1"]["probability"])
    assert figures(kluft, run.output) >= {"sweep", "sweep-main-breakthrough", "thresholds-sweep"}


def test_a_study_is_the_same_on_three_ranks_and_after_a_kill(kluft, random_sets, tmp_path):
    settings = {"realizations": 60}
    whole = kluft("run", random_sets, set=settings)
    assert 0 < whole.json["other_variance"]["main"]["discharge"]["network"] < 0.9
    kluft("run", random_sets, set={"realizations": 7}, output="parts.h5")
    job = kluft.start("run", random_sets, "--resume", set=settings, output="parts.h5")
    wait_for(lambda: journal_bytes(job.output) > 80_000, interval=0.002)
    job.kill()
    job.wait(None)
    parts = kluft("run", random_sets, "--resume", set=settings, output="parts.h5", ranks=3)
    assert 7 < int(re.search(r"(\d+) are done already", parts.stderr)[1]) < 60
    for group in "sections", "parameters", "sensitivity", "thresholds", "observations", "posterior":
        assert_same_data(whole.output, parts.output, group)

    # Other commands draw the same sets.
    generated = kluft("generate", random_sets, set={"realizations": 3})
    lengths = whole.read("sections/main/trace_length")[:3]
    assert generated.read("sections/main/trace_length") == approx(lengths, rel=0.01)
    for result, name in (whole, "run.vtk"), (generated, "generated.vtk"):
        kluft("export", result.output, "--realization", 2, output=name)
    assert (tmp_path / "run.vtk").read_bytes() == (tmp_path / "generated.vtk").read_bytes()


def test_a_draw_is_the_case_with_its_values_set(kluft, inputs, random_sets):
    """Also where annealing reads the sets, and where a set's transmissivity goes through the fluid."""
    law = '{{ distribution = "uniform", min = {}, max = {} }}'.format
    annealed = {"anneal.schedule.max_steps": 2, "anneal.schedule.moves_per_step": 50, "generate.store": "none"}
    conductive = {"uncertain": "", "network.sets.0.transmissivity": 1e-6, "transport.end_time": 1e8}
    walls = inputs / "pliezhausen/gfg-a.toml"
    for command, case, settings, key, ends, path in [
            ("generate", walls, annealed, "network.intensity_factor", (0.5, 1), "annealing"),
            ("run", random_sets, conductive, "fluid.viscosity", (1e-3, 2e-3), "sections/main/outlets")]:
        drawn = kluft(command, case, set={**settings, "realizations": 1, "uncertain." + key: law(*ends)})
        fixed = kluft(command, case, set={**settings, "realizations": 1, key: drawn.read("parameters/" + key)[0]})
        assert_same_data(drawn.output, fixed.output, path + "/statistics" * (command == "generate"))


def test_two_keys_that_conflict_are_refused_and_an_idle_override_is_named(kluft, random_sets):
    law = '{{ distribution = "uniform", min = {}, max = {} }}'.format
    key = "network.sets.0.length"
    lengths = {key: '{ distribution = "uniform" }', f"uncertain.{key}.min": law(0.1, 0.4),
               f"uncertain.{key}.max": law(0.3, 0.6)}
    assert f"reaches {key}.max = 0.3 with {key}.min = 0.4" in kluft.refuses("run", random_sets, set=lengths)
    warnings = kluft("check", random_sets, "--pilot", 0, set={"fractures.aperture": 2e-4}).json["warnings"]
    assert any("--set fractures.aperture=0.0002 has no effect" in warning for warning in warnings)


def test_observations_are_added_without_solving_again(kluft, one_fracture):
    settings = {"realizations": 64}
    first = kluft("run", one_fracture(APERTURE), set=settings, output="result.h5").read("timings/total")
    added = kluft("run", one_fracture(APERTURE + MEASURED), "--resume", set=settings, output="result.h5")
    assert "64 are done already" in added.stderr and added.read("timings/total").tolist() == first.tolist()
    assert_same_data(added.output, kluft("run", "case.toml", set=settings).output, "posterior")
    assert kluft("gather", "result.h5").json["posterior"] == added.json["posterior"]

    table = np.genfromtxt(kluft("export", "result.h5", output="metrics.csv").output, delimiter=",", skip_header=1)
    assert table[:, -2].tolist() == added.read("posterior/weight").tolist()
    table = np.genfromtxt(kluft("export", "result.h5", "--format", "bands", output="bands.csv").output, delimiter=",")
    assert table[1:, -1].tolist() == added.read("posterior/sections/main/breakthrough/quantiles")[-1].tolist()

    def warnings(**changes):
        changed = {f"observations.q.{key}": value for key, value in changes.items()}
        run = kluft("run", "case.toml", "--resume", set=settings | changed, output="result.h5")
        return " ".join(run.json["warnings"])

    assert "effective sample size is only" in warnings(relative_error=0.03)
    assert "no realization comes near the data: the likeliest misses q" in warnings(value=1e-3)
    assert "no weighted results" in warnings(value=-1e-8)
    assert "sigma was 0.3 and is now 0.4" in kluft.refuses(
        "run", "case.toml", "--resume", set={"uncertain.fractures.aperture.sigma": 0.4}, output="result.h5")


def test_a_curve_weighs_about_the_same_however_densely_it_is_sampled(kluft, one_fracture, write):
    truth = kluft("run", one_fracture(), set={"fractures.aperture": 1.1e-4})
    measured = '[[observations]]\nmetric = "breakthrough"\nfile = "flux.csv"\nrelative_error = 0.5\n'
    case = one_fracture(APERTURE + measured)

    def spread(points, **more):
        """Of the aperture's logarithm, by the curvature of the log-likelihood."""
        times = np.linspace(0, 3e5, points)
        flux = np.interp(times, truth.read("sections/main/time"), truth.read("sections/main/breakthrough")[0])
        write("flux.csv", "Time (h);Flux (g/d)\n" + "".join(f"{t / 3600};{f * 864e5}\n" for t, f in zip(times, flux)))
        run = kluft("run", case, "--resume", set={"realizations": 256, **more}, output="result.h5")
        assert run.json["posterior"]["parameters"]["fractures.aperture"]["mean"] == approx(1.1e-4, rel=0.02)
        offsets = np.log(run.read("parameters/fractures.aperture") / 1.1e-4)
        near = np.abs(offsets) < 0.05
        return (-2 * np.polyfit(offsets[near], run.read("posterior/log_likelihood")[near], 2)[0]) ** -0.5

    systematic = {"observations.0.correlated_share": 0.99}
    assert spread(640, **systematic) == approx(spread(160, **systematic), rel=0.1)
    independent = {"observations.0.correlation_time": 0}
    assert spread(640, **independent) == approx(spread(160, **independent) / 2, rel=0.1)


CURVE = '[[observations]]\nname = "c"\noutlet = "right"\nfile = "c.csv"\nrelative_error = 0.2\n'


@pytest.mark.parametrize("text, columns, warning", [
    ("Time (h),Concentration (mg/L)\n1,0\n2,1.5\n", "", ""),
    ("Zeit [min];Uranin [µg/l];Bemerkung\r\n120;1500,0;trüb\r\n60;0,0;\r\n", "", ""),
    ("sample\tT\ttime_hours\tconc_ug_per_l\tconc error\n1\t11\t1\t0\t5\n2\t12\t2\t1500\t5\n", "", ""),
    ("time,concentration\nh,ppm\n1,0\n2,1.5\n", "", ""),
    ("hours,ppb\n-1,0\n1,0\n1.5,\n2,1500\n", "", "2 of 4 rows are left out"),
    ("3600 0\n7200 0.0015\n", "", "has no unit, and is read as kg/m3"),
    ("a,b,c\n0,7,1\n1.5,7,2\n", '["time (h)=c", "concentration (mg/L)=1"]', ""),
])
def test_a_measured_curve_is_read_as_people_save_it(kluft, one_fracture, write, text, columns, warning):
    write("c.csv", text)
    run = kluft("run", one_fracture(CURVE + f"columns = {columns}" * bool(columns)))
    assert run.read("observations/c/time") == approx([3600, 7200])
    assert run.read("observations/c/measured") == approx([0, 1.5e-3])
    of_file = " ".join(line for line in run.json["warnings"] if "c.csv" in line)
    assert warning in of_file and bool(warning) == bool(of_file)


@pytest.mark.parametrize("text, cause", [
    ("Time (h),Well 1 (mg/L),Well 2 (mg/L)\n1,0,1\n2,1.5,2\n", "could both be the concentration, and differ"),
    ("Time (h),Concentration (mV)\n1,0\n2,1.5\n", 'the unit of "Concentration (mV)" must be'),
    ("Time (h),Concentration (mg/L)\n1,0\n2,1\n3,high\n", "c.csv:4"),
])
def test_a_doubtful_curve_is_refused(kluft, one_fracture, write, text, cause):
    write("c.csv", text)
    assert cause in kluft.refuses("run", one_fracture(CURVE))


def test_the_tracer_curve_of_utah_forge_is_read_as_published(kluft, one_fracture, validation_data):
    [path] = (validation_data / "utah_forge_tracer").glob("*.csv")
    run = kluft("run", one_fracture(CURVE), set={"observations.c.file": path})
    days, _, _, milligrams = np.loadtxt(path, delimiter=",", skiprows=1).T
    assert run.read("observations/c/time") == approx(86400 * days)
    assert run.read("observations/c/measured") == approx(1e-3 * milligrams)
    assert not run.json["posterior"]["near_data"]


@pytest.mark.parametrize("key, law, cause", [
    ("fractures.aperture", '"normal", mean = 1e-4, std = 3e-5', "must be above 0, not -9"),
    ("matrix.porosity", '"lognormal", median = 0.1, sigma = 0.5', "The distribution reaches matrix.porosity = 2.38"),
    ("fluid.viscosity", '"uniform", min = -1e-3, max = 1e-2', "bound it with min or max"),
    ("fluid.viscosity", '"log_uniform", min = 0, max = 1', "min: must be above 0"),
    ("fluid.viscosity", '"triangular", min = 1, mode = 3, max = 2', "mode must lie between"),
    ("fluid.viscosity", '"uniform", min = "1 mm", max = 2', "must be in Pa s"),
    ("fluid.viscosity", '"uniform", min = 1, maks = 2', "unknown key"),
    ("fluid.viscosity", '"uniform", min = 1, max = 2, std = 1', "has no effect"),
    ("fractures.apertur", '"uniform", min = 1, max = 2', 'the nearest is "fractures.aperture"'),
    ("boundary.left", '"uniform", min = 1, max = 2', "such as boundary.left.pressure"),
    ("transport.source.duration", '"uniform", min = 1, max = 2', "has no effect"),
    ("mesh.size", '"uniform", min = 1, max = 2', "cannot vary"),
])
def test_a_bad_distribution_is_refused_before_any_work(kluft, one_fracture, tmp_path, key, law, cause):
    case = one_fracture(f'[uncertain]\n"{key}" = {{ distribution = {law} }}\n')
    message = kluft.refuses("run", case)
    assert cause in message and f"case.toml:{len(case.read_text().splitlines())}:" in message
    assert not list(tmp_path.glob("*.h5*"))


@pytest.mark.parametrize("more, cause", [
    ('[[thresholds]]\nmetric = "t51"\nbelow = 1', "it gives discharge"),
    ('[[thresholds]]\nmetric = "t50"\nbelow = "2 m"', "must be in s"),
    ('[[thresholds]]\nmetric = "t50"\nbelow = 1\nby = 2', "this is for a curve"),
    ('[[thresholds]]\noutlet = "well"\nconcentration = 1', 'no outlet "well"'),
    ('[[observations]]\nmetric = "t50"\nvalue = 1', "needs its `error`"),
    ('[[observations]]\nmetric = "breakthrough"\nvalue = 1\nerror = 1', "is a curve"),
    ('[sweep]\nkey = "fractures.aperture"\nvalues = [1e-4, -1e-4]', "The sweep reaches"),
    (APERTURE + '[sweep]\nkey = "fractures.aperture"\nvalues = [1e-4, 2e-4]', "varied already"),
    ('[uncertain]\n"fractures.aperture" = 1e-4', "needs a table with a distribution"),
])
def test_a_bad_question_is_refused(kluft, one_fracture, more, cause):
    assert cause in kluft.refuses("run", one_fracture(more))


def test_chains_sample_the_closed_form_posterior(kluft, one_fracture):
    run = kluft("infer", one_fracture(APERTURE + MEASURED),
                set={"transport.scheme": "none", "chains.replicas": 2, "chains.moves": 2000, "chains.burn_in": 0.1})
    logarithms = np.log(run.read("samples/parameters/fractures.aperture") / 1e-4)
    size = run.json["posterior"]["effective_size"]
    assert size > 300 and run.json["mixing"]["r_hat"] < 1.03 and run.json["warnings"] == []
    assert logarithms.mean() == approx(POSTERIOR_MEAN, abs=3 * POSTERIOR_STD / math.sqrt(size))
    assert logarithms.std() == approx(POSTERIOR_STD, rel=3 / math.sqrt(2 * size))
    assert run.json["posterior"]["parameters"]["fractures.aperture"]["mean"] == approx(1e-4 * np.exp(logarithms).mean())


def test_chains_are_the_same_on_three_ranks_and_after_a_kill(kluft, random_sets):
    settings = {"chains.count": 2, "chains.replicas": 3, "chains.moves": 24, "chains.samples": 6, "mesh.size": 0.5,
                "transport.estimate_error": False}
    whole = kluft("infer", random_sets, set=settings)
    job = kluft.start("infer", random_sets, "--checkpoint-interval", 0, set=settings, output="parts.h5")
    wait_for(pathlib.Path(f"{job.output}.partial/checkpoint-0").exists, interval=0.002)
    job.kill()
    job.wait(None)
    parts = kluft("infer", random_sets, "--resume", set=settings, output="parts.h5", ranks=3)
    for group in "samples", "posterior", "mixing", "annealing", "network":
        assert_same_data(whole.output, parts.output, group)
    with h5py.File(whole.output) as file:
        assert file["samples/sections/main/discharge"][:, -1].tolist() == file["sections/main/discharge"][:].tolist()
        assert min(file["annealing/accepted/" + move][:].sum() for move in ("shift", "parameters")) > 0
    drawn = figures(kluft, whole.output)
    assert drawn >= {"chains", "main-last-networks", "observations", "thresholds"} and "parameters-2" not in drawn
    assert "observations.0.value was" in kluft.refuses(
        "infer", random_sets, "--resume", set={**settings, "observations.0.value": 1e-7}, output="parts.h5")
