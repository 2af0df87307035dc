"""The scheduler, the command line and the result file, around a study whose answers are easy to recompute."""
import re

import h5py
import numpy as np
import pytest
import xarray

from conftest import approx, assert_same_data


@pytest.mark.parametrize("realizations, ranks", [(7, 2), (7, 3), (1, 3)])
def test_results_do_not_depend_on_ranks(toy, realizations, ranks):
    count = {"realizations": realizations}
    alone, spread = toy("toy", "case.toml", set=count), toy("toy", "case.toml", set=count, ranks=ranks)
    assert_same_data(alone.output, spread.output)
    assert alone.json["sections"] == spread.json["sections"]


def test_ranks_need_no_shared_memory(toy):
    count = {"realizations": 200}
    over_tcp = toy("toy", "case.toml", set=count, ranks=3, env={"OMPI_MCA_btl": "self,tcp", "TOY_TEAM": 2})
    assert_same_data(over_tcp.output, toy("toy", "case.toml", set=count).output)


def test_teams_are_even_and_capped(toy):
    slow = {"TOY_TEAM": 3, "TOY_SLEEP": 0.05}
    assert set(toy("toy", "case.toml", ranks=4, env=slow).read("timings/team_size")) == {2}
    assert set(toy("toy", "case.toml", "--team-size", 1, ranks=2, env=slow).read("timings/team_size")) == {1}


def test_statistics_match_numpy(toy):
    run = toy("toy", "case.toml", set={"realizations": 41})
    for name in ["discharge", "t95", "rare", "breakthrough"]:
        values = run.read(f"sections/main/{name}")
        count = np.sum(~np.isnan(values), axis=0)
        expected = {
            "count": count,
            "mean": np.nanmean(values, axis=0),
            "variance": np.nanvar(values, axis=0, ddof=1),
            "standard_error": np.nanstd(values, axis=0, ddof=1) / np.sqrt(count),
            "min": np.nanmin(values, axis=0),
            "max": np.nanmax(values, axis=0),
            "quantiles": np.nanquantile(values, run.read("quantile"), axis=0),
        }
        for statistic, value in expected.items():
            np.testing.assert_allclose(run.read(f"sections/main/statistics/{name}/{statistic}"), value, rtol=1e-12)
    discharge, section = run.read("sections/main/discharge"), run.json["sections"]["main"]
    assert section["discharge"]["std"] == approx(discharge.std(ddof=1))
    assert section["probes"]["line"]["pressure"] == approx([discharge.mean(), 0])
    assert run.json["annealing"]["final_objective"]["max"] == run.read("annealing/final_objective").max()
    assert run.json["warnings"] == ["realization 0 and 20 more: an even one"]


def test_xarray_finds_dimensions_and_units(toy):
    run = toy("toy", "case.toml")
    with xarray.open_dataset(run.output, group="sections/main", engine="h5netcdf") as section:
        assert section.breakthrough.dims == ("realization", "time")
        assert section.breakthrough.sel(time=0).values.tolist() == [1] * 7
        assert (section.discharge.units, section.time.units) == ("m2/s", "s")
        assert section.traces.dims == ("traces_row", "traces_column")
        assert section.traces_count.values.tolist() == [0, 0, 2, 0, 1, 2, 0]
        assert section.traces_start.values.tolist() == [0, -1, 0, 2, 2, 3, 5]
    with xarray.open_dataset(run.output, group="sections/main/statistics/breakthrough", engine="h5netcdf") as group:
        assert group.quantiles.dims == ("quantile", "time")
    with h5py.File(run.output) as file:
        assert (file.attrs["format_version"], file.attrs["kind"]) == (1, "toy")
        assert file["sections/main/breakthrough"].dims[1][0].name == "/sections/main/time"
    assert "seed = 1" in run.read("provenance/case")
    assert run.read("sections/main/note")[3] == "née 3"


@pytest.mark.parametrize("ranks, team", [(None, 1), (2, 2)])
def test_a_failure_is_recorded_and_the_rest_go_on(toy, ranks, team):
    run = toy("toy", "case.toml", ranks=ranks, env={"TOY_FAIL": 4, "TOY_TEAM": team}, status=3)
    assert run.json["realizations"] == {"requested": 7, "completed": 6, "failed": 1, "pending": 0}
    assert run.read("realizations/status").tolist() == [0, 0, 0, 0, 1, 0, 0]
    assert run.read("realizations/reason")[4] == "a bad sample"
    assert np.isnan(run.read("sections/main/breakthrough")[4]).all()


