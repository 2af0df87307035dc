#include "network/fracture_set.hpp"

#include "core/region.hpp"
#include "network/cubic_law.hpp"

namespace kluft::network {
namespace {

std::vector<Vec2> regular_corners(int sides, double radius) {
  std::vector<Vec2> corners;
  corners.reserve(sides);
  for (int i = 0; i < sides; ++i) {
    corners.push_back(radius * Vec2{std::cos(2 * pi * i / sides), std::sin(2 * pi * i / sides)});
  }
  return corners;
}

Properties properties_of(const FractureSet& set, const Parameters& parameters) {
  Properties properties = set.properties;
  if (set.aperture) properties.aperture = parameters.aperture_draw * std::pow(parameters.length, set.aperture_exponent);
  if (set.transmissivity) {
    const double transmissivity = parameters.aperture_draw * std::pow(parameters.length, set.transmissivity_exponent);
    const double aperture = properties.aperture.value_or(hydraulic_aperture(transmissivity));
    properties.aperture = aperture;
    properties.permeability = transmissivity / aperture;
  }
  return properties;
}

}  // namespace

Shape Shape::rectangle() { return Shape({{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0.5}, {-0.5, 0.5}}); }

Shape Shape::polygon(int sides) { return Shape(regular_corners(sides, 0.5)); }

Shape Shape::ellipse(int sides) {
  return Shape(regular_corners(sides, 0.5 * std::sqrt(pi / 4 / polygon(sides).area())));
}

double Shape::area() const { return signed_area(corners_); }

double Shape::reach(double length, double width) const {
  double furthest = 0;
  for (const Vec2 corner : corners_)
    furthest = std::max(furthest, square(length * corner.x) + square(width * corner.y));
  return std::sqrt(furthest);
}

PlaneAxes size_axes(const Parameters& parameters) {
  const PlaneAxes axes = plane_axes(parameters.pole);
  if (parameters.rake == 0) return axes;
  const double cosine = std::cos(radians(parameters.rake));
  const double sine = std::sin(radians(parameters.rake));
  return {cosine * axes.strike + sine * axes.down_dip, cosine * axes.down_dip - sine * axes.strike};
}

void outline(const Shape& shape, const Parameters& parameters, std::vector<Vec3>& corners) {
  const auto [along, across] = size_axes(parameters);
  corners.clear();
  corners.reserve(shape.corners().size());
  for (const Vec2 corner : shape.corners()) {
    corners.push_back(parameters.centre +
                      (corner.x * parameters.length * along + corner.y * parameters.width * across));
  }
}

Segment trace_segment(const Parameters& parameters) {
  const Vec2 centre{parameters.centre.x, parameters.centre.y};
  const Vec2 half = parameters.length / 2 * Vec2{parameters.pole.y, -parameters.pole.x};
  return {centre - half, centre + half};
}

Fracture make_fracture(const FractureSet& set, const Parameters& parameters) {
  Fracture fracture{.properties = properties_of(set, parameters)};
  outline(set.shape, parameters, fracture.corners);
  return fracture;
}

Trace make_trace(const FractureSet& set, const Parameters& parameters) {
  const auto [a, b] = trace_segment(parameters);
  return {.points = {a, b}, .properties = properties_of(set, parameters)};
}

double mean_extent(const FractureSet& set, int dimension) {
  if (dimension == 2) return set.length.mean();
  return set.shape.area() *
         (set.width ? set.length.mean() * set.width->mean() : set.length.moment(2) / set.aspect_ratio);
}

}  // namespace kluft::network
