#include "formats/network_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "formats/file_kind.hpp"
#include "formats/layer.hpp"
#include "formats/network_table.hpp"
#include "formats/polygon_lists.hpp"
#include "formats/records.hpp"
#include "formats/text.hpp"
#include "formats/xml.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

/// A file whose format is known as far as it is not a kind of table.
struct Opened {
  std::string format;  ///< empty for a table of any kind
  std::string text;    ///< decoded; or the bytes of an archive
  std::optional<Table> table;
  bool is_workbook = false;
};

bool is_one_of(std::string_view format, std::string_view names) {
  const auto list = words(names);
  return std::find(list.begin(), list.end(), format) != list.end();
}

std::string binary_format(const fs::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".dbf" || extension == ".prj" || extension == ".cpg") return "shapefile";
  // A pipe can be read only once, and only text comes through one.
  if (!fs::is_regular_file(path)) return "";
  std::string start(16, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), 16);
  if (start.starts_with("\0\0\x27\x0A"sv)) return "shapefile";
  if (start.starts_with("PK") && extension == ".kmz") return "kml";
  return start.starts_with("SQLite format 3") ? "geopackage" : "";
}

std::string text_format(std::string_view text) {
  if (is_dxf(text)) return "dxf";
  if (std::string root = xml_root(text); root == "svg" || root == "kml") return root;
  while (!text.empty()) {
    const std::string line = lower_case(trimmed(take_until(text, '\n')).substr(0, 40));
    if (line.empty() || line.starts_with('#') || line.starts_with("//")) continue;
    if (line.starts_with('{')) return "geojson";
    if (line.starts_with("npolygons")) return "dfnworks";
    const auto parts = words(line);
    return parts.size() == 2 && parts[0] == "begin" ? "fab" : "";
  }
  return "";
}

Opened open(const fs::path& path, const NetworkFileOptions& options) {
  const auto& formats = network_formats();
  Opened file{lower_case(options.format)};
  if (!file.format.empty() && std::find(formats.begin(), formats.end(), file.format) == formats.end()) {
    throw InputError(fmt::format("the format must be one of {}, not {}", joined(formats), excerpt(options.format)));
  }
  if (options.scale && !(*options.scale > 0 && std::isfinite(*options.scale))) {
    throw InputError(fmt::format("the scale must be above 0, not {}", *options.scale));
  }
  check_input_file(path);
  if (file.format.empty()) file.format = binary_format(path);
  if (is_one_of(file.format, "shapefile geopackage")) return file;
  std::string bytes = read_bytes(path);
  if (file.format == "kml" && bytes.starts_with("PK")) return {"kml", std::move(bytes)};

  TableOptions table = options.table;
  file.is_workbook = !workbook_extension(bytes, path.string()).empty();
  if (file.is_workbook) {
    if (table.sheet.empty()) table.sheet = options.layer;
    if (is_one_of(file.format, "geojson svg kml dxf dfnworks fab")) refuse_binary_kind(bytes, path.string());
  } else {
    file.text = decode_text(bytes, path.string(), table.encoding).text;
    if (file.format.empty()) file.format = text_format(file.text);
    if (is_one_of(file.format, "geojson svg kml dxf dfnworks fab")) return file;
    if (is_las(file.text))
      throw InputError(path.string() + ": this file is a LAS well log, which `kluft borehole` reads");
    if (xml_root(file.text) == "quakeml")
      throw InputError(path.string() + ": this file is a QuakeML catalogue, which `kluft seismic` reads");
    std::string().swap(file.text);
  }
  const Table& read = file.table.emplace(Table::parse(bytes, path.string(), table));
  if (file.format.empty() && find_geometry_column(read) && !names_coordinates(read)) file.format = "wkt";
  return file;
}

std::optional<Layer> read_layer(Opened& file, const fs::path& path, const NetworkFileOptions& options, bool area) {
  if (file.format == "geojson") return read_geojson(file.text, path.string(), options);
  if (file.format == "svg") return read_svg(file.text, path.string(), options);
  if (file.format == "shapefile") return read_shapefile(path, options);
  if (file.format == "geopackage") return read_geopackage(path, options, area);
  if (file.format == "dxf") return read_dxf(file.text, path.string(), options);
  if (file.format == "kml") return read_kml(std::move(file.text), path.string(), options);
  if (file.format == "wkt" && file.table) return read_geometry_table(*file.table, options);
  return std::nullopt;
}

NetworkFile read_opened(Opened& file, const fs::path& path, const NetworkFileOptions& options) {
  if (auto layer = read_layer(file, path, options, false)) return std::move(*layer).to_network(file.format);
  if (file.table) return read_network_table(*file.table, file.format, options);
  return file.format == "fab" ? read_fab(file.text, path.string(), options)
                              : read_dfnworks(file.text, path.string(), options);
}

