"""`kluft generate`: sets, files, domains and sections as a case gives them."""
import h5py
import numpy as np
import pytest
from conftest import approx, assert_same_data

SQUARE = "[network]\nbox = { min = [0, 0], max = [1, 1] }\n"
CUBE = "[network]\nbox = { min = [0, 0, 0], max = [2, 2, 2] }\n"
STICKS = '[[network.sets]]\ncount = 4000\norientation = { distribution = "uniform" }\nlength = 0.1\n'
PLATES = "[[network.sets]]\np32 = 2\norientation = { dip_direction = 90, dip = 30 }\nlength = 0.5\n"


def points(run, group="network"):
    """The first realization's points, by fracture, if each has as many."""
    counts = run.read(f"{group}/point_count")
    return run.read(f"{group}/points").reshape(len(counts), int(counts[0]), -1)


def mean(run, section, metric):
    return run.json["sections"][section][metric]["mean"]


def test_the_sandstone_wall_has_the_trace_length_of_stereology(kluft, inputs):
    run = kluft("generate", inputs / "sfg.toml", set={"realizations": 64, "generate.store": "none"})
    assert mean(run, "wall", "trace_length") == approx(73.7, rel=0.04)
    assert run.json["network"]["p32"]["mean"] == approx(11.34, rel=0.01)


def test_networks_do_not_depend_on_the_ranks(kluft, inputs):
    runs = [kluft("generate", inputs / "sfg.toml", set={"realizations": 3}, ranks=ranks) for ranks in (None, 2)]
    for group in ("network", "sections"):
        assert_same_data(runs[0].output, runs[1].output, group)


@pytest.mark.parametrize("law, expected_mean, expected_std", [
    ('"constant", value = 2', 2, 0),
    ('"uniform", min = 1, max = 4', 2.5, 0.866),
    ('"normal", mean = 5, std = 0.5', 5, 0.5),
    ('"exponential", mean = 2', 2, 2),
    ('"exponential", rate = 2, min = 3', 3.5, 0.5),
    ('"erlang2", rate = 4', 0.5, 0.354),
    ('"erlang", shape = 4, mean = 2', 2, 1),
    ('"lognormal", mean = 2, std = 0.8', 2, 0.8),
    ('"lognormal", mu = 0, sigma = 0.5', 1.133, 0.604),
    ('"power_law", exponent = 2, min = 1, max = 10', 2.558, 1.859),
])
def test_size_laws_mean_what_their_keys_say(kluft, write, law, expected_mean, expected_std):
    run = kluft("generate", write("case.toml", SQUARE + "margin = 0\n" + STICKS),
                set={"network.sets.0.length": f"{{ distribution = {law} }}"})
    ends = points(run)
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    assert lengths.mean() == approx(expected_mean, abs=4 * expected_std / 4000 ** 0.5 + 1e-9)
    assert lengths.std() == approx(expected_std, rel=0.08, abs=1e-9)


@pytest.mark.parametrize("plane", [
    "dip_direction = 90, dip = 30", "strike = 0, dip = 30", "pole_trend = 270, pole_plunge = 60",
    'distribution = "bootstrap", poles = [[270, 60]]', 'distribution = "bootstrap", file = "planes.csv"'])
def test_every_way_to_give_a_plane_agrees(kluft, write, plane):
    write("planes.csv", "Dip;Dip Dir (deg);weight\n30,0;90;1\n80;10;0\n")
    corners = points(kluft("generate", write("case.toml", CUBE + PLATES),
                           set={"network.sets.0.orientation": f"{{ {plane} }}"}))
    np.testing.assert_allclose(corners[:, 1] - corners[:, 0] - [0, 0.5, 0], 0, atol=1e-9)
    np.testing.assert_allclose(corners[:, 2] - corners[:, 1] - [0.25 * 3 ** 0.5, 0, -0.25], 0, atol=1e-9)


def test_apertures_follow_sizes_and_fixed_traces_keep_theirs(kluft, write):
    write("faults.csv", "x0,y0,x1,y1,set,aperture\n0,0.5,1,0.5,fault,0.01\n")
    run = kluft("generate", write("case.toml", SQUARE + 'traces = "faults.csv"\n' + STICKS), set={
        "network.sets.0.length": '{ distribution = "exponential", mean = 0.1 }',
        "network.sets.0.aperture": 1e-3, "network.sets.0.aperture_exponent": 0.5})
    ends, apertures = points(run), run.read("network/aperture")
    assert len(set(run.read("network/id"))) == 4001
    assert apertures[0] == 0.01 and list(run.read("network/set")[:2]) == [1, 0]
    lengths = np.linalg.norm(ends[1:, 1] - ends[1:, 0], axis=1)
    np.testing.assert_allclose(apertures[1:], 1e-3 * lengths ** 0.5, rtol=1e-9)


