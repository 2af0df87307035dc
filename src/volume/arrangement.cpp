#include "volume/arrangement.hpp"

#include "analysis/intersections.hpp"
#include "core/disjoint_sets.hpp"
#include "network/box.hpp"
#include "volume/contact.hpp"

namespace kluft::volume {
namespace {

double perimeter(Polygon polygon) {
  double length = 0;
  for (std::size_t i = 0; i < polygon.size(); ++i) length += norm(polygon[(i + 1) % polygon.size()] - polygon[i]);
  return length;
}

// The radius of a disc, and the width of a strip.
double breadth(Polygon polygon) { return polygon.size() < 3 ? 0 : 2 * area(polygon) / perimeter(polygon); }

// So short an edge has no direction to speak of.
void drop_repeats(std::vector<Vec3>& corners, double least) {
  const auto is_repeat = [&](Vec3 a, Vec3 b) { return norm(a - b) <= least; };
  corners.erase(std::unique(corners.begin(), corners.end(), is_repeat), corners.end());
  while (corners.size() > 1 && is_repeat(corners.front(), corners.back())) corners.pop_back();
}

class Arranger {
 public:
  Arranger(std::span<const network::Fracture> fractures, const Block& block, double snap)
      : block_(block),
        snap_(snap),
        finest_(finest_share * snap),
        result_{.origin = block.box.centre(), .report = {.snap = snap}},
        box_{block.box.min - result_.origin, block.box.max - result_.origin},
        clusters_(fractures.size()),
        coplanar_(fractures.size()) {
    result_.sheet_of.assign(fractures.size(), -1);
    result_.areas.assign(fractures.size(), 0.0);
    for (int i = 0; i < std::ssize(fractures); ++i) add_facet(i, fractures[i].corners);
  }

  Arrangement run() {
    find_traces();
    find_holes();
    number_sheets();
    for (int f = 0; f < std::ssize(facets_); ++f) {
      if (sheet_of(f) >= 0) add_outline(f);
    }
    int outline = result_.fractures();
    for (const Hole& hole : holes_) {
      std::vector<Edge> edges;
      for (const Vec3 corner : hole.corners) edges.push_back({corner, hole.opening, 0});
      add_ring(edges, clearance_for(breadth(hole.corners) / 2), sheet_of(hole.facet), outline++);
    }
    for (const Trace& trace : traces_) add_trace(trace);
    return std::move(result_);
  }

 private:
  struct Trace : Contact {
    std::array<int, 2> facets;
  };
  struct Edge {
    Vec3 start;
    int opening;
    double gap;  // m from its side
  };
  struct Hole {
    int facet;
    int opening;
    std::vector<Vec3> corners;
  };

  int sheet_of(int facet) const { return result_.sheet_of[fracture_of_[facet]]; }
  double clearance_for(double size) const { return std::clamp(size / 4, finest_ / 4, merging_share * snap_); }

  void add_facet(int fracture, std::vector<Vec3> corners) {
    for (Vec3& p : corners) p = p - result_.origin;
    const Vec3 normal = normalized(area_vector(corners));
    // A fracture that lies in a side stays whole, on whichever side of it rounding has put its corners.
    const Box3 extent = bounds(corners);
    Box3 box = box_;
    for (const auto axis : network::axes) {
      if (extent.size().*axis > 2 * snap_ || std::abs(normal.*axis) < 0.99) continue;
      box.min.*axis -= snap_;
      box.max.*axis += snap_;
    }
    const bool is_whole = box.contains(extent.min) && box.contains(extent.max);
    corners = clip(corners, box);
    drop_repeats(corners, finest_ / 4);
    const double width = breadth(corners);
    if (!(width > finest_)) {
      ++(is_whole ? result_.report.fractures_too_small : result_.report.fractures_outside);
      return;
    }
    result_.report.area += result_.areas[fracture] = area(corners);
    fracture_of_.push_back(fracture);
    facets_.push_back({std::move(corners), normal, result_.areas[fracture], clearance_for(width) / merging_share});
  }

