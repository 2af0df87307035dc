#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/fluid.hpp"
#include "core/region.hpp"
#include "formats/table.hpp"
#include "network/network.hpp"

namespace kluft::formats {

/// Empty values are detected. Commands offer these as --scale, --format, --layer, --crs and the table's options.
struct NetworkFileOptions {
  std::optional<double> scale;  ///< metres per unit of the file's coordinates
  std::string format;           ///< one of network_formats()
  std::string layer;            ///< of a GeoPackage, DXF, KML or SVG file; or a workbook's sheet
  TableOptions table;
  std::string crs;  ///< the coordinate system of a file that states none, such as "EPSG:4326"
  /// Optional. Gives the NetworkFile::system to bring the file into, and is asked only if that has one of its own.
  std::function<std::string()> target;
  Fluid fluid;  ///< that a transmissivity is for
};

/// The names that NetworkFileOptions::format takes.
const std::vector<std::string_view>& network_formats();

struct NetworkFile {
  network::Network network;
  std::string format;              ///< one of network_formats()
  std::optional<Box3> box;         ///< the domain, if a 3D file states one
  std::vector<std::string> notes;  ///< what was skipped, merged or assumed, for the user
  std::string system;              ///< of a map's coordinates, if it is known
  double rounding = 0;  ///< m: how far rounded coordinates may have parted an end from the trace that it abuts
};

/// Reads traces or 3D fractures in any format of docs/formats.md, which it recognises from the content. Coordinates are
/// in metres and keep the file's origin. Every trace has two points or more, and every fracture is convex.
NetworkFile read_network_file(const std::filesystem::path& path, const NetworkFileOptions& options = {});

/// Files as the layers of one network, in the coordinate system of the first. Ids are moved so as to stay apart, and
/// what has no set gets its file's name as one. One file alone is read as it is.
NetworkFile read_overlay(const std::vector<std::filesystem::path>& paths, NetworkFileOptions options = {});

/// The polygons, with their holes, of a map in any format or a table of corners. What was assumed is added to `notes`.
Region read_area_file(const std::filesystem::path& path, const NetworkFileOptions& options = {},
                      std::vector<std::string>* notes = nullptr);

/// The other files that are read with this one (a shapefile's .shx, .dbf, .prj and .cpg), for checksums.
std::vector<std::filesystem::path> companion_files(const std::filesystem::path& path);

}  // namespace kluft::formats
