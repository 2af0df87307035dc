#pragma once

#include "mesh/graph.hpp"

namespace kluft::mesh {

struct NodingReport {
  int points_merged = 0;       ///< into another point within the snap distance
  int points_joined = 0;       ///< to a line within the snap distance
  int points_on_boundary = 0;  ///< put onto the outline
  double merged_length = 0;    ///< m of trace that came to lie on another trace
};

/// Snaps and splits until lines meet only at their ends, points are `snap` apart, and no point is within 0.7 `snap` of
/// a line that it does not end. Whatever touched or crossed stays connected. The outline keeps its place: points move
/// onto it, and lines outside it are removed. Of two traces on one line, that of greater `strength` is kept; it may be
/// empty. The points numbered in `pinned` give way to the outline alone. Expected cost is linear. Throws NumericalError
/// if snapping does not settle.
NodingReport node(Graph& graph, double snap, std::span<const double> strength = {}, std::span<const int> pinned = {});

}  // namespace kluft::mesh
