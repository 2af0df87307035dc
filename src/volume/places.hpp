#pragma once

#include <span>

#include "volume/mesh.hpp"

namespace kluft::volume {

/// A point of the mesh.
struct Place {
  int triangle = -1;
  std::array<double, 3> gap{};  ///< the barycentric distance from each side
};

// Points and boxes are in the rock's coordinates. Each search looks at every triangle.

/// Of values at the vertices.
double interpolate(const Mesh& mesh, const Place& place, std::span<const double> values);
/// On the triangles that are `eligible`. Its triangle is −1 if there is none.
Place nearest_place(const Mesh& mesh, Vec3 point, const std::vector<bool>& eligible);
/// Where a polyline, or a single point, comes within `reach` of a fracture: for each such fracture, the place at which
/// it passes through, or else that nearest to one of its points.
std::vector<Place> places_on(const Mesh& mesh, std::span<const Vec3> path, double reach);

/// The part of the mesh inside a box, with a weight per area for each fracture. It keeps a reference to the mesh.
class Portion {
 public:
  Portion(const Mesh& mesh, const Box3& box, std::span<const double> density);

  double weight() const { return parts_.empty() ? 0 : parts_.back().upto; }
  /// Uniform numbers in (0, 1) give places in proportion to the weight.
  Place place(double share, double first, double second) const;

 private:
  struct Part {
    int triangle;
    std::array<Vec3, 3> corners;
    double upto;  ///< its weight and that of all before it
  };

  const Mesh& mesh_;
  std::vector<Part> parts_;
};

}  // namespace kluft::volume
