"""The main job: the acceptance cases, reproducibility, and what is refused."""
import h5py
import numpy as np
import pytest

from conftest import approx, assert_same_data

# From two independent discretisations on adapted meshes: discharge, t05, t50 and t95 by aperture.
CONVERGED_WALL = {1e-4: (7.648e-8, 1.205e7, 1.997e7, 3.068e7), 5e-4: (2.273e-7, 9.8e5, 3.75e6, 2.25e7)}
SLAB = """
[network]
traces = "traces.csv"
[domain]
min = [0, 0]
max = [2, 1]
[matrix]
permeability = 1e-13
porosity = 0.1
[fractures]
aperture = 1e-4
[boundary]
left = { pressure = 2e3 }
right = { pressure = 0 }
[mesh]
size = 0.1
"""


def means(run, section="main"):
    return {name: value.get("mean") for name, value in run.json["sections"][section].items()}


@pytest.fixture
def slab(write):
    write("traces.csv", "x0,y0,x1,y1\n0.3,0.2,1.2,0.6\n1.0,0.8,1.7,0.3\n")
    return write("slab.toml", SLAB)


def test_the_wall_at_a_centimetre_is_accurate_and_conservative(kluft, inputs):
    run = kluft("run", inputs / "wall.toml", set={"mesh.size": 0.01})
    wall = means(run)
    assert wall["discharge"] == approx(CONVERGED_WALL[1e-4][0], rel=0.015)
    assert wall["trace_length"] == approx(106.770, abs=1e-3)
    assert wall["mean_arrival"] == approx(wall["pore_volume"] / wall["discharge"], rel=1e-6)
    assert wall["mass_balance_error"] < 1e-9
    time, flux = run.read("sections/main/time"), run.read("sections/main/breakthrough")[0]
    assert np.trapz(flux, time) == approx(wall["recovered_mass"], rel=1e-12)
    assert np.trapz(flux * time, time) == approx(wall["mean_arrival"], rel=2e-3)


@pytest.mark.parametrize("scheme, aperture, allowed", [
    ("particles", 1e-4, 0.01), ("particles", 5e-4, 0.04),
    ("automatic", 1e-4, 0.01), ("automatic", 5e-4, 0.04),
    ("high-resolution", 1e-4, 0.02), ("high-resolution", 5e-4, 0.05)])
def test_adapted_meshes_give_the_converged_curve(kluft, inputs, scheme, aperture, allowed):
    wall = means(kluft("run", inputs / "wall.toml", set={
        "mesh.tolerance": 0.01, "fractures.aperture": aperture, "transport.scheme": scheme}))
    discharge, *times = CONVERGED_WALL[aperture]
    assert abs(wall["discharge"] / discharge - 1) < wall["discharge_error"] <= 0.01
    assert [wall["t05"], wall["t50"], wall["t95"]] == approx(times, rel=allowed)


@pytest.mark.parametrize("realizations", [1, 7])
def test_results_do_not_depend_on_the_number_of_ranks(kluft, inputs, realizations):
    options = {"realizations": realizations, "mesh.size": 0.15, "sections.0.to": "[3.9, 5.0]"}
    alone = kluft("run", inputs / "sfg.toml", set=options)
    assert alone.json["realizations"]["completed"] == realizations and "end_time" not in alone.stderr
    for ranks in (2, 3):
        assert_same_data(alone.output, kluft("run", inputs / "sfg.toml", set=options, ranks=ranks).output)


@pytest.mark.parametrize("scheme, diffusion", [("upwind", 0), ("upwind", 1e-8), ("high-resolution", 1e-8)])
def test_a_solve_shared_by_ranks_agrees_with_one_rank(kluft, slab, scheme, diffusion):
    options = {"mesh.size": 0.03, "transport.scheme": scheme, "matrix.diffusion": diffusion, "transport.end_time": 8e6,
               "transport.steps": 100}
    alone = kluft("run", slab, set=options)
    shared = kluft("run", slab, set={**options, "solver.ranks": 3}, ranks=3)
    for name in ("discharge", "mean_arrival", "arrival_std", "t05", "t95"):
        assert means(shared)[name] == approx(means(alone)[name], rel=1e-8, abs=0)
    curve = alone.read("sections/main/breakthrough")
    assert np.abs(shared.read("sections/main/breakthrough") - curve).max() < 1e-8 * curve.max()


