#pragma once

#include "mesh/mesh.hpp"
#include "volume/frame.hpp"

namespace kluft::volume {

using mesh::next;
using mesh::previous;
using mesh::triangle_of;

/// Triangles in the fractures' planes, with corners and sides numbered as in a section's mesh. Any number of sides may
/// share an edge. Triangles share a vertex only if a chain of shared edges round it joins them, since a point passes no
/// water.
struct Mesh {
  /// Labels of an edge that is on no opening.
  static constexpr int plain = -2;  ///< inside a fracture
  static constexpr int line = -1;   ///< on a trace or an outline

  Vec3 origin;  ///< of the points' coordinates
  std::vector<Vec3> points;
  std::vector<Frame> frames;  ///< by fracture
  std::vector<int> fracture;  ///< by triangle
  std::vector<int> vertex;    ///< by corner, anticlockwise in the fracture's frame
  std::vector<int> around;    ///< by side: the next on its edge, in a ring; itself if it is alone
  std::vector<int> label;     ///< by side: `plain`, `line`, or the number of an opening
  int first_well = 0;         ///< among the openings
  double finest = 0;          ///< m; no shorter edge is split

  int vertices() const { return static_cast<int>(points.size()); }
  int corners() const { return static_cast<int>(vertex.size()); }
  int triangles() const { return static_cast<int>(fracture.size()); }
  Vec3 point(int corner) const { return points[vertex[corner]]; }
  /// Between two points, in the plane of a side's triangle.
  Vec2 in_plane(int side, Vec3 from, Vec3 to) const { return frames[fracture[triangle_of(side)]].project(to - from); }
  Vec2 side_vector(int side) const { return in_plane(side, point(side), point(next(side))); }
  double area(int triangle) const { return cross(side_vector(3 * triangle), side_vector(3 * triangle + 1)) / 2; }
  /// The cotangents of a triangle's angles, by corner.
  std::array<double, 3> cotangents(int triangle) const;
  /// Whether a side is the first of its edge.
  bool leads(int side) const {
    int other = around[side];
    while (other > side) other = around[other];
    return other == side;
  }
  template <class Visit>
  void for_each_around(int side, Visit visit) const {
    int other = side;
    do {
      visit(other);
      other = around[other];
    } while (other != side);
  }
};

struct Edges {
  std::vector<int> of_side;
  int count = 0;
};

/// In the order of their first sides.
Edges number_edges(const Mesh& mesh);

}  // namespace kluft::volume
