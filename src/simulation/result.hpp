#pragma once

#include "mesh/repair.hpp"
#include "simulation/outlets.hpp"

namespace kluft::simulation {

/// How the traces hang together, whatever they conduct.
struct Clusters {
  double xf = 0;  ///< the mean number of fractures that a fracture meets
  std::size_t count = 0;
  double largest = 0;  ///< its share of the trace length
  bool percolate_x = false;
  bool percolate_y = false;
};

/// Elapsed seconds.
struct Timings {
  double mesh = 0;
  double refine = 0;
  double flow = 0;
  double transport = 0;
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
};

}  // namespace kluft::simulation
