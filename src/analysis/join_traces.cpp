#include "analysis/join_traces.hpp"

#include <tuple>

#include "core/disjoint_sets.hpp"
#include "core/segment_grid.hpp"

namespace kluft::analysis {
namespace {

/// By end (2 × trace, + 1 for its last point): the end that goes on from it, or −1.
std::vector<int> pair_ends(const std::vector<network::Trace>& traces, double snap) {
  constexpr double least_cosine = 0.707;
  std::vector<Segment> ends;
  std::vector<Vec2> outward;
  for (const network::Trace& trace : traces) {
    const std::vector<Vec2>& points = trace.points;
    ends.insert(ends.end(), {{points.front(), points.front()}, {points.back(), points.back()}});
    outward.insert(outward.end(), {points.front() - points[1], points.back() - points[points.size() - 2]});
  }
  const SegmentGrid grid(ends);
  std::vector<std::tuple<double, int, int>> pairs;
  std::vector<int> found;
  for (int a = 0; a < std::ssize(ends); ++a) {
    grid.near(ends[a], snap, found);
    for (const int b : found) {
      if (b <= a || norm(ends[a].a - ends[b].a) > snap) continue;
      const double cosine = -dot(normalized(outward[a]), normalized(outward[b]));
      if (cosine > least_cosine) pairs.emplace_back(-cosine, a, b);
    }
  }
  std::sort(pairs.begin(), pairs.end());
  std::vector<int> partners(ends.size(), -1);
  DisjointSets chains(traces.size());  // so that none closes on itself
  for (const auto& [turn, a, b] : pairs) {
    if (partners[a] >= 0 || partners[b] >= 0 || !chains.unite(a / 2, b / 2)) continue;
    partners[a] = b;
    partners[b] = a;
  }
  return partners;
}

}  // namespace

std::vector<network::Trace> join_traces(const std::vector<network::Trace>& traces, double snap) {
  if (traces.empty()) return {};
  const std::vector<int> partners = pair_ends(traces, snap);
  std::vector<bool> taken(traces.size());
  std::vector<network::Trace> joined;
  for (int start = 0; start < std::ssize(partners); ++start) {
    if (partners[start] >= 0 || taken[start / 2]) continue;
    network::Trace& chain = joined.emplace_back(traces[start / 2]);
    chain.points.clear();
    for (int end = start; end >= 0; end = partners[end ^ 1]) {
      taken[end / 2] = true;
      std::vector<Vec2> points = traces[end / 2].points;
      if (end % 2 == 1) std::reverse(points.begin(), points.end());
      chain.points.insert(chain.points.end(), points.begin() + (chain.points.empty() ? 0 : 1), points.end());
    }
  }
  return joined;
}

}  // namespace kluft::analysis