def test_every_source_injects_its_mass_and_delays_the_mean_by_its_own(kluft, slab, write):
    write("source.csv", "Time (h);Rate (g/s)\n0;0\n100;0,01\n200;0\n")
    sudden = means(kluft("run", slab))["mean_arrival"]
    for source, mass, delay in [('{type="pulse", mass=3, duration=1}', 3, 0.5),
                                ('{type="table", times=[1e6, 3e6], rates=[1e-6, 1e-6]}', 2, 2e6),
                                ('{type="table", file="source.csv"}', 3.6, 3.6e5)]:
        run = kluft("run", slab, set={"transport.source": source})
        time, flux = run.read("sections/main/time"), run.read("sections/main/breakthrough")[0]
        assert np.trapz(flux, time) == approx(mass)
        assert means(run)["mean_arrival"] == approx(sudden + delay, rel=1e-9)
    step = kluft("run", slab, set={"transport.source": '{type="step", concentration=4}'})
    assert step.read("sections/main/breakthrough")[0, -1] == approx(4 * means(step)["discharge"], rel=1e-6)


def test_sorption_stretches_time_and_decay_takes_its_share(kluft, slab, write):
    write("traces.csv", "x0,y0,x1,y1\n")
    for scheme in ("upwind", "high-resolution", "particles", "reduced"):
        result = means(kluft("run", slab, set={
            "transport.scheme": scheme, "matrix.distribution_coefficient": 1e-4, "matrix.bulk_density": 2000,
            "transport.half_life": 6e6, "mesh.size": 0.04}))
        assert result["mean_arrival"] == approx(6e6, rel=0.02)
        assert result["recovered_mass"] == approx(0.5, rel=0.01)


def test_a_real_map_with_diffusion_is_right_by_default(kluft, slab, validation_data):
    run = kluft("run", slab, set={
        "network.traces": validation_data / "windows/kb11.csv", "domain.max": [10, 10], "boundary.left.pressure": 1e4,
        "matrix": "{permeability = 1e-15, porosity = 0.05, diffusion = 1e-10}", "mesh": ""})
    found, time = means(run), run.read("sections/main/time")
    ends = np.append((time[1:] + time[:-1]) / 2, time[-1])
    arrived = np.cumsum(run.read("sections/main/breakthrough")[0] * np.diff(ends, prepend=0))
    # From 100,000 particles on a mesh whose flow is good to 0.02 %.
    assert np.interp([3.077e4, 3.805e5, 7.39e7], ends, arrived) == approx([0.05, 0.5, 0.95], abs=0.005)
    assert found["discharge"] == approx(3.850e-7, rel=1e-3) and run.json["warnings"] == []
    assert 0.002 < found["breakthrough_error"] <= 0.01 and abs(found["t50"] / 3.805e5 - 1) < found["t50_error"] < 0.1


def test_a_fast_path_through_small_cycles_of_the_flow_keeps_its_thin_wall_layers(kluft, slab, validation_data):
    """Without them, a quarter of the solute arrives by 4,900 s."""
    rock = {"network.traces": validation_data / "windows/geta.csv", "domain": "{min = [0, 5], max = [5, 10]}",
            "matrix": "{permeability = 1e-15, porosity = 0.05, diffusion = 1e-10}", "boundary.left.pressure": 1e4,
            "mesh": "{tolerance = 0.05}"}
    runs = [kluft("run", slab, set={**rock, "transport.scheme": scheme}) for scheme in ("reduced", "particles")]
    volumes, particles = (np.interp(6500, run.read("sections/main/time"), run.read("sections/main/cumulative")[0])
                          for run in runs)
    assert volumes == approx(particles, abs=0.04)


