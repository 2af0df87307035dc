#pragma once

#include "mesh/bore.hpp"
#include "mesh/noding.hpp"
#include "network/network.hpp"

namespace kluft::mesh {

/// What is meshed, in the section's coordinates.
struct Geometry {
  Region region;
  /// The region's rings, piece after piece. Lines of the mesh remember the piece that they lie on.
  std::vector<Segment> outline;
  /// Triangles remember the last of these that they lie in.
  std::vector<Region> zones;
  /// Holes that may be far smaller than the snap distance. The pieces of their outlines follow the region's.
  std::vector<Bore> wells{};

  /// Subtracted from every coordinate, since real maps lie millions of metres from their origin.
  Vec2 origin() const { return region.bounds().min; }
  /// In local coordinates.
  std::vector<Bore> local_wells() const;
};

struct RepairReport : NodingReport {
  double snap = 0;           ///< m
  int traces_outside = 0;    ///< with nothing inside the domain
  int traces_too_short = 0;  ///< collapsed to a point by snapping
  int traces_absorbed = 0;   ///< lying wholly on other traces
  double length_before = 0;  ///< m inside the domain
  double length_after = 0;   ///< m
};

struct RepairedMap {
  Graph graph;
  RepairReport report;
};

/// Clips the traces to the domain and nodes them with its outline and zones. Coordinates are first rounded to between
/// a thousandth and a hundredth of `snap`, so that a map gives the same graph wherever its origin lies.
/// Where traces overlap, that of greatest `strength` is kept. Wells are cut out afterwards, so that they join no traces
/// but those that they meet.
RepairedMap repair(std::span<const network::Trace> traces, std::span<const double> strength, const Geometry& geometry,
                   double snap);

}  // namespace kluft::mesh
