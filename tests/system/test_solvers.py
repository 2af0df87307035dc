"""Every solver that a build of PETSc may select works in tight rock, and a shared solve that fails strands no rank."""
import pytest

from conftest import BUILD, SMALL_CASE, approx

SHARED = {"set": {"realizations": 1, "solver.ranks": 2}, "ranks": 2, "output": "study.h5", "timeout": 120}
ITERATIVE = ["-flow_ksp_type", "cg", "-flow_pc_type"]


@pytest.mark.parametrize("words, ranks", [
    (["-flow_pc_factor_mat_solver_type", "petsc"], None),  # without SuiteSparse
    ([*ITERATIVE, "gamg"], None),  # large, without hypre
    ([*ITERATIVE, "gamg"], 2),
    ([], 2),
])
@pytest.mark.parametrize("permeability", [1e-17, 1e-20, 1e-23])
def test_the_solvers_agree_in_tight_rock(kluft, words, ranks, permeability):
    tight = {"realizations": 3, "matrix.permeability": permeability, "transport.scheme": "none", "transport.steps": ""}
    run = kluft("run", SMALL_CASE, *words, set={**tight, "solver.ranks": ranks or 1}, ranks=ranks)
    discharge = "sections/main/discharge"
    assert run.read(discharge) == approx(kluft("run", SMALL_CASE, set=tight).read(discharge), rel=1e-6)


def test_a_rank_that_fails_in_the_pipeline_fails_the_realization(kluft, inputs):
    words = ["-transport_ksp_type", "gmres", "-transport_pc_type", "none", "-transport_ksp_max_it", 1]
    settings = {"solver.ranks": 3, "mesh.size": 0.1, "transport.scheme": "upwind"}
    run = kluft("run", inputs / "wall.toml", *words, set=settings, ranks=3, status=3, timeout=120)
    assert "solver failed" in run.read("realizations/reason")[0]


@pytest.fixture
def uneven(program, write):
    """The program, with solver options that only rank 1 has."""
    def make(options):
        path = write("uneven", f'#!/bin/sh\n[ "$OMPI_COMM_WORLD_RANK" = 1 ] && export PETSC_OPTIONS="{options}"\n'
                               f'exec "{BUILD}/bin/kluft" "$@"\n')
        path.chmod(0o755)
        return program(path)

    return make


def test_a_rank_that_fails_between_collective_calls_fails_the_realization(uneven):
    run = uneven("-flow_ksp_type nonesuch")("run", SMALL_CASE, status=3, **SHARED)
    assert "nonesuch" in run.read("realizations/reason")[0]


def test_a_rank_that_fails_within_a_collective_call_ends_the_job(uneven, kluft):
    run = uneven("-flow_pc_type ilu")("run", SMALL_CASE, status=None, **SHARED)
    assert run.status != 0 and "failed inside a shared solve" in run.stderr
    assert "crashed" in kluft("run", SMALL_CASE, "--resume", status=3, **SHARED).read("realizations/reason")[0]
