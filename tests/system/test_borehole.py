"""`kluft borehole` on real and synthetic logs, and `kluft calibrate`."""
import numpy as np
import pytest
from conftest import approx, assert_same_data

LOG = "depth,dip,dip_direction\n1,0,0\n2,60,90\n3,60,270\n5,0,0\n"
CORE = "depth,alpha,beta\n10,30,90\n20,30,0\n"


def planes(run):
    return np.column_stack([run.read("fractures/dip_direction") % 360, run.read("fractures/dip")])


def steep_log(length=2000, p32=3, kappa=25):
    """A vertical hole through a Fisher set that dips 85 degrees to the east."""
    random = np.random.default_rng(1)
    count = random.poisson(p32 * length)
    cosine, turn = 1 + np.log(random.random(count)) / kappa, random.uniform(0, 2 * np.pi, count)
    across, tilt = np.sqrt(1 - cosine ** 2) * np.cos(turn), np.radians(85)
    poles = np.column_stack([cosine * np.sin(tilt) + across * np.cos(tilt), np.sqrt(1 - cosine ** 2) * np.sin(turn),
                             cosine * np.cos(tilt) - across * np.sin(tilt)])
    poles = poles[random.random(count) < abs(poles[:, 2])]
    east, north, up = (poles * np.sign(poles[:, 2:])).T
    rows = zip(random.uniform(0, length, len(up)), np.degrees(np.arccos(up)), np.degrees(np.arctan2(east, north)) % 360)
    return "depth,dip,dip_direction\n" + "".join("%.2f,%.1f,%.1f\n" % row for row in rows)


def test_a_real_core_log(kluft, validation_data):
    folder = validation_data / "borehole_alpha_beta"
    run = kluft("borehole", folder / "measurement_sample.csv", "--survey", folder / "depth_sample.csv")
    assert run.json["alpha_beta_check"]["planes"] == 87
    assert run.json["alpha_beta_check"]["median"] < 1
    assert run.json["fractures"] == 99 and "3 rows without an orientation" in run.stderr
    wrong = kluft("borehole", folder / "measurement_sample.csv", "--survey", folder / "depth_sample.csv",
                  "--beta-line", "top")
    assert "check --beta-line" in wrong.stderr


def test_a_steep_set_is_recovered_and_runs_as_a_case(kluft, write, tmp_path):
    result = kluft("borehole", write("log.csv", steep_log()), "--sets", "sets.toml", "--radius", 2).json
    [fitted] = result["sets"]
    assert [fitted["dip_direction"], fitted["dip"]] == approx([90, 85], abs=1.5)
    assert [fitted["kappa"], fitted["p32"]] == approx([25, 3], rel=0.12)
    assert result["p32_low"] < 3 < result["p32_high"]
    box = "network.box = { min = [0, 0, 0], max = [40, 40, 40] }\n"
    run = kluft("generate", write("case.toml", box + (tmp_path / "sets.toml").read_text()),
                set={"generate.store": "none"})
    assert run.json["network"]["p32"]["mean"] == approx(fitted["p32"], rel=0.03)


def test_a_log_worked_by_hand(kluft, write):
    run = kluft("borehole", write("log.csv", LOG + ",10,10\n12,0,0\n"), "--from", 0, "--to", 10)
    assert [run.json[name] for name in ("fractures", "p10", "p32")] == approx([4, 0.4, 0.6])
    assert run.json["rows"]["reasons"] == {"without a depth": 1, "outside the logged intervals": 1}
    assert "(line 6)" in run.stderr and "(line 7)" in run.stderr
    feet = kluft("borehole", write("feet.csv", "MD;Dip;Strike\nft;deg;deg\n0;60,0;0\n10;60;180\n")).json
    assert feet["p32"] == approx(4 / 3.048)


@pytest.mark.parametrize("survey, options, expected", [
    ("depth,azimuth,dip\n0,0,0\n", [], [[60, 90], [0, 30]]),
    ("depth,azimuth,dip\n0,0,-45\n", [], [None, [0, 75]]),
    ("depth,azimuth,dip\n0,0,45\n", [], [None, [0, 75]]),
    ("depth,azimuth,dip\n0,0,45\n", ["--survey-dip", "negative-down"], [None, [180, 15]]),
    ("md,azimuth,inclination\n0,0,50\n40,0,70\n", [], [None, [0, 60]]),
    ("depth,azimuth,dip\n0,0,0\n", ["--beta-sense", "anticlockwise"], [[120, 90], [0, 30]]),
])
def test_alpha_beta_and_survey_conventions(kluft, write, survey, options, expected):
    run = kluft("borehole", write("log.csv", CORE), "--survey", write("survey.csv", survey), *options, output="out.h5")
    first, second = planes(run)
    assert second == approx(expected[1], abs=1e-9)
    assert expected[0] is None or [first[0] % 180, first[1]] == approx(expected[0])


def test_a_fracture_without_an_orientation_takes_the_mean_weight(kluft, write):
    result = kluft("borehole", write("log.csv", LOG + "4,-999.25,\n")).json
    assert [result["fractures"], result["rows"]["with_alpha"], result["p32"]] == approx([5, 4, 7.5 / 4])


