#pragma once

#include "network/section.hpp"

namespace kluft::analysis {

/// A set of sides of the rock. Bit 2a is the low side of axis a and bit 2a + 1 its high side: in 2D left, right, bottom
/// and top; in 3D west, east, south, north, bottom and top.
using SideMask = unsigned;
constexpr SideMask sides_of_axis(int axis) { return 3U << (2 * axis); }

/// Clusters are counted by size in classes that start at 1, 2, 4, … fractures.
inline constexpr std::size_t size_classes = 24;

/// Fractures that are joined by a chain of intersections.
struct Cluster {
  std::size_t size = 0;  ///< fractures
  double extent = 0;     ///< their length in 2D, m, or their area in 3D, m²
  SideMask sides = 0;    ///< that they touch
};

/// A network clipped to the rock under study, so that no path leaves it, and split into clusters.
struct Connectivity {
  network::Network network;
  std::vector<int> cluster_of;  ///< by trace or fracture
  std::vector<Cluster> clusters;
  std::size_t intersections = 0;  ///< pairs of fractures that meet
  double content = 0;             ///< the rock's area or volume

  /// The mean number of fractures that a fracture meets (Xu et al. 2006, Eq. 7).
  double xf() const;
  /// P21 or P32, 1/m.
  double intensity() const;
  /// The largest cluster's share of the fracture length or area.
  double largest_cluster() const;
  /// Whether one cluster touches all these sides.
  bool percolates(SideMask sides) const;
  /// The number of clusters in each class of size.
  std::vector<double> counts_by_size() const;
};

/// Fractures within `snap` (m) of each other or of a side touch it.
Connectivity connect(const std::vector<network::Trace>& traces, const Region& region, double snap);
Connectivity connect(const std::vector<network::Fracture>& fractures, const Box3& box, double snap);

}  // namespace kluft::analysis
