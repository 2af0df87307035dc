#pragma once

#include "mesh/triangulate.hpp"
#include "volume/arrangement.hpp"
#include "volume/mesh.hpp"

namespace kluft::volume {

struct Triangulation {
  Mesh mesh;
  std::vector<double> areas;  ///< m² inside the box, by fracture, whether it is meshed or not
  RepairReport repair;
  std::vector<std::string> failures;  ///< of the attempts before the one that worked
  std::vector<std::string> restarts;  ///< why the mesher had to be replaced, which has no bearing on the mesh
};

/// The coarsest mesh that conforms at every trace: each sheet's constrained Delaunay triangulation, from the mesher's
/// process. Where coplanar fractures overlap, that of greatest `strength` is kept. If the mesh fails its checks, a
/// fixed ladder tries other snap distances. Throws NumericalError when all have failed, and otherwise what ask_mesher
/// throws.
Triangulation triangulate(std::span<const network::Fracture> fractures, std::span<const double> strength,
                          const Block& block, const mesh::Settings& settings);

}  // namespace kluft::volume
