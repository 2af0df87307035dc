"""kluft analyze, and networks annealed to walls."""
import signal

import numpy as np
import pytest
from conftest import approx, assert_same_data, wait_for

SETS = """
[network]
box = { min = [0, 0], max = [4, 2] }
[[network.sets]]
p21 = 3
orientation = { distribution = "von_mises", azimuth = 0, kappa = 50 }
length = { distribution = "exponential", rate = 3 }
"""
TYPED = SETS + """
[[anneal.directions]]
azimuth = 0
scanline_distance = 0.1
segment_length = 0.1
p = 0.2
variogram = { nugget = 0.1, range = 0.8 }
"""


@pytest.fixture
def wall(write):
    """Joints in a 4 m by 2 m frame that are four times as dense above 1 m."""
    xs = np.random.default_rng(1).uniform(0, 4, 20)
    rows = [f"{x},{0 if i % 4 == 0 else 1},{x + 0.01},2" for i, x in enumerate(xs)]
    return write("wall.csv", "\n".join(["x0,y0,x1,y1", "0,0.33,4,0.33", *rows]))


def test_analyze_counts_a_small_map_and_stores_it(kluft, write):
    path = write("map.csv", "x0,y0,x1,y1\n1,2,3,2\n2,1,2,3\n2,2.5,2.5,2.5\n")
    area = write("area.csv", "x,y\n0,0\n4,0\n4,4\n0,4\n")
    run = kluft("analyze", path, "--area", area, "--scanline-distance", 1, "--segment-length", 1, output="map.h5")
    assert (run.json["traces"], run.json["trace_length"], run.json["p21"]) == (3, 4.5, 4.5 / 16)
    assert run.json["nodes"] == {"x": 1, "y": 1, "i": 5, "e": 0}
    assert [direction["azimuth"] for direction in run.json["directions"]] == [0, 90]
    assert run.json["directions"][0]["profile"] == [0, 0.25, 0.25, 0]
    assert run.read("directions/azimuth-0/p") == 2 / 16
    assert len(run.read("maps/1/traces/points")) == 6


def test_analyze_averages_walls(kluft, wall, write):
    other = write("other.csv", "x0,y0,x1,y1\n0,0,0,2\n3,0,3,2\n1,0,1,1\n")
    options = ["--direction", 0, "--scanline-distance", 0.1, "--segment-length", 0.2]
    first, second, both = (kluft("analyze", *maps, *options).json for maps in ([wall], [other], [wall, other]))
    assert both["traces"] == first["traces"] + second["traces"]
    for name in ["p", "variogram", "profile"]:
        mean = np.mean([first["directions"][0][name], second["directions"][0][name]], axis=0)
        assert both["directions"][0][name] == approx(mean)


def test_analyze_refuses_bad_input_and_overwrites_nothing(kluft, wall, write):
    kept = write("kept.toml", "x,y\n0,0\n4,0\n4,2\n0,2\n")
    assert "kept.toml" in kluft.refuses("analyze", wall, "--targets", kept)
    assert "named twice" in kluft.refuses("analyze", wall, "--area", kept, "--targets", kept, "--force")
    assert kept.read_text().startswith("x,y")
    assert "more than" in kluft.refuses("analyze", wall, "--segment-length", 1e-9)
    assert "given already" in kluft.refuses("analyze", wall, "--direction", 10, "--direction", 190)
    assert "same coordinates" in kluft.refuses("analyze", wall, "--area", write("far.csv", "9,9\n10,9\n10,10\n"))


def test_analyze_gives_the_published_counts_of_kb11(kluft, validation_data):
    folder = validation_data / "fractopo_kb11"
    found = kluft("analyze", folder / "KB11_traces.geojson", "--area", folder / "KB11_area.geojson", "--snap", 0.001)
    assert found.json["nodes"] == {"x": 268, "y": 826, "i": 476, "e": 114}
    assert found.json["p21"] == approx(1.26, abs=0.005)


def test_the_map_itself_meets_the_targets_made_from_it(kluft, wall, write, tmp_path):
    kluft("analyze", wall, "--targets", tmp_path / "targets.toml")
    case = write("case.toml", SETS + '[anneal]\ntargets = "targets.toml"\n')
    free = kluft("generate", case)
    assert free.json["annealing"]["final_objective"]["mean"] < 0.3 * free.json["annealing"]["initial_objective"]["mean"]
    profile = free.read("annealing/walls/main/azimuth-0/achieved/profile")[0]
    assert profile[-5:].mean() > 2.5 * profile[:5].mean()

    held = kluft("generate", case, set={"network.traces": "wall.csv", "network.sets.0.p21": 0.01})
    assert held.json["annealing"]["final_objective"]["mean"] == approx(0, abs=1e-8)


