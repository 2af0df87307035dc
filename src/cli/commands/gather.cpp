
#include "study/gather.hpp"

#include "cli/command.hpp"
#include "cli/study_options.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::cli {
namespace {

namespace fs = std::filesystem;

/// The study's result, which may be named by itself, by its folder of partial work, by its case, or by --output alone.
fs::path find_result(const Invocation& invocation) {
  fs::path named = invocation.arguments.empty() ? "" : invocation.arguments.front();
  if (!named.has_filename()) named = named.parent_path();
  if (named.empty() && invocation.output.empty()) throw InputError("RESULT is required; see `kluft gather --help`");
  if (named.empty() || formats::lower_case(named.extension().string()) == ".toml") {
    return invocation.output.empty() ? default_result(named) : invocation.output;
  }
  return named.extension() == store::Workspace::extension ? named.replace_extension() : named;
}

study::Summary gather(const Invocation& invocation) {
  const store::Workspace workspace(find_result(invocation));
  const bool in_place = invocation.output.empty() || fs::weakly_canonical(fs::absolute(invocation.output)) ==
                                                         fs::weakly_canonical(fs::absolute(workspace.result()));
  if (!in_place) check_writable(invocation.output, invocation);
  return study::gather(workspace, in_place ? fs::path() : invocation.output);
}

}  // namespace

Command gather_command() {
  return {.name = "gather",
          .summary = "Make a result from the shards or the partial work of a study, also while it runs",
          .example = "kluft gather sfg.h5",
          .positional = {.name = "RESULT", .help = "the study's --output", .optional = true},
          .run = gather,
          .checks_output = true};
}

}  // namespace kluft::cli
