#include "case/file_tree.hpp"
#include "cli/command.hpp"
#include "cli/table_options.hpp"
#include "formats/text.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::cli {
namespace {

cases::CaseFile seismic_case(const Invocation& invocation) {
  const std::filesystem::path path = invocation.arguments.at(0);
  std::vector<std::string> overrides = invocation.overrides;
  if (invocation.has("--column")) {
    cases::CaseNode columns{cases::CaseNode::Array{}};
    for (const std::string& column : invocation.texts("--column")) columns.children.push_back({column});
    overrides.push_back("seismic.columns=" + cases::toml_value(columns));
  }
  if (formats::lower_case(path.extension().string()) == ".toml") return cases::CaseFile::load(path, overrides);
  formats::check_input_file(path);
  // The case stands beside the catalogue; "./" keeps any name from being read as TOML.
  overrides.insert(overrides.begin(), "seismic.catalog=./" + path.filename().string());
  return cases::CaseFile::parse("", path, overrides);
}

}  // namespace

Command seismic_command() {
  return {.name = "seismic",
          .summary = "Fit elliptical fractures to a cloud of microseismic events",
          .example = "kluft seismic inputs/seismic/events.csv --holdout 0.1",
          .positional = {"CATALOG",
                         "a table of events, QuakeML or hypoDD's output; or a case (.toml) with a [seismic] table"},
          .options = with_table_options(
              {{"--holdout", "SHARE", "score the fit on this share of the events, which it does not see",
                "seismic.holdout"},
               {"--noise", "METRES", "the scatter of events about their fractures (default: from the cloud)",
                "seismic.noise"},
               {"--scale", "FACTOR", "metres per unit of the coordinates", "seismic.scale"},
               {"--depth-unit", "UNIT", "of depth, if the header gives none: m, km or ft", "seismic.depth_unit"}},
              "seismic"),
          .study = study::seismic_study,
          .make_case = seismic_case};
}

}  // namespace kluft::cli