def test_a_result_is_written_when_every_realization_fails(toy):
    run = toy("toy", "case.toml", set={"realizations": 1}, env={"TOY_FAIL": 0}, status=3)
    assert run.json["sections"] == {} and run.read("realizations/status").tolist() == [1]


@pytest.mark.parametrize("options, cause", [
    ({"set": {"realisations": 2}}, "realizations"),
    ({"env": {"TOY_REFUSE_CASE": 1}}, "one rank's refusal"),
    ({"env": {"TOY_REFUSE": 5, "TOY_TEAM": 2}}, "a late refusal"),
    ({"output": "missing/result.h5"}, "there is no folder missing"),
])
def test_bad_input_is_reported_once_without_a_hang(toy, options, cause):
    assert cause in toy.refuses("toy", "case.toml", ranks=3, timeout=60, **options)


@pytest.mark.parametrize("words, cause", [
    (["--shard", "4/3"], "--shard must be I/N"),
    (["--shard", "0/2", "--force"], "erase the others' work"),
    (["--time-limit", "soon"], "--time-limit must be a time"),
    (["--realization", "1.5"], "whole number"),
    (["--resume", "--force"], "give one"),
    (["--frobnicate"], "--frobnicate"),
    (["--output", "case.toml", "--force"], "it is an input"),
    (["--output", ".", "--force"], "not an ordinary file"),
    (["--set", "realizations=1000000000000"], "realizations"),
])
def test_bad_options_are_refused_and_leave_nothing(toy, tmp_path, words, cause):
    assert cause in toy.refuses("toy", "case.toml", *words)
    assert [path.name for path in tmp_path.iterdir()] == ["case.toml"]


def test_nothing_is_overwritten_without_force(toy, tmp_path):
    first = toy("toy", "case.toml", output=False, json=False)
    assert "discharge, " in first.stdout and "result: case.h5" in first.stdout
    before = (tmp_path / "case.h5").read_bytes()
    assert "case.h5 exists" in toy.refuses("toy", "case.toml", output=False)
    assert (tmp_path / "case.h5").read_bytes() == before
    toy("toy", "case.toml", "--force", output=False, set={"seed": 2})
    assert (tmp_path / "case.h5").read_bytes() != before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case.h5", "case.toml"]


def test_one_realization_alone_equals_its_row_and_has_fields(toy):
    whole, alone = toy("toy", "case.toml"), toy("toy", "case.toml", "--realization", 5)
    assert alone.read("realization").tolist() == [5]
    assert (alone.read("sections/main/breakthrough")[0] == whole.read("sections/main/breakthrough")[5]).all()
    assert alone.read("sections/main/fields/pressure").tolist() == [[1, 2, 3]]


def test_progress_estimates_the_time_left(toy):
    run = toy("toy", "case.toml", env={"TOY_SLEEP": 0.25})
    assert re.search(r"^kluft: \d of 7 done; .* so far, about .* left$", run.stderr, re.MULTILINE)
    assert "\r" not in run.stderr


def test_the_stop_at_a_standard_error_is_the_first_prefix_that_meets_it(toy):
    values = toy("toy", "case.toml", set={"realizations": 300}).read("sections/main/discharge")
    expected = next(n for n in range(16, 300) if values[:n].std(ddof=1) / np.sqrt(n) <= 0.01 * values[:n].mean())
    target = {"realizations": 100000, "ensemble.standard_error": 0.01}
    alone = toy("toy", "case.toml", set=target)
    assert alone.json["realizations"]["completed"] == expected and alone.json["standard_error"]["met"]
    # While realization 3 lingers, the other ranks run far ahead.
    late = toy("toy", "case.toml", set=target, ranks=3, env={"TOY_HANG": 3, "TOY_HANG_SECONDS": 0.3})
    assert_same_data(alone.output, late.output)

    short = toy("toy", "case.toml", set={**target, "realizations": 20})
    assert not short.json["standard_error"]["met"] and "needs about" in short.stderr
    assert_same_data(alone.output, toy("toy", "case.toml", "--resume", set=target, output=short.output).output)


def test_an_unknown_metric_stops_the_job_early(toy):
    target = {"realizations": 100000, "ensemble.standard_error": 0.01, "ensemble.metrics": '["dischrge"]'}
    assert 'no metric "dischrge"' in toy.refuses("toy", "case.toml", set=target)
