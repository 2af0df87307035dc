#include "core/region.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

namespace kluft {
namespace {

Ring oriented(Ring ring, bool anticlockwise) {
  ring.erase(std::unique(ring.begin(), ring.end()), ring.end());
  if (ring.size() > 1 && ring.front() == ring.back()) ring.pop_back();
  if (ring.size() < 3 || !(std::abs(signed_area(ring)) > 0)) {
    throw InputError("a polygon needs at least three corners that enclose an area");
  }
  if ((signed_area(ring) > 0) != anticlockwise) std::reverse(ring.begin() + 1, ring.end());
  return ring;
}

std::vector<Ring> oriented_rings(Ring outline, std::vector<Ring> holes) {
  for (Ring& hole : holes) hole = oriented(std::move(hole), false);
  holes.insert(holes.begin(), oriented(std::move(outline), true));
  return holes;
}

/// A point just beside the middle of an edge.
Vec2 left_of(const Segment& edge) { return edge.at(0.5) + 1e-6 * perpendicular(edge.b - edge.a); }

std::vector<Segment> edges_of(const std::vector<Ring>& rings) {
  std::vector<Segment> edges;
  for (const Ring& ring : rings) {
    for (std::size_t i = 0; i < ring.size(); ++i) edges.push_back({ring[i], ring[(i + 1) % ring.size()]});
  }
  return edges;
}

}  // namespace

double signed_area(std::span<const Vec2> ring) {
  double twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) twice += cross(ring[i - 1] - ring[0], ring[i] - ring[0]);
  return twice / 2;
}

Enclosure::Enclosure(std::vector<Segment> edges) : edges_(std::move(edges)), grid_(edges_) {
  for (const Segment& edge : edges_) bounds_.include(edge.a);
}

bool Enclosure::contains(Vec2 p) const {
  if (!bounds_.contains(p)) return false;
  std::vector<int> found;
  grid_.near({p, {bounds_.max.x, p.y}}, 0, found);
  bool inside = false;
  for (const int i : found) {
    const auto& [a, b] = edges_[i];
    if ((a.y > p.y) != (b.y > p.y) && (cross(b - a, p - a) > 0) == (b.y > a.y)) inside = !inside;
  }
  return inside;
}

Region::Region(const Box2& box) : Region(Ring{box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}}) {}

Region::Region(Ring outline, std::vector<Ring> holes)
    : Region(Oriented{}, oriented_rings(std::move(outline), std::move(holes))) {}

Region::Region(Oriented, std::vector<Ring> rings) : rings_(std::move(rings)), enclosure_(edges_of(rings_)) {
  check_simple();
}

Region Region::enclosed_by(std::vector<Ring> rings) {
  if (rings.empty()) throw InputError("there is no polygon");
  for (Ring& ring : rings) ring = oriented(std::move(ring), true);
  const auto is_smaller = [](const Ring& a, const Ring& b) { return signed_area(a) < signed_area(b); };
  const auto largest = std::max_element(rings.begin(), rings.end(), is_smaller);
  std::rotate(rings.begin(), largest, largest + 1);
  const Enclosure enclosure(edges_of(rings));
  for (auto ring = rings.begin() + 1; ring != rings.end(); ++ring) {
    const bool is_outline = enclosure.contains(left_of({(*ring)[0], (*ring)[1]}));
    *ring = oriented(std::move(*ring), is_outline);
  }
  return {Oriented{}, std::move(rings)};
}

int Region::parts() const {
  return std::count_if(rings_.begin(), rings_.end(), [](const Ring& ring) { return signed_area(ring) > 0; });
}

void Region::check_simple() const {
  std::vector<int> found;
  int first = 0;
  for (const Ring& ring : rings_) {
    const int last = first + static_cast<int>(ring.size()) - 1;
    for (int i = first; i <= last; ++i) {
      enclosure_.grid().near(edges()[i], 0, found);
      for (const int j : found) {
        if (j <= i || (j == i + 1 && i < last) || (i == first && j == last)) continue;
        if (const auto t = crossing_parameter(edges()[i], edges()[j])) {
          const Vec2 p = edges()[i].at(*t);
          throw InputError(fmt::format("the polygon touches or crosses itself at ({}, {})", p.x, p.y));
        }
      }
    }
    if (first > 0 && !contains(left_of(edges()[first]))) {
      throw InputError(fmt::format("the hole at ({}, {}) is not inside the polygon", ring[0].x, ring[0].y));
    }
    first = last + 1;
  }
}

double Region::area() const {
  double area = 0;
  for (const Ring& ring : rings_) area += signed_area(ring);
  return area;
}

Region Region::shifted(Vec2 by) const {
  std::vector<Ring> rings = rings_;
  for (Ring& ring : rings) {
    for (Vec2& p : ring) p += by;
  }
  return {Oriented{}, std::move(rings)};
}

bool Region::near_boundary(Vec2 p, double reach) const {
  std::vector<int> found;
  enclosure_.grid().near({p, p}, reach, found);
  return std::any_of(found.begin(), found.end(), [&](int i) { return distance(edges()[i], p) <= reach; });
}

std::vector<std::vector<Vec2>> Region::clip(std::span<const Vec2> polyline) const {
  const double rounding = 1e-14 * std::max(norm(bounds().min), norm(bounds().max));
  std::vector<std::vector<Vec2>> pieces;
  std::vector<int> found;
  std::vector<double> cuts;
  bool open = false;
  for (std::size_t i = 1; i < polyline.size(); ++i) {
    const Segment segment{polyline[i - 1], polyline[i]};
    cuts = {0.0, 1.0};
    enclosure_.grid().near(segment, rounding, found);
    for (const int j : found) {
      if (const auto t = crossing_parameter(segment, edges()[j])) cuts.push_back(*t);
      // A segment through a corner can slip between both of its edges by rounding.
      if (distance(segment, edges()[j].a) <= rounding) cuts.push_back(nearest_parameter(segment, edges()[j].a));
    }
    std::sort(cuts.begin(), cuts.end());
    for (std::size_t k = 1; k < cuts.size(); ++k) {
      const Segment part{segment.at(cuts[k - 1]), cuts[k] < 1 ? segment.at(cuts[k]) : segment.b};
      if (part.length() <= 2 * rounding) continue;
      const bool inside = contains(part.at(0.5)) || near_boundary(part.at(0.5), rounding);
      if (inside && !open) pieces.push_back({part.a});
      if (inside) pieces.back().push_back(part.b);
      open = inside;
    }
  }
  return pieces;
}

double default_snap(double diagonal) { return std::pow(10.0, std::round(std::log10(2e-5 * diagonal))); }

}  // namespace kluft
