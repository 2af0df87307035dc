#pragma once

#include <vector>

#include "core/segment_grid.hpp"

namespace kluft {

/// The corners of a closed polygon; the first is not repeated at the end.
using Ring = std::vector<Vec2>;

/// Positive for an anticlockwise ring.
double signed_area(std::span<const Vec2> ring);

/// What closed loops of edges enclose, by the even–odd rule. The loops may touch.
class Enclosure {
 public:
  explicit Enclosure(std::vector<Segment> edges);

  /// Points on an edge may fall either way.
  bool contains(Vec2 p) const;
  const std::vector<Segment>& edges() const { return edges_; }
  const SegmentGrid& grid() const { return grid_; }
  const Box2& bounds() const { return bounds_; }

 private:
  std::vector<Segment> edges_;
  SegmentGrid grid_;
  Box2 bounds_;
};

/// A polygon with holes, or several. The interior is on the left of every edge: outlines run anticlockwise, holes
/// clockwise.
class Region {
 public:
  explicit Region(const Box2& box);
  /// Takes rings in either direction, closed or not. Throws InputError if they have no area, touch or cross, or if a
  /// hole lies outside the outline.
  explicit Region(Ring outline, std::vector<Ring> holes = {});

  /// What the rings enclose by the even–odd rule, which may be several parts. Throws as the constructor does.
  static Region enclosed_by(std::vector<Ring> rings);

  /// The largest outline, then the holes and the outlines of other parts.
  const std::vector<Ring>& rings() const { return rings_; }
  int parts() const;
  const std::vector<Segment>& edges() const { return enclosure_.edges(); }
  const Box2& bounds() const { return enclosure_.bounds(); }
  double area() const;
  Region shifted(Vec2 by) const;

  /// Points on the boundary may fall either way.
  bool contains(Vec2 p) const { return enclosure_.contains(p); }
  bool near_boundary(Vec2 p, double reach) const;
  /// The pieces of a polyline that lie inside or on the boundary, in order.
  std::vector<std::vector<Vec2>> clip(std::span<const Vec2> polyline) const;

 private:
  struct Oriented {};
  Region(Oriented, std::vector<Ring> rings);
  void check_simple() const;

  std::vector<Ring> rings_;
  Enclosure enclosure_;
};

/// m: points closer than this count as one, in meshing, topology and connectivity alike. It is the power of ten nearest
/// to 2e-5 of the rock's diagonal: 1 mm on a 50 m outcrop.
double default_snap(double diagonal);
inline double default_snap(const Region& region) { return default_snap(norm(region.bounds().size())); }

}  // namespace kluft