def test_sections_in_any_plane_cut_a_fixed_fracture(kluft, write):
    write("level.csv", "0,0,0,2,2,2\n-9,-9,1,9,-9,1,9,9,1,-9,9,1\n")
    run = kluft("generate", write("case.toml", """
        network.fractures = "level.csv"
        sections = [{ name = "wall", from = [0, 0], to = [2, 2] },
                    { name = "ramp", dip_direction = 45, dip = 60 },
                    { name = "patch", dip_direction = 0, dip = 10, size = [0.5, 1] },
                    { name = "edges", origin = [0, 0, 0], right = [1.5, 0, 0], up = [0, 1, 2] },
                    { name = "gable", from = [0, 1], to = [2, 1], polygon = [[0, 0], [2, 0], [1, 2]] }]
        """))
    lengths = {name: mean(run, name, "trace_length") for name in run.json["sections"]}
    assert lengths == approx({"wall": 8 ** 0.5, "ramp": 8 ** 0.5, "patch": 0.5, "edges": 1.5, "gable": 1})
    np.testing.assert_allclose(points(run, "sections/wall/traces")[0, :, 1], 1, atol=1e-9)


@pytest.mark.parametrize("domain, length", [
    ("", 4 + 20 ** 0.5),
    ("min = [0, 0]\nmax = [1, 1.1]", 1 + 1.25 ** 0.5),
    ("polygon = [[3, 0], [4, 0], [4, 1.1], [3, 1.1]]\nholes = [{ min = [3.25, 0.9], max = [3.5, 1.05] }]", 0.75),
    ('file = "area.csv"', 1),
])
def test_the_domain_clips_a_map(kluft, write, domain, length):
    write("map.csv", "x0,y0,x1,y1\n0,1,4,1\n0,0,4,2\n")
    write("area.csv", "x,y\n3,0\n4,0\n4,1.1\n3,1.1\n")
    run = kluft("generate", write("case.toml", f'network.traces = "map.csv"\n[domain]\n{domain}'))
    assert mean(run, "main", "trace_length") == approx(length)


@pytest.mark.parametrize("centres", [
    'model = "cluster", parents = 10, radius = 0.03', 'model = "cox", sigma = 1, range = 0.2',
    'model = "grid", nodes = [2, 2], values = [0, 1, 1, 5]',
    'model = "damage_zone", point = [0.3, 0], azimuth = 0, peak = 10, decay = 0.1'])
def test_centre_models_make_uneven_networks(kluft, write, centres):
    run = kluft("generate", write("case.toml", SQUARE + STICKS + f"centres = {{ {centres} }}"))
    counts = np.histogram2d(*points(run).mean(axis=1).T, bins=5, range=[[0, 1], [0, 1]])[0]
    assert counts.var() > 10 * counts.mean()


def test_a_section_beyond_the_box_gets_a_warning_and_storing_is_optional(kluft, write):
    run = kluft("generate", write("case.toml", CUBE + PLATES + "[[sections]]\nfrom = [0, 1]\nto = [3, 1]"),
                set={"generate.store": "sections"})
    assert "reaches beyond network.box" in run.stderr
    with h5py.File(run.output) as file:
        assert "sections/section-1/traces/points" in file and "network/points" not in file


@pytest.mark.parametrize("case, message", [
    ("seed = 1", "needs fractures"),
    (STICKS, "need a box"),
    (SQUARE + PLATES, "a 2D set needs one of p21"),
    (SQUARE + STICKS + "p21 = 3", "give either this or p21"),
    (SQUARE + STICKS + "width = 3", "for 3D sets"),
    (SQUARE + STICKS.replace('"uniform"', '"fisher"'), "von_mises"),
    (SQUARE + STICKS.replace("0.1", '{ distribution = "normal", mean = 1, std = 0.01, min = 5 }'), "no probability"),
    (SQUARE + STICKS.replace("0.1", '{ distribution = "exponential", rate = 1, std = 2 }'), "std"),
    (SQUARE + STICKS + "[domain]\npolygon = [[0, 0], [1, 1], [1, 0], [0, 2]]", "crosses itself"),
    (SQUARE + STICKS + "[[sections]]\nfrom = [0, 0]\nto = [1, 1]", 'one section "main"'),
    (SQUARE + STICKS + 'centres = { model = "cox", sigma = 1, range = 1e-6 }', "the limit is"),
    (CUBE + PLATES.replace("0.5", "1e-4"), "the limits are"),
    (CUBE + PLATES + "[[sections]]\nfrom = [5, 0]\nto = [5, 1]", "outside the network's box"),
])
def test_bad_networks_are_refused_by_name(kluft, write, case, message):
    error = kluft.refuses("generate", write("case.toml", case))
    assert "case.toml" in error and message in error


def test_kb11_has_the_published_topology(kluft, validation_data):
    folder = validation_data / "fractopo_kb11"
    result = kluft("analyze", folder / "KB11_traces.geojson", "--area", folder / "KB11_area.geojson",
                   "--snap", 0.001).json
    assert result["p21"] == approx(1.26, rel=0.01)
    assert result["nodes"] == approx({"x": 268, "y": 826, "i": 476, "e": 114}, rel=0.02)
