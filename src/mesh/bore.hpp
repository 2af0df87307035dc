#pragma once

#include "mesh/grading.hpp"
#include "mesh/graph.hpp"

namespace kluft::mesh {

/// All points within `radius` of an axis, which is a single point for a well that crosses the section.
struct Bore {
  static constexpr int edges = 12;

  Segment axis;
  double radius = 0;  ///< m

  /// Clockwise. Round a point it is the polygon that draws as much water as the circle.
  Ring ring() const;
  Bore shifted(Vec2 by) const { return {{axis.a + by, axis.b + by}, radius}; }
  /// The point of a segment that lies deepest in it, if one does.
  std::optional<Vec2> contact(const Segment& segment) const;
};

/// m: a snap distance that leaves the bores their shape, and joins no two traces that `snap` left apart.
double snap_for(std::span<const Bore> bores, double snap);

/// Makes holes of bores that do not touch each other, in a graph that was noded at `snap`. They may cross its outline.
/// Their edges become the pieces of the outline from `first_piece` on.
void cut_out(Graph& graph, std::span<const Bore> bores, int first_piece, double snap);

/// The ends of the bores, with the size of their edges.
std::vector<Focus> foci_of(std::span<const Bore> bores);

}  // namespace kluft::mesh
