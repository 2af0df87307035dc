#pragma once

#include <array>

#include "network/network.hpp"
#include "store/record.hpp"

namespace kluft::store {

/// A network as tables: `points` (a row a vertex: x, y and in 3D z), and a row a fracture in `point_count`, `id`, `set`
/// and each property that any fracture has (NaN where one does not). The text `set_names` has a name a line.
Record to_record(const network::Network& network);
/// The same tables for the traces of a section.
Record to_record(const std::vector<network::Trace>& traces);
/// The rock that networks fill, as `box`: its least and its greatest corner.
Record to_record(const Box3& box);
/// The inverse of to_record, for tables under `prefix` ("network/").
network::Network from_record(const Record& record, const std::string& prefix);

}  // namespace kluft::store
