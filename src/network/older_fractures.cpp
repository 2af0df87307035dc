#include "network/older_fractures.hpp"

#include "network/box.hpp"

namespace kluft::network {
namespace {

Segment plan_of(Polygon ends) { return {{ends[0].x, ends[0].y}, {ends[1].x, ends[1].y}}; }

/// The part of the polygon behind the plane.
std::vector<Vec3> cut_off(Polygon polygon, Vec3 point, Vec3 normal) {
  std::vector<Vec3> kept;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Segment3 edge{polygon[i], polygon[(i + 1) % polygon.size()]};
    const double from = dot(edge.a - point, normal);
    const double to = dot(edge.b - point, normal);
    if (from <= 0) kept.push_back(edge.a);
    if (from * to < 0) kept.push_back(edge.at(from / (from - to)));
  }
  return kept;
}

/// Infinite unless the nearest points lie inside both edges; otherwise a corner is nearest.
double gap_between_edges(const Segment3& first, const Segment3& second) {
  const Vec3 normal = cross(first.b - first.a, second.b - second.a);
  const double scale = dot(normal, normal);
  if (scale == 0) return infinity;
  const double t = dot(cross(second.a - first.a, second.b - second.a), normal) / scale;
  const double u = dot(cross(second.a - first.a, first.b - first.a), normal) / scale;
  return t < 0 || t > 1 || u < 0 || u > 1 ? infinity : norm(first.at(t) - second.at(u));
}

bool polygons_within(Polygon first, Polygon second, double reach) {
  const auto has_near_corner = [&](Polygon corners, Polygon face) {
    return std::any_of(corners.begin(), corners.end(), [&](Vec3 corner) { return distance(face, corner) < reach; });
  };
  if (intersect(first, second) || has_near_corner(first, second) || has_near_corner(second, first)) return true;
  for (std::size_t i = 0; i < first.size(); ++i) {
    for (std::size_t j = 0; j < second.size(); ++j) {
      const Segment3 edge{first[i], first[(i + 1) % first.size()]};
      if (gap_between_edges(edge, {second[j], second[(j + 1) % second.size()]}) < reach) return true;
    }
  }
  return false;
}

}  // namespace

OlderFractures::OlderFractures(const NetworkSettings& settings) : settings_(settings) {
  // Cells of about a fracture's size, and no more than a quarter of a million.
  const double most_cells = settings.dimension == 2 ? 512 : 64;
  double size = infinity;
  for (const FractureSet& set : settings.sets) size = std::min(size, set.length.mean());
  for (int axis = 0; axis < settings.dimension; ++axis) {
    counts_[axis] = static_cast<int>(std::clamp(settings.box.size().*axes[axis] / size, 1.0, most_cells));
  }
  cells_.resize(static_cast<std::size_t>(counts_[0]) * counts_[1] * counts_[2]);

  for (const Fracture& fracture : settings.fixed.fractures) add(fracture.corners, fixed_set);
  for (const Trace& trace : settings.fixed.traces) {
    const std::vector<Vec2>& points = trace.points;
    for (std::size_t i = 1; i < points.size(); ++i) {
      add({{points[i - 1].x, points[i - 1].y, 0}, {points[i].x, points[i].y, 0}}, fixed_set);
    }
  }
}

template <class Visit>
void OlderFractures::for_each_cell(const Box3& box, Visit visit) const {
  const auto index = [&](Vec3 point, int axis) {
    if (counts_[axis] == 1) return 0;
    const double share = (point - settings_.box.min).*axes[axis] / settings_.box.size().*axes[axis];
    return static_cast<int>(std::clamp(share * counts_[axis], 0.0, counts_[axis] - 1.0));
  };
  for (int k = index(box.min, 2); k <= index(box.max, 2); ++k) {
    for (int j = index(box.min, 1); j <= index(box.max, 1); ++j) {
      for (int i = index(box.min, 0); i <= index(box.max, 0); ++i) visit((k * counts_[1] + j) * counts_[0] + i);
    }
  }
}

void OlderFractures::add(std::vector<Vec3> corners, int set) {
  const Box3 box = bounds(corners);
  for_each_cell(box, [&](int cell) { cells_[cell].push_back(static_cast<int>(fractures_.size())); });
  fractures_.push_back({std::move(corners), box, set});
}

std::vector<int> OlderFractures::overlapping(const Box3& box) const {
  std::vector<int> found;
  for_each_cell(box, [&](int cell) {
    for (const int index : cells_[cell]) {
      if (fractures_[index].bounds.overlaps(box)) found.push_back(index);
    }
  });
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

double OlderFractures::chance_of_ending(int set, const Older& on) const {
  const FractureSet& young = settings_.sets[set];
  if (on.set == fixed_set) return young.ends_on_fixed;
  return young.ends_on.empty() ? 0 : young.ends_on[on.set];
}

Parameters OlderFractures::grow_trace(Parameters parameters, int set, Random& random) const {
  const double length = parameters.length;
  const Vec3 along{parameters.pole.y, -parameters.pole.x, 0};
  const std::array reach{parameters.centre - length * along, parameters.centre + length * along};
  // The nearest stops behind and ahead of the centre.
  double behind = -length;
  double ahead = length;
  for (const int index : overlapping(bounds(reach))) {
    const auto t = crossing_parameter(plan_of(reach), plan_of(fractures_[index].corners));
    if (!t || random.uniform() >= chance_of_ending(set, fractures_[index])) continue;
    const double position = (2 * *t - 1) * length;
    if (position < 0) behind = std::max(behind, position);
    if (position > 0) ahead = std::min(ahead, position);
  }
  const double from = std::max(behind, std::min(-length / 2, ahead - length));
  const double to = std::min(ahead, from + length);
  parameters.centre = parameters.centre + (from + to) / 2 * along;
  parameters.length = to - from;
  return parameters;
}

std::vector<Vec3> OlderFractures::grow_polygon(const Parameters& parameters, int set, Random& random) const {
  std::vector<Vec3> corners;
  outline(settings_.sets[set].shape, parameters, corners);
  // It meets the nearest first, and what that cuts off meets nothing.
  std::vector<std::pair<double, int>> hosts;
  for (const int index : overlapping(bounds(corners))) {
    const Older& older = fractures_[index];
    if (random.uniform() >= chance_of_ending(set, older)) continue;
    hosts.emplace_back(distance(older.corners, parameters.centre), index);
  }
  std::sort(hosts.begin(), hosts.end());
  for (const auto& host : hosts) {
    const std::vector<Vec3>& face = fractures_[host.second].corners;
    const Vec3 normal = area_vector(face);
    const double side = dot(face.front() - parameters.centre, normal);
    if (side == 0 || !intersect(corners, face)) continue;
    corners = cut_off(corners, face.front(), side > 0 ? normal : -normal);
  }
  return corners;
}

bool OlderFractures::crowds(Polygon corners, int set) const {
  const double spacing = settings_.sets[set].spacing;
  if (spacing == 0) return false;
  const std::vector<int> near = overlapping(bounds(corners).grown(spacing));
  return std::any_of(near.begin(), near.end(), [&](int index) {
    const Older& older = fractures_[index];
    if (older.set != set) return false;
    if (settings_.dimension == 2) return distance(plan_of(corners), plan_of(older.corners)) < spacing;
    return polygons_within(corners, older.corners, spacing);
  });
}

}  // namespace kluft::network
