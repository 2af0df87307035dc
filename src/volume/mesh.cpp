#include "volume/mesh.hpp"

namespace kluft::volume {

std::array<double, 3> Mesh::cotangents(int triangle) const {
  const std::array sides{side_vector(3 * triangle), side_vector(3 * triangle + 1), side_vector(3 * triangle + 2)};
  const double twice_area = cross(sides[0], sides[1]);
  return {-dot(sides[2], sides[0]) / twice_area, -dot(sides[0], sides[1]) / twice_area,
          -dot(sides[1], sides[2]) / twice_area};
}

Edges number_edges(const Mesh& mesh) {
  Edges edges{std::vector<int>(mesh.corners(), -1)};
  for (int side = 0; side < mesh.corners(); ++side) {
    if (edges.of_side[side] >= 0) continue;
    mesh.for_each_around(side, [&](int other) { edges.of_side[other] = edges.count; });
    ++edges.count;
  }
  return edges;
}

}  // namespace kluft::volume