def test_many_holes_and_domains(kluft, write):
    log = write("log.csv", "hole,depth,dip,dip_direction\nA,1,0,0\nb,5,0,0\nA,15,60,0\nB,25,0,0\nA,35,0,0\n")
    survey = write("survey.csv", "hole,depth,azimuth,dip\nA,0,0,-90\nB,0,90,-30\nC,0,0,-90\n")
    domains = write("domains.csv", "hole,from,to,domain\nA,0,10,top\nA,10,20,base\nB,0,30,top\nC,0,10,base\n")
    result = kluft("borehole", log, "--survey", survey, "--domains", domains).json
    assert {hole["name"].upper(): hole["p32"] for hole in result["holes"]} == approx(
        {"A": 3 / 20, "B": 4 / 30, "C": 0})
    assert {domain["name"]: domain["p32"] for domain in result["domains"]} == approx(
        {"top": 5 / 40, "base": 0.1})
    assert [step["to"] for step in result["profile"]] == [10, 20, 15, 30, 10]
    assert kluft("borehole", log, "--survey", survey, "--domains", domains, "--domain", "base").json["fractures"] == 1


def test_domains_in_the_log_change_between_fractures(kluft, write):
    result = kluft("borehole", write("log.csv", "depth,alpha,domain\n0,90,a\n4,90,a\n8,30,b\n10,30,b\n")).json
    assert [(step["domain"], step["to"], round(step["p32"], 3)) for step in result["profile"]] == [
        ("a", 6, 0.333), ("b", 10, 1)]


@pytest.mark.parametrize("log, survey, options, message", [
    ("depth,colour\n1,2\n", None, [], "needs the columns"),
    ("depth,dip,dip_direction\n1,120,0\n2,9,0\n", None, [], "log.csv:2"),
    ("depth,alpha\n1,20\n", None, [], "no hole has a logged length"),
    (CORE, "depth,azimuth,dip\n0,0,-5\n9,0,5\n", [], "--survey-dip"),
    ("hole,depth,alpha\nA,1,20\nB,2,20\n", "hole,depth,azimuth,dip\nA,0,0,-5\n", [], 'no survey of hole "B"'),
    (CORE, None, ["--sets", "sets.toml"], "no sets were fitted"),
    (LOG, "depth,azimuth,dip\n0,0,-5\n", ["--sets", "survey.csv", "--force"], "survey.csv"),
    (LOG, None, ["--intervals", "30,15,90"], "--intervals"),
])
def test_bad_logs_are_refused(kluft, write, log, survey, options, message):
    words = ["--survey", write("survey.csv", survey)] if survey else []
    assert message in kluft.refuses("borehole", write("log.csv", log), *words, *options)


def test_nested_boxes_show_the_boundary_effect_of_confined_centres_alone(kluft, inputs):
    case, quick = inputs / "boundary-effect.toml", {"calibrate.cell": 50}
    confined = kluft("calibrate", case, set=quick).json
    assert confined["boxes"]["excess"] == approx([0.28, 0.28, 0.26, 0.19, 0], abs=0.02)
    assert confined["running_mean"][-1] == approx(confined["p32"])
    default = kluft("calibrate", case, set={"network.margin": "", **quick}).json
    assert default["boxes"]["p32"] == approx(5 * [2], rel=0.02)


def test_the_correction_factor_meets_the_target(kluft, inputs):
    case = inputs / "boundary-effect.toml"
    options = {"realizations": 60, "network.anchor": "surface", "calibrate.volume": 100, "calibrate.cell": 50}
    factor = kluft("calibrate", case, set=options).json["correction_factor"]
    assert factor > 1.1
    run = kluft("calibrate", case, set={"network.intensity_factor": factor, "calibrate.target": 2, **options})
    assert run.json["p32"] == approx(2, rel=0.02)
    p32 = run.read("calibrate/p32")
    assert run.json["accepted"] == list(np.flatnonzero(abs(p32 / 2 - 1) <= 0.01)) != []
    np.testing.assert_allclose(run.read("calibrate/grid_p32").mean(axis=(1, 2, 3)), p32, rtol=1e-9)


def test_synthetic_wells_in_isotropic_rock(kluft, inputs):
    result = kluft("calibrate", inputs / "synthetic-wells.toml", set={"realizations": 100, "calibrate.cell": 50}).json
    three_errors = 0.75 * np.subtract(result["ratio_high"], result["ratio_low"])
    assert np.all(abs(np.subtract(result["ratio"], [1.149, 1.046, 1.009])) < three_errors) and max(three_errors) < 0.03
    profiles = result["profiles"]
    for measure in ("error_of_median", "median_error"):
        assert profiles["variable"][measure] < 0.6 * min(profiles["runs_1"][measure], profiles["runs_15"][measure])
    # P10 is half of P32 in isotropic rock.
    assert [well["p32_given_p10"] for well in result["wells"]] == approx(3 * [5], rel=0.03)


def test_calibration_with_its_default_wells_does_not_depend_on_the_ranks(kluft, inputs):
    runs = [kluft("calibrate", inputs / "sfg.toml", set={"realizations": 3}, ranks=ranks) for ranks in (None, 2)]
    assert len(runs[0].json["wells"]) == 10 and runs[0].json["target"] == approx(11.34)
    assert_same_data(runs[0].output, runs[1].output, "calibrate")
