#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ostream>

#include "case/targets.hpp"
#include "cli/command.hpp"
#include "cli/maps.hpp"
#include "kluft/core/errors.hpp"
#include "store/file.hpp"
#include "study/analyses/learning.hpp"
#include "study/analyses/maps.hpp"

namespace kluft::cli {
namespace {

using study::Map;

double parse(const std::string& option, const std::string& text, Range range) {
  return Invocation{.options = {{option, {text}}}}.number(option, range).value_or(not_a_number);
}

std::vector<analysis::Scanlines> choose_scanlines(const Invocation& invocation, const std::vector<Map>& maps) {
  std::vector<double> azimuths;
  for (const std::string& text : invocation.texts("--direction")) {
    const double azimuth = parse("--direction", text, {-360, 360});
    for (const double other : azimuths) {
      if (std::remainder(azimuth - other, 180) == 0) throw InputError("--direction: " + text + " is given already");
    }
    azimuths.push_back(azimuth);
  }
  auto result = study::default_scanlines(maps, azimuths);
  const auto distances = one_each(invocation, "--scanline-distance", result.size(), "direction");
  const auto segments = one_each(invocation, "--segment-length", result.size(), "direction");
  for (std::size_t i = 0; i < result.size(); ++i) {
    if (!distances.empty()) result[i].distance = parse("--scanline-distance", distances[i], positive);
    if (!segments.empty()) result[i].segment = parse("--segment-length", segments[i], positive);
    result[i].lags = static_cast<int>(invocation.integer("--lags", {1, analysis::max_lags}).value_or(result[i].lags));
  }
  return result;
}

void write_targets(const std::filesystem::path& path, const std::vector<analysis::DirectionSample>& directions) {
  if (directions.empty()) throw InputError("--targets: the map has no traces to make targets from");
  store::write_whole(path, [&](std::ostream& out) { out << cases::format_targets(analysis::targets_of(directions)); });
}

study::LearningOptions read_learning_options(const Invocation& invocation) {
  for (const std::string option : {"--sets", "--lengths", "--wall"}) {
    if (invocation.has(option) && !invocation.has("--case")) throw InputError(option + " is for --case");
  }
  study::LearningOptions options{.snap = invocation.number("--snap", non_negative),
                                 .sets = invocation.integer("--sets", {1, analysis::most_direction_sets}),
                                 .wall_trend = invocation.number("--wall", {-360, 360})};
  if (const auto family = invocation.text("--lengths")) {
    constexpr std::array families{"empirical", "lognormal", "power_law", "exponential", "best"};
    if (std::find(families.begin(), families.end(), *family) == families.end()) {
      throw InputError(fmt::format("--lengths must be one of: {}", fmt::join(families, ", ")));
    }
    if (options.wall_trend) throw InputError("--lengths is for 2D cases; the discs behind a wall are lognormal");
    options.lengths = *family;
  }
  return options;
}

/// The file that gives the first map again without further options, as seen from the case's folder; empty if none does.
std::string map_of_case(const Invocation& invocation, const std::filesystem::path& case_path) {
  const auto given = [&](const char* option) { return invocation.has(option); };
  const std::array reading{"--overlay",   "--scale",   "--format",   "--layer", "--crs",
                           "--separator", "--decimal", "--encoding", "--sheet", "--column"};
  const std::filesystem::path map = std::any_of(reading.begin(), reading.end(), given)
                                        ? invocation.output
                                        : std::filesystem::path(invocation.arguments.front());
  return map.empty() ? "" : proximate(absolute(map), absolute(case_path).parent_path()).string();
}

study::Summary analyze(const Invocation& invocation) {
  const study::LearningOptions learning = read_learning_options(invocation);
  const auto case_path = invocation.text("--case");
  if (case_path) check_writable(*case_path, invocation);
  const auto targets = invocation.text("--targets");
  if (targets) check_writable(*targets, invocation);
  const auto same = [](const std::filesystem::path& a, const std::filesystem::path& b) {
    return weakly_canonical(absolute(a)) == weakly_canonical(absolute(b));
  };
  std::vector<std::string> others = invocation.texts("--area");
  for (const std::string& written : {targets.value_or(""), case_path.value_or(""), invocation.output.string()}) {
    if (written.empty()) continue;
    for (const std::string& other : others) {
      if (same(written, other)) throw InputError(written + " is named twice, and would be overwritten");
    }
    others.push_back(written);
  }

  study::Summary summary;
  Inputs inputs;
  const std::vector<Map> maps = read_maps(invocation, summary.record, inputs);
  const auto directions = study::summarize_maps(maps, choose_scanlines(invocation, maps), summary);

  if (case_path) {
    cases::LearntCase learnt = study::learn_case(maps, learning, summary);
    learnt.map = map_of_case(invocation, *case_path);
    const std::string text = cases::format_case(learnt);
    store::write_whole(*case_path, [&](std::ostream& out) { out << text; });
  }
  if (targets) write_targets(*targets, directions);
  if (!invocation.output.empty()) write_result(invocation.output, invocation, summary.record, inputs);
  return summary;
}

}  // namespace

Command analyze_command() {
  return {
      .name = "analyze",
      .summary = "Measure trace maps, and learn a case or annealing targets from them",
      .example = "kluft analyze inputs/wall.csv --targets wall-targets.toml",
      .positional = {"MAP", "a file of traces; the statistics of several are averaged", true},
      .options = with_map_options({
          {"--case", "FILE", "write the sets, domain and annealing targets of a case, learnt from the maps"},
          {"--sets", "N", "for --case: the number of sets; found if not given"},
          {"--lengths", "LAW",
           "for --case: empirical (the default), lognormal, power_law, exponential, or best by AIC"},
          {"--wall", "TREND", "for --case: learn 3D sets; the maps are vertical walls whose x axis has this trend"},
          {"--targets", "FILE", "write targets for a case's anneal.targets"},
          {"--direction", "AZIMUTH", "a main trace direction, degrees clockwise from +y; found if not given", "", true},
          {"--scanline-distance", "D", "metres between scanlines, for all directions or for each", "", true},
          {"--segment-length", "L", "metres of scanline in a cell, for all directions or for each", "", true},
          {"--lags", "N", "the variogram's lags; by default 10"},
      }),
      .run = analyze};
}

}  // namespace kluft::cli