  void find_traces() {
    std::vector<network::Fracture> polygons;
    polygons.reserve(facets_.size());
    for (const Facet& facet : facets_) polygons.push_back({facet.corners});
    analysis::Pairs pairs = analysis::intersections(polygons, snap_);
    std::sort(pairs.begin(), pairs.end());
    for (const auto& [a, b] : pairs) {
      // Against each sheet's first facet too, or a chain of small angles could bend a sheet round.
      const Vec3 bend = cross(facets_[coplanar_.find(a)].normal, facets_[coplanar_.find(b)].normal);
      if (norm(bend) < 0.05 && are_coplanar(facets_[a], facets_[b])) {
        coplanar_.unite(a, b);
        clusters_.unite(a, b);
      } else if (const auto contact = find_contact(facets_[a], facets_[b]);
                 contact && contact->trace.length() > finest_) {
        traces_.push_back({*contact, {a, b}});
        clusters_.unite(a, b);
      } else {
        point_contacts_.emplace_back(a, b);
      }
    }
  }

  void find_holes() {
    for (int w = 0; w < std::ssize(block_.wells); ++w) {
      const Well& well = block_.wells[w];
      for (std::size_t i = 1; i < well.path.size(); ++i) {
        // An end that lies on a fracture reaches through it, and the bores overlap at a bend.
        const Vec3 along = normalized(well.path[i] - well.path[i - 1]);
        const double before = i == 1 ? std::min(snap_, well.radius) : well.radius;
        const double after = i + 1 == well.path.size() ? std::min(snap_, well.radius) : well.radius;
        const Segment3 axis{well.path[i - 1] - result_.origin - before * along,
                            well.path[i] - result_.origin + after * along};
        for (int f = 0; f < std::ssize(facets_); ++f) {
          std::vector<Vec3> corners = bore_hole(facets_[f], axis, well.radius);
          drop_repeats(corners, finest_ / 4);
          if (breadth(corners) > finest_) holes_.push_back({f, block_.first_well() + w, std::move(corners)});
        }
      }
    }
  }

  double distance_from_side(int side, Vec3 a, Vec3 b) const {
    const auto axis = network::axes[side / 2];
    const double level = side % 2 == 0 ? box_.min.*axis : box_.max.*axis;
    return std::max(std::abs(a.*axis - level), std::abs(b.*axis - level));
  }

  // The side of the box that an edge lies on, or −1. Of two, one that is open.
  int side_at(const Facet& facet, Vec3 a, Vec3 b) const {
    int found = -1;
    for (int side = 0; side < side_count; ++side) {
      if (distance_from_side(side, a, b) > std::min(facet.snap, norm(b - a) / 4)) continue;
      if (found < 0 || !block_.is_open(found)) found = side;
    }
    return found;
  }

  // The facet's edges, divided where a patch begins or ends.
  std::vector<Edge> outline_of(const Facet& facet) const {
    std::vector<Edge> edges;
    for (std::size_t i = 0; i < facet.corners.size(); ++i) {
      const Segment3 edge{facet.corners[i], facet.corners[(i + 1) % facet.corners.size()]};
      const int side = side_at(facet, edge.a, edge.b);
      std::vector<double> cuts{0, 1};
      for (const Patch& patch : block_.patches) {
        if (patch.side != side) continue;
        for (const auto axis : network::axes) {
          for (const Vec3 limit : {patch.extent.min, patch.extent.max}) {
            const double from = (limit - result_.origin - edge.a).*axis;
            const double to = (limit - result_.origin - edge.b).*axis;
            if (from * to < 0 && std::abs(from - to) > finest_) cuts.push_back(from / (from - to));
          }
        }
      }
      std::sort(cuts.begin(), cuts.end());
      for (std::size_t k = 1; k < cuts.size(); ++k) {
        const Vec3 middle = result_.origin + edge.at((cuts[k - 1] + cuts[k]) / 2);
        edges.push_back({edge.at(cuts[k - 1]), side, side < 0 ? 0 : distance_from_side(side, edge.a, edge.b)});
        for (int n = 0; n < std::ssize(block_.patches); ++n) {
          const Patch& patch = block_.patches[n];
          if (patch.side == side && patch.extent.grown(finest_).contains(middle)) edges.back().opening = side_count + n;
        }
      }
    }
    return edges;
  }

