#include "cli/maps.hpp"

#include <fmt/format.h>

#include "analysis/rounded_ends.hpp"
#include "cli/table_options.hpp"
#include "formats/network_file.hpp"
#include "formats/text.hpp"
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

/// The default, widened if rounded coordinates have parted ends from the traces that they abut.
double snap_for(const formats::NetworkFile& file, const Region& region, std::vector<std::string>& notes) {
  const double usual = default_snap(region);
  if (!analysis::has_parted_abutments(file.network.traces, region, usual, file.rounding)) return usual;
  notes.push_back(fmt::format(
      "the coordinates are rounded, so an end within {:.2g} m of a trace abuts it; --snap gives another distance",
      file.rounding));
  return file.rounding;
}

/// Separate walls may share their coordinates, but so do files that each hold one set of a map.
void warn_of_shared_ground(const std::vector<Map>& maps, Record& record) {
  for (std::size_t i = 0; i < maps.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Box2& a = maps[i].region.bounds();
      const Box2& b = maps[j].region.bounds();
      const Box2 common{{std::max(a.min.x, b.min.x), std::max(a.min.y, b.min.y)},
                        {std::min(a.max.x, b.max.x), std::min(a.max.y, b.max.y)}};
      if (common.empty() || 2 * common.area() < std::min(a.area(), b.area())) continue;
      record.warnings.push_back(
          fmt::format("{} and {} share their ground, but are measured as separate maps; if they are layers of one map, "
                      "give --overlay",
                      maps[j].file, maps[i].file));
      return;
    }
  }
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
                  {"--overlay", "", "the files are layers of one map, such as one for each set"},
                  {"--snap", "D",
                   "an end within D metres of a trace abuts it; by default about 2e-5 of the diagonal, or the "
                   "coordinates' rounding"},
                  {"--scale", "S", "metres per unit of the files' coordinates"},
                  {"--format", "NAME", "the maps' format, if it is not recognised"},
                  {"--layer", "NAME", "the maps' layer in a GeoPackage, DXF, KML or SVG file"},
                  {"--area-layer", "NAME", "the areas' layer"},
                  {"--crs", "CODE", "the coordinate system of files that state none, such as EPSG:4326"}});
  return with_table_options(std::move(options));
}

std::vector<Map> read_maps(const Invocation& invocation, Record& record, Inputs& inputs) {
  const auto text = [&](const char* option) { return invocation.text(option).value_or(""); };
  const formats::NetworkFileOptions options{invocation.number("--scale", positive), text("--format"), text("--layer"),
                                            read_table_options(invocation), text("--crs")};
  formats::NetworkFileOptions area_options{options.scale, "", text("--area-layer"), options.table, options.crs};
  area_options.table.columns.clear();
  area_options.table.sheet.clear();

  std::vector<std::vector<std::string>> groups;
  for (const std::string& name : invocation.arguments) {
    if (groups.empty() || !invocation.has("--overlay")) groups.emplace_back();
    groups.back().push_back(name);
  }
  const std::vector<std::string> areas = one_each(invocation, "--area", groups.size(), "map");
  std::vector<Map> maps;
  for (const std::vector<std::string>& layers : groups) {
    const std::string name = formats::joined(layers, " + ");
    formats::NetworkFile file = formats::read_overlay({layers.begin(), layers.end()}, options);
    if (file.network.dimension != 2) throw InputError(name + ": holds 3D fractures, and analyze takes a map of traces");
    const std::string number = std::to_string(maps.size() + 1);
    for (std::size_t i = 0; i < layers.size(); ++i) {
      inputs[i == 0 ? "map-" + number : fmt::format("map-{}-layer-{}", number, i + 1)] = layers[i];
    }
    record.texts["maps/" + number + "/format"] = file.format;
    if (!areas.empty()) inputs["area-" + number] = areas[maps.size()];

    const std::vector<network::Trace>& traces = file.network.traces;
    if (traces.empty()) file.notes.emplace_back("the map holds no traces");
    area_options.target = [system = file.system] { return system; };
    Region region = areas.empty() ? bounding_box(name, traces)
                                  : formats::read_area_file(areas[maps.size()], area_options, &record.warnings);
    std::vector<network::Trace> inside = network::clip(traces, region);
    if (inside.empty() && !traces.empty()) {
      throw InputError(name + ": no trace lies inside the area; are both in the same coordinates?");
    }
    const auto given_snap = invocation.number("--snap", non_negative);
    const double snap = given_snap ? *given_snap : snap_for(file, region, file.notes);
    for (const std::string& note : file.notes)
      record.warnings.push_back(groups.size() > 1 ? fmt::format("{}: {}", name, note) : note);
    const analysis::Topology topology = analysis::topology(traces, region, snap);
    maps.push_back({name, std::move(file.network), std::move(region), std::move(inside), snap, topology});
  }
  warn_of_shared_ground(maps, record);
  return maps;
}

}  // namespace kluft::cli
