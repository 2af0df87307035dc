#pragma once

#include <optional>
#include <string>

#include "mesh/mesh.hpp"
#include "mesh/repair.hpp"

namespace kluft::mesh {

struct Settings {
  double size = 0;                   ///< m, the usual length of an edge
  double snap = 0;                   ///< m
  std::optional<double> time_limit;  ///< s of CPU for Gmsh; by default it grows with the map
  double max_vertices = 1e7;
  /// Whether `size` is only an upper limit, and comes down to the spacing of the traces. Longer edges between them make
  /// slivers, which refinement multiplies.
  bool follows_traces = false;
};

struct Triangulation {
  Mesh mesh;
  /// How often `mesh` must be split uniformly to reach the size asked for.
  int splits = 0;
  RepairReport repair;
  /// Why each earlier rung of the ladder failed.
  std::vector<std::string> failures;
  /// Why the mesher had to be replaced. That is luck, and has no bearing on the mesh.
  std::vector<std::string> restarts;
};

/// To three digits, so that the rounding of a shifted map's coordinates does not reach the mesh.
double rounded_size(double size);
/// √area / 64: about 5,000 vertices, and what the traces add.
double default_size(const Region& region);
/// For equilateral triangles and no traces.
double expected_vertices(double area, double size);

/// Repairs the traces and has Gmsh make the coarsest mesh that refinement can take to `settings.size` without much
/// waste. The mesh is checked; if it fails, a fixed ladder tries other algorithms, tilings and snap distances.
/// Throws NumericalError when every rung has failed, and otherwise what ask_mesher throws.
class Triangulator {
 public:
  /// Keeps references to `traces` and `geometry`. `strength` is as for `repair`.
  Triangulator(std::span<const network::Trace> traces, std::vector<double> strength, const Geometry& geometry)
      : traces_(traces), strength_(std::move(strength)), geometry_(geometry) {}

  /// Meshes of several sizes share one repair.
  Triangulation triangulate(const Settings& settings);

 private:
  const RepairedMap& repaired(double snap);

  std::span<const network::Trace> traces_;
  std::vector<double> strength_;
  const Geometry& geometry_;
  std::optional<RepairedMap> repaired_;
};

inline Triangulation triangulate(std::span<const network::Trace> traces, std::vector<double> strength,
                                 const Geometry& geometry, const Settings& settings) {
  return Triangulator(traces, std::move(strength), geometry).triangulate(settings);
}

}  // namespace kluft::mesh
