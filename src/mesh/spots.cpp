#include "mesh/spots.hpp"

#include <map>

#include "mesh/locate.hpp"

namespace kluft::mesh {
namespace {

using Corners = std::array<Vec2, 3>;

Spot in_triangle(const Mesh& mesh, int triangle, Vec2 point, double weight) {
  Spot spot{.index = triangle, .weight = weight};
  for (int k = 0; k < 3; ++k) {
    const int corner = 3 * triangle + k;
    spot.shares[k] = std::max(dot(mesh.gradient(corner), point - mesh.point(next(corner))), 0.0);
  }
  const double sum = spot.shares[0] + spot.shares[1] + spot.shares[2];
  for (double& share : spot.shares) share /= sum;
  return spot;
}

Spot on_line(const Mesh& mesh, int line, Vec2 point, double weight) {
  const double along = nearest_parameter(mesh.segment(mesh.lines[line]), point);
  return {true, line, {1 - along, along, 0}, weight};
}

// By Sutherland and Hodgman. A ring that is not convex may leave bridges, which have no area.
Ring part_within(Ring ring, const Corners& triangle) {
  for (int k = 0; k < 3; ++k) {
    const auto depth = [&](Vec2 p) { return cross(triangle[(k + 1) % 3] - triangle[k], p - triangle[k]); };
    Ring kept;
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Segment edge{ring[i], ring[(i + 1) % ring.size()]};
      if (depth(edge.a) >= 0) kept.push_back(edge.a);
      if (depth(edge.a) * depth(edge.b) < 0) kept.push_back(edge.at(depth(edge.a) / (depth(edge.a) - depth(edge.b))));
    }
    ring = std::move(kept);
  }
  return ring;
}

void cover(const Mesh& mesh, int triangle, const Corners& part, int splits, const Ring& ring,
           std::vector<Spot>& spots) {
  const Ring inside = part_within(ring, part);
  double area = 0;
  Vec2 moment;
  for (std::size_t i = 2; i < inside.size(); ++i) {
    const double fan = cross(inside[i - 1] - inside[0], inside[i] - inside[0]) / 2;
    area += fan;
    moment += fan / 3 * (inside[0] + inside[i - 1] + inside[i]);
  }
  if (!(area > 1e-12 * mesh.area(triangle))) return;
  if (splits == 0) return spots.push_back(in_triangle(mesh, triangle, moment / area, area));
  const auto [a, b, c] = part;
  const Corners middles{(a + b) / 2, (b + c) / 2, (c + a) / 2};
  for (const Corners& child : {middles, Corners{a, middles[0], middles[2]}, Corners{b, middles[1], middles[0]},
                               Corners{c, middles[2], middles[1]}}) {
    cover(mesh, triangle, child, splits - 1, inside, spots);
  }
}

}  // namespace

std::vector<Spot> spots_in(const Mesh& mesh, const Region& region) {
  constexpr int splits = 2;  // particles start at the spots, so there are several in each triangle
  const Region local = region.shifted(-mesh.origin);
  std::vector<Spot> spots;
  for (int t = 0; t < mesh.triangles(); ++t) {
    const Corners corners{mesh.point(3 * t), mesh.point(3 * t + 1), mesh.point(3 * t + 2)};
    if (bounds(corners).overlaps(local.bounds())) cover(mesh, t, corners, splits, local.rings().front(), spots);
  }
  constexpr int parts = 2 << splits;
  for (int i = 0; i < mesh.line_count(); ++i) {
    const Segment line = mesh.segment(mesh.lines[i]);
    if (!mesh.lines[i].is_fracture() || !line.bounds().overlaps(local.bounds())) continue;
    for (const std::vector<Vec2>& ends : local.clip(std::array{line.a, line.b})) {
      const Segment piece{ends.front(), ends.back()};
      for (int k = 0; k < parts; ++k)
        spots.push_back(on_line(mesh, i, piece.at((k + 0.5) / parts), piece.length() / parts));
    }
  }
  return spots;
}

std::vector<Spot> spots_along(const Mesh& mesh, const Bore& bore) {
  const Bore local = bore.shifted(-mesh.origin);
  std::map<int, std::pair<double, Spot>> nearest;  // by trace
  for (int i = 0; i < mesh.line_count(); ++i) {
    const auto point = mesh.lines[i].is_fracture() ? local.contact(mesh.segment(mesh.lines[i])) : std::nullopt;
    if (!point) continue;
    const std::pair found{distance(local.axis, *point), on_line(mesh, i, *point, 1)};
    auto& best = nearest.try_emplace(mesh.lines[i].trace, found).first->second;
    if (found.first < best.first) best = found;
  }
  const int samples = local.axis.length() > 0 ? 200 : 1;
  std::vector<Spot> spots;
  spots.reserve(nearest.size() + samples);
  for (const auto& [trace, found] : nearest) spots.push_back(found.second);
  std::vector<Vec2> points(samples);
  for (int k = 0; k < samples; ++k) points[k] = local.axis.at((k + 0.5) / samples);
  const std::vector<int> triangles = locate(mesh, points, local.radius);
  for (int k = 0; k < samples; ++k) {
    if (triangles[k] >= 0) spots.push_back(in_triangle(mesh, triangles[k], points[k], 1.0 / samples));
  }
  return spots;
}

}  // namespace kluft::mesh
