#include "cli/command.hpp"
#include "mesh/mesher.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::cli {

Command run_command() {
  return {.name = "run",
          .summary = "Simulate an ensemble: networks, sections, meshes, flow, transport, statistics",
          .example = "mpirun -n 8 kluft run inputs/sfg.toml --set realizations=100",
          .study = study::ensemble_study,
          .before_mpi = mesh::start_mesher};
}

}  // namespace kluft::cli
