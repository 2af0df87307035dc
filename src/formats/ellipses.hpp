#pragma once

#include "formats/network_builder.hpp"

namespace kluft::formats {

/// Whether the header names a centre, an orientation and a size.
bool holds_discs(const Table& table);
/// Each disc or ellipse becomes a polygon of its area.
void read_discs(const Table& table, NetworkBuilder& builder);

/// Whether the rows from `first` on are PorePy's ellipses. `box` is the file's, in its units. Nine numbers may be a
/// triangle as well, so where they could be either the `builder` gets a note.
bool holds_ellipses(const Table& table, std::size_t first, const std::optional<Box3>& box, NetworkBuilder& builder);
/// As PorePy makes them, with their corners on the ellipse.
void read_ellipses(const Table& table, std::size_t first, NetworkBuilder& builder);

}  // namespace kluft::formats
