#include "cli/command.hpp"
#include "mesh/mesher.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::cli {

Command converge_command() {
  return {.name = "converge",
          .summary = "Solve the same realizations on nested meshes: orders, extrapolated values, errors",
          .example = "kluft converge inputs/wall.toml --set converge.tolerance=0.005",
          .study = study::convergence_study,
          .before_mpi = mesh::start_mesher};
}

}  // namespace kluft::cli
