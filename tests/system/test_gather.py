"""Shards, `kluft gather` and `kluft check`, on real networks."""
import hashlib
import signal

import numpy as np
import pytest

from conftest import approx, assert_same_data, journal_bytes, wait_for

CASE = """
realizations = 8
[network]
box = { min = [0.0, 0.0], max = [2.0, 1.0] }
traces = "mapped.csv"
[[network.sets]]
p21 = 5.0
orientation = { distribution = "uniform" }
length = 0.4
"""
TRACES = "x0,y0,x1,y1\n0.1,0.1,1.5,0.8\n"
OUTPUT = "study.h5"


@pytest.fixture(autouse=True)
def case(write):
    write("mapped.csv", TRACES)
    return write("case.toml", CASE)


def shard(kluft, name, **options):
    return kluft("generate", "case.toml", "--shard", name, output=OUTPUT, **options)


@pytest.mark.parametrize("names", [["0/3", "1/3", "2/3"], ["1/3", "2/3", "3/3"]])
def test_shards_that_run_at_once_gather_to_the_plain_run(kluft, tmp_path, names):
    jobs = [kluft.start("generate", "case.toml", "--shard", name, output=OUTPUT) for name in names]
    assert sorted(job.wait().json["realizations"]["completed"] for job in jobs) == [2, 3, 3]
    gathered, plain = kluft("gather", OUTPUT), kluft("generate", "case.toml")
    assert_same_data(tmp_path / OUTPUT, plain.output)
    assert_same_data(tmp_path / OUTPUT, plain.output, "network")
    assert {**gathered.json, "output": ""} == {**plain.json, "output": ""}
    assert not (tmp_path / f"{OUTPUT}.partial").exists()
    assert kluft("gather", OUTPUT).json == gathered.json


def test_a_missing_shard_leaves_gaps_that_resume_fills(kluft):
    shard(kluft, "0/2")
    gathered = kluft("gather", output=OUTPUT)
    assert gathered.json["realizations"] == {"requested": 8, "completed": 4, "failed": 0, "pending": 4}
    assert np.isnan(gathered.read("sections/main/p21")).tolist() == [False, True] * 4
    resumed = kluft("generate", "case.toml", "--resume", output=OUTPUT)
    assert_same_data(resumed.output, kluft("generate", "case.toml").output)


def test_gather_applies_the_stop_at_a_standard_error(kluft):
    target = {"realizations": 200, "ensemble.standard_error": 0.03, "ensemble.metrics": '["p21"]'}
    for name in ["0/2", "1/2"]:
        shard(kluft, name, set=target)
    gathered = kluft("gather", output=OUTPUT)
    assert 16 <= gathered.json["realizations"]["completed"] < 200
    assert_same_data(gathered.output, kluft("generate", "case.toml", set=target).output)


def test_gather_reads_a_running_job_without_harming_it(kluft):
    job = kluft.start("generate", "case.toml", output=OUTPUT, set={"realizations": 200_000, "generate.store": "none"})
    wait_for(lambda: journal_bytes(job.output) > 10_000)
    job.process.send_signal(signal.SIGSTOP)
    look = kluft("gather", f"{OUTPUT}.partial/", output="look.h5")
    job.process.terminate()
    job.process.send_signal(signal.SIGCONT)
    done = look.json["realizations"]["completed"]
    assert done > 0
    assert (look.read("sections/main/p21")[:done] == job.wait(4).read("sections/main/p21")[:done]).all()


def test_a_changed_input_is_named_and_gather_still_saves_the_work(kluft, write, tmp_path):
    shard(kluft, "0/1")
    write("mapped.csv", TRACES.replace("0.8", "0.9"))
    assert "mapped.csv have changed" in kluft.refuses("generate", "case.toml", "--resume", output=OUTPUT)
    gathered = kluft("gather", output=OUTPUT)
    assert gathered.json["realizations"]["completed"] == 8 and "mapped.csv have changed" in gathered.stderr
    assert gathered.read("provenance/inputs/network.traces/sha256") == hashlib.sha256(TRACES.encode()).hexdigest()
    assert (tmp_path / f"{OUTPUT}.partial").exists()


def test_the_stored_case_gives_the_result_again(kluft, write):
    first = kluft("generate", "case.toml", set={"seed": 5})
    again = kluft("generate", write("again.toml", first.read("provenance/case")))
    assert_same_data(first.output, again.output)


def test_there_must_be_something_to_gather(kluft, tmp_path):
    assert "nothing to gather" in kluft.refuses("gather", OUTPUT)
    assert "cannot be read as a result" in kluft.refuses("gather", "mapped.csv")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["case.toml", "mapped.csv"]


def test_an_input_is_never_the_output(kluft):
    assert "it is an input" in kluft.refuses("generate", "case.toml", "--force", output="mapped.csv")


def test_check_estimates_the_disk(kluft):
    count = {"realizations": 2000}
    checked = kluft("check", "case.toml", "--pilot", 50, set=count).json
    assert checked["command"] == "generate"
    size = kluft("generate", "case.toml", set=count).output.stat().st_size
    assert checked["estimate"]["result_bytes"] == approx(size, rel=0.2)
    assert checked["estimate"]["core_hours"] > 0 and checked["estimate"]["memory_bytes_per_rank"] > 1e6


def test_check_refuses_what_the_command_would(kluft):
    assert "network.sets.0.p21" in kluft.refuses("check", "case.toml", set={"network.sets.0.p21": -1})


def test_every_command_has_help_with_an_example(kluft):
    listed = kluft("--help", json=False).stdout.split("Commands:\n")[1].split("\n\n")[0]
    for name in [line.split()[0] for line in listed.splitlines()]:
        assert f"kluft {name} " in kluft(name, "--help", output=False, json=False).stdout.split("Example:")[1]
    assert "generate" in kluft.refuses("genrate", json=False)
