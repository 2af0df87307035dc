#include "analysis/well_path.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

namespace kluft::analysis {
namespace {

double turn(Vec3 from, Vec3 to) { return std::atan2(norm(cross(from, to)), dot(from, to)); }

/// The chord of a circular arc of this length between two directions.
Vec3 arc_chord(Vec3 from, Vec3 to, double length) {
  const double half = turn(from, to) / 2;
  return length / 2 * (half > 1e-8 ? std::tan(half) / half : 1) * (from + to);
}

}  // namespace

WellPath::WellPath(std::vector<Station> stations) : stations_(std::move(stations)) {
  if (stations_.empty()) throw InputError("the survey has no station");
  positions_[0] = stations_[0].depth * stations_[0].direction;
  for (std::size_t i = 1; i < stations_.size(); ++i) {
    const Station& above = stations_[i - 1];
    const Station& below = stations_[i];
    if (below.depth <= above.depth)
      throw InputError(fmt::format("the survey's depths do not rise at {} m", below.depth));
    if (dot(above.direction, below.direction) < -1e-9) {
      throw InputError(fmt::format("the hole turns by more than 90 degrees from {} to {} m", above.depth, below.depth));
    }
    positions_.push_back(positions_.back() + arc_chord(above.direction, below.direction, below.depth - above.depth));
  }
}

std::size_t WellPath::station_above(double depth) const {
  const auto next = std::partition_point(stations_.begin() + 1, stations_.end(),
                                         [&](const Station& station) { return station.depth <= depth; });
  return next - stations_.begin() - 1;
}

Vec3 WellPath::direction(double depth) const {
  const std::size_t i = station_above(depth);
  const Station& above = stations_[i];
  if (depth <= above.depth || i + 1 == stations_.size()) return above.direction;
  const Station& below = stations_[i + 1];
  const double angle = turn(above.direction, below.direction);
  if (angle < 1e-8) return above.direction;
  const double t = (depth - above.depth) / (below.depth - above.depth);
  return normalized(std::sin((1 - t) * angle) * above.direction + std::sin(t * angle) * below.direction);
}

Vec3 WellPath::position(double depth) const {
  const std::size_t i = station_above(depth);
  return positions_[i] + arc_chord(stations_[i].direction, direction(depth), depth - stations_[i].depth);
}

std::vector<double> WellPath::nearly_straight_steps(double from, double to) const {
  std::vector<double> depths{from};
  const auto reach = [&](double end) {
    const double start = depths.back();
    const int steps = 1 + static_cast<int>(degrees(turn(direction(start), direction(end))) / 0.5);
    for (int k = 1; k <= steps; ++k) depths.push_back(std::lerp(start, end, static_cast<double>(k) / steps));
  };
  for (const Station& station : stations_) {
    if (station.depth > from && station.depth < to) reach(station.depth);
  }
  reach(to);
  return depths;
}

double alpha_angle(Vec3 hole, Vec3 pole) { return std::abs(90 - degrees(turn(hole, pole))); }

Vec3 pole_from_core(Vec3 hole, double alpha, double beta) {
  const Vec3 bottom = normalized(cross(cross(hole, {0, 0, -1}), hole));
  const Vec3 tip = std::cos(radians(beta)) * bottom + std::sin(radians(beta)) * cross(hole, bottom);
  return std::sin(radians(alpha)) * hole - std::cos(radians(alpha)) * tip;
}

}  // namespace kluft::analysis
