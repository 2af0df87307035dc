"""kluft seismic, and [seismic] as a source of networks."""
import numpy as np
from conftest import approx, assert_same_data

QUICK = {"seismic.schedule.sweeps": 0.1, "seismic.schedule.cooling": 0.6}


def test_synthetic_fractures_are_recovered(kluft, inputs):
    run = kluft("seismic", inputs / "seismic/synthetic.toml", set={"realizations": 3})
    assert run.read("seismic/recovered").sum() >= 0.8 * run.read("seismic/recoverable").sum() > 0
    assert np.all(np.abs(run.read("seismic/fractures") - 68) <= 17)
    assert all(15 <= count <= 50 for count in run.read("seismic/start/fractures"))


def test_a_bare_catalogue_gives_fractures_and_associations(kluft, inputs, write):
    text = (inputs / "seismic/events.csv").read_text() + "1601,0,0,0\n1602,,,\n"
    run = kluft("seismic", write("[my] events.csv", text), "--holdout", 0.1)
    summary = run.json
    assert (summary["events"], summary["set_aside"], summary["held_out"]) == (1601, 1, 160)
    assert any("first at line 1604" in warning for warning in summary["warnings"])
    assert summary["held_out_distance_median"] < 0.2 * summary["start"]["held_out_distance_median"]

    # The stored angles and centres reproduce the stored distances and the summary.
    fracture = run.read("seismic/association/fracture").astype(int)
    distance = run.read("seismic/association/distance")
    dip, direction = (np.radians(run.read(f"seismic/ellipses/{name}")) for name in ("dip", "dip_direction"))
    normals = np.column_stack([np.sin(dip) * np.sin(direction), np.sin(dip) * np.cos(direction), np.cos(dip)])
    offsets = run.read("seismic/catalog/position") - run.read("seismic/ellipses/centre")[fracture]
    tied = fracture >= 0
    assert np.abs((offsets * normals[fracture]).sum(axis=1))[tied] == approx(distance[tied], abs=1e-9)
    fitted = tied & (run.read("seismic/association/role") == 0)
    assert summary["associated_fraction"] == approx(fitted.sum() / 1441)
    assert summary["distance_p95"] == approx(np.percentile(distance[fitted], 95), rel=0.02)
    assert summary["fractures"] == len(dip) == len(run.read("network/id"))


def test_ranks_change_no_bit(kluft, inputs):
    settings = {**QUICK, "realizations": 1, "seismic.schedule.replicas": 2}
    runs = [kluft("generate", inputs / "seismic/synthetic.toml", set=settings, ranks=ranks) for ranks in (None, 2)]
    for group in ("seismic", "annealing", "network"):
        assert_same_data(runs[0].output, runs[1].output, group)


def test_bad_catalogues_are_refused(kluft, write):
    assert "at least 10 events" in kluft.refuses("seismic", write("few.csv", "x,y,z\n1,2,3\n"))
    assert 'bad.csv:3: "deep"' in kluft.refuses("seismic", write("bad.csv", "x,y,z\n1,2,3\n1,2,deep\n"))
    assert "none.csv" in kluft.refuses("seismic", "none.csv")


def test_a_catalogue_runs_through_to_breakthrough(kluft, inputs):
    run = kluft("run", inputs / "seismic/reservoir.toml", set={"realizations": 2, "mesh.size": 40})
    level = run.json["sections"]["level"]
    assert 0 < level["t05"]["mean"] < level["t50"]["mean"] < level["t95"]["mean"]
    assert level["mass_balance_error"]["max"] < 1e-6
    # The fitted fractures carry the flow, and the fits differ.
    assert level["effective_permeability"]["min"] > 1.2 * 1e-15 and level["discharge"]["std"] > 0
