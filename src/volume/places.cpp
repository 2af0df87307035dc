#include "volume/places.hpp"

#include <map>

#include "core/polygon.hpp"
#include "core/segment.hpp"

namespace kluft::volume {
namespace {

std::array<Vec3, 3> corners_of(const Mesh& mesh, int t) {
  return {mesh.point(3 * t), mesh.point(3 * t + 1), mesh.point(3 * t + 2)};
}

// The triangle's nearest point to one in the mesh's coordinates.
Place place_in(const Mesh& mesh, int triangle, Vec3 point) {
  Place inside{triangle};
  Place on_side{triangle};
  double nearest = infinity;
  for (int k = 0; k < 3; ++k) {
    const int side = 3 * triangle + k;
    const Segment edge{{}, mesh.side_vector(side)};
    const Vec2 offset = mesh.in_plane(side, mesh.point(side), point);
    inside.gap[k] = cross(edge.b, offset) / (2 * mesh.area(triangle));
    if (distance(edge, offset) >= nearest) continue;
    nearest = distance(edge, offset);
    on_side.gap[k] = 0;
    on_side.gap[(k + 2) % 3] = nearest_parameter(edge, offset);
    on_side.gap[(k + 1) % 3] = 1 - on_side.gap[(k + 2) % 3];
  }
  Place place = std::min({inside.gap[0], inside.gap[1], inside.gap[2]}) >= 0 ? inside : on_side;
  // A particle on a vertex has no one way to go, and one on a closed edge would hug it.
  constexpr double inward = 1e-6;
  for (double& gap : place.gap) gap = std::lerp(gap, 1.0 / 3, inward);
  return place;
}

}  // namespace

double interpolate(const Mesh& mesh, const Place& place, std::span<const double> values) {
  double value = 0;
  for (int k = 0; k < 3; ++k) value += place.gap[k] * values[mesh.vertex[previous(3 * place.triangle + k)]];
  return value;
}

Place nearest_place(const Mesh& mesh, Vec3 point, const std::vector<bool>& eligible) {
  point = point - mesh.origin;
  int best = -1;
  double nearest = infinity;
  for (int t = 0; t < mesh.triangles(); ++t) {
    const std::array corners = corners_of(mesh, t);
    if (!eligible[t] || !bounds(corners).grown(nearest).contains(point)) continue;
    const double own = distance(corners, point);
    best = own < nearest ? t : best;
    nearest = std::min(nearest, own);
  }
  return best < 0 ? Place{} : place_in(mesh, best, point);
}

std::vector<Place> places_on(const Mesh& mesh, std::span<const Vec3> path, double reach) {
  std::map<int, std::pair<double, Place>> nearest;  // by fracture, with its distance
  for (std::size_t i = 0; i < path.size(); ++i) {
    const Segment3 segment{path[i == 0 ? 0 : i - 1] - mesh.origin, path[i] - mesh.origin};
    for (int t = 0; t < mesh.triangles(); ++t) {
      const Frame& frame = mesh.frames[mesh.fracture[t]];
      const Vec3 normal = cross(frame.right, frame.up);
      const double from = dot(segment.a - mesh.point(3 * t), normal);
      const double to = dot(segment.b - mesh.point(3 * t), normal);
      const Vec3 point = segment.at(from == to ? 0.5 : std::clamp(from / (from - to), 0.0, 1.0));
      const std::array corners = corners_of(mesh, t);
      if (!bounds(corners).grown(reach).contains(point)) continue;
      const double gap = distance(corners, point);
      const auto found = nearest.find(mesh.fracture[t]);
      if (gap > (found == nearest.end() ? reach : found->second.first)) continue;
      nearest[mesh.fracture[t]] = {gap, place_in(mesh, t, point)};
    }
  }
  std::vector<Place> places;
  places.reserve(nearest.size());
  for (const auto& [fracture, found] : nearest) places.push_back(found.second);
  return places;
}

Portion::Portion(const Mesh& mesh, const Box3& box, std::span<const double> density) : mesh_(mesh) {
  const Box3 local{box.min - mesh.origin, box.max - mesh.origin};
  for (int t = 0; t < mesh.triangles(); ++t) {
    const std::vector<Vec3> part = clip(corners_of(mesh, t), local);
    for (std::size_t i = 2; i < part.size(); ++i) {
      const std::array corners{part[0], part[i - 1], part[i]};
      if (area(corners) > 0) parts_.push_back({t, corners, weight() + area(corners) * density[mesh.fracture[t]]});
    }
  }
}

Place Portion::place(double share, double first, double second) const {
  const Part& part = *std::partition_point(parts_.begin(), parts_.end() - 1,
                                           [&](const Part& other) { return other.upto < share * weight(); });
  const auto& [a, b, c] = part.corners;
  return place_in(mesh_, part.triangle, a + std::sqrt(first) * (b - a + second * (c - b)));
}

}  // namespace kluft::volume
