#pragma once

#include "core/region.hpp"
#include "network/network.hpp"

namespace kluft::network {

/// A bounded plane through the rock. The point (x, y) of the section is origin + x·right + y·up.
/// For a vertical wall, x is the distance from its left edge and y is the elevation. A 2D network has the one section
/// "main", whose coordinates are the map's.
struct Section {
  std::string name;
  Region region;  ///< in the section's coordinates
  Vec3 origin{};
  Vec3 right{1, 0, 0};
  Vec3 up{0, 1, 0};
};

inline Vec3 rock_point(const Section& section, Vec2 p) {
  return section.origin + p.x * section.right + p.y * section.up;
}
inline Vec2 local_point(const Section& section, Vec3 p) {
  return {dot(p - section.origin, section.right), dot(p - section.origin, section.up)};
}

/// The traces that may reach the section's region, in its coordinates and in the network's order. They are not clipped:
/// mesh repair does that, and reports it. A 2D network's traces are returned as they are.
std::vector<Trace> cut(const Network& network, const Section& section);

/// The pieces of the traces inside the region. The pieces of one trace share its id.
std::vector<Trace> clip(const std::vector<Trace>& traces, const Region& region);

/// The 2D network of the traces inside a section.
Network section_of(const Network& network, const Section& section);
double total_length(const std::vector<Trace>& traces);

/// The box around the section's region, in the rock's coordinates.
Box3 bounds(const Section& section);

}  // namespace kluft::network
