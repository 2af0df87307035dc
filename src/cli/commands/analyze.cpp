#include <fmt/format.h>

#include <ostream>

#include "case/targets.hpp"
#include "cli/command.hpp"
#include "cli/table_options.hpp"
#include "formats/network_file.hpp"
#include "kluft/core/errors.hpp"
#include "store/file.hpp"
#include "study/appraisal/maps.hpp"

namespace kluft::cli {
namespace {

using study::Map;
using study::Record;
using Inputs = std::map<std::string, std::filesystem::path>;

/// The values of an option that is given once for all `count` items, or once for each. None if it is not given.
std::vector<std::string> one_each(const Invocation& invocation, const std::string& option, std::size_t count,
                                  const char* item) {
  std::vector<std::string> values = invocation.texts(option);
  if (values.size() == 1) values.assign(count, std::string(values.front()));
  if (!values.empty() && values.size() != count) {
    throw InputError(fmt::format("{}: give it once, or once for each {} ({})", option, item, count));
  }
  return values;
}

double parse(const std::string& option, const std::string& text, Range range) {
  return Invocation{.options = {{option, {text}}}}.number(option, range).value_or(not_a_number);
}

Region bounding_box(const std::string& file, const std::vector<network::Trace>& traces) {
  Box2 box;
  for (const network::Trace& trace : traces) {
    for (const Vec2 point : trace.points) box.include(point);
  }
  if (box.empty() || box.area() <= 0) throw InputError(file + ": its traces span no area; give one with --area");
  return Region(box);
}

std::vector<Map> read_maps(const Invocation& invocation, Record& record, Inputs& inputs) {
  const auto text = [&](const char* option) { return invocation.text(option).value_or(""); };
  const formats::NetworkFileOptions options{invocation.number("--scale", positive), text("--format"), text("--layer"),
                                            read_table_options(invocation)};
  const std::vector<std::string> areas = one_each(invocation, "--area", invocation.arguments.size(), "map");
  std::vector<Map> maps;
  for (const std::string& name : invocation.arguments) {
    formats::NetworkFile file = formats::read_network_file(name, options);
    if (file.network.dimension != 2) throw InputError(name + ": holds 3D fractures, and analyze takes a map of traces");
    for (const std::string& note : file.notes) record.warnings.push_back(note);
    const std::string number = std::to_string(maps.size() + 1);
    inputs["map-" + number] = name;
    record.texts["maps/" + number + "/format"] = file.format;
    if (!areas.empty()) inputs["area-" + number] = areas[maps.size()];

    const std::vector<network::Trace>& traces = file.network.traces;
    Region region = areas.empty()
                        ? bounding_box(name, traces)
                        : formats::read_area_file(areas[maps.size()], {.scale = options.scale, .table = options.table});
    std::vector<network::Trace> inside = network::clip(traces, region);
    if (inside.empty() && !traces.empty()) {
      throw InputError(name + ": no trace lies inside the area; are both in the same coordinates?");
    }
    const double snap = invocation.number("--snap", non_negative).value_or(1e-5 * norm(region.bounds().size()));
    const analysis::Topology topology = analysis::topology(traces, region, snap);
    maps.push_back({name, std::move(file.network), std::move(region), std::move(inside), snap, topology});
  }
  return maps;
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

study::Summary analyze(const Invocation& invocation) {
  const auto targets = invocation.text("--targets");
  if (targets) check_writable(*targets, invocation);
  const auto same = [](const std::filesystem::path& a, const std::filesystem::path& b) {
    return weakly_canonical(absolute(a)) == weakly_canonical(absolute(b));
  };
  std::vector<std::string> others = invocation.texts("--area");
  for (const std::string& written : {targets.value_or(""), invocation.output.string()}) {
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

  if (targets) write_targets(*targets, directions);
  if (!invocation.output.empty()) write_result(invocation.output, invocation, summary.record, inputs);
  return summary;
}

}  // namespace

Command analyze_command() {
  return {.name = "analyze",
          .summary = "Measure trace maps, and make annealing targets from them",
          .example = "kluft analyze inputs/wall.csv --targets wall-targets.toml",
          .positional = {"MAP", "a file of traces; the statistics of several are averaged", true},
          .options = with_table_options(
              {{"--area", "FILE", "the mapped polygon, for all maps or for each; by default the traces' bounding box",
                "", true},
               {"--snap", "D", "an end within D metres of a trace abuts it; by default 1e-5 of the area's diagonal"},
               {"--targets", "FILE", "write targets for a case's anneal.targets"},
               {"--direction", "AZIMUTH", "a main trace direction, degrees clockwise from +y; found if not given", "",
                true},
               {"--scanline-distance", "D", "metres between scanlines, for all directions or for each", "", true},
               {"--segment-length", "L", "metres of scanline in a cell, for all directions or for each", "", true},
               {"--lags", "N", "the variogram's lags; by default 10"},
               {"--scale", "S", "metres per unit of the files' coordinates"},
               {"--format", "NAME", "the maps' format, if it is not recognised"},
               {"--layer", "NAME", "the maps' layer in a GeoPackage"}}),
          .run = analyze};
}

}  // namespace kluft::cli
