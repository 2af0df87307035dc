#include "formats/network_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>

#include "formats/layer.hpp"
#include "formats/network_table.hpp"
#include "formats/polygon_lists.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

/// A file whose format is known as far as it is not a kind of table.
struct Opened {
  std::string format;  ///< empty for a table of any kind
  std::string bytes;   ///< of a table
  std::string text;    ///< of the other text formats
};

std::string binary_format(const fs::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".dbf" || extension == ".prj" || extension == ".cpg") return "shapefile";
  // A pipe can be read only once, and only text comes through one.
  if (!fs::is_regular_file(path)) return "";
  std::string start(16, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), 16);
  if (start.starts_with("\0\0\x27\x0A"sv)) return "shapefile";
  return start.starts_with("SQLite format 3") ? "geopackage" : "";
}

std::string text_format(std::string_view text) {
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
  if (file.format == "shapefile" || file.format == "geopackage") return file;
  file.bytes = read_bytes(path);
  file.text = decode_text(file.bytes, path.string(), options.table.encoding).text;
  if (file.format.empty()) file.format = text_format(file.text);
  const bool is_table = file.format != "geojson" && file.format != "dfnworks" && file.format != "fab";
  std::string().swap(is_table ? file.text : file.bytes);
  return file;
}

std::optional<Layer> read_layer(const Opened& file, const fs::path& path, const NetworkFileOptions& options,
                                bool area) {
  if (file.format == "geojson") return read_geojson(file.text, path.string());
  if (file.format == "shapefile") return read_shapefile(path, options.table.encoding);
  if (file.format == "geopackage") return read_geopackage(path, options.layer, area);
  return std::nullopt;
}

/// The largest ring is the outline.
Region region_of(std::vector<Ring> rings) {
  if (rings.empty()) throw InputError("the file holds no polygon");
  for (const Ring& ring : rings) {
    const auto within_limit = [](Vec2 p) { return std::abs(p.x) <= max_coordinate && std::abs(p.y) <= max_coordinate; };
    if (std::all_of(ring.begin(), ring.end(), within_limit)) continue;
    throw InputError(fmt::format("a coordinate is not a number, or is beyond the limit of {:g} m", max_coordinate));
  }
  const auto largest = std::max_element(rings.begin(), rings.end(), [](const Ring& a, const Ring& b) {
    return std::abs(signed_area(a)) < std::abs(signed_area(b));
  });
  Ring outline = std::move(*largest);
  rings.erase(largest);
  const Region filled(outline);
  for (const Ring& ring : rings) {
    if (ring.empty() || filled.contains(ring[0])) continue;
    throw InputError(
        fmt::format("an area is one polygon, but the ring at ({}, {}) lies outside the largest", ring[0].x, ring[0].y));
  }
  return Region(std::move(outline), std::move(rings));
}

}  // namespace

const std::vector<std::string_view>& network_formats() {
  static const std::vector<std::string_view> formats{"segments",   "vertices", "fracpaq",  "geojson", "shapefile",
                                                     "geopackage", "porepy3d", "dfnworks", "fab"};
  return formats;
}

NetworkFile read_network_file(const fs::path& path, const NetworkFileOptions& options) {
  const Opened file = open(path, options);
  if (auto layer = read_layer(file, path, options, false))
    return std::move(*layer).to_network(file.format, options.scale);
  if (file.format == "dfnworks") return read_dfnworks(file.text, path.string(), options);
  if (file.format == "fab") return read_fab(file.text, path.string(), options);
  return read_network_table(Table::parse(file.bytes, path.string(), options.table), file.format, options.scale);
}

Region read_area_file(const fs::path& path, const NetworkFileOptions& options) {
  const Opened file = open(path, options);
  if (file.format == "dfnworks" || file.format == "fab") {
    throw InputError(fmt::format("{}: this is a 3D network, not an area", path.string()));
  }
  auto layer = read_layer(file, path, options, true);
  auto rings = layer ? std::move(*layer).to_rings(options.scale)
                     : read_ring_table(Table::parse(file.bytes, path.string(), options.table), options.scale);
  try {
    return region_of(std::move(rings));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace kluft::formats
