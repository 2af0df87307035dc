#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/region.hpp"
#include "formats/table.hpp"
#include "network/network.hpp"

namespace kluft::formats {

/// Empty values are detected. Commands offer these as --scale, --format, --layer and the table's options.
struct NetworkFileOptions {
  std::optional<double> scale;  ///< metres per unit of the file's coordinates
  std::string format;           ///< one of network_formats()
  std::string layer;            ///< of a GeoPackage that has several
  TableOptions table;
};

/// The names that NetworkFileOptions::format takes.
const std::vector<std::string_view>& network_formats();

struct NetworkFile {
  network::Network network;
  std::string format;              ///< one of network_formats()
  std::optional<Box3> box;         ///< the domain, if a 3D file states one
  std::vector<std::string> notes;  ///< what was skipped, merged or assumed, for the user
};

/// Reads traces or 3D fractures in any format of docs/formats.md, which it recognises from the content. Coordinates are
/// in metres and keep the file's origin. Every trace has two points or more, and every fracture is convex.
NetworkFile read_network_file(const std::filesystem::path& path, const NetworkFileOptions& options = {});

/// The one polygon, with its holes, of a GeoJSON file, shapefile, GeoPackage or table of corners.
Region read_area_file(const std::filesystem::path& path, const NetworkFileOptions& options = {});

/// The other files that are read with this one (a shapefile's .shx, .dbf, .prj and .cpg), for checksums.
std::vector<std::filesystem::path> companion_files(const std::filesystem::path& path);

}  // namespace kluft::formats
