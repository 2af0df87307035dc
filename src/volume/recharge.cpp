#include "volume/recharge.hpp"

#include "core/disjoint_sets.hpp"
#include "core/segment_grid.hpp"

namespace kluft::volume {
namespace {

// The sides in the top that are joined to a pressure.
std::vector<int> drained_mouths(const Mesh& mesh, const Block& block) {
  DisjointSets parts(block.openings() + mesh.vertices());
  const auto part = [&](int corner) { return parts.find(block.openings() + mesh.vertex[corner]); };
  for (int side = 0; side < mesh.corners(); ++side) {
    parts.unite(part(side), part(next(side)));
    if (block.is_well(mesh.label[side])) parts.unite(part(side), mesh.label[side]);
  }
  std::vector<bool> is_drained(block.openings() + mesh.vertices(), false);
  for (int side = 0; side < mesh.corners(); ++side) {
    if (mesh.label[side] >= 0 && block.pressure(mesh.label[side])) is_drained[part(side)] = true;
  }
  std::vector<int> mouths;
  for (int side = 0; side < mesh.corners(); ++side) {
    if (mesh.label[side] == top_side && is_drained[part(side)]) mouths.push_back(side);
  }
  return mouths;
}

}  // namespace

std::vector<double> run_off(const Mesh& mesh, const Block& block) {
  std::vector<double> intake(mesh.frames.size(), 0.0);
  const std::vector<int> mouths = drained_mouths(mesh, block);
  if (mouths.empty()) return intake;
  std::vector<Segment> segments;
  std::vector<double> length(mesh.frames.size(), 0.0);
  for (const int side : mouths) {
    const Vec3 a = mesh.point(side);
    const Vec3 b = mesh.point(next(side));
    segments.push_back({{a.x, a.y}, {b.x, b.y}});
    length[mesh.fracture[triangle_of(side)]] += norm(mesh.side_vector(side));
  }

  // The drops lie on a Fibonacci lattice, which no set of parallel fractures is aligned with.
  constexpr int drops = 46'368;
  constexpr std::int64_t stride = 28'657;
  const SegmentGrid grid(segments);
  const Vec3 size = block.box.size();
  std::vector<int> found;
  for (int i = 0; i < drops; ++i) {
    const double north = (static_cast<double>(i * stride % drops) + 0.5) / drops;
    const Vec3 drop = block.box.min + Vec3{size.x * (i + 0.5) / drops, size.y * north, size.z};
    const Vec2 at{drop.x - mesh.origin.x, drop.y - mesh.origin.y};
    int nearest = -1;
    double least = infinity;
    for (double reach = norm(size) / 1000; least > reach / 2; reach *= 2) {
      grid.near({at, at}, reach, found);
      for (const int k : found) {
        const double own = distance(segments[k], at);
        nearest = own < least ? k : nearest;
        least = std::min(least, own);
      }
    }
    const int fracture = mesh.fracture[triangle_of(mouths[nearest])];
    intake[fracture] += block.sides[top_side].at(drop) * size.x * size.y / drops / length[fracture];
  }
  return intake;
}

}  // namespace kluft::volume