def test_tempering_is_the_same_on_any_ranks(kluft, write):
    case = write("case.toml", TYPED)
    settings = {"realizations": 3, "anneal.schedule.replicas": 4, "anneal.schedule.max_steps": 15}
    alone = kluft("generate", case, set=settings)
    assert alone.read("annealing/history/swap_rate").shape == (45, 3)
    for ranks in (2, 4):
        shared = kluft("generate", case, set=settings, ranks=ranks)
        for group in ("annealing", "network"):
            assert_same_data(alone.output, shared.output, group)


def test_a_chain_stopped_midway_resumes_on_other_ranks(kluft, write, tmp_path):
    case = write("case.toml", TYPED)
    settings = {"anneal.schedule.replicas": 2, "anneal.schedule.sweeps": 40, "anneal.schedule.patience": 0,
                "anneal.schedule.max_steps": 100}
    job = kluft.start("generate", case, "--checkpoint-interval", 0.01, set=settings, output="stopped.h5")
    wait_for(lambda: any((tmp_path / "stopped.h5.partial").glob("checkpoint*")))
    job.process.send_signal(signal.SIGUSR1)
    job.wait(status=4)
    resumed = kluft("generate", case, "--resume", set=settings, output="stopped.h5", ranks=2)
    assert_same_data(resumed.output, kluft("generate", case, set=settings).output, "annealing")


def test_gfg_a_fits_its_walls_and_keeps_the_prior_elsewhere(kluft, inputs):
    run = kluft("generate", inputs / "pliezhausen/gfg-a.toml", set={"realizations": 1})
    annealing = run.json["annealing"]
    assert annealing["final_objective"]["mean"] <= 0.1 * annealing["initial_objective"]["mean"]
    assert run.json["network"]["p32"]["mean"] == approx(11.34, rel=0.1)
    assert run.read("annealing/history/acceptance")[0] == approx(0.8, abs=0.05)

    counts, points, sets = (run.read(f"network/{name}") for name in ("point_count", "points", "set"))
    starts = (np.cumsum(counts) - counts).astype(int)
    corners = points[starts[:, None] + np.arange(4)]
    centres = corners.mean(axis=1)
    # Chosen by their centres, since choosing those that touch no wall would favour the small ones.
    away = np.all((centres > [1, 2.3, 0]) & (centres < [7, 9, 2]), axis=1)
    for index, (trend, plunge, kappa, rate) in enumerate([(201, 85, 52.8, 5.37), (146, 7, 45.9, 3.93),
                                                          (229, 8, 63.8, 3.93)]):
        chosen = corners[away & (sets == index)]
        along, across = chosen[:, 1] - chosen[:, 0], chosen[:, 3] - chosen[:, 0]
        trend, plunge = np.radians([trend, plunge])
        pole = [np.sin(trend) * np.cos(plunge), np.cos(trend) * np.cos(plunge), -np.sin(plunge)]
        normals = np.cross(along, across)
        cosines = np.abs(normals @ pole) / np.linalg.norm(normals, axis=1)
        sizes = [5.37 * np.linalg.norm(along, axis=1), rate * np.linalg.norm(across, axis=1)]
        for uniform in [np.exp(kappa * (cosines - 1)), *(np.exp(-x) * (1 + x) for x in sizes)]:
            distance = np.abs(np.sort(uniform) - (np.arange(len(uniform)) + 0.5) / len(uniform)).max()
            assert len(uniform) > 1000 and distance * np.sqrt(len(uniform)) < 1.95  # Kolmogorov's, at 0.1 %


def test_spacing_and_sizes_are_fitted(kluft, inputs):
    settings = {"realizations": 1, "anneal.walls": '["south-west"]', "anneal.fit_sizes": True}
    run = kluft("generate", inputs / "pliezhausen/sfg-a.toml", set=settings)
    group = "annealing/walls/south-west/vertical"
    assert run.read(f"{group}/achieved/spacing")[0][:-2] == approx(run.read(f"{group}/target/spacing")[:-2],
                                                                   rel=0.15, abs=0.01)
    assert run.read("annealing/size_fit/vertical/trace_length").mean() == approx(2 / 3.93, rel=0.05)
    assert run.read("annealing/accepted/add")[0] == 0


@pytest.mark.parametrize("key, value, message", [
    ("anneal.walls", '["north"]', "not one of: main"),
    ("anneal.moves", '["add"]', "both or neither"),
    ("anneal.moves", "[]", "nothing to do"),
    ("anneal.weights.spacing", 1, "no direction has a target"),
    ("anneal.fit_sizes", True, "trace_length"),
    ("anneal.directions.0.segment_length", 9, "no whole cell"),
    ("anneal.directions.0.profile", "[[1, 0.1], [0, 0.2]]", "must rise"),
    ("anneal.directions.0.profile", "[[400, 0.1], [402, 0.2]]", "covers no scanline"),
    ("anneal.schedule.cooling", 1.5, "cooling"),
    ("anneal.schedule", "{ sweeps = 1, moves_per_step = 5 }", "either this or"),
])
def test_bad_cases_are_refused(kluft, write, key, value, message):
    assert message in kluft.refuses("generate", write("case.toml", TYPED), set={key: value})
