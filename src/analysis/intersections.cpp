#include "analysis/intersections.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include <numeric>

#include "core/polygon.hpp"
#include "core/segment_grid.hpp"
#include "network/box.hpp"

namespace kluft::analysis {
namespace {

void add(Pairs& pairs, int a, int b) {
  if (pairs.size() == max_intersections) {
    throw NumericalError(fmt::format("the network has more than {} intersections", max_intersections));
  }
  pairs.emplace_back(std::min(a, b), std::max(a, b));
}

bool meet(const Segment& s, const Segment& t, double snap) {
  if (!s.bounds().grown(snap).overlaps(t.bounds())) return false;
  return crossing_parameter(s, t) || distance(s, t.a) <= snap || distance(s, t.b) <= snap || distance(t, s.a) <= snap ||
         distance(t, s.b) <= snap;
}

/// The traces from left to right in strips of about the square root of their number, so that neighbours in space are
/// near in memory.
std::vector<int> strip_order(const std::vector<network::Trace>& traces) {
  std::vector<std::pair<Vec2, int>> starts(traces.size());
  for (int i = 0; i < std::ssize(traces); ++i) starts[i] = {traces[i].points.front(), i};
  std::sort(starts.begin(), starts.end(), [](const auto& a, const auto& b) { return a.first.y < b.first.y; });
  const auto strip = static_cast<std::ptrdiff_t>(4 * std::sqrt(starts.size())) + 1;
  for (std::ptrdiff_t first = 0; first < std::ssize(starts); first += strip) {
    std::sort(starts.begin() + first, starts.begin() + std::min(first + strip, std::ssize(starts)),
              [](const auto& a, const auto& b) { return a.first.x < b.first.x; });
  }
  std::vector<int> order(starts.size());
  std::transform(starts.begin(), starts.end(), order.begin(), [](const auto& start) { return start.second; });
  return order;
}

/// A binary tree of boxes split at the median, which suits any spread of sizes. Node n has the children 2n + 1 and
/// 2n + 2, which halve its range of items.
class BoxTree {
 public:
  struct Item {
    Box3 box;
    Vec3 normal;
    double level = 0;  ///< of its plane, along the normal
    int index = 0;

    /// A large oblique fracture's box holds many others that its plane passes by.
    bool may_meet(const Box3& other) const {
      if (!box.overlaps(other)) return false;
      const double reach = dot({std::abs(normal.x), std::abs(normal.y), std::abs(normal.z)}, other.size()) / 2;
      return std::abs(dot(normal, other.centre()) - level) <= reach;
    }
  };

  explicit BoxTree(std::vector<Item> items) : items_(std::move(items)) { build(0, 0, items_.size()); }

  template <class Visit>
  void for_each_overlap(Visit visit) const {
    for (std::size_t item = 0; item < items_.size(); ++item) search(0, 0, items_.size(), item, visit);
  }

 private:
  static constexpr std::size_t leaf_size = 8;

  void build(std::size_t node, std::size_t first, std::size_t last) {
    Box3 box;
    Box3 centres;
    for (std::size_t i = first; i < last; ++i) {
      box.include(items_[i].box.min);
      box.include(items_[i].box.max);
      centres.include(items_[i].box.centre());
    }
    if (node >= nodes_.size()) nodes_.resize(node + 1);
    nodes_[node] = box;
    if (last - first <= leaf_size) return;
    const Vec3 spread = centres.size();
    const auto axis = *std::max_element(network::axes.begin(), network::axes.end(),
                                        [&](auto a, auto b) { return spread.*a < spread.*b; });
    const std::size_t middle = std::midpoint(first, last);
    std::nth_element(items_.begin() + first, items_.begin() + middle, items_.begin() + last,
                     [&](const Item& a, const Item& b) { return a.box.centre().*axis < b.box.centre().*axis; });
    build(2 * node + 1, first, middle);
    build(2 * node + 2, middle, last);
  }

  /// Among the items after `item` alone, so that each pair is found once.
  template <class Visit>
  void search(std::size_t node, std::size_t first, std::size_t last, std::size_t item, Visit& visit) const {
    const Item& query = items_[item];
    if (last <= item + 1 || !query.may_meet(nodes_[node])) return;
    if (last - first > leaf_size) {
      search(2 * node + 1, first, std::midpoint(first, last), item, visit);
      search(2 * node + 2, std::midpoint(first, last), last, item, visit);
      return;
    }
    for (std::size_t i = std::max(first, item + 1); i < last; ++i) {
      if (query.may_meet(items_[i].box) && items_[i].may_meet(query.box)) visit(query.index, items_[i].index);
    }
  }

  std::vector<Item> items_;
  std::vector<Box3> nodes_;
};

}  // namespace

Pairs intersections(const std::vector<network::Trace>& traces, double snap) {
  std::vector<Segment> segments;
  std::vector<int> owners;
  for (const int trace : strip_order(traces)) {
    const std::vector<Vec2>& points = traces[trace].points;
    for (std::size_t i = 1; i < points.size(); ++i) {
      segments.push_back({points[i - 1], points[i]});
      owners.push_back(trace);
    }
  }
  const SegmentGrid grid(segments);
  Pairs pairs;
  std::vector<int> found;
  std::vector<int> last_met_by(traces.size(), -1);
  for (int i = 0; i < std::ssize(segments); ++i) {
    grid.near(segments[i], snap, found);
    for (auto j = std::upper_bound(found.begin(), found.end(), i); j != found.end(); ++j) {
      const int other = owners[*j];
      if (other == owners[i] || !meet(segments[i], segments[*j], snap) || last_met_by[other] == owners[i]) continue;
      last_met_by[other] = owners[i];
      add(pairs, owners[i], other);
    }
  }
  return pairs;
}

Pairs intersections(const std::vector<network::Fracture>& fractures, double snap) {
  std::vector<BoxTree::Item> items(fractures.size());
  for (int i = 0; i < std::ssize(items); ++i) {
    const Polygon corners = fractures[i].corners;
    const Vec3 normal = normalized(area_vector(corners));
    const Box3 box = bounds(corners);
    const double rounding = 1e-13 * (norm(box.min) + norm(box.max));
    items[i] = {box.grown(snap + rounding), normal, dot(normal, corners[0]), i};
  }
  Pairs pairs;
  BoxTree(std::move(items)).for_each_overlap([&](int a, int b) {
    if (intersect(fractures[std::min(a, b)].corners, fractures[std::max(a, b)].corners, snap)) add(pairs, a, b);
  });
  return pairs;
}

}  // namespace kluft::analysis
