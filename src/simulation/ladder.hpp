#pragma once

#include "simulation/stages.hpp"

namespace kluft::simulation {

struct Climb {
  flow::Solution flow;  ///< the most accurate
  /// That on which the curve was found, if it is a coarser one. Between two pressures it is scaled to a better
  /// discharge.
  std::optional<flow::Solution> carrier;
  transport::Breakthrough transport;
  bool met = false;  ///< the curve's error is within the tolerance
  double transport_seconds = 0;
};

/// Refines from `mesh` until the discharge and the curve meet `tolerance`, or the curve's is out of reach. Each rung of
/// the ladder has a third of the last one's error in the flow, and smaller triangles where the curve is sensitive to
/// them. That at least halves the curve's error, so the difference between two rungs bounds that of the finer.
Climb climb(const Stages& stages, mesh::Mesh mesh, double tolerance);

}  // namespace kluft::simulation
