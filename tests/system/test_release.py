"""What a release wrote still opens, and what it said is still said. tests/release/make.py made the archives."""
import json
import shutil
import tarfile

import h5py
import numpy as np
import pytest
from conftest import SOURCE

STUDIES = ["run", "default-mesh", "map", "wall", "multilevel", "annealed", "converge", "generate", "elastic",
           "connectivity", "calibrate", "seismic"]
OTHERS = ["analyze", "borehole"]
SOLVED = STUDIES[:7]


@pytest.fixture(scope="module", params=sorted((SOURCE / "tests/release").glob("*.tar.xz")), ids=lambda path: path.name)
def archive(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(request.param) as packed:
        packed.extractall(folder)
    return folder


@pytest.fixture
def replies(archive, tmp_path):
    """Lays the release's files out in the test's folder, and gives the words and the JSON of its commands."""
    shutil.copytree(archive, tmp_path, dirs_exist_ok=True)
    return json.loads((archive / "replies.json").read_text())


def members(value, path=""):
    """The path and type of everything in a JSON value. Null stands for any number that is missing."""
    if isinstance(value, dict):
        return {found for name, item in value.items() for found in members(item, f"{path}.{name}")}
    if isinstance(value, list):
        items = [] if path == ".warnings" else value
        return {(path, "list")} | {found for item in items for found in members(item, path + "[]")}
    return {(path, "text" if isinstance(value, str) else "flag" if isinstance(value, bool) else "number")}


def layout(path):
    """The path, rank and units of each dataset."""
    found = set()
    with h5py.File(path) as file:
        file.visititems(lambda name, item: isinstance(item, h5py.Dataset) and
                        found.add((name, item.ndim, item.attrs.get("units"))) or None)
    return found


def rows(path, realizations):
    """The bits of these realizations in every dataset that has one row for each."""
    found = {}

    def add(name, item):
        if isinstance(item, h5py.Dataset) and item.attrs.get("kluft_role") in ("realization", b"realization"):
            if item.dtype == float and not name.startswith("timings"):
                found[name] = item[realizations].tobytes()

    with h5py.File(path) as file:
        file.visititems(add)
    assert found
    return found


@pytest.mark.parametrize("name", STUDIES + OTHERS + ["check", "export", "report", "gather"])
def test_a_command_still_gives_every_member_and_dataset(kluft, replies, archive, tmp_path, name):
    words = replies[name]["words"]
    run = kluft(*words, "--force", output=None if "--output" in words or name == "check" else f"{name}.h5")
    assert members(replies[name]["json"]) - members(run.json) == set()
    if name in STUDIES + OTHERS:
        assert layout(archive / f"{name}.h5") - layout(tmp_path / f"{name}.h5") == set()


@pytest.mark.parametrize("name", STUDIES + OTHERS)
def test_a_result_is_reported(kluft, replies, name):
    assert kluft("report", f"{name}.h5").json["figures"]


@pytest.mark.parametrize("name", STUDIES)
def test_a_result_is_exported_and_computed_again(kluft, replies, tmp_path, name):
    kluft("export", f"{name}.h5", "--format", "metrics", output="metrics.csv")
    assert len((tmp_path / "metrics.csv").read_text().splitlines()) == 5
    again = kluft("export", f"{name}.h5", "--realization", 3, "--inputs", tmp_path,
                  output="fields.vtu" if name in SOLVED else "network.vtk")
    assert again.output.stat().st_size > 200
    assert not [warning for warning in again.json["warnings"] if "differently" in warning]


@pytest.mark.parametrize("name", STUDIES)
def test_a_result_is_extended_with_its_own_settings(kluft, replies, archive, name):
    run = kluft(*replies[name]["words"], "--resume", set={"realizations": 6}, output=f"{name}.h5")
    assert run.json["realizations"]["completed"] == 6 and "4 are done already" in run.stderr
    assert rows(archive / f"{name}.h5", slice(4)).items() <= rows(run.output, slice(4)).items()


@pytest.mark.parametrize("name", STUDIES)
def test_a_journal_is_gathered_and_resumed(kluft, replies, archive, tmp_path, name):
    whole = archive / f"{name}.h5"
    kluft("gather", f"{name}-half.h5", output="gathered.h5")
    assert rows(whole, [0, 2]).items() <= rows(tmp_path / "gathered.h5", [0, 2]).items()
    run = kluft(*replies[name]["words"], "--resume", output=f"{name}-half.h5")
    assert run.json["realizations"]["completed"] == 4 and "2 are done already" in run.stderr
    assert rows(whole, [0, 2]).items() <= rows(run.output, [0, 2]).items()
    with h5py.File(whole) as before:
        for section in before.get("sections", {}):
            for metric in {"trace_length", "vertices", "discharge"} & set(before["sections"][section]):
                path = f"sections/{section}/{metric}"
                np.testing.assert_allclose(run.read(path), before[path], rtol=1e-6, err_msg=path)


def test_annealing_goes_on_from_a_checkpoint(kluft, replies, tmp_path):
    assert list((tmp_path / "long.h5.partial").glob("checkpoint*"))
    run = kluft("generate", "long.toml", "--resume", output="long.h5")
    for path in ["annealing/history/objective", "network/points"]:
        with h5py.File(tmp_path / "long-whole.h5") as whole:
            np.testing.assert_allclose(run.read(path), whole[path], rtol=1e-9)
