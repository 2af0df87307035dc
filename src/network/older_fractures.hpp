#pragma once

#include "core/polygon.hpp"
#include "network/generator.hpp"

namespace kluft::network {

/// The fractures that have grown so far, in a grid that finds those near a place. A trace is held as its two ends.
class OlderFractures {
 public:
  static constexpr int fixed_set = -1;

  /// Starts with the network's fixed fractures.
  explicit OlderFractures(const NetworkSettings& settings);

  void add(std::vector<Vec3> corners, int set);

  /// A trace of this set, stopped by the older ones that it ends on.
  Parameters grow_trace(Parameters parameters, int set, Random& random) const;
  /// The outline of a 3D fracture of this set, cut off by the older ones that it ends on.
  std::vector<Vec3> grow_polygon(const Parameters& parameters, int set, Random& random) const;
  /// Whether a fracture of this set lies within the set's spacing.
  bool crowds(Polygon corners, int set) const;

 private:
  struct Older {
    std::vector<Vec3> corners;
    Box3 bounds;
    int set = fixed_set;
  };

  template <class Visit>
  void for_each_cell(const Box3& box, Visit visit) const;
  /// Ascending.
  std::vector<int> overlapping(const Box3& box) const;
  double chance_of_ending(int set, const Older& on) const;

  const NetworkSettings& settings_;
  std::array<int, 3> counts_{1, 1, 1};
  std::vector<std::vector<int>> cells_;
  std::vector<Older> fractures_;
};

}  // namespace kluft::network
