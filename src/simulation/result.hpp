#pragma once

#include "mesh/repair.hpp"
#include "simulation/outlets.hpp"
#include "volume/arrangement.hpp"

namespace kluft::simulation {

/// How the traces hang together, whatever they conduct.
struct Clusters {
  double xf = 0;  ///< the mean number of fractures that a fracture meets
  std::size_t count = 0;
  double largest = 0;  ///< its share of the trace length
  bool percolate_x = false;
  bool percolate_y = false;
  bool percolate_z = false;
};

/// Elapsed seconds.
struct Timings {
  double mesh = 0;
  double refine = 0;
  double flow = 0;
  double transport = 0;
};

/// What a volume has beyond a section, or in place of its mesh.
struct VolumeResult {
  volume::RepairReport repair;
  volume::Flow flow;
  std::vector<flow::Fracture> conduits;  ///< by fracture
  std::vector<std::int64_t> ids;
  double swept_volume = 0;            ///< m³
  std::vector<double> concentration;  ///< kg/m³, by triangle and then by snapshot
  std::size_t snapshots = 0;
};

/// One section of one network, solved. `metrics.hpp` names its numbers.
struct Result {
  mesh::RepairReport repair;
  std::vector<std::string> mesh_failures;    ///< of the attempts before the one that worked
  std::vector<std::string> mesher_restarts;  ///< luck, with no bearing on the rest
  flow::Medium rock;
  flow::Solution flow;
  double pore_volume = 0;             ///< m²
  double effective_permeability = 0;  ///< m²
  std::optional<Tensor2> permeability;
  std::vector<std::vector<double>> probe_pressures;  ///< Pa, by probe and point
  std::optional<transport::Breakthrough> transport;
  std::vector<Outlet> outlets;
  bool curve_missed_tolerance = false;
  std::optional<flow::Solution> carrier;  ///< the flow and mesh of the snapshots, if they are not those of `flow`
  std::optional<Clusters> clusters;
  Timings seconds;
  std::vector<std::string> warnings;
  /// For the volume. `flow` then has no mesh and only the totals, and areas are volumes.
  std::optional<VolumeResult> volume;

  double vertices() const {
    return static_cast<double>(volume ? volume->flow.mesh.points.size() : flow.mesh.points.size());
  }
};

}  // namespace kluft::simulation
