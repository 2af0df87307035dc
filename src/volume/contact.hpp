#pragma once

#include "core/polygon.hpp"

namespace kluft::volume {

/// A fracture's part inside the box.
struct Facet {
  std::vector<Vec3> corners;  ///< anticlockwise about the normal
  Vec3 normal;
  double area = 0;  ///< m²
  double snap = 0;  ///< m; less than the network's if the facet is narrow

  double height(Vec3 point) const { return dot(point - corners[0], normal); }
};

/// Whether the smaller lies within the snap distance of the larger's plane.
bool are_coplanar(const Facet& first, const Facet& second);

struct Contact {
  Segment3 trace;
  double gap = 0;  ///< m, that an edge falls short of the other facet or passes through it
};

/// Where two facets that are not coplanar cross, or where an edge of one lies on the other.
std::optional<Contact> find_contact(const Facet& first, const Facet& second);

/// The part of a facet inside a well's bore, or nothing. The bore is a prism of twelve faces that conducts as the round
/// one does.
std::vector<Vec3> bore_hole(const Facet& facet, const Segment3& axis, double radius);

}  // namespace kluft::volume
