#include "cli/command.hpp"
#include "mesh/mesher.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::cli {

Command infer_command() {
  return {.name = "infer",
          .summary = "Sample the parameters and fractures that fit measured data, with tempered chains",
          .example = "mpirun -n 8 kluft infer inputs/uncertain.toml --set transport.estimate_error=false",
          .study = study::infer_study,
          .before_mpi = mesh::start_mesher};
}

}  // namespace kluft::cli
