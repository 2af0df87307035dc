#include "cli/maps.hpp"

#include <fmt/format.h>

#include "cli/table_options.hpp"
#include "formats/network_file.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::cli {
namespace {

using study::Map;
using study::Record;

Region bounding_box(const std::string& file, const std::vector<network::Trace>& traces) {
  Box2 box;
  for (const network::Trace& trace : traces) {
    for (const Vec2 point : trace.points) box.include(point);
  }
  if (box.empty() || box.area() <= 0) throw InputError(file + ": its traces span no area; give one with --area");
  return Region(box);
}

}  // namespace

std::vector<std::string> one_each(const Invocation& invocation, const std::string& option, std::size_t count,
                                  const char* item) {
  std::vector<std::string> values = invocation.texts(option);
  if (values.size() == 1) values.assign(count, std::string(values.front()));
  if (!values.empty() && values.size() != count) {
    throw InputError(fmt::format("{}: give it once, or once for each {} ({})", option, item, count));
  }
  return values;
}

std::vector<Option> with_map_options(std::vector<Option> options) {
  options.insert(options.end(),
                 {{"--area", "FILE",
                   "the mapped polygon, for all maps or for each; by default the traces' bounding box", "", true},
                  {"--snap", "D", "an end within D metres of a trace abuts it; by default about 2e-5 of the diagonal"},
                  {"--scale", "S", "metres per unit of the files' coordinates"},
                  {"--format", "NAME", "the maps' format, if it is not recognised"},
                  {"--layer", "NAME", "the maps' layer in a GeoPackage"}});
  return with_table_options(std::move(options));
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
    const double snap = invocation.number("--snap", non_negative).value_or(default_snap(region));
    const analysis::Topology topology = analysis::topology(traces, region, snap);
    maps.push_back({name, std::move(file.network), std::move(region), std::move(inside), snap, topology});
  }
  return maps;
}

}  // namespace kluft::cli
