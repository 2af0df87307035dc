#include "analysis/topology.hpp"

#include <tuple>

#include "core/disjoint_sets.hpp"

namespace kluft::analysis {
namespace {

/// The traces' segments, each with its place on its trace.
struct Segments {
  struct Place {
    int trace = 0;
    double start = 0;  ///< m along the trace
    bool first = false;
    bool last = false;
  };

  explicit Segments(const std::vector<network::Trace>& traces) {
    for (std::size_t trace = 0; trace < traces.size(); ++trace) {
      const std::vector<Vec2>& points = traces[trace].points;
      double start = 0;
      for (std::size_t i = 1; i < points.size(); ++i) {
        lines.push_back({points[i - 1], points[i]});
        places.push_back({static_cast<int>(trace), start, i == 1, i + 1 == points.size()});
        start += lines.back().length();
      }
    }
  }

  double position(int segment, Vec2 p) const {
    return places[segment].start + nearest_parameter(lines[segment], p) * lines[segment].length();
  }

  std::vector<Segment> lines;
  std::vector<Place> places;
};

/// A trace's presence at a point that may be a node.
struct Visit {
  int point = 0;
  int trace = 0;
  double position = 0;
  bool ends = false;
};

struct Contacts {
  std::vector<Segment> points;  ///< of no length, for the grid
  std::vector<Visit> visits;
};

Contacts find_contacts(const Segments& segments, double snap) {
  Contacts contacts;
  const auto visit = [&](int segment, bool ends) {
    const Vec2 p = contacts.points.back().a;
    contacts.visits.push_back({static_cast<int>(contacts.points.size()) - 1, segments.places[segment].trace,
                               segments.position(segment, p), ends});
  };
  // An overshoot at a low angle crosses further than `snap` from its end, but is one abutment all the same.
  const auto ends_on = [&](int segment, int other) {
    const Segment& line = segments.lines[segment];
    return (segments.places[segment].first && distance(segments.lines[other], line.a) <= snap) ||
           (segments.places[segment].last && distance(segments.lines[other], line.b) <= snap);
  };
  const SegmentGrid grid(segments.lines);
  std::vector<int> found;
  for (int i = 0; i < std::ssize(segments.lines); ++i) {
    const Segment& line = segments.lines[i];
    const Segments::Place& place = segments.places[i];
    grid.near(line, snap, found);
    for (const auto& [is_end, end] : {std::pair(place.first, line.a), std::pair(place.last, line.b)}) {
      if (!is_end) continue;
      contacts.points.push_back({end, end});
      visit(i, true);
      for (const int j : found) {
        if (j != i && distance(segments.lines[j], end) <= snap) visit(j, false);
      }
    }
    for (const int j : found) {
      if (j <= i || (j == i + 1 && !place.last)) continue;
      const auto t = crossing_parameter(line, segments.lines[j]);
      if (!t || ends_on(i, j) || ends_on(j, i)) continue;
      contacts.points.push_back({line.at(*t), line.at(*t)});
      visit(i, false);
      visit(j, false);
    }
  }
  return contacts;
}

/// Gives the points within `snap` of each other one number, and sorts the visits by it.
void merge_points(Contacts& contacts, double snap) {
  const SegmentGrid grid(contacts.points);
  DisjointSets nodes(contacts.points.size());
  std::vector<int> found;
  for (int i = 0; i < std::ssize(contacts.points); ++i) {
    grid.near(contacts.points[i], snap, found);
    for (const int j : found) {
      if (norm(contacts.points[i].a - contacts.points[j].a) <= snap) nodes.unite(i, j);
    }
  }
  for (Visit& visit : contacts.visits) visit.point = nodes.find(visit.point);
  std::sort(contacts.visits.begin(), contacts.visits.end(), [](const Visit& a, const Visit& b) {
    return std::tie(a.point, a.trace, a.position) < std::tie(b.point, b.trace, b.position);
  });
}

/// Each passage of a trace through a node brings two branches to it, less one for each of its ends there.
int branches_at(std::span<const Visit> visits, double snap) {
  int branches = 0;
  for (std::size_t k = 0; k < visits.size(); ++k) {
    const bool new_passage =
        k == 0 || visits[k].trace != visits[k - 1].trace || visits[k].position - visits[k - 1].position > 3 * snap;
    branches += (new_passage ? 2 : 0) - (visits[k].ends ? 1 : 0);
  }
  return branches;
}

}  // namespace

Topology topology(const std::vector<network::Trace>& traces, const Region& region, double snap) {
  snap = std::max(snap, 1e-13 * std::max(norm(region.bounds().min), norm(region.bounds().max)));
  const std::vector<network::Trace> inside = network::clip(traces, region);
  Topology result{.traces = inside.size(), .trace_length = network::total_length(inside), .area = region.area()};
  Contacts contacts = find_contacts(Segments(inside), snap);
  merge_points(contacts, snap);
  for (auto first = contacts.visits.begin(); first != contacts.visits.end();) {
    const auto last =
        std::find_if(first, contacts.visits.end(), [&](const Visit& v) { return v.point != first->point; });
    const auto ends = std::count_if(first, last, [](const Visit& visit) { return visit.ends; });
    const int branches = branches_at({first, last}, snap);
    if (ends > 0 && region.near_boundary(contacts.points[first->point].a, snap)) {
      result.e += ends;
    } else {
      // Two branches are a bend, not a node.
      result.i += branches == 1 ? 1 : 0;
      result.y += branches == 3 ? 1 : 0;
      result.x += branches >= 4 ? 1 : 0;
    }
    first = last;
  }
  return result;
}

Topology operator+(const Topology& a, const Topology& b) {
  return {a.traces + b.traces,
          a.trace_length + b.trace_length,
          a.area + b.area,
          a.x + b.x,
          a.y + b.y,
          a.i + b.i,
          a.e + b.e};
}

}  // namespace kluft::analysis
