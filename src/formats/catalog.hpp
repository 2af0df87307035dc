#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/vec.hpp"
#include "formats/records.hpp"
#include "formats/table.hpp"

namespace kluft::formats {

struct CatalogOptions {
  std::optional<double> scale;  ///< metres per unit of the columns that state none
  std::string depth_unit;       ///< of the column of depths, or else of z, if it states none; replaces `scale` there
};

struct Catalog {
  std::vector<Vec3> events;        ///< m east, north and up
  std::vector<std::size_t> lines;  ///< in the file
  std::vector<std::string> notes;  ///< for the user
};

/// Takes the events' positions from among a table's columns, or from those of hypoDD. Longitudes and latitudes become
/// metres from a point near the cloud's middle.
Catalog read_catalog(const Table& table, const CatalogOptions& options = {});

}  // namespace kluft::formats
