#pragma once

#include <memory>

#include "core/distribution.hpp"
#include "core/orientation.hpp"
#include "core/segment.hpp"
#include "network/network.hpp"

namespace kluft::network {

class CentreModel;

/// A fracture's outline, stretched to its length and width.
class Shape {
 public:
  static Shape rectangle();
  /// Length and width are the diameters of the circle through the corners.
  static Shape polygon(int sides);
  /// Drawn as a polygon with the ellipse's area.
  static Shape ellipse(int sides);

  /// For unit length and width, about the origin.
  const std::vector<Vec2>& corners() const { return corners_; }
  /// Area ÷ (length × width).
  double area() const;
  /// The greatest distance from the centre to a corner.
  double reach(double length, double width) const;

 private:
  explicit Shape(std::vector<Vec2> corners) : corners_(std::move(corners)) {}
  std::vector<Vec2> corners_;
};

enum class Measure {
  density,  ///< centres per area (P20) or volume (P30)
  extent,   ///< length per area (P21) or area per volume (P32)
  count,    ///< exactly this many in the network
};

/// The statistics of one family of fractures.
struct FractureSet {
  std::string name;
  Measure measure = Measure::density;
  double intensity = 0;
  Orientation orientation = Orientation::uniform(3);
  Distribution length = Distribution::constant(1);  ///< m, along strike
  std::optional<Distribution> width;                ///< m, down dip; without it, length ÷ aspect_ratio
  double aspect_ratio = 1;
  Shape shape = Shape::rectangle();
  Distribution rake = Distribution::constant(0);  ///< degrees from the strike to the length axis, towards the dip
  std::optional<Distribution> aperture;           ///< m; a draw is multiplied by (length / 1 m)^aperture_exponent
  double aperture_exponent = 0;
  /// m³, aperture × permeability, in place of `aperture`. A draw is multiplied likewise.
  std::optional<Distribution> transmissivity;
  double transmissivity_exponent = 0;
  Properties properties;                       ///< those that are not drawn
  std::shared_ptr<const CentreModel> centres;  ///< null for a homogeneous Poisson process

  int generation = 0;           ///< earlier generations are older; within one, the larger fracture is
  std::vector<double> ends_on;  ///< by set, the probability of ending on an older fracture that it meets; or empty
  double ends_on_fixed = 0;     ///< the same for the network's fixed fractures
  double spacing = 0;           ///< m, the least distance between two of its fractures

  bool abuts() const {
    return ends_on_fixed > 0 || std::any_of(ends_on.begin(), ends_on.end(), [](double chance) { return chance > 0; });
  }
};

/// What defines one fracture of a set. In 2D, z is 0, the pole is horizontal, and width and rake play no part.
struct Parameters {
  Vec3 centre;
  Vec3 pole;
  double length = 0;
  double width = 0;
  double rake = 0;
  double aperture_draw = 0;  ///< from FractureSet::aperture or transmissivity, before the size enters
};

/// The directions of a 3D fracture's length and width: strike and dip, turned by the rake.
PlaneAxes size_axes(const Parameters& parameters);
Segment trace_segment(const Parameters& parameters);
/// Replaces `corners` with the outline of a 3D fracture.
void outline(const Shape& shape, const Parameters& parameters, std::vector<Vec3>& corners);
/// Their `id` and `set` are left to the caller.
Fracture make_fracture(const FractureSet& set, const Parameters& parameters);
Trace make_trace(const FractureSet& set, const Parameters& parameters);

/// The mean length (2D) or area (3D) of a fracture.
double mean_extent(const FractureSet& set, int dimension);

}  // namespace kluft::network