  void number_sheets() {
    std::vector<bool> is_reached(facets_.size(), false);  // by a cluster's first facet
    std::vector<int> members(facets_.size(), 0);          // by a sheet's
    std::vector<int> largest(facets_.size(), -1);
    for (const Hole& hole : holes_) is_reached[clusters_.find(hole.facet)] = true;
    for (int f = 0; f < std::ssize(facets_); ++f) {
      for (const Edge& edge : outline_of(facets_[f])) {
        if (block_.is_open(edge.opening)) is_reached[clusters_.find(f)] = true;
      }
      const int first = coplanar_.find(f);
      if (members[first]++ == 0 || facets_[f].area > facets_[largest[first]].area) largest[first] = f;
    }
    for (int f = 0; f < std::ssize(facets_); ++f) {
      if (!is_reached[clusters_.find(f)]) {
        ++result_.report.fractures_isolated;
        continue;
      }
      const int first = coplanar_.find(f);
      result_.sheet_of[fracture_of_[f]] = first == f ? static_cast<int>(result_.sheets.size()) : sheet_of(first);
      if (first == f) result_.sheets.push_back(Frame::normal_to(facets_[largest[f]].normal));
      if (members[first] > 1) ++result_.report.fractures_coplanar;
    }
    for (const auto& [a, b] : point_contacts_) {
      if (sheet_of(a) != sheet_of(b)) ++result_.report.point_contacts;
    }
  }

  int add_point(Vec3 point, double clearance) {
    result_.points.push_back(point);
    result_.clearance.push_back(clearance);
    return static_cast<int>(result_.points.size()) - 1;
  }

  void add_ring(std::span<const Edge> edges, double clearance, int sheet, int outline) {
    const auto first = static_cast<int>(result_.points.size());
    const auto count = static_cast<int>(edges.size());
    for (int i = 0; i < count; ++i) {
      const int j = (i + 1) % count;
      add_point(edges[i].start, clearance);
      result_.pieces.push_back({sheet, first + std::min(i, j), first + std::max(i, j), outline, edges[i].opening});
      if (block_.is_open(edges[i].opening) && edges[i].gap > finest_) ++result_.report.gaps_closed;
    }
  }

  void add_outline(int f) {
    const Facet& facet = facets_[f];
    add_ring(outline_of(facet), merging_share * facet.snap, sheet_of(f), fracture_of_[f]);
    result_.meshed_area += facet.area;
    result_.meshed_outline += perimeter(facet.corners);
  }

  void add_trace(const Trace& trace) {
    if (sheet_of(trace.facets[0]) == sheet_of(trace.facets[1])) return;  // one sheet, or not meshed
    const double snap = std::min(facets_[trace.facets[0]].snap, facets_[trace.facets[1]].snap);
    const double clearance = std::min(merging_share * snap, clearance_for(trace.trace.length()));
    const int a = add_point(trace.trace.a, clearance);
    const int b = add_point(trace.trace.b, clearance);
    for (const int facet : trace.facets) result_.pieces.push_back({sheet_of(facet), a, b});
    result_.joints.push_back({std::minmax(sheet_of(trace.facets[0]), sheet_of(trace.facets[1])), trace.trace.length()});
    if (trace.gap > finest_) ++result_.report.gaps_closed;
  }

  const Block& block_;
  double snap_;
  double finest_;
  Arrangement result_;
  Box3 box_;
  std::vector<Facet> facets_;
  std::vector<int> fracture_of_;  // by facet
  DisjointSets clusters_;         // of facets
  DisjointSets coplanar_;
  std::vector<Trace> traces_;
  analysis::Pairs point_contacts_;
  std::vector<Hole> holes_;
};

}  // namespace

Arrangement arrange(std::span<const network::Fracture> fractures, const Block& block, double snap) {
  return Arranger(fractures, block, snap).run();
}

}  // namespace kluft::volume
