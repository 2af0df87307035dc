#include "cli/command.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::cli {

Command calibrate_command() {
  return {.name = "calibrate",
          .summary = "Study a case's P32: boundary effects, the correction factor, and synthetic wells",
          .example = "kluft calibrate inputs/boundary-effect.toml",
          .study = study::calibrate_study};
}

}  // namespace kluft::cli
