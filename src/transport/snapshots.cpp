#include "transport/snapshots.hpp"

namespace kluft::transport {

Snapshot on_mesh(const mesh::Mesh& mesh, const Grid& grid, std::span<const double> concentration) {
  const auto value = [&](int cell) { return cell < 0 ? 0 : concentration[cell]; };
  Snapshot snapshot{std::vector<double>(mesh.triangles(), 0.0)};
  for (int c = 0; c < mesh.corners(); ++c)
    snapshot.matrix[mesh::triangle_of(c)] += value(grid.volumes.of_corner[c]) / 3;
  for (const auto [a, b] : grid.volumes.of_line) snapshot.fracture.push_back((value(a) + value(b)) / 2);
  return snapshot;
}

}  // namespace kluft::transport
