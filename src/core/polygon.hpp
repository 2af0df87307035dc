#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/vec.hpp"

namespace kluft {

/// The corners of a planar convex polygon in 3D, in order. It is closed: touching counts as meeting.
using Polygon = std::span<const Vec3>;

struct Segment3 {
  Vec3 a;
  Vec3 b;

  Vec3 at(double t) const { return a + t * (b - a); }
  double length() const { return norm(b - a); }
};

/// The normal by the right-hand rule, as long as the area.
Vec3 area_vector(Polygon polygon);
inline double area(Polygon polygon) { return norm(area_vector(polygon)); }
Vec3 centroid(Polygon polygon);
Box3 bounds(Polygon polygon);

/// Replaces `kept` with the part where dot(p, normal) ≥ level, for a unit normal.
void keep_side(Polygon polygon, Vec3 normal, double level, std::vector<Vec3>& kept);
/// The part inside the box, which may be flat; empty if there is none (Sutherland and Hodgman).
std::vector<Vec3> clip(Polygon polygon, const Box3& box);
bool touches(Polygon polygon, const Box3& box);

/// Where the polygon meets the plane through `point`. Nothing if it lies in that plane.
std::optional<Segment3> chord(Polygon polygon, Vec3 point, Vec3 normal);
/// The parameter along the segment at which it passes through the polygon. Nothing if they are parallel.
std::optional<double> piercing_parameter(const Segment3& segment, Polygon polygon);
/// Whether two polygons share a point, also when they lie in one plane. A corner within `snap` of the other's plane
/// counts as lying in it.
bool intersect(Polygon first, Polygon second, double snap = 0);
double distance(Polygon polygon, Vec3 point);

}  // namespace kluft
