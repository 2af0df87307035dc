#pragma once

#include "mesh/bore.hpp"
#include "mesh/mesh.hpp"

namespace kluft::mesh {

/// A point that stands for a small part of the rock.
struct Spot {
  bool in_fracture = false;
  int index = 0;                   ///< of its line or triangle
  std::array<double, 3> shares{};  ///< of the line's two ends or the triangle's corners, as in linear interpolation
  double weight = 0;
};

/// Covers a region in the section's coordinates. The weights are the exact areas and lengths, m² and m.
std::vector<Spot> spots_in(const Mesh& mesh, const Region& region);

/// One spot on each trace that the bore meets, and spots in the matrix along its axis, each weighted by its share of
/// that axis. The bore is in the section's coordinates.
std::vector<Spot> spots_along(const Mesh& mesh, const Bore& bore);

}  // namespace kluft::mesh
