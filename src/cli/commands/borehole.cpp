#include "study/analyses/borehole.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include <ostream>

#include "cli/command.hpp"
#include "cli/table_options.hpp"
#include "core/orientation.hpp"
#include "formats/survey.hpp"
#include "formats/text.hpp"
#include "store/file.hpp"

namespace kluft::cli {
namespace {

/// Empty if the option is not given.
std::string choice(const Invocation& invocation, const std::string& option,
                   const std::vector<std::string_view>& names) {
  std::string given = formats::lower_case(invocation.text(option).value_or(""));
  if (invocation.has(option) && std::find(names.begin(), names.end(), given) == names.end()) {
    throw InputError(fmt::format("{}: {} is not one of {}", option, formats::excerpt(given), formats::joined(names)));
  }
  return given;
}

formats::BoreholeOptions read_options(const Invocation& invocation) {
  const auto text = [&](const char* option) { return invocation.text(option).value_or(""); };
  formats::BoreholeOptions options{
      .survey = text("--survey"),
      .domains = text("--domains"),
      .survey_dip = choice(invocation, "--survey-dip", formats::survey_dip_conventions()),
      .from = invocation.number("--from", {0, formats::max_hole_depth}),
      .to = invocation.number("--to", {0, formats::max_hole_depth}),
      .beta_from_top = choice(invocation, "--beta-line", {"bottom", "top"}) == "top",
      .beta_anticlockwise = choice(invocation, "--beta-sense", {"clockwise", "anticlockwise"}) == "anticlockwise",
      .table = read_table_options(invocation)};
  for (const auto& [prefix, table] :
       {std::pair{std::string("--survey"), &options.survey_table}, {"--domains", &options.domains_table}}) {
    *table = options.table;
    table->columns = invocation.texts(prefix + "-column");
    table->sheet = invocation.text(prefix + "-sheet").value_or("");
    if (!invocation.has(prefix) && (!table->columns.empty() || !table->sheet.empty())) {
      throw InputError(fmt::format("{0}-column and {0}-sheet need {0}", prefix));
    }
  }
  options.conventions = {invocation.number("--declination", {-180, 180}).value_or(0),
                         choice(invocation, "--strike-rule", {"right", "left"}) == "left"};
  options.alpha_from_normal = choice(invocation, "--alpha-from", {"plane", "pole"}) == "pole";
  if (options.from && options.to && *options.from >= *options.to) throw InputError("--to must be deeper than --from");
  const auto azimuth = invocation.number("--azimuth", {-360, 360});
  const auto plunge = invocation.number("--plunge", {-90, 90});
  if (azimuth || plunge) {
    if (invocation.has("--survey")) throw InputError("give either --survey, or --azimuth and --plunge");
    if (!plunge || (!azimuth && std::abs(*plunge) != 90)) throw InputError("--azimuth and --plunge go together");
    options.direction = line_direction(azimuth.value_or(0), *plunge);
  }
  return options;
}

analysis::ProfileSettings read_profile(const Invocation& invocation) {
  analysis::ProfileSettings settings;
  settings.min_angle = invocation.number("--min-angle", {0.01, 90}).value_or(settings.min_angle);
  const auto text = invocation.text("--intervals");
  if (!text) return settings;
  const std::vector<std::string_view> words = formats::words(*text, ", ");
  const bool counted = words.size() == 1 || words.size() == 3;
  for (std::size_t k = 0; k < 3 && counted; ++k)
    settings.lengths[k] = formats::parse_number(words[k % words.size()]).value_or(0);
  if (!counted || !settings.valid()) {
    throw InputError("--intervals: give one length, or three that do not fall, such as 15,30,90; the least is 0.1 m");
  }
  return settings;
}

void keep_domain(const std::string& domain, formats::BoreholeLog& log) {
  std::size_t rows = 0;
  std::erase_if(log.intervals, [&](const analysis::LoggedInterval& interval) {
    const bool other = formats::lower_case(interval.domain) != formats::lower_case(domain);
    if (other) rows += interval.fractures.size();
    return other;
  });
  if (log.intervals.empty()) throw InputError("--domain: no logged interval is in " + formats::excerpt(domain));
  if (rows > 0) log.skipped.emplace_back("in another domain", rows);
}

/// Refuses to write over an input, or one output over the other.
void check_outputs(const Invocation& invocation, const std::map<std::string, std::filesystem::path>& inputs) {
  std::vector<std::filesystem::path> taken;
  taken.reserve(inputs.size() + 2);
  for (const auto& [name, path] : inputs) taken.push_back(weakly_canonical(absolute(path)));
  for (const std::filesystem::path& path :
       {std::filesystem::path(invocation.text("--sets").value_or("")), invocation.output}) {
    if (path.empty()) continue;
    check_writable(path, invocation);
    const auto resolved = weakly_canonical(absolute(path));
    if (std::find(taken.begin(), taken.end(), resolved) != taken.end()) {
      throw InputError(path.string() + " is named twice, and would be overwritten");
    }
    taken.push_back(resolved);
  }
}

study::Summary borehole(const Invocation& invocation) {
  const formats::BoreholeOptions options = read_options(invocation);
  const analysis::ProfileSettings profile = read_profile(invocation);
  const std::optional<int> set_count = invocation.integer("--set-count", {0, analysis::max_fitted_sets});
  const auto radius = invocation.number("--radius", positive);
  std::map<std::string, std::filesystem::path> inputs{{"log", invocation.arguments.front()}};
  if (!options.survey.empty()) inputs["survey"] = options.survey;
  if (!options.domains.empty()) inputs["domains"] = options.domains;
  check_outputs(invocation, inputs);

  formats::BoreholeLog log = formats::read_borehole_log(inputs["log"], options);
  if (const auto domain = invocation.text("--domain")) keep_domain(*domain, log);
  const std::vector<analysis::FittedSet> sets = analysis::fit_sets(log.intervals, set_count);
  if (sets.empty()) {
    const std::string cause = fmt::format(
        "no sets were fitted: each needs {} fractures with a known plane, and alpha and beta give one only in a hole "
        "that is not vertical",
        analysis::min_poles_per_set);
    if (invocation.has("--sets")) throw InputError(cause);
    log.notes.push_back(cause);
  }

  study::Summary summary = study::summarize_log(log, profile);
  const std::string tables = study::summarize_sets(sets, radius, summary);
  if (const auto path = invocation.text("--sets")) {
    store::write_whole(*path, [&](std::ostream& out) { out << tables; });
  }
  if (!invocation.output.empty()) write_result(invocation.output, invocation, summary.record, inputs);
  return summary;
}

}  // namespace

Command borehole_command() {
  return {
      .name = "borehole",
      .summary = "Estimate P10, P32 and fracture sets from borehole logs",
      .example = "kluft borehole log.csv --survey survey.csv --sets sets.toml",
      .positional = {"LOG", "a table or LAS file of depth with dip and dip direction, or with alpha and beta"},
      .options = with_table_options(
          {{"--survey", "FILE", "a table of depth, azimuth and dip; without it or --plunge, holes are vertical"},
           {"--survey-dip", "NAME", "negative-down, positive-down or from-vertical; by default told from the values"},
           {"--survey-column", "ROLE=NAME", "as --column, for the survey", "", true},
           {"--survey-sheet", "NAME", "as --sheet, for the survey"},
           {"--azimuth", "DEGREES", "of a straight hole, clockwise from north"},
           {"--plunge", "DEGREES", "of a straight hole, positive downward"},
           {"--from", "DEPTH", "where logging began; by default at the first fracture"},
           {"--to", "DEPTH", "where logging ended; by default at the last fracture"},
           {"--domains", "FILE", "a table of the logged intervals: from, to, and perhaps hole and domain"},
           {"--domains-column", "ROLE=NAME", "as --column, for that table", "", true},
           {"--domains-sheet", "NAME", "as --sheet, for that table"},
           {"--domain", "NAME", "use this structural domain alone"},
           {"--declination", "DEGREES",
            "east; added to the azimuths in the log and the survey, unless they are named true"},
           {"--strike-rule", "NAME", "the side of its strike to which a plane dips: right (the default) or left"},
           {"--alpha-from", "NAME", "alpha is between the hole and the plane (the default) or its pole"},
           {"--beta-line", "NAME", "the core's line that beta starts from: bottom (the default) or top"},
           {"--beta-sense", "NAME", "looking downhole: clockwise (the default) or anticlockwise"},
           {"--min-angle", "DEGREES", "alpha is raised to this for Terzaghi's weight; by default 1"},
           {"--intervals", "A,B,C",
            "the profile's lengths in metres for alpha from 15, from 2 and under 2; by default 15,30,90"},
           {"--sets", "FILE", "write the fitted sets as [[network.sets]]"},
           {"--set-count", "N", "the number of Fisher sets; by default chosen from the data"},
           {"--radius", "R", "the radius in metres to write into the sets, which a log cannot tell"}}),
      .run = borehole};
}

}  // namespace kluft::cli
