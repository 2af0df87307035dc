#pragma once

#include <span>

#include "core/vec.hpp"

namespace kluft::mesh {

/// A place that needs small triangles. Away from it they may grow in proportion to the distance.
struct Focus {
  Vec2 at;
  double reach = 0;     ///< m, within which `size` holds
  double size = 0;      ///< m, of an edge
  double growth = 0.4;  ///< m for each metre beyond

  bool operator==(const Focus&) const = default;
};

/// m: the longest edge that all foci allow within `spread` of a point.
inline double size_near(std::span<const Focus> foci, Vec2 point, double spread = 0) {
  double size = infinity;
  for (const Focus& focus : foci) {
    size = std::min(size, focus.size + focus.growth * std::max(norm(point - focus.at) - spread - focus.reach, 0.0));
  }
  return size;
}

}  // namespace kluft::mesh
