#include "transport/breakthrough.hpp"

#include "mesh/triangulate.hpp"
#include "transport/steady.hpp"

namespace kluft::transport {
namespace {

Response respond(const Problem& problem) {
  if (!(problem.flow.field.discharge > 0))
    return problem.sites.has_local_source() ? reduced_response(problem) : Response();
  if (problem.settings.scheme == Scheme::particles) return particle_response(problem);
  return problem.settings.scheme == Scheme::reduced ? reduced_response(problem) : finite_volume_response(problem);
}

}  // namespace

Breakthrough breakthrough(const Problem& problem) {
  const Injection injection{problem.source(), problem.settings.is_step()};
  const mesh::Mesh& mesh = problem.flow.mesh;
  Response response;
  if (injection.history.mass() > 0) response = respond(problem);
  response.allow_for_trapped();
  response.outlets.resize(problem.boundary.openings.size());
  response.observers.resize(problem.sites.observers.size());
  response.snapshots.resize(problem.settings.snapshots.size(),
                            {std::vector<double>(mesh.triangles(), 0.0), std::vector<double>(mesh.lines.size(), 0.0)});
  return describe_response(std::move(response), injection, problem.times);
}

Breakthrough describe_response(Response given, const Injection& injection, std::span<const double> times) {
  Breakthrough result;
  const Response& response = result.response = std::move(given);
  const auto describe = [&](const Curve& curve, double total, bool is_sampled) {
    return curve.mass.back() > 0 ? describe_arrivals(curve, total, injection, times, is_sampled)
                                 : no_arrivals(times.size(), total > 0);
  };
  const Moments& moments = response.moments;
  Arrivals& all = result;
  all = describe(response.curve, moments.mass, response.particles > 0);
  for (const auto& [curve, total] : response.outlets) {
    const bool has_all = total == moments.mass && curve.mass == response.curve.mass;
    const bool is_rounding = total < 1e-12 * moments.mass;
    result.outlets.push_back(is_rounding ? no_arrivals(times.size())
                             : has_all   ? all
                                         : describe(curve, total, response.particles > 0));
  }
  for (const auto& [curve, total] : response.observers)
    result.observers.push_back(describe(curve, total, response.samples_observers));
  if (!(moments.mass > 0)) return result;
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

std::optional<TimeScales> estimate_time_scales(const flow::Solution& flow, const flow::Medium& rock,
                                               const flow::Boundary& boundary, const Medium& medium,
                                               const Sites& sites) {
  if (!(flow.field.discharge > 0)) return std::nullopt;
  const Grid grid = build_grid(flow, rock, boundary, medium, sites, {});
  if (grid.cells.empty() || grid.trapped == 1) return std::nullopt;
  const auto [mass, first, second] = gauged_integrals(grid, impulse_mass(grid), 0, {}).front();
  const Moments moments = Moments::from_integrals(mass, first, second);
  // The bounds of Markov and of Cantelli hold for any shape of tail.
  return TimeScales{grid.first_arrival / 2,
                    std::min(1000 * moments.mean, moments.mean + 32 * std::sqrt(moments.variance))};
}

}  // namespace kluft::transport
