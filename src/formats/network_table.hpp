#pragma once

#include "formats/network_file.hpp"

namespace kluft::formats {

/// Segments, vertices, FracPaQ's polylines or PorePy's polygons, told apart by the header or the lengths of the rows
/// if `format` is empty.
NetworkFile read_network_table(const Table& table, std::string format, std::optional<double> scale);

/// The rings of a table of corners: x and y, and an id for each ring if there are holes.
std::vector<Ring> read_ring_table(const Table& table, std::optional<double> scale);

}  // namespace kluft::formats
