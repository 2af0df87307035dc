#pragma once

#include "core/team.hpp"
#include "model/model.hpp"
#include "simulation/result.hpp"

namespace kluft::simulation {

/// How finely a section is solved.
struct Resolution {
  double size = 0;  ///< m
  /// If set, the mesh of that size is split this often more, so that meshes of one size are nested.
  std::optional<int> splits;
  double time_refinement = 1;  ///< beyond the model's own
};

/// One section of one realization. Solves at several resolutions share what they can: the repair, and the mesh that
/// nested levels start from. It keeps references to its arguments.
class Simulator {
 public:
  Simulator(std::span<const network::Trace> traces, const model::Model& model, const model::Section& section,
            std::uint64_t realization = 0);

  /// Collective; the team shares every linear solve. `times` are those of the curve, and empty without transport.
  Result solve(const Resolution& resolution, std::span<const double> times, Team& team);
  Clusters clusters() const;
  /// From the coarsest mesh. Empty if no water passes.
  std::optional<transport::TimeScales> time_scales(std::vector<std::string>& mesher_restarts);

 private:
  mesh::Triangulation triangulate(double size);
  mesh::Triangulation starting_mesh(double size, Team& team, Timings& seconds);
  flow::Solution adapt(mesh::Mesh mesh, double tolerance, Team& team) const;
  void solve_flow(const Resolution& resolution, Team& team, Result& result);
  void measure_flow(Team& team, Result& result) const;
  void solve_transport(double refinement, std::span<const double> times, Team& team, Result& result) const;

  std::span<const network::Trace> traces_;
  const model::Model& model_;
  const model::Section& section_;
  std::uint64_t realization_;
  model::Media media_;
  mesh::Triangulator triangulator_;
  double nested_size_ = 0;
  mesh::Triangulation nested_;  ///< what the levels of that size are split from
};

/// Collective. A section at the model's own resolution, with its clusters.
Result simulate(std::span<const network::Trace> traces, const model::Model& model, const model::Section& section,
                std::span<const double> times, Team& team);

}  // namespace kluft::simulation
