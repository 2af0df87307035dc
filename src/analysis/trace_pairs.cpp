#include "analysis/trace_pairs.hpp"

namespace kluft::analysis {
namespace {

/// The point of a polyline that is nearest to p, if it is within reach.
struct Foot {
  std::size_t segment = 0;  ///< by its second point; 0 for none
  double position = 0;
};

Foot foot_on(std::span<const Vec2> line, Vec2 p, double reach) {
  Foot foot;
  double least = square(reach);
  for (std::size_t k = 1; k < line.size(); ++k) {
    const Segment segment{line[k - 1], line[k]};
    const Vec2 along = segment.b - segment.a;
    if (square(cross(along, p - segment.a)) > least * dot(along, along)) continue;
    const double t = nearest_parameter(segment, p);
    const Vec2 gap = p - segment.at(t);
    if (dot(gap, gap) > least) continue;
    least = dot(gap, gap);
    foot = {k, polyline_length(line.first(k)) + t * segment.length()};
  }
  return foot;
}

}  // namespace

void find_meetings(std::span<const Vec2> first, std::span<const Vec2> second, double snap,
                   std::vector<Meeting>& found) {
  const std::array lines{first, second};
  std::array<Vec2, 4> joined{};
  std::size_t joints = 0;
  // The pairs of segments that abut, and so do not cross as well.
  std::array<std::array<std::size_t, 2>, 4> abutting{};
  for (const int own : {0, 1}) {
    for (const int end : {0, 1}) {
      const Vec2 tip = end == 0 ? lines[own].front() : lines[own].back();
      const Foot foot = foot_on(lines[1 - own], tip, snap);
      if (foot.segment == 0) continue;
      Meeting meeting{.point = tip, .abutting = own, .end = end};
      meeting.positions[own] = end == 0 ? 0 : polyline_length(lines[own]);
      meeting.positions[1 - own] = foot.position;
      found.push_back(meeting);
      abutting[joints][own] = end == 0 ? 1 : lines[own].size() - 1;
      abutting[joints][1 - own] = foot.segment;
      joined[joints++] = tip;
    }
  }
  for (std::size_t j = 1; j < first.size(); ++j) {
    const Segment segment{first[j - 1], first[j]};
    for (std::size_t k = 1; k < second.size(); ++k) {
      const auto t = crossing_parameter(segment, {second[k - 1], second[k]});
      if (!t) continue;
      const Vec2 point = segment.at(*t);
      bool is_joint = false;
      for (std::size_t n = 0; n < joints; ++n) {
        is_joint = is_joint || abutting[n] == std::array{j, k} || norm(joined[n] - point) <= snap;
      }
      if (is_joint) continue;
      found.push_back({point,
                       {polyline_length(first.first(j)) + *t * segment.length(),
                        polyline_length(second.first(k)) + norm(point - second[k - 1])}});
    }
  }
}

Parallels length_beside(std::span<const Vec2> first, std::span<const Vec2> second, double reach) {
  constexpr double steepest = 0.364;  // tan 20°
  Parallels within{};
  for (std::size_t j = 1; j < first.size(); ++j) {
    const Vec2 along = first[j] - first[j - 1];
    for (std::size_t k = 1; k < second.size(); ++k) {
      const Vec2 other = second[k] - second[k - 1];
      if (std::abs(cross(along, other)) >= steepest * std::abs(dot(along, other))) continue;
      // In the frame of the first segment, the second is the line y = offset + slope · x.
      const double length = norm(along);
      const Vec2 start = second[k - 1] - first[j - 1];
      const double from = dot(along, start) / length;
      const double to = from + dot(along, other) / length;
      const double low = std::max(0.0, std::min(from, to));
      const double high = std::min(length, std::max(from, to));
      if (low >= high) continue;
      const double slope = cross(along, other) / dot(along, other);
      const double offset = cross(along, start) / length - slope * from;
      double distance = reach;
      for (double& sum : within) {
        if (slope == 0) {
          sum += std::abs(offset) <= distance ? high - low : 0;
        } else {
          const double middle = -offset / slope;
          const double half = distance / std::abs(slope);
          sum += std::max(0.0, std::min(high, middle + half) - std::max(low, middle - half));
        }
        distance /= 2;
      }
    }
  }
  for (std::size_t k = 0; k + 1 < within.size(); ++k) within[k] -= within[k + 1];
  return within;
}

}  // namespace kluft::analysis
