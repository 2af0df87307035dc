#include "mesh/noding.hpp"

#include <kluft/core/errors.hpp>

#include <tuple>

namespace kluft::mesh {
namespace {

// When two points merge, the one that comes first in this order stays.
enum class Anchor : char { corner, boundary, pinned, free };

struct Split {
  int line;
  double along;
  int point;
  bool operator<(const Split& other) const {
    return std::tie(line, along, point) < std::tie(other.line, other.along, other.point);
  }
};

class Noder {
 public:
  Noder(Graph& graph, double snap, std::span<const double> strength, std::span<const int> pinned)
      : graph_(graph), snap_(snap), strength_(strength), anchors_(graph.points.size(), Anchor::free) {
    for (const int point : pinned) anchors_[point] = Anchor::pinned;
    for (const Line& line : graph.lines) {
      if (line.is_boundary()) anchors_[line.a] = anchors_[line.b] = Anchor::corner;
    }
  }

  NodingReport run() {
    constexpr int most_rounds = 200;
    for (int round = 0; round < most_rounds; ++round) {
      merge_points();
      // Below snap / √2, a point that is `snap` from both ends of a line sees it at an obtuse angle. Every detour
      // then lowers the sum of squared lengths, so detours cannot go round in circles.
      const double reach = round == 0 ? snap_ : 0.7 * snap_;
      if (!route_through_near_points(reach) && !split_crossings()) {
        remove_outside();
        return report_;
      }
    }
    throw NumericalError("snapping the traces did not settle");
  }

 private:
  SegmentGrid point_grid() const {
    std::vector<Segment> dots;
    dots.reserve(graph_.points.size());
    for (const Vec2 p : graph_.points) dots.push_back({p, p});
    return SegmentGrid(dots);
  }

  // Greedy rather than transitive, so that no point moves further than the snap distance.
  void merge_points() {
    const std::vector<Vec2>& points = graph_.points;
    const SegmentGrid grid = point_grid();
    std::vector<int> target(points.size(), -1);
    for (const Anchor anchor : {Anchor::corner, Anchor::boundary, Anchor::pinned, Anchor::free}) {
      for (int v = 0; v < std::ssize(points); ++v) {
        if (anchors_[v] != anchor || target[v] >= 0) continue;
        target[v] = v;
        grid.near({points[v], points[v]}, snap_, found_);
        for (const int w : found_) {
          if (target[w] >= 0 || norm(points[w] - points[v]) > snap_) continue;
          target[w] = v;
          ++report_.points_merged;
        }
      }
    }
    for (Line& line : graph_.lines) {
      line.a = target[line.a];
      line.b = target[line.b];
    }
    merge_lines();
  }

  void absorb(Line& kept, const Line& twin) {
    if (kept.is_fracture() && twin.is_fracture()) report_.merged_length += graph_.segment(kept).length();
    const bool stronger =
        twin.is_fracture() && kept.is_fracture() && !strength_.empty() && strength_[twin.trace] > strength_[kept.trace];
    if (!kept.is_fracture() || stronger) kept.trace = twin.trace;
    kept.cut = kept.cut || twin.cut;
    if (!twin.is_boundary()) return;
    if (kept.is_boundary() && kept.a == twin.b) {
      kept.a = kept.b;  // a spike of the outline, thinner than the snap distance
    } else {
      kept = {twin.a, twin.b, kept.trace, twin.boundary, kept.cut};
    }
  }

  void merge_lines() {
    const auto ends = [](const Line& line) { return std::pair(std::min(line.a, line.b), std::max(line.a, line.b)); };
    std::vector<Line>& lines = graph_.lines;
    std::stable_sort(lines.begin(), lines.end(), [&](const Line& x, const Line& y) { return ends(x) < ends(y); });
    std::size_t count = 0;
    for (const Line line : lines) {
      if (line.a == line.b) continue;
      if (count > 0 && ends(lines[count - 1]) == ends(line)) {
        absorb(lines[count - 1], line);
        if (lines[count - 1].a == lines[count - 1].b) --count;
      } else {
        lines[count++] = line;
      }
    }
    lines.resize(count);
    drop_unused_points();
  }

