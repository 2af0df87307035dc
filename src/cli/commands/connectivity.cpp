#include "cli/command.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::cli {

Command connectivity_command() {
  return {.name = "connectivity",
          .summary = "Estimate the chance that two places are connected, Xf, clusters and percolation",
          .example = "kluft connectivity inputs/poisson.toml",
          .study = study::connectivity_study};
}

}  // namespace kluft::cli
