#pragma once

#include "simulation/simulate.hpp"
#include "volume/triangulate.hpp"

namespace kluft::simulation {

/// The section "volume" of one realization, as Simulator is for a plane. Solves at several resolutions share the
/// triangulation, and the mesh that nested levels start from. It keeps references to its arguments.
class VolumeSimulator {
 public:
  VolumeSimulator(const network::Network& network, const model::Model& model, const model::Section& section,
                  std::uint64_t realization = 0);

  /// Collective; the team shares every linear solve. `times` are those of the curve, and empty without transport.
  Result solve(const Resolution& resolution, std::span<const double> times, Team& team);
  Clusters clusters() const;
  /// From the coarsest mesh. Empty if no solute leaves.
  std::optional<transport::TimeScales> time_scales(std::vector<std::string>& mesher_restarts);

 private:
  enum class Purpose { result, comparison, level };
  struct Solved {
    volume::Flow flow;
    std::optional<volume::Plume> plume{};
  };

  const volume::Triangulation& triangulation(std::vector<std::string>& mesher_restarts);
  volume::Mesh first_mesh(const Resolution& resolution, Team& team, Result& result);
  volume::Hydraulics hydraulics(linalg::Ranks ranks) const {
    return {solid_.block, conduits_, model_.viscosity, ranks};
  }
  volume::Release release(const volume::Flow& flow, const transport::Settings& settings) const;
  volume::Plume carry(const volume::Flow& flow, Purpose purpose, std::span<const double> times, Result& result) const;
  Solved climb(volume::Flow flow, linalg::Ranks ranks, std::span<const double> times, Result& result) const;
  Solved solve_as_meshed(volume::Flow flow, const Resolution& resolution, linalg::Ranks ranks,
                         std::span<const double> times, Result& result) const;
  void measure(Solved solved, const volume::Triangulation& start, Result& result) const;
  void add_warnings(Result& result) const;

  const std::vector<network::Fracture>& fractures_;
  const model::Model& model_;
  const model::Section& section_;
  const model::Volume& solid_;
  std::uint64_t realization_;
  std::vector<flow::Fracture> conduits_;
  std::vector<transport::Fracture> carriers_;
  volume::Pores pores_;
  double source_capacity_ = 0;  ///< m³
  bool source_is_off_fractures_ = false;
  std::optional<volume::Triangulation> triangulation_;
  double nested_size_ = 0;
  volume::Mesh nested_;  ///< what the levels of that size are split from
};

/// The open sides and patches, the wells, and then the observers. `plume` may be null.
std::vector<Outlet> find_outlets(const model::Volume& solid, const volume::Flow& flow,
                                 std::span<const flow::Fracture> conduits, const volume::Plume* plume,
                                 const model::Model& model, double reach);

}  // namespace kluft::simulation
