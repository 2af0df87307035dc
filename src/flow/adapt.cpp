#include "flow/adapt.hpp"

#include "mesh/refine.hpp"

namespace kluft::flow {

void scale(Solution& solution, double factor) {
  solution.field.scale_flows(factor);
  for (double& flow : solution.conservative.outflow) flow *= factor;
  for (auto& flows : solution.conservative.fracture_flow) flows = {factor * flows[0], factor * flows[1]};
}

void centre_between_bounds(Solution& solution) {
  scale(solution, (1 + 1 / (1 + solution.error)) / 2);
  solution.error /= 2;
}

Solution solve_and_estimate(mesh::Mesh mesh, const Medium& medium, const Boundary& boundary, linalg::Ranks ranks) {
  Solution solution{.mesh = std::move(mesh)};
  solution.field = solve(solution.mesh, medium, boundary, ranks);
  solution.conservative = equilibrate(solution.mesh, medium, boundary, solution.field);
  const std::vector<double>& error = solution.conservative.error;
  if (solution.field.dissipation > 0) {
    solution.error = std::accumulate(error.begin(), error.end(), 0.0) / solution.field.dissipation;
  }
  return solution;
}

Solution adapt(Solution solution, const Medium& medium, const Boundary& boundary, double goal, double max_vertices,
               linalg::Ranks ranks) {
  // Only a singular problem, such as two pressures that meet, needs more; its triangles would shrink to nothing.
  constexpr int most_rounds = 10;
  for (int round = 0; round < most_rounds && solution.error > goal; ++round) {
    if (static_cast<double>(solution.mesh.points.size()) >= max_vertices) break;
    // Aims a little lower, since another round costs more than a few spare vertices.
    const double reduction = std::max(0.85 * goal / solution.error, 0.3);
    mesh::Mesh finer = mesh::refine_adaptively(std::move(solution.mesh), std::move(solution.conservative.error),
                                               reduction, max_vertices);
    solution = {};
    solution = solve_and_estimate(std::move(finer), medium, boundary, ranks);
  }
  return solution;
}

Solution solve_to_tolerance(mesh::Mesh mesh, const Medium& medium, const Boundary& boundary, double tolerance,
                            double max_vertices, linalg::Ranks ranks) {
  const bool centred = boundary.has_two_pressures();
  Solution solution = adapt(solve_and_estimate(std::move(mesh), medium, boundary, ranks), medium, boundary,
                            centred ? 2 * tolerance : tolerance, max_vertices, ranks);
  if (centred) centre_between_bounds(solution);
  return solution;
}

}  // namespace kluft::flow
