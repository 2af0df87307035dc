"""Outlets in convergence studies, multilevel sampling, the stopping rule, exports and the report."""
import csv
import math

import numpy as np
from conftest import approx

WELLS = """
    realizations = 8
    network.box = { min = [0, 0], max = [10, 10] }
    network.sets = [{ count = 8, length = 6, orientation.distribution = "uniform", aperture = 1e-4 }]
    matrix = { permeability = 1e-13, porosity = 0.1, dispersivity = { longitudinal = 0.3, transverse = 0.1 } }
    boundary = { left.pressure = 1e3, stretches = [{ name = "spring", from = [10, 2], to = [10, 8], pressure = 0 }] }
    wells = [{ name = "$pump", at = [7, 5], radius = 0.3, rate = -1e-7 }]
    points = [{ name = "statistics", at = [5, 5] }]
    mesh.size = 2
    [transport]
    scheme = "upwind"
    steps = 40
    estimate_error = false
    source.at = [2, 5]
"""


def rows_of(run):
    with open(run.output) as file:
        return list(csv.DictReader(file))


def test_a_wells_pressure_converges_to_its_closed_form(kluft, write):
    case = write("case.toml", """
        domain = { min = [0, 0], max = [10, 10] }
        matrix = { permeability = 1e-12, porosity = 0.1 }
        boundary = { left.head = 0, right.head = 0, top.head = 0, bottom.head = 0 }
        wells = [{ name = "in", at = [5, 5], radius = 0.5, rate = 1e-6 }]
        points = [{ name = "near", at = [7, 5] }]
        mesh.size = 2
        transport = { scheme = "upwind", steps = 20 }
        converge.metrics = ["outlets/in/pressure"]""")
    run = kluft("converge", case)
    outlets = run.json["sections"]["main"]["outlets"]
    # The conformal radius of a square is 0.53935 of its side.
    assert outlets["in"]["pressure"]["extrapolated"] == approx(1e3 / (2 * math.pi) * math.log(5.3935 / 0.5), rel=2e-3)
    assert outlets["top"]["recovered_mass"]["extrapolated"] == approx(0.25, abs=0.02)
    assert run.json["recommended_size"]["main"] > 0 and len(run.json["sections"]["main"]["cumulative"]["levels"]) == 3
    assert set(run.json["time_steps"]["main"]["outlets"]["near"]) >= {"concentration", "peak_concentration", "t50"}
    assert "pressure" not in run.json["time_steps"]["main"]["outlets"]["near"]
    assert run.read("sections/main/outlets/top/convergence/cumulative/levels").shape == (3, 21)
    page = kluft("report", run.output, output="page.html")
    assert page.json["warnings"] == [] and "main-mesh-outlets" in page.json["figures"]
    assert "names no side" in kluft.refuses("converge", case, set={"converge.metrics": '["outlets/out/t50"]'})


def test_multilevel_means_of_outlets_are_the_telescoping_sum(kluft, write):
    run = kluft("run", write("case.toml", WELLS), set={"multilevel.every": [2], "mesh.size": 1.5, "realizations": 4})
    for path in ("cumulative", "outlets/$pump/head", "outlets/spring/cumulative", "outlets/statistics/concentration"):
        levels = run.read(f"sections/main/levels/{path}")
        group, _, name = f"sections/main/{path}".rpartition("/")
        expected = levels[:, 0].mean(axis=0) + np.nanmean(levels[:, 1] - levels[:, 0], axis=0)
        assert np.abs(run.read(f"{group}/statistics/{name}/mean") - expected).max() < 1e-12 * np.abs(expected).max()
    head = run.json["sections"]["main"]["outlets"]["$pump"]["head"]
    assert head["level_counts"] == [4, 2] and head["mean"] == approx(sum(head["level_means"]))


def test_the_stopping_rule_watches_an_outlets_metric_and_curve(kluft, write):
    run = kluft("run", write("case.toml", WELLS), set={
        "realizations": 30, "ensemble.standard_error": 0.2, "ensemble.min_realizations": 3,
        "ensemble.metrics": '["outlets/statistics/head", "outlets/$pump/cumulative"]'})
    watched = [run.read(f"sections/main/outlets/{path}") for path in ("statistics/head", "$pump/cumulative")]

    def error(n):
        return max(np.max(each[:n].std(axis=0, ddof=1)) / n**0.5 / np.max(each[:n].mean(axis=0)) for each in watched)

    count = run.json["realizations"]["completed"]
    assert run.json["standard_error"]["reached"] == approx(error(count))
    assert error(count) <= 0.2 and all(error(n) > 0.2 for n in range(3, count))


def test_exports_and_the_report_have_every_outlet(kluft, write):
    run = kluft("run", write("case.toml", WELLS), set={"realizations": 2, "transport.snapshots": [1e6]})
    metrics = rows_of(kluft("export", run.output, output="metrics.csv"))
    assert [float(row["sections/main/outlets/$pump/discharge (m2/s)"]) for row in metrics] == approx([1e-7] * 2)
    curves = rows_of(kluft("export", run.output, "--format", "curves", "--curve", "cumulative", output="curves.csv"))
    last = {row["dataset"].removeprefix("sections/main/"): float(row["cumulative (kg)"]) for row in curves}
    assert last.pop("cumulative") == approx(sum(last.values()), rel=1e-9) and "outlets/spring/cumulative" in last
    bands = rows_of(kluft("export", run.output, "--format", "bands", "--curve", "concentration", output="bands.csv"))
    assert "sections/main/outlets/statistics/concentration" in {row["dataset"] for row in bands}

    assert run.read("sections/main/geometry/stretches/spring").ravel() == approx([10, 2, 10, 8])
    page = kluft("report", run.output, output="page.html")
    assert page.json["warnings"] == [] and {"main-outlets", "main-observed"} <= set(page.json["figures"])
    truth = write("truth.json", run.stdout)
    table = kluft("report", run.output, "--reference", truth, "--metric", "outlets/$pump/head", output="both.html",
                  json=False).stdout
    assert "$pump: head (m)" in table and "0.000 ±" in table


def test_the_tensor_is_that_of_the_rock_without_its_wells(kluft, write):
    options = {"realizations": 1, "transport.scheme": "none", "flow.tensor_sides": "periodic", "boundary.stretches": "",
               "boundary.right.pressure": 0, "wells.0.at": "", "wells.0.path": [[1, 1], [9, 4]]}
    with_well = kluft("run", write("case.toml", WELLS), set=options).json["sections"]["main"]
    without = kluft("run", "case.toml", set={**options, "wells": "", "points": "", "transport.source": ""})
    for name in ("permeability_xx", "permeability_xy", "permeability_yy"):
        assert with_well[name]["mean"] == approx(without.json["sections"]["main"][name]["mean"], rel=1e-9)
    assert with_well["effective_permeability"]["mean"] is None
