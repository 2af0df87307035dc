"""`kluft connectivity` against published values and maps worked by hand."""
import numpy as np
import pytest
from conftest import approx, assert_same_data


@pytest.mark.parametrize("p20, xf, p21, tau", [
    (426, 2.92, 43.9, [0.80, 0.77, 0.74, 0.67]),
    (200, 1.37, 20.7, [0.24, 0.13, 0.07, 0.04]),
])
def test_the_isotropic_poisson_model(kluft, inputs, p20, xf, p21, tau):
    result = kluft("connectivity", inputs / "poisson.toml", set={"network.sets.0.p20": p20}).json
    assert result["xf"] == approx(xf, rel=0.02)
    assert result["p21"] == approx(p21, rel=0.02)
    assert result["lags"] == [0.2, 0.4, 0.6, 0.8]
    assert result["tau"] == approx(tau, abs=0.03)
    assert np.all(np.less(result["tau_low"], result["tau"]) & np.less(result["tau"], result["tau_high"]))


def test_equal_sticks_percolate_at_the_published_density(kluft, inputs):
    sweep = kluft("connectivity", inputs / "percolation.toml", set={
        "network.box.max": "[16, 16]", "connectivity.sweep.values": "[5.2, 5.6, 6.0]"}).json["sweep"]
    assert sweep["threshold"] == approx(5.637, rel=0.02)
    assert sweep["threshold_low"] < sweep["threshold"] < sweep["threshold_high"]


def test_the_index_follows_a_preferred_direction(kluft, inputs):
    run = kluft("connectivity", inputs / "connectivity-anisotropic.toml")
    tau = {direction["azimuth"]: direction["tau"][3] for direction in run.json["directions"]}
    assert tau[45] > tau[0] > tau[135] and tau[45] > tau[90] > tau[135]
    field = run.read("connectivity/estimates/field")
    assert field.shape == (19, 19) and field[9, 9] == 1
    assert field[12, 12] + field[6, 6] > 2 * (field[12, 6] + field[6, 12])


def test_a_map_worked_by_hand(kluft, write):
    write("map.csv", "x0,y0,x1,y1\n0,0.5,4,0.5\n2.5,0.5,2.5,4\n0.2,3.5,0.8,3.5\n")
    run = kluft("connectivity", write("case.toml", """
        network.traces = "map.csv"
        domain = { min = [0, 0], max = [4, 4] }
        connectivity = { support = 1, lags = [0, 2, 9], source = [0.5, 0.5], sides = ["left", "Right", "top"] }
        """))
    assert run.json["xf"] == approx(2 / 3)
    assert run.json["cluster_counts"] == [1, 1]
    assert run.json["percolation"]["probability"] == 1
    assert run.json["tau"] == [1, 0.25, None] and "no pair of supports fits" in run.stderr
    assert run.read("connectivity/estimates/field").tolist() == [[1, 1, 1, 1]] + 3 * [[0, 0, 1, 0]]


def test_the_intersections_of_plates_follow_their_excluded_volume(kluft, write):
    """Isotropic plates of area A and perimeter P exclude the volume AP / 2. The faces of the box lower Xf in inverse
    proportion to its side, so it is extrapolated from two boxes."""
    case = write("case.toml", """
        realizations = 12
        connectivity = { lags = [], support = 2, sides = ["bottom", "top"] }
        network.box = { min = [0, 0, 0], max = [1, 1, 1] }
        network.sets = [{ p30 = 2, orientation = { distribution = "uniform" }, length = 1 }]
        """)
    small, large = (kluft("connectivity", case, set={"network.box.max": str(3 * [side])}).json for side in (8, 16))
    assert 2 * large["xf"] - small["xf"] == approx(2 * 4 / 2, rel=0.04)
    assert large["p32"] == approx(2, rel=0.02) and large["percolation"]["probability"] == 1


def test_a_section_of_a_3d_network(kluft, inputs):
    options = {"realizations": 2, "connectivity.section": "wall"}
    traces = kluft("generate", inputs / "sfg.toml", set={"realizations": 2}).json["sections"]["wall"]
    assert kluft("connectivity", inputs / "sfg.toml", set=options).json["p21"] == approx(traces["p21"]["mean"])


def test_a_sweep_is_the_same_on_two_ranks_and_after_a_resume(kluft, inputs):
    case = inputs / "connectivity-isotropic.toml"
    sweep = {"connectivity.sweep": '{ key = "network.sets.0.length.rate", values = [5, 9, 13] }'}
    whole = kluft("connectivity", case, set={"realizations": 9, **sweep})
    part = kluft("connectivity", case, set={"realizations": 4, **sweep})
    kluft("connectivity", case, "--resume", set={"realizations": 9, **sweep}, output=part.output, ranks=2)
    assert_same_data(whole.output, part.output, "connectivity")
    assert whole.json["sweep"]["tau"][1] == whole.json["tau"]
    assert 5 < whole.json["sweep"]["threshold"] < 13


@pytest.mark.parametrize("key, value, message", [
    ("support", 1e-5, "the limits are"),
    ("support", 2, "support"),
    ("source", "[2, 0]", "outside the rock"),
    ("sides", '["left", "north"]', "not one of left"),
    ("section", "wall", "no section"),
    ("sweep", '{ key = "network.sets.0.p20", values = [2, 1] }', "ascending"),
    ("sweep", '{ key = "network.sets.0.p20", values = [-1, 1] }', "cannot be swept to -1"),
    ("sweep", '{ key = "calibrate.cell", values = [1, 2] }', "no bearing"),
])
def test_bad_settings_are_refused(kluft, inputs, key, value, message):
    assert message in kluft.refuses("connectivity", inputs / "poisson.toml", set={f"connectivity.{key}": value})
