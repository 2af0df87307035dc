#pragma once

#include <span>
#include <string>
#include <vector>

#include "formats/network_file.hpp"

namespace kluft::formats {

/// What a file says of its coordinates.
struct Reference {
  enum class Kind { unstated, degrees_by_default, degrees, projected };
  Kind kind = Kind::unstated;
  double unit = 1;            ///< m
  bool web_mercator = false;  ///< whose lengths are far from true
  std::string system;         ///< well-known text or a code, if the coordinates are on the Earth
};

/// From well-known text, versions 1 and 2.
Reference parse_reference(std::string_view text);
/// From a name that ends in a code, such as "EPSG:3067" or "urn:ogc:def:crs:OGC:1.3:CRS84". Unstated if it is unknown.
Reference reference_named(std::string_view name);

struct Placement {
  double scale = 1;  ///< metres per unit of the coordinates as they are now
  std::string system;
  double rounding = 0;  ///< as NetworkFile has it
  std::vector<std::string> notes;
};

/// Projects the parts of a map in place, if they are in degrees or in another system than the options' target, and says
/// how to scale them. Refuses what may be degrees or metres. `name` is the file's.
Placement place(const std::vector<std::span<Vec2>>& parts, Reference reference, const NetworkFileOptions& options,
                const std::string& name);

/// Whether a map that says nothing of its units lies where only longitudes and latitudes would put it.
bool looks_like_degrees(const Box2& bounds);

}  // namespace kluft::formats
