"""Convergence studies and multilevel Monte Carlo."""
import numpy as np

from conftest import approx, assert_same_data

COARSE = {"mesh.size": 0.8, "mesh.tolerance": "", "network.box.max": "[8, 5]", "transport.scheme": "upwind",
          "transport.steps": 50}


def test_the_wall_extrapolates_to_its_converged_discharge(kluft, inputs):
    run = kluft("converge", inputs / "wall.toml")
    wall = run.json["sections"]["main"]
    discharge = wall["discharge"]
    assert len(discharge["levels"]) == 3 and discharge["asymptotic"]
    assert discharge["order"] == approx(1, abs=0.15)
    assert discharge["extrapolated"] == approx(7.648e-8, rel=3e-3)
    assert 1 < discharge["error"] / abs(discharge["levels"][-1] - 7.648e-8) < 2
    assert wall["t50"]["extrapolated"] == approx(1.997e7, rel=5e-3)
    assert wall["breakthrough"]["levels"] == sorted(wall["breakthrough"]["levels"], reverse=True)
    assert run.json["time_steps"]["main"]["breakthrough"]["order"] == approx(1, abs=0.15)
    assert 0.003 < run.json["recommended_size"]["main"] < 0.0125


def test_a_study_does_not_depend_on_the_ranks_that_share_its_levels(kluft, inputs):
    options = {**COARSE, "realizations": 1, "converge.sizes": "[0.8, 0.5, 0.2]"}
    assert_same_data(kluft("converge", inputs / "demo.toml", set=options).output,
                     kluft("converge", inputs / "demo.toml", set=options, ranks=2).output)


def test_multilevel_means_are_the_telescoping_sum_and_agree_with_plain_sampling(kluft, inputs):
    options = {**COARSE, "mesh.size": 0.2, "realizations": 48}
    run = kluft("run", inputs / "demo.toml", set={**options, "multilevel.every": "[4, 12]"})
    levels = run.read("sections/main/levels/discharge")
    estimate = run.json["sections"]["main"]["discharge"]
    assert estimate["level_counts"] == [48, 12, 4]
    assert estimate["mean"] == approx(levels[:, 0].mean() + np.nanmean(np.diff(levels), axis=0).sum(), rel=1e-12)
    assert run.read("sections/main/statistics/discharge/mean") == estimate["mean"]

    # With every realization on every level, the sum collapses to plain sampling of the finest.
    options.update({"realizations": 16, "multilevel.every": "[1, 1]"})
    plain = kluft("run", inputs / "demo.toml", set=options, ranks=2)
    finest = plain.read("sections/main/levels/discharge")[:, -1]
    error = plain.json["sections"]["main"]["discharge"]["standard_error"]
    assert error == approx(finest.std(ddof=1) / 4, rel=1e-9)
    assert abs(estimate["mean"] - finest.mean()) < 3 * np.hypot(error, estimate["standard_error"])


def test_levels_of_an_adapted_mesh_are_announced_and_start_coarser(kluft, inputs):
    options = {**COARSE, "realizations": 1, "mesh.tolerance": 0.02, "transport.scheme": "none"}
    run = kluft("converge", inputs / "demo.toml", set=options)
    adapted = kluft("run", inputs / "demo.toml", set=options).json["sections"]["main"]["vertices"]["mean"]
    assert "the finest has 16 times its vertices" in run.stderr
    assert run.json["sections"]["main"]["vertices"]["levels"][-1] < 12 * adapted


def test_no_size_is_recommended_from_no_data(kluft, inputs):
    assert "needs transport" in kluft.refuses("converge", inputs / "regular.toml", set={"converge.metrics": '["t50"]'})
    run = kluft("converge", inputs / "demo.toml",
                set={**COARSE, "realizations": 1, "transport.end_time": 1, "converge.metrics": '["t50"]'})
    assert run.json["recommended_size"]["main"] is None and "no mesh size is recommended" in run.stderr
