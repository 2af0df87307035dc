#include "mesh/repair.hpp"

namespace kluft::mesh {
namespace {

// A decimal lattice, since typed and exported coordinates are decimal and then stay as they are.
class LocalFrame {
 public:
  LocalFrame(Vec2 origin, double snap)
      : origin_(origin), per_metre_(std::pow(10.0, std::ceil(1.999 - std::log10(snap)))) {}

  Vec2 operator()(Vec2 p) const { return {round(p.x - origin_.x), round(p.y - origin_.y)}; }

  std::vector<Vec2> operator()(std::vector<Vec2> points) const {
    for (Vec2& p : points) p = (*this)(p);
    return points;
  }

 private:
  // The tie is off one half, where a decimal with one more digit would sit.
  double round(double x) const { return std::floor(x * per_metre_ + 0.5432) / per_metre_; }

  Vec2 origin_;
  double per_metre_;
};

void add_polyline(Graph& graph, std::span<const Vec2> points, int trace) {
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i > 0 && points[i] == points[i - 1]) continue;
    const int v = static_cast<int>(graph.points.size());
    graph.points.push_back(points[i]);
    if (i > 0) graph.lines.push_back({.a = v - 1, .b = v, .trace = trace});
  }
}

// Gives each line from `first` on a point in every well that it meets, which snapping must then leave there.
void pin_in_wells(Graph& graph, std::size_t first, std::span<const Bore> wells, std::vector<int>& pinned) {
  for (const Bore& well : wells) {
    for (std::size_t i = first, end = graph.lines.size(); i < end; ++i) {
      const auto point = well.contact(graph.segment(graph.lines[i]));
      if (!point) continue;
      Line head = graph.lines[i];
      head.b = graph.lines[i].a = pinned.emplace_back(static_cast<int>(graph.points.size()));
      graph.points.push_back(*point);
      graph.lines.push_back(head);
    }
  }
}

Graph outline_graph(std::span<const Segment> outline, const LocalFrame& local) {
  Graph graph;
  int ring_start = 0;
  for (int i = 0; i < std::ssize(outline); ++i) {
    const bool closes = outline[i].b == outline[ring_start].a;
    graph.points.push_back(local(outline[i].a));
    graph.lines.push_back({.a = i, .b = closes ? ring_start : i + 1, .boundary = i});
    if (closes) ring_start = i + 1;
  }
  return graph;
}

Region local_region(const Region& region, const LocalFrame& local) {
  std::vector<Ring> holes;
  for (std::size_t i = 1; i < region.rings().size(); ++i) holes.push_back(local(region.rings()[i]));
  return Region(local(region.rings().front()), std::move(holes));
}

}  // namespace

std::vector<Bore> Geometry::local_wells() const {
  std::vector<Bore> local;
  local.reserve(wells.size());
  for (const Bore& well : wells) {
    const LocalFrame frame(origin(), well.radius / 10);
    local.push_back({{frame(well.axis.a), frame(well.axis.b)}, well.radius});
  }
  return local;
}

RepairedMap repair(std::span<const network::Trace> traces, std::span<const double> strength, const Geometry& geometry,
                   double snap) {
  const std::vector<Bore> wells = geometry.local_wells();
  const LocalFrame local(geometry.origin(), snap_for(wells, snap));
  const Region region = local_region(geometry.region, local);
  RepairedMap map{.graph = outline_graph(geometry.outline, local)};
  RepairReport& report = map.report;

  std::vector<double> inside(traces.size(), 0.0);
  std::vector<bool> outside(traces.size(), false);
  for (int i = 0; i < std::ssize(traces); ++i) {
    const std::vector<Vec2> points = local(traces[i].points);
    for (const auto& piece : region.clip(points)) {
      inside[i] += polyline_length(piece);
      add_polyline(map.graph, piece, i);
    }
    outside[i] = inside[i] == 0 && (points.empty() || !region.contains(points.front()));
    report.length_before += inside[i];
  }
  std::vector<int> pinned;
  pin_in_wells(map.graph, geometry.outline.size(), wells, pinned);
  for (const Region& zone : geometry.zones) {
    for (const Segment& edge : zone.edges()) {
      for (const auto& piece : region.clip(local(std::vector{edge.a, edge.b}))) add_polyline(map.graph, piece, -1);
    }
  }

  static_cast<NodingReport&>(report) = node(map.graph, snap, strength, pinned);
  report.snap = snap;
  report.length_after = fracture_length(map.graph);
  std::vector<bool> kept(traces.size(), false);
  for (const Line& line : map.graph.lines) {
    if (line.is_fracture()) kept[line.trace] = true;
  }
  for (std::size_t i = 0; i < traces.size(); ++i) {
    if (kept[i]) continue;
    ++(outside[i] ? report.traces_outside : inside[i] <= 2 * snap ? report.traces_too_short : report.traces_absorbed);
  }
  cut_out(map.graph, wells, static_cast<int>(geometry.outline.size()), snap);
  return map;
}

}  // namespace kluft::mesh