@pytest.mark.parametrize("scheme", ["upwind", "high-resolution", "reduced", "particles"])
def test_a_fixed_mesh_states_the_error_of_its_curve(kluft, slab, scheme):
    rock = {"matrix.diffusion": 1e-9, "transport.end_time": 6e6, "transport.steps": 300}
    exact = kluft("run", slab, set={**rock, "mesh.tolerance": 0.002})
    run = kluft("run", slab, set={**rock, "transport.scheme": scheme, "transport.particles": 4000})
    true = np.abs(run.read("sections/main/cumulative") - exact.read("sections/main/cumulative")).max()
    assert true < means(run)["breakthrough_error"] < 6 * true


def test_particles_stop_when_their_sampling_error_meets_the_tolerance(kluft, slab):
    keys = {"transport.scheme": "particles", "matrix.diffusion": 1e-9}
    counts = [kluft("run", slab, set={**keys, "mesh.tolerance": tolerance})
              .read("sections/main/solver/particles")[0] for tolerance in (0.1, 0.02)]
    assert counts[0] == 2048 and 3000 < counts[1] < 20000


def test_an_even_time_axis_that_hides_the_peak_is_warned_of(kluft, slab):
    run = kluft("run", slab, set={"transport.end_time": 1e10, "transport.steps": 20})
    assert "falls between the times" in run.stderr


def test_a_curve_that_ends_too_soon_is_warned_of(kluft, slab):
    run = kluft("run", slab, set={"transport.end_time": 1.5e6})
    assert "raise transport.end_time" in run.stderr
    assert means(run)["t95"] is None and means(run)["mean_arrival"] > 1e6


def test_rock_that_does_not_percolate_is_a_result(kluft, slab):
    run = kluft("run", slab, set={"matrix.permeability": 0})
    assert (means(run)["discharge"], means(run)["percolates_x"], means(run)["t50"]) == (0, 0, None)
    assert not run.read("sections/main/breakthrough").any()


def test_one_realization_reruns_alone_with_its_fields(kluft, inputs):
    options = {"realizations": 3, "network.box.max": "[8, 5]", "transport.scheme": "upwind"}
    whole = kluft("run", inputs / "demo.toml", set=options)
    single = kluft("run", inputs / "demo.toml", "--realization", 2, set=options)
    assert (single.read("sections/main/breakthrough")[0] == whole.read("sections/main/breakthrough")[2]).all()
    with h5py.File(single.output) as file:
        assert {"points", "triangles", "pressure", "velocity", "line_flow"} <= set(file["sections/main/fields"])


def test_petsc_options_reach_the_solvers(kluft, slab):
    run = kluft("run", slab, "-flow_ksp_type", "cg", "-flow_pc_type", "jacobi", "-flow_ksp_converged_reason",
                "-flow_kps_rtol", "1e-3")
    assert [line for line in run.json["warnings"] if "solver" in line] == ["no solver used -flow_kps_rtol"]
    assert "flow_ solve converged due to CONVERGED_RTOL" in run.stderr
    assert means(run)["discharge"] == approx(means(kluft("run", slab))["discharge"], rel=1e-9)
    failed = kluft("run", slab, "-flow_ksp_type", "cg", "-flow_pc_type", "none", "-flow_ksp_max_it", 1, status=3)
    assert "DIVERGED_ITS" in failed.stderr


@pytest.mark.parametrize("key, value, message", [
    ("mesh.size", 1e-5, "the limit is mesh.max_vertices"),
    ("mesh.sise", 1, 'the nearest is "mesh.size"'),
    ("fractures.aperture", "", "has none of its own"),
    ("matrix.porosity", "", "is needed for transport"),
    ("matrix.permeability", "[[1, 2], [2, 1]]", "positive in every direction"),
    ("boundary", "{left = {inflow = 1}}", "needs a pressure"),
    ("boundary.stretches", "[{from = [1, 0.5], to = [0, 0], pressure = 1}]", "off the outline"),
    ("transport.source", '{type = "table", times = [2, 1], rates = [1, 1]}', "decrease"),
    ("probes", "[{from = [5, 5], to = [6, 6]}]", "lies outside"),
])
def test_bad_input_is_refused_with_its_cause(kluft, slab, key, value, message):
    assert message in kluft.refuses("run", slab, set={key: value})
