#pragma once

#include "core/team.hpp"
#include "model/model.hpp"
#include "simulation/result.hpp"
#include "simulation/stages.hpp"

namespace kluft::simulation {

/// How finely a section is solved.
struct Resolution {
  double size = 0;  ///< m
  /// If set, the mesh of that size is split this often more, so that meshes of one size are nested.
  std::optional<int> splits;
  double time_refinement = 1;  ///< beyond the model's own
  bool is_level = false;  ///< of a study that compares it with others, and so needs no estimate of the curve's error
  double looser = 1;      ///< multiplies the tolerance that nested meshes are adapted to before they are split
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
  bool climbs(const Resolution& resolution) const;
  mesh::Triangulation triangulate(const Resolution& resolution);
  mesh::Mesh first_mesh(const Resolution& resolution, const Stages& stages, Team& team, Result& result,
                        std::optional<mesh::Mesh>& parent);
  void solve_as_meshed(const Resolution& resolution, const Stages& stages, mesh::Mesh mesh,
                       std::optional<mesh::Mesh> parent, Result& result) const;
  void measure_flow(Result& result) const;
  mesh::Mesh mesh_without_wells(const Resolution& resolution, Result& result) const;
  void measure_tensor(const Resolution& resolution, const Stages& stages, Result& result) const;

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
