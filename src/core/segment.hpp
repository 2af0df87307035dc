#pragma once

#include <optional>
#include <span>

#include "core/vec.hpp"

namespace kluft {

struct Segment {
  Vec2 a;
  Vec2 b;

  Vec2 at(double t) const { return a + t * (b - a); }
  double length() const { return norm(b - a); }
  Box2 bounds() const { return {{std::min(a.x, b.x), std::min(a.y, b.y)}, {std::max(a.x, b.x), std::max(a.y, b.y)}}; }
};

/// The parameter in [0, 1] of the segment's point nearest to p.
inline double nearest_parameter(const Segment& s, Vec2 p) {
  const Vec2 along = s.b - s.a;
  const double length2 = dot(along, along);
  return length2 > 0 ? std::clamp(dot(p - s.a, along) / length2, 0.0, 1.0) : 0.0;
}

inline double distance(const Segment& s, Vec2 p) { return norm(p - s.at(nearest_parameter(s, p))); }

/// The parameter along s at which `other` meets it, ends included. Parallel segments never meet.
inline std::optional<double> crossing_parameter(const Segment& s, const Segment& other) {
  const Vec2 along = s.b - s.a;
  const Vec2 across = other.b - other.a;
  const double determinant = cross(along, across);
  if (determinant == 0) return std::nullopt;
  const double t = cross(other.a - s.a, across) / determinant;
  const double u = cross(other.a - s.a, along) / determinant;
  if (t < 0 || t > 1 || u < 0 || u > 1) return std::nullopt;
  return t;
}

/// The least distance between two segments.
inline double distance(const Segment& s, const Segment& other) {
  if (crossing_parameter(s, other)) return 0;
  return std::min({distance(s, other.a), distance(s, other.b), distance(other, s.a), distance(other, s.b)});
}

/// The part of the segment inside the box (Liang and Barsky).
std::optional<Segment> clip(const Segment& segment, const Box2& box);

double polyline_length(std::span<const Vec2> points);
Box2 bounds(std::span<const Vec2> points);

}  // namespace kluft
