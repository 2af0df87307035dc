"""Networks of least elastic energy between wells."""
import numpy as np
import pytest
from conftest import approx, assert_same_data

CASE = """
[elastic]
width = 40
top = 1000
columns = 2
azimuth = 90
sonic_log = "sonic.csv"
well_test = { interporosity = 1.5e-4, well_radius = 0.1, permeability_ratio = 40 }
layers = [{ thickness = 10 }, { thickness = 20 }]
wells = [{ x = 0, fractures = "well.csv" }, { x = 40, intensity = [1, 0.5], density = [1, 0.5] }]
schedule = { max_steps = 12 }
"""
SONIC = """Depth (m);DTC (us/ft);DTS (us/ft);RHOB (g/cm3)
1005;60;103,923048454;2,5
1006;-999,25;100;2,5
1020;60;120;2,5
"""


@pytest.fixture
def case(write):
    write("sonic.csv", SONIC)
    write("well.csv", "depth,dip,dip direction\n1002,60,90\n1015,45,0\n990,10,0\n")
    return write("case.toml", CASE)


def test_logs_give_the_layers_and_the_well(kluft, case):
    run = kluft("generate", case)
    assert run.read("annealing/cells/eta") == approx([2, 3 - 4 / 3])
    a = run.read("annealing/cells/a")
    assert a[1] / a[0] == approx(4 / 3 * (3 / 4) / (2 / 3)) and a.mean() == approx(1)
    assert run.read("annealing/cells/target_density") == approx(np.array([[0.4, 0.8], [0.1625, 0.3875]]))
    # Blocks of 5 m. One fracture dips east along the section, and the other out of it.
    drop = 2.5 * np.sin(np.pi / 3)
    expected = [[-1.25, -1002 + drop], [1.25, -1002 - drop], [-2.5, -1015], [2.5, -1015]]
    assert run.read("network/points")[:4] == approx(np.array(expected))
    assert "null value" in run.stderr and "above or below" in run.stderr


def test_run_takes_the_network_on_to_transport(kluft, case):
    settings = {"matrix.permeability": 1e-15, "matrix.porosity": 0.1, "fractures.aperture": 1e-4, "mesh.size": 2,
                "boundary.left.pressure": 1e5, "boundary.right.pressure": 0}
    section = kluft("run", case, set=settings).json["sections"]["main"]
    assert section["effective_permeability"]["mean"] > 1.5e-15
    assert section["recovered_mass"]["mean"] == approx(1, abs=0.01)


def test_a_cell_that_its_well_overfills_is_reported(kluft, case):
    run = kluft("generate", case, set={"elastic.wells.0.density": "[0, 1]", "elastic.wells.1.density": "[0, 1]"})
    assert "exceed the density of layer 1, column 1" in run.stderr


def test_results_do_not_depend_on_the_ranks(kluft, case):
    settings = {"realizations": 2, "elastic.schedule.replicas": 3}
    alone, shared = kluft("generate", case, set=settings), kluft("generate", case, set=settings, ranks=2)
    assert_same_data(alone.output, shared.output, "network")
    assert_same_data(alone.output, shared.output, "annealing")


def test_the_one_percent_rule_ends_a_frozen_network(kluft, case):
    run = kluft("generate", case, set={"elastic.schedule.max_steps": 5000, "elastic.steps.shift": 5,
                                       "elastic.steps.resize": 1})
    assert run.read("annealing/stop_reason")[0] == "min_acceptance"


def test_the_field_case_keeps_its_densities_and_wells(kluft, inputs):
    settings = {"elastic.schedule.cooling": 0.7, "elastic.schedule.max_steps": 60}
    run = kluft("generate", inputs / "elastic/field.toml", set=settings)
    ends = run.read("network/points").reshape(-1, 2, 2)
    centres, lengths = ends.mean(axis=1), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    assert len(ends) == 5000

    thickness = np.array([43, 46, 76, 98, 59, 181, 47])
    first = [0.061901, 0.244711, 0, 0, 0, 0.043846, 4.973084]
    second = [0.110571, 0.892417, 0.092732, 0, 0.647295, 0.10253, 0.25984]
    along = np.arange(0.05, 1, 0.1)
    wanted = (np.outer(first, 1 - along) + np.outer(second, along)) * thickness[:, None] * 141
    edges = [np.cumsum([0, *thickness]), np.linspace(-1e-9, 1410 + 1e-9, 11)]
    found = np.histogram2d(-centres[:, 1], centres[:, 0], edges, weights=lengths)[0]
    filled = wanted >= 20 * 53.236
    assert filled.sum() > 30 and found[filled] == approx(wanted[filled], rel=0.1)
    assert not found[3].any()

    log = np.vstack([np.loadtxt(inputs / f"elastic/well-{n}.csv", delimiter=",", skiprows=2) for n in (1, 2)])
    chords = ends[:280, 1] - ends[:280, 0]
    assert -centres[:280, 1] == approx(log[:, 0])
    assert -np.degrees(np.arctan2(chords[:, 1], chords[:, 0])) == approx(log[:, 1])
    assert lengths[:280] == approx(53.236, rel=1e-5)


@pytest.mark.parametrize("key, value, message", [
    ("elastic.layers.1.eta", -1, "one sign"),
    ("elastic.top", 0, "check elastic.top"),
    ("elastic.wells.1.x", 0, "rising x"),
    ("elastic.wells.1.density", "[1]", "density"),
    ("elastic.mean_length", 3, "either this or"),
    ("elastic.count", 5, "would need a mean length"),
    ("network.margin", 1, "would be ignored"),
])
def test_bad_cases_are_refused(kluft, case, key, value, message):
    assert message in kluft.refuses("generate", case, set={key: value})
