#include "core/polygon.hpp"

namespace kluft {
namespace {

Segment3 edge(Polygon polygon, std::size_t i) { return {polygon[i], polygon[i + 1 < polygon.size() ? i + 1 : 0]}; }

/// Whether the point's projection along the normal lies in the polygon.
bool covers(Polygon polygon, Vec3 normal, Vec3 point) {
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const auto [a, b] = edge(polygon, i);
    if (dot(cross(b - a, point - a), normal) < 0) return false;
  }
  return true;
}

/// For polygons in one plane: whether an edge of the first has all of the second outside it.
bool separates(Polygon first, Vec3 normal, Polygon second, double slack) {
  for (std::size_t i = 0; i < first.size(); ++i) {
    const Segment3 side = edge(first, i);
    const Vec3 outward = cross(side.b - side.a, normal);
    if (std::all_of(second.begin(), second.end(),
                    [&](Vec3 p) { return dot(p - side.a, outward) > slack * side.length(); }))
      return true;
  }
  return false;
}

/// The polygon's points within `slack` of the plane's level, as the segment between the two furthest apart along
/// `line`.
std::optional<Segment3> span_in_plane(Polygon polygon, Vec3 point, Vec3 normal, Vec3 line, double slack) {
  Segment3 span;
  double low = infinity;
  double high = -infinity;
  const auto include = [&](Vec3 p) {
    const double position = dot(p - point, line);
    if (position < low) span.a = p;
    if (position > high) span.b = p;
    low = std::min(low, position);
    high = std::max(high, position);
  };
  Vec3 previous = polygon.back();
  double from = dot(previous - point, normal);
  for (const Vec3 corner : polygon) {
    const double to = dot(corner - point, normal);
    if (std::abs(to) <= slack) {
      include(corner);
    } else if (from * to < 0 && std::abs(from) > slack) {
      include(Segment3{previous, corner}.at(from / (from - to)));
    }
    previous = corner;
    from = to;
  }
  return low <= high ? std::optional(span) : std::nullopt;
}

/// How far rounding may have moved the corners.
double rounding(Polygon polygon) { return 1e-14 * (norm(polygon.front()) + norm(polygon[polygon.size() / 2])); }

constexpr double parallel = 1e-9;  // the sine of an angle

}  // namespace

Vec3 area_vector(Polygon polygon) {
  Vec3 twice;
  for (std::size_t i = 2; i < polygon.size(); ++i) twice += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0]);
  return 0.5 * twice;
}

Vec3 centroid(Polygon polygon) {
  Vec3 moment;
  double total = 0;
  for (std::size_t i = 2; i < polygon.size(); ++i) {
    const Vec3 first = polygon[i - 1] - polygon[0];
    const Vec3 second = polygon[i] - polygon[0];
    const double weight = norm(cross(first, second));
    moment += weight / 3 * (first + second);
    total += weight;
  }
  return total > 0 ? polygon[0] + moment / total : polygon[0];
}

Box3 bounds(Polygon polygon) {
  Box3 box;
  for (const Vec3 p : polygon) box.include(p);
  return box;
}

void keep_side(Polygon polygon, Vec3 normal, double level, std::vector<Vec3>& kept) {
  kept.clear();
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Segment3 side = edge(polygon, i);
    const double from = dot(side.a, normal) - level;
    const double to = dot(side.b, normal) - level;
    if (from >= 0) kept.push_back(side.a);
    if (from * to < 0) {
      const Vec3 crossing = side.at(from / (from - to));
      // Exactly on the face, so that the opposite face of a flat box keeps it.
      kept.push_back(crossing - dot(crossing, normal) * normal + level * normal);
    }
  }
}

std::vector<Vec3> clip(Polygon polygon, const Box3& box) {
  const Box3 extent = bounds(polygon);
  if (!box.overlaps(extent)) return {};
  std::vector<Vec3> part(polygon.begin(), polygon.end());
  std::vector<Vec3> next;
  const auto apply = [&](bool needed, Vec3 normal, double level) {
    if (!needed) return;
    keep_side(part, normal, level, next);
    part.swap(next);
  };
  apply(extent.min.x < box.min.x, {1, 0, 0}, box.min.x);
  apply(extent.max.x > box.max.x, {-1, 0, 0}, -box.max.x);
  apply(extent.min.y < box.min.y, {0, 1, 0}, box.min.y);
  apply(extent.max.y > box.max.y, {0, -1, 0}, -box.max.y);
  apply(extent.min.z < box.min.z, {0, 0, 1}, box.min.z);
  apply(extent.max.z > box.max.z, {0, 0, -1}, -box.max.z);
  return part;
}

bool touches(Polygon polygon, const Box3& box) {
  return std::any_of(polygon.begin(), polygon.end(), [&](Vec3 p) { return box.contains(p); }) ||
         !clip(polygon, box).empty();
}

std::optional<Segment3> chord(Polygon polygon, Vec3 point, Vec3 normal) {
  normal = normalized(normal);
  const double slack = rounding(polygon);
  const auto above = [&](Vec3 p) { return dot(p - point, normal) > slack; };
  const auto below = [&](Vec3 p) { return dot(p - point, normal) < -slack; };
  if (std::all_of(polygon.begin(), polygon.end(), above) || std::all_of(polygon.begin(), polygon.end(), below)) {
    return std::nullopt;
  }
  const Vec3 line = cross(normalized(area_vector(polygon)), normal);
  if (!(norm(line) > parallel)) return std::nullopt;
  return span_in_plane(polygon, point, normal, line, slack);
}

std::optional<double> piercing_parameter(const Segment3& segment, Polygon polygon) {
  const Vec3 normal = area_vector(polygon);
  const double from = dot(segment.a - polygon[0], normal);
  const double to = dot(segment.b - polygon[0], normal);
  if (from * to > 0 || from == to) return std::nullopt;
  const double t = from / (from - to);
  return covers(polygon, normal, segment.at(t)) ? std::optional(t) : std::nullopt;
}

bool intersect(Polygon first, Polygon second, double snap) {
  const Vec3 first_normal = normalized(area_vector(first));
  const Vec3 second_normal = normalized(area_vector(second));
  const Vec3 line = cross(first_normal, second_normal);
  const double slack = snap + rounding(first) + rounding(second);
  if (norm(line) <= parallel) {
    return std::abs(dot(second[0] - first[0], first_normal)) <= slack + parallel * norm(second[0] - first[0]) &&
           !separates(first, first_normal, second, slack) && !separates(second, second_normal, first, slack);
  }
  // Each meets the other's plane in an interval of the planes' common line.
  const auto one = span_in_plane(first, second[0], second_normal, line, slack);
  if (!one) return false;
  const auto other = span_in_plane(second, first[0], first_normal, line, slack);
  const double gap = slack * norm(line);
  return other && dot(one->a - other->b, line) <= gap && dot(other->a - one->b, line) <= gap;
}

double distance(Polygon polygon, Vec3 point) {
  const Vec3 normal = area_vector(polygon);
  if (norm(normal) > 0 && covers(polygon, normal, point)) return std::abs(dot(point - polygon[0], normalized(normal)));
  double nearest = infinity;
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    const Segment3 side = edge(polygon, i);
    const Vec3 along = side.b - side.a;
    const double t = dot(along, along) > 0 ? std::clamp(dot(point - side.a, along) / dot(along, along), 0.0, 1.0) : 0.0;
    nearest = std::min(nearest, norm(point - side.at(t)));
  }
  return nearest;
}

}  // namespace kluft