  void drop_unused_points() {
    std::vector<int> number(graph_.points.size(), -1);
    for (const Line& line : graph_.lines) number[line.a] = number[line.b] = 0;
    int count = 0;
    for (std::size_t v = 0; v < number.size(); ++v) {
      if (number[v] < 0) continue;
      graph_.points[count] = graph_.points[v];
      anchors_[count] = anchors_[v];
      number[v] = count++;
    }
    graph_.points.resize(count);
    anchors_.resize(count);
    for (Line& line : graph_.lines) {
      line.a = number[line.a];
      line.b = number[line.b];
    }
  }

  bool route_through_near_points(double reach) {
    const SegmentGrid grid = point_grid();
    std::vector<Split> splits;
    for (int i = 0; i < std::ssize(graph_.lines); ++i) {
      const Line& line = graph_.lines[i];
      const Segment segment = graph_.segment(line);
      grid.near(segment, reach, found_);
      for (const int v : found_) {
        const double along = nearest_parameter(segment, graph_.points[v]);
        if (v == line.a || v == line.b || along <= 0 || along >= 1) continue;
        if (norm(graph_.points[v] - segment.at(along)) > reach) continue;
        if (line.is_boundary()) {
          if (anchors_[v] < Anchor::pinned) continue;
          graph_.points[v] = segment.at(along);
          anchors_[v] = Anchor::boundary;
        }
        ++(line.is_boundary() ? report_.points_on_boundary : report_.points_joined);
        splits.push_back({i, along, v});
      }
    }
    return apply(splits);
  }

  bool split_crossings() {
    std::vector<Segment> segments;
    segments.reserve(graph_.lines.size());
    for (const Line& line : graph_.lines) segments.push_back(graph_.segment(line));
    const SegmentGrid grid(segments);
    std::vector<Split> splits;
    for (int i = 0; i < std::ssize(segments); ++i) {
      const Line& first = graph_.lines[i];
      grid.near(segments[i], 0, found_);
      for (const int j : found_) {
        const Line& second = graph_.lines[j];
        if (j <= i || first.a == second.a || first.a == second.b || first.b == second.a || first.b == second.b)
          continue;
        const auto along = crossing_parameter(segments[i], segments[j]);
        if (!along) continue;
        const double along_second = nearest_parameter(segments[j], segments[i].at(*along));
        const Vec2 point = second.is_boundary() ? segments[j].at(along_second) : segments[i].at(*along);
        // Rounding makes collinear lines far apart seem to cross.
        if (norm(segments[i].at(*along) - segments[j].at(along_second)) > 0.01 * snap_) continue;
        const int v = static_cast<int>(graph_.points.size());
        graph_.points.push_back(point);
        anchors_.push_back(first.is_boundary() || second.is_boundary() ? Anchor::boundary : Anchor::free);
        splits.push_back({i, *along, v});
        splits.push_back({j, along_second, v});
      }
    }
    return apply(splits);
  }

  bool apply(std::vector<Split>& splits) {
    std::sort(splits.begin(), splits.end());
    for (const Split& split : splits) {
      Line head = graph_.lines[split.line];
      head.b = graph_.lines[split.line].a = split.point;
      graph_.lines.push_back(head);
    }
    return !splits.empty();
  }

  void remove_outside() {
    const Enclosure inside = interior(graph_);
    std::erase_if(graph_.lines, [&](const Line& line) {
      return !line.is_boundary() && !inside.contains(graph_.segment(line).at(0.5));
    });
    drop_unused_points();
  }

  Graph& graph_;
  double snap_;
  std::span<const double> strength_;
  std::vector<Anchor> anchors_;
  std::vector<int> found_;
  NodingReport report_;
};

}  // namespace

NodingReport node(Graph& graph, double snap, std::span<const double> strength, std::span<const int> pinned) {
  return Noder(graph, snap, strength, pinned).run();
}

}  // namespace kluft::mesh
