#pragma once

#include "flow/conductances.hpp"
#include "volume/block.hpp"
#include "volume/mesh.hpp"

namespace kluft::volume {

/// What the flow in a mesh depends on.
struct Hydraulics {
  const Block& block;
  std::span<const flow::Fracture> fractures;
  double viscosity = 0;  ///< Pa s
  linalg::Ranks ranks{};
};

/// Steady flow, solved twice: with pressures at the vertices (the box scheme), and at the middles of the edges
/// (Crouzeix and Raviart 1973). The second conserves water in every triangle. The true flow is exactly half their
/// distance from their mean (Prager and Synge 1947), so the totals here are such means.
struct Flow {
  Mesh mesh;
  std::vector<double> pressure;  ///< Pa, by vertex; NaN where nothing sets it
  /// m³/s out of a triangle, by side. It is that of the second solve, scaled to `discharge`.
  std::vector<double> outflow;
  std::vector<double> net_inflow;        ///< m³/s, by opening
  std::vector<double> opening_pressure;  ///< Pa, by opening; NaN for a side, and for a well that meets no fracture
  std::vector<flow::Opening> openings;
  std::vector<bool> is_open;     ///< by opening
  std::vector<bool> is_cut_off;  ///< by opening: it meets a fracture that has no way to a pressure
  double discharge = 0;          ///< m³/s: all that enters
  double dissipation = 0;        ///< W
  double imbalance = 0;          ///< the sum of every cell's own, as a fraction of the discharge
  /// A bound on the relative error of the discharge between two pressures. Under other conditions it bounds that of the
  /// dissipation, which stands in for it.
  double error = 0;
  std::vector<double> difference;  ///< W, by triangle: the dissipation of the difference between the two solves

  /// m³/s. The flows balance no better, so less may be rounding.
  double least() const { return 1e-11 * discharge; }
  bool moves(int t) const { return std::max({outflow[3 * t], outflow[3 * t + 1], outflow[3 * t + 2]}) > least(); }
  /// m²/s: the flow per width in a triangle.
  Vec3 flux(int triangle) const;
};

/// Collective over the ranks; all get the whole flow.
Flow solve(Mesh mesh, const Hydraulics& hydraulics);

/// Refines until the error is below `goal` or the mesh has about `max_vertices`.
Flow adapt(Flow flow, const Hydraulics& hydraulics, double goal, double max_vertices);

/// m²: that of a uniform block that dissipates as much at the same discharge. Between opposite sides this is
/// Q μ L / (A Δp). NaN unless the water is driven evenly: from one side to the opposite one, or by one linear
/// pressure all round.
double effective_permeability(const Flow& flow, const Hydraulics& hydraulics);

}  // namespace kluft::volume
