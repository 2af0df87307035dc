#include "transport/breakthrough.hpp"

#include "mesh/triangulate.hpp"
#include "transport/steady.hpp"

namespace kluft::transport {

Breakthrough breakthrough(const Problem& problem) {
  const Settings& settings = problem.settings;
  const mesh::Mesh& mesh = problem.flow.mesh;
  Breakthrough result;
  if (!(problem.flow.field.discharge > 0)) {
    static_cast<Arrivals&>(result) = no_arrivals(problem.times.size());
    result.response.snapshots.assign(settings.snapshots.size(), {std::vector<double>(mesh.triangles(), 0.0),
                                                                 std::vector<double>(mesh.lines.size(), 0.0)});
    return result;
  }
  const bool particles = settings.scheme == Scheme::particles;
  result.response = particles                            ? particle_response(problem)
                    : settings.scheme == Scheme::reduced ? reduced_response(problem)
                                                         : finite_volume_response(problem);
  const Moments& moments = result.response.moments;
  const Injection injection{problem.source(), settings.step_concentration.has_value()};
  static_cast<Arrivals&>(result) =
      describe_arrivals(result.response.curve, moments.mass, injection, problem.times, particles);
  const Moments own = injection.is_step ? Moments{} : injection.history.moments();
  result.mean_arrival = moments.mean + own.mean;
  result.arrival_std = std::sqrt(moments.variance + own.variance);
  return result;
}

double pore_volume(const mesh::Mesh& mesh, const Medium& medium) {
  double volume = 0;
  for (int t = 0; t < mesh.triangles(); ++t) volume += medium.matrix[mesh.zone[t]].porosity * mesh.area(t);
  for (const mesh::Line& line : mesh.lines) {
    if (line.is_fracture()) volume += medium.fractures[line.trace].water * mesh.segment(line).length();
  }
  return volume;
}

// A second-order scheme spreads a jump over about the cube root of the number of cells that it has crossed.
double size_for_fronts(const Region& region, double tolerance) {
  return mesh::rounded_size(0.3 * std::pow(tolerance, 2.0 / 3) * norm(region.bounds().size()));
}

TimeScales estimate_time_scales(const flow::Solution& flow, const flow::Medium& rock, const flow::Boundary& boundary,
                                const Medium& medium) {
  const Grid grid = build_grid(flow, rock, boundary, medium, {});
  const auto [mass, first, second] = outflow_integrals(grid, impulse_mass(grid), 0, {});
  const Moments moments = Moments::from_integrals(mass, first, second);
  // The bounds of Markov and of Cantelli hold for any shape of tail.
  return {grid.first_arrival / 2, std::min(1000 * moments.mean, moments.mean + 32 * std::sqrt(moments.variance))};
}

}  // namespace kluft::transport
