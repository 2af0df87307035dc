#pragma once

#include "flow/equilibrate.hpp"

namespace kluft::flow {

/// A mesh with its flow.
struct Solution {
  mesh::Mesh mesh;
  Field field;
  ConservativeFlow conservative;
  /// A bound on the relative error of the discharge between two pressures. Under other conditions it bounds that of the
  /// dissipation, which stands in for it.
  double error = 0;
};

Solution solve_and_estimate(mesh::Mesh mesh, const Medium& medium, const Boundary& boundary, linalg::Ranks ranks = {});

/// Refines until the error is below `goal` or the mesh has about `max_vertices`. The flows must not have been scaled.
Solution adapt(Solution solution, const Medium& medium, const Boundary& boundary, double goal, double max_vertices,
               linalg::Ranks ranks = {});

/// Multiplies every flow.
void scale(Solution& solution, double factor);
/// Scales a solution between two pressures to the middle of its bounds.
void centre_between_bounds(Solution& solution);

/// Refines until the error is below `tolerance` or the mesh has about `max_vertices`. Between two pressures the box
/// scheme's discharge is too high and that of the conservative flow too low; all flows are then scaled to the middle of
/// the two, which halves the bound and cancels most of the error.
Solution solve_to_tolerance(mesh::Mesh mesh, const Medium& medium, const Boundary& boundary, double tolerance,
                            double max_vertices, linalg::Ranks ranks = {});

}  // namespace kluft::flow
