#pragma once

#include "formats/network_file.hpp"

namespace kluft::formats {

/// Whether the header has columns of x and y.
bool names_coordinates(const Table& table);

/// Segments, vertices, FracPaQ's polylines, discs, or PorePy's polygons or ellipses. They are told apart by the header
/// or the rows if `format` is empty.
NetworkFile read_network_table(const Table& table, std::string format, const NetworkFileOptions& options);

/// The rings of a table of corners: x and y, and an id for each ring if there are several.
std::vector<Ring> read_ring_table(const Table& table, const NetworkFileOptions& options,
                                  std::vector<std::string>& notes);

}  // namespace kluft::formats
