#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/study_options.hpp"
#include "kluft/core/errors.hpp"
#include "mesh/mesher.hpp"
#include "study/trial.hpp"

namespace kluft::cli {
namespace {

const Command& choose_command(const Invocation& invocation, const cases::CaseTable& root) {
  std::string name = "generate";
  for (const char* own_table : {"calibrate", "connectivity"}) {
    if (root.has(own_table)) name = own_table;
  }
  if (root.has("boundary") || (name == "generate" && (root.has("matrix") || root.has("transport")))) name = "run";
  name = invocation.text("--command").value_or(name);
  const Command* command = find_command(name);
  if (command == nullptr || !command->study)
    throw InputError("--command: `" + name + "` is not a command that runs a case");
  return *command;
}

study::Summary check(const Invocation& invocation) {
  const auto asked = invocation.integer("--pilot", {0, study::most_realizations});
  const double time_limit = read_duration(invocation, "--time-limit", 60);
  const cases::CaseFile case_file = cases::CaseFile::load(invocation.arguments.front(), invocation.overrides);
  const Command& command = choose_command(invocation, case_file.root());
  study::Plan plan = study::make_plan({command.name, command.study}, case_file);

  study::Summary summary;
  summary.json["valid"] = true;
  summary.json["command"] = command.name;
  summary.json["realizations"]["requested"] = plan.end();
  summary.json["team_size"] = plan.study.team_size;
  summary.table = fmt::format("{} is a valid case for `kluft {}`, with {} realization{}\n",
                              invocation.arguments.front(), command.name, plan.end(), plan.end() == 1 ? "" : "s");
  if (asked != 0) {
    Team alone;
    study::run_pilot(plan, alone);
  }
  summary.record.warnings = plan.provenance.common.warnings;
  if (asked != 0) study::estimate_cost(plan, asked, time_limit, summary);
  return summary;
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .summary = "Validate a case, and estimate its core-hours, memory and disk from a pilot",
          .example = "kluft check inputs/sfg.toml --set realizations=100000",
          .options = {{"--command", "NAME", "the command to check it for (default: by the case's tables)"},
                      {"--pilot", "N", "realizations to try; 0 only validates (default: up to 5, or 5 s)"},
                      {"--time-limit", "TIME", "cut the pilot short after this (default: 60)"}},
          .run = check,
          .takes_overrides = true,
          .before_mpi = mesh::start_mesher};
}

}  // namespace kluft::cli