Region region_of(std::vector<Ring> rings) {
  for (const Ring& ring : rings) {
    const auto within_limit = [](Vec2 p) { return std::abs(p.x) <= max_coordinate && std::abs(p.y) <= max_coordinate; };
    if (std::all_of(ring.begin(), ring.end(), within_limit)) continue;
    throw InputError(fmt::format("a coordinate is not a number, or is beyond the limit of {:g} m", max_coordinate));
  }
  return Region::enclosed_by(std::move(rings));
}

/// Moves a layer's traces or fractures to those of the whole network, whose set names are `sets`.
template <class Item>
void overlay_items(std::vector<Item>& items, const std::vector<std::string>& own_sets, const std::string& file_set,
                   std::vector<Item>& all, std::vector<std::string>& sets) {
  if (items.empty()) return;
  const auto by_id = [](const Item& a, const Item& b) { return a.id < b.id; };
  const std::int64_t lowest = std::min_element(items.begin(), items.end(), by_id)->id;
  const std::int64_t next = all.empty() ? lowest : std::max_element(all.begin(), all.end(), by_id)->id + 1;
  std::map<int, int> indices;
  for (Item& item : items) {
    const auto [index, is_new] = indices.try_emplace(item.set);
    if (is_new) {
      const std::string& name = item.set < 0 ? file_set : own_sets[item.set];
      const auto known = std::find_if(sets.begin(), sets.end(),
                                      [&](const std::string& set) { return lower_case(set) == lower_case(name); });
      index->second = static_cast<int>(known - sets.begin());
      if (known == sets.end()) sets.push_back(name);
    }
    item.set = index->second;
    item.id += next - lowest;
    all.push_back(std::move(item));
  }
}

}  // namespace

const std::vector<std::string_view>& network_formats() {
  static const std::vector<std::string_view> formats = words(
      "segments vertices fracpaq wkt geojson shapefile geopackage dxf kml svg porepy3d ellipses discs dfnworks fab");
  return formats;
}

NetworkFile read_network_file(const fs::path& path, const NetworkFileOptions& options) {
  Opened opened = open(path, options);
  NetworkFile file = read_opened(opened, path, options);
  const auto note_idle = [&](const char* option) {
    file.notes.push_back(fmt::format("the option {} has no effect on this file", option));
  };
  if (!options.layer.empty() && !opened.is_workbook && !is_one_of(file.format, "geopackage dxf kml svg"))
    note_idle("layer");
  if (!options.crs.empty() && file.network.dimension == 3) note_idle("crs");
  if (!options.table.columns.empty() && is_one_of(file.format, "dfnworks fab")) note_idle("columns");
  return file;
}

NetworkFile read_overlay(const std::vector<fs::path>& paths, NetworkFileOptions options) {
  if (paths.size() == 1) return read_network_file(paths[0], options);
  NetworkFile whole;
  options.target = [&] { return whole.system; };
  std::vector<std::string> formats;
  for (auto path = paths.begin(); path != paths.end(); ++path) {
    NetworkFile layer = read_network_file(*path, options);
    const std::string name = path->string();
    if (std::any_of(paths.begin(), path, [&](const fs::path& earlier) { return fs::equivalent(earlier, *path); })) {
      throw InputError(name + ": the file is named twice, which would double its fractures");
    }
    if (path == paths.begin()) whole.network.dimension = layer.network.dimension;
    if (layer.network.dimension != whole.network.dimension) {
      throw InputError(fmt::format("{}: this network is {}D, but that of {} is not", name, layer.network.dimension,
                                   paths[0].string()));
    }
    if (whole.system.empty()) whole.system = layer.system;
    whole.rounding = std::max(whole.rounding, layer.rounding);
    if (layer.box) {
      if (!whole.box) whole.box = layer.box;
      whole.box->include(layer.box->min);
      whole.box->include(layer.box->max);
    }
    if (std::find(formats.begin(), formats.end(), layer.format) == formats.end()) formats.push_back(layer.format);
    for (const std::string& note : layer.notes) whole.notes.push_back(fmt::format("{}: {}", name, note));
    network::Network& own = layer.network;
    overlay_items(own.traces, own.set_names, path->stem().string(), whole.network.traces, whole.network.set_names);
    overlay_items(own.fractures, own.set_names, path->stem().string(), whole.network.fractures,
                  whole.network.set_names);
  }
  whole.format = joined(formats);
  return whole;
}

Region read_area_file(const fs::path& path, const NetworkFileOptions& options, std::vector<std::string>* notes) {
  Opened file = open(path, options);
  auto layer = read_layer(file, path, options, true);
  if (!layer && !file.table) throw InputError(fmt::format("{}: this is a 3D network, not an area", path.string()));
  std::vector<std::string> own;
  auto rings = layer ? std::move(*layer).to_rings(own) : read_ring_table(*file.table, options, own);
  try {
    Region region = region_of(std::move(rings));
    if (region.parts() > 1)
      own.push_back(fmt::format("the area has {} parts, of {:.6g} m² in all", region.parts(), region.area()));
    for (std::size_t i = 0; notes != nullptr && i < own.size(); ++i) notes->push_back(path.string() + ": " + own[i]);
    return region;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace kluft::formats
