"""Learning a case from a map, growth, pattern annealing, and `kluft validate`."""
import os
import pathlib
import re

import numpy as np
import pytest

from conftest import approx, assert_same_data

DOMAIN = "[domain]\nmin = [0, 0]\nmax = [10, 10]\n"
ROCK = """
[matrix]
permeability = 1e-15
porosity = 0.05
[fractures]
aperture = 1e-4
[boundary]
left = { pressure = 1e5 }
right = { pressure = 0 }
[mesh]
size = 0.5
tolerance = 0.2
snap = 0.01
[transport]
scheme = "none"
"""
SETS = """
[[network.sets]]
name = "beds"
{intensity} = 0.8
orientation = {beds}
length = {{ distribution = "lognormal", mean = 3, std = 1.5 }}
spacing = 0.1
[[network.sets]]
name = "joints"
{intensity} = 0.8
orientation = {joints}
length = {{ distribution = "lognormal", mean = 1.5, std = 0.5 }}
ends_on = [{{ set = "beds", probability = 0.8 }}]
"""
GROWN = DOMAIN + SETS.format(intensity="p21", beds='{ distribution = "von_mises", azimuth = 90, kappa = 200 }',
                             joints='{ distribution = "von_mises", azimuth = 0, kappa = 50 }')
QUICK = {"anneal.schedule.sweeps": 4}


def write(path, text):
    path.write_text(text)
    return path


@pytest.fixture
def area(tmp_path):
    return write(tmp_path / "area.csv", "x,y\n0,0\n10,0\n10,10\n0,10\n")


def export(kluft, run, name, *options):
    return kluft("export", run.output, "--format", "geojson", *options, output=name).output


@pytest.fixture
def mapped(kluft, tmp_path):
    return export(kluft, kluft("generate", write(tmp_path / "grown.toml", GROWN)), "map.geojson")


def measure(kluft, traces, area, snap=0.01):
    found = kluft("analyze", traces, "--area", area, "--snap", snap).json
    return [*(found["nodes"][kind] for kind in "xyi"), found["p21"]]


def test_a_learnt_case_repeats_the_nodes_of_its_map(kluft, tmp_path, mapped, area):
    learnt = kluft("analyze", mapped, "--area", area, "--case", "site.toml", "--sets", 2).json["learnt"]
    joints = min(learnt["sets"], key=lambda each: each["kappa"])
    assert abs(np.sin(np.radians(joints["azimuth"]))) < 0.1 and max(joints["ends_on"].values()) > 0.5
    case = write(tmp_path / "site.toml", (tmp_path / "site.toml").read_text() + ROCK)
    run = kluft("run", case)
    found = measure(kluft, export(kluft, run, "one.geojson"), area, learnt["snap"])
    assert found == approx(measure(kluft, mapped, area, learnt["snap"]), rel=0.1, abs=2)
    achieved, target = (run.read(f"annealing/patterns/main/{stage}/paths") for stage in ("achieved", "target"))
    assert achieved == approx(target, abs=0.01)


def test_unmapped_rock_varies_and_mapped_rock_does_not(kluft, mapped, area):
    kluft("analyze", mapped, "--area", area, "--case", "site.toml")
    spread = {}
    for rock in "mapped", "unmapped":
        run = kluft("generate", "site.toml", set={"anneal.rock": rock, "realizations": 10, **QUICK})
        length = run.read("sections/main/trace_length")
        misfit = np.abs(length / run.read("annealing/patterns/main/target/p21").sum(axis=1) - 1)
        # Far in the tail, the drawn terms of unmapped rock pull against each other.
        assert (misfit.max() if rock == "mapped" else np.sqrt(np.mean(misfit ** 2))) < 0.03
        spread[rock] = length.std() / length.mean()
    assert spread["mapped"] < 0.015 < 0.03 < spread["unmapped"] < 0.3


def test_a_learnt_case_serves_a_larger_domain(kluft, mapped, area):
    p21 = kluft("analyze", mapped, "--area", area, "--case", "site.toml", "--lengths", "best").json["p21"]
    run = kluft("generate", "site.toml", set={"domain.max": [20, 20], **QUICK})
    assert run.json["sections"]["main"]["p21"]["mean"] == approx(p21, rel=0.03)
    assert "is not of the map's size" in run.stderr


def test_a_wall_gives_3d_sets_that_leave_its_traces(kluft, tmp_path, mapped, area):
    wall = kluft("analyze", mapped, "--area", area, "--case", "block.toml", "--wall", 30, "--sets", 2).json
    sets = re.sub(r"(?s)ends_on = .*?\n\]|spacing = [^\n]*|\[anneal\].*", "", (tmp_path / "block.toml").read_text())
    drawn = kluft("generate", write(tmp_path / "sets.toml", sets), set={"realizations": 30, "generate.store": "none"})
    section = drawn.json["sections"]["wall"]
    assert section["p21"]["mean"] == approx(wall["p21"], rel=0.07)
    assert section["trace_count"]["mean"] == approx(wall["traces"], rel=0.07)
    annealed = kluft("generate", "block.toml")
    found = measure(kluft, export(kluft, annealed, "wall.geojson", "--section", "wall"), area, wall["learnt"]["snap"])
    assert found == approx(measure(kluft, mapped, area, wall["learnt"]["snap"]), rel=0.15, abs=4)


