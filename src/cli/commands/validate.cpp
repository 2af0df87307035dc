#include "cli/command.hpp"
#include "mesh/mesher.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::cli {

Command validate_command() {
  return {.name = "validate",
          .summary = "Forecast each window of a mapped network from the rest, and score the forecasts",
          .example = "mpirun -n 8 kluft validate inputs/wall.toml --set transport.scheme=none",
          .study = study::validate_study,
          .before_mpi = mesh::start_mesher};
}

}  // namespace kluft::cli
