#include "cli/command.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::cli {

Command generate_command() {
  return {.name = "generate",
          .summary = "Make a case's networks and their sections, without flow",
          .example = "kluft generate inputs/sfg.toml --set realizations=64",
          .study = study::generate_study};
}

}  // namespace kluft::cli