def test_annealing_to_scanlines_keeps_what_growth_made(kluft, tmp_path, mapped, area):
    kluft("analyze", mapped, "--area", area, "--targets", "targets.toml")
    run = kluft("generate", "grown.toml", set={"anneal.targets": "targets.toml", "seed": 2})
    grown = kluft("generate", "grown.toml", set={"seed": 2})
    found = measure(kluft, export(kluft, run, "annealed.geojson"), area, 1e-4)
    wanted = measure(kluft, export(kluft, grown, "grown.geojson"), area, 1e-4)
    assert found == approx(wanted, rel=0.1, abs=3)
    beds = run.read("network/points").reshape(-1, 2, 2)[run.read("network/set").ravel() == 0]
    points = (beds[:, :1] + np.linspace(0, 1, 60)[:, None] * (beds[:, 1:] - beds[:, :1])).reshape(-1, 2)
    owner = np.repeat(np.arange(len(beds)), 60)
    inside = ((points > 0) & (points < 10)).all(axis=1)
    points, owner = points[inside], owner[inside]
    gaps = np.linalg.norm(points[:, None] - points, axis=2)
    assert gaps[owner[:, None] != owner].min() >= 0.1


@pytest.mark.parametrize("overrides, message", [
    ({"network.sets.0.ends_on": '[{ set = "joints" }]'}, "that set is younger"),
    ({"network.sets.1.ends_on": '[{ set = "bed" }]'}, "no set has this name"),
    ({"network.sets.0.length": '{ distribution = "empirical", edges = [2, 1], shares = [1] }'}, "the edges must rise"),
    ({"anneal.pattern.p21": [1]}, "anneal.pattern.p21"),
    ({"anneal.pattern.p21": [1, 1], "anneal.rock": "unmapped"}, "anneal.pattern.samples"),
])
def test_bad_growth_and_patterns_are_refused(kluft, tmp_path, overrides, message):
    assert message in kluft.refuses("generate", write(tmp_path / "grown.toml", GROWN), set=overrides)


def test_learning_refuses_too_little_and_overwrites_nothing(kluft, tmp_path, mapped):
    few = write(tmp_path / "few.csv", "x0,y0,x1,y1\n0,0,1,1\n0,1,1,0\n")
    assert "at least 10 traces" in kluft.refuses("analyze", few, "--case", "site.toml")
    assert not (tmp_path / "site.toml").exists()
    assert "--force" in kluft.refuses("analyze", mapped, "--case", "grown.toml")
    assert "--sets is for --case" in kluft.refuses("analyze", mapped, "--sets", 2)


def test_validate_scores_windows_that_it_has_not_seen(kluft, tmp_path, mapped):
    case = write(tmp_path / "map.toml", f'[network]\ntraces = "{mapped.name}"\n' + DOMAIN + ROCK)
    options = {"validate.size": 5, "realizations": 2}
    run = kluft("validate", case, set=options)
    windows, score = run.json["validate"]["windows"], run.json["validate"]["annealed"]["discharge"]
    assert len(windows) == 4
    alone = kluft("run", case, set={"domain.min": windows[3]["min"], "domain.max": windows[3]["max"]})
    assert score["truth"][3] == approx(alone.json["sections"]["main"]["discharge"]["mean"], rel=0.02)
    low, median, high = np.quantile(run.read("validate/annealed/discharge").reshape(2, 4), [0.05, 0.5, 0.95], axis=0)
    assert score["bias"] == approx(np.exp(np.log(median / score["truth"]).mean()))
    assert score["coverage"] == np.mean((low <= score["truth"]) & (score["truth"] <= high))
    assert_same_data(run.output, kluft("validate", case, set=options, ranks=2).output, "validate")

    # Other traces in the first window change its truth, and nothing of its forecasts.
    extra = ('{"type": "Feature", "properties": {}, '
             '"geometry": {"type": "LineString", "coordinates": [[0, 2.01], [4.9, 2.5]]}},')
    write(mapped, re.sub(r'("features": *\[)', lambda match: match[1] + extra, mapped.read_text(), count=1))
    changed = kluft("validate", case, set={**options, "realizations": 1})
    assert changed.read("validate/map/discharge")[0] > 1.1 * score["truth"][0]
    assert changed.read("validate/annealed/discharge")[0] == run.read("validate/annealed/discharge")[0]

    report = kluft("report", run.output, output="report.html")
    assert "could not be drawn" not in report.stderr
    assert all(f'id="validate-{name}"' in report.output.read_text() for name in ("discharge", "windows", "networks"))


def test_validate_needs_a_map_and_room_for_windows(kluft, tmp_path, mapped):
    assert "needs a mapped 2D network" in kluft.refuses("validate", write(tmp_path / "sets.toml", GROWN + ROCK))
    case = write(tmp_path / "map.toml", f'[network]\ntraces = "{mapped.name}"\n' + DOMAIN + ROCK)
    assert "4 are needed" in kluft.refuses("validate", case, set={"validate.size": 6})


@pytest.mark.skipif("KLUFT_VALIDATION_DATA" not in os.environ, reason="needs the public maps")
def test_a_real_window_is_forecast_from_its_geometry(kluft, tmp_path, area):
    traces = pathlib.Path(os.environ["KLUFT_VALIDATION_DATA"]) / "windows" / "kb11.csv"
    kluft("analyze", traces, "--area", area, "--case", "site.toml")
    run = kluft("run", write(tmp_path / "site.toml", (tmp_path / "site.toml").read_text() + ROCK),
                set={"anneal.schedule.sweeps": 10})
    truth = kluft("run", write(tmp_path / "map.toml", f"[network]\ntraces = '{traces}'\n" + DOMAIN + ROCK))
    assert run.read("sections/main/discharge") == approx(truth.read("sections/main/discharge"), rel=0.25)
    assert measure(kluft, export(kluft, run, "one.geojson"), area) == approx(measure(kluft, traces, area), rel=0.1)
