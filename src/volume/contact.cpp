#include "volume/contact.hpp"

#include "volume/frame.hpp"

namespace kluft::volume {
namespace {

struct Chord : Contact {
  bool is_edge = false;
};

Segment3 farthest_pair(std::span<const Vec3> points) {
  const auto farthest_from = [&](Vec3 from) {
    return *std::max_element(points.begin(), points.end(),
                             [&](Vec3 a, Vec3 b) { return dot(a - from, a - from) < dot(b - from, b - from); });
  };
  const Vec3 end = farthest_from(points[0]);
  return {farthest_from(end), end};
}

// Where a facet meets another's plane.
std::optional<Chord> chord_in_plane(const Facet& facet, const Facet& plane, double snap) {
  std::vector<Vec3> crossings;
  std::vector<Vec3> near;
  double lowest = infinity;
  double highest = -infinity;
  double gap = 0;
  Vec3 previous = facet.corners.back();
  for (const Vec3 corner : facet.corners) {
    const double from = plane.height(previous);
    const double to = plane.height(corner);
    if ((from < 0) != (to < 0)) crossings.push_back(Segment3{previous, corner}.at(from / (from - to)));
    if (std::abs(to) <= snap) {
      near.push_back(corner);
      gap = std::max(gap, std::abs(to));
    }
    lowest = std::min(lowest, to);
    highest = std::max(highest, to);
    previous = corner;
  }
  const bool passes_through = lowest < -snap && highest > snap;
  if (!passes_through && near.size() > 1 && farthest_pair(near).length() > 4 * snap) {
    near.insert(near.end(), crossings.begin(), crossings.end());
    return Chord{{farthest_pair(near), gap}, true};
  }
  if (crossings.empty()) return std::nullopt;
  return Chord{{farthest_pair(crossings)}};
}

// The part of a segment over a facet (Cyrus and Beck 1978). An edge that it runs along, within `snap`, does not cut it.
std::optional<Segment3> part_over(const Segment3& segment, const Facet& facet, double snap) {
  double first = 0;
  double last = 1;
  Vec3 previous = facet.corners.back();
  for (const Vec3 corner : facet.corners) {
    const Vec3 outward = normalized(cross(corner - previous, facet.normal));
    const double from = dot(segment.a - corner, outward);
    const double to = dot(segment.b - corner, outward);
    previous = corner;
    if (std::max(from, to) <= (std::abs(from - to) < 0.1 * segment.length() ? snap : 0)) continue;
    if (from > 0 && to > 0) return std::nullopt;
    if (from > 0) first = std::max(first, from / (from - to));
    if (to > 0) last = std::min(last, from / (from - to));
  }
  if (first > last) return std::nullopt;
  return Segment3{segment.at(first), segment.at(last)};
}

}  // namespace

bool are_coplanar(const Facet& first, const Facet& second) {
  constexpr double steepest = 0.01;  // a sine; a tiny facet is near every plane that it meets
  if (norm(cross(first.normal, second.normal)) > steepest) return false;
  const auto& [small, large] = std::minmax(first, second, [](auto& a, auto& b) { return a.area < b.area; });
  return std::all_of(small.corners.begin(), small.corners.end(),
                     [&plane = large, snap = small.snap](Vec3 p) { return std::abs(plane.height(p)) <= snap; });
}

std::optional<Contact> find_contact(const Facet& first, const Facet& second) {
  const double snap = std::min(first.snap, second.snap);
  const std::optional<Chord> one = chord_in_plane(first, second, snap);
  const std::optional<Chord> other = chord_in_plane(second, first, snap);
  if (!one && !other) return std::nullopt;
  // At a small angle the two chords may lie well apart. An edge cannot give way, and the shorter is the better known.
  const auto rank = [](const Chord& chord) { return std::pair(!chord.is_edge, chord.trace.length()); };
  const bool takes_first = !other || (one && rank(*one) <= rank(*other));
  const Chord& chord = takes_first ? *one : *other;  // NOLINT(bugprone-unchecked-optional-access)
  const std::optional<Segment3> trace = part_over(chord.trace, takes_first ? second : first, snap);
  if (!trace) return std::nullopt;
  return Contact{*trace, chord.gap};
}

std::vector<Vec3> bore_hole(const Facet& facet, const Segment3& axis, double radius) {
  const double from = facet.height(axis.a);
  const double to = facet.height(axis.b);
  if (std::min(from, to) > 2 * radius || std::max(from, to) < -2 * radius) return {};

  // The logarithmic capacity of a regular polygon whose corners are on the unit circle (Pólya and Szegő 1951).
  constexpr double faces = 12;
  static const double capacity = std::tgamma(1 + 1 / faces) / (std::tgamma(1 - 1 / faces) * std::tgamma(1 + 2 / faces));
  const double apothem = radius / capacity * std::cos(pi / faces);

  std::vector<Vec3> hole = facet.corners;
  std::vector<Vec3> rest;
  const auto keep = [&](Vec3 inward, double level) {
    keep_side(hole, inward, level, rest);
    hole.swap(rest);
  };
  const Vec3 along = normalized(axis.b - axis.a);
  const Frame frame = Frame::normal_to(along);
  for (int face = 0; face < faces; ++face) {
    const double angle = 2 * pi * face / faces;
    const Vec3 inward = std::cos(angle) * frame.right + std::sin(angle) * frame.up;
    keep(inward, dot(inward, axis.a) - apothem);
  }
  keep(along, dot(along, axis.a));
  keep(-along, -dot(along, axis.b));
  return hole;
}

}  // namespace kluft::volume
