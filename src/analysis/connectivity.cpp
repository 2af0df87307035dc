#include "analysis/connectivity.hpp"

#include <bit>

#include "analysis/intersections.hpp"
#include "core/disjoint_sets.hpp"
#include "core/polygon.hpp"
#include "core/sides.hpp"
#include "network/box.hpp"

namespace kluft::analysis {
namespace {

/// `singles` describes each fracture as a cluster of its own.
void form_clusters(const std::vector<Cluster>& singles, const Pairs& pairs, Connectivity& result) {
  DisjointSets sets(singles.size());
  for (const auto& [a, b] : pairs) sets.unite(a, b);
  result.intersections = pairs.size();
  result.cluster_of.resize(singles.size());
  for (int i = 0; i < std::ssize(singles); ++i) {
    const int root = sets.find(i);
    result.cluster_of[i] = root == i ? static_cast<int>(result.clusters.size()) : result.cluster_of[root];
    if (root == i) result.clusters.emplace_back();
    Cluster& cluster = result.clusters[result.cluster_of[i]];
    cluster.size += singles[i].size;
    cluster.extent += singles[i].extent;
    cluster.sides |= singles[i].sides;
  }
}

}  // namespace

double Connectivity::xf() const {
  return cluster_of.empty() ? 0 : 2 * static_cast<double>(intersections) / static_cast<double>(cluster_of.size());
}

double Connectivity::intensity() const {
  double extent = 0;
  for (const Cluster& cluster : clusters) extent += cluster.extent;
  return extent / content;
}

double Connectivity::largest_cluster() const {
  double largest = 0;
  for (const Cluster& cluster : clusters) largest = std::max(largest, cluster.extent);
  return clusters.empty() ? 0 : largest / (intensity() * content);
}

bool Connectivity::percolates(SideMask sides) const {
  return std::any_of(clusters.begin(), clusters.end(), [&](const Cluster& c) { return (c.sides & sides) == sides; });
}

Connectivity connect(const std::vector<network::Trace>& traces, const Region& region, double snap) {
  Connectivity result{.network = {.dimension = 2, .traces = network::clip(traces, region)}, .content = region.area()};
  snap = std::max(snap, 1e-13 * std::max(norm(region.bounds().min), norm(region.bounds().max)));
  const std::vector<Side> sides = outline_sides(region);
  const std::span outline = std::span(region.edges()).first(sides.size());
  const SegmentGrid grid(outline);
  std::vector<int> found;
  std::vector<Cluster> singles;
  singles.reserve(result.network.traces.size());
  for (const network::Trace& trace : result.network.traces) {
    singles.push_back({1, polyline_length(trace.points)});
    for (const Vec2 p : trace.points) {
      grid.near({p, p}, snap, found);
      for (const int edge : found) {
        if (distance(outline[edge], p) <= snap) singles.back().sides |= 1U << static_cast<int>(sides[edge]);
      }
    }
  }
  form_clusters(singles, intersections(result.network.traces, snap), result);
  return result;
}

Connectivity connect(const std::vector<network::Fracture>& fractures, const Box3& box, double snap) {
  Connectivity result{.network = {.dimension = 3}, .content = box.volume()};
  const double rounding = 1e-13 * std::max(norm(box.min), norm(box.max));
  const double reach = std::max(snap, rounding);
  std::vector<Cluster> singles;
  for (const network::Fracture& fracture : fractures) {
    std::vector<Vec3> corners = clip(fracture.corners, box);
    const Box3 extent = bounds(corners);
    Cluster single{1, area(corners)};
    if (!(single.extent > rounding * norm(extent.size()))) continue;
    for (int axis = 0; axis < 3; ++axis) {
      if ((extent.min - box.min).*network::axes[axis] <= reach) single.sides |= 1U << (2 * axis);
      if ((box.max - extent.max).*network::axes[axis] <= reach) single.sides |= 2U << (2 * axis);
    }
    singles.push_back(single);
    result.network.fractures.push_back({std::move(corners), fracture.id, fracture.set, fracture.properties});
  }
  form_clusters(singles, intersections(result.network.fractures, snap), result);
  return result;
}

std::vector<double> Connectivity::counts_by_size() const {
  std::vector<double> counts(size_classes);
  for (const Cluster& cluster : clusters)
    ++counts[std::min<std::size_t>(std::bit_width(cluster.size), size_classes) - 1];
  return counts;
}

}  // namespace kluft::analysis
