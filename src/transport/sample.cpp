#include "transport/sample.hpp"

#include <fmt/format.h>

#include "core/random.hpp"
#include "kluft/core/errors.hpp"
#include "statistics/sample.hpp"

namespace kluft::transport {
namespace {

struct Counted {
  double time;
  int group;
  double mass;       // before decay
  double surviving;  // after it
  int opening;
};

// Through about 2,000 of the sorted arrivals, and all of the first and last few, where they lie far apart.
Curve cumulative(std::span<const Counted> sorted, int released) {
  Curve curve;
  const std::size_t stride = sorted.size() / 2000 + 1;
  curve.add(sorted.front().time * (1 - 1e-9), 0);
  double before = 0;
  for (std::size_t i = 0, next = 0; i < sorted.size(); before += sorted[i++].mass) {
    if (i < next) continue;
    curve.add(sorted[i].time, (before + sorted[i].mass / 2) / released);
    next = i + std::min({stride, i / 8 + 1, (sorted.size() - i) / 8 + 1});
  }
  curve.add(sorted.back().time * (1 + 1e-9), before / released);
  return curve;
}

// The largest error of the cumulative curve at 95 % confidence, as a share of the injected mass. For independent
// particles that is 2.7 times the largest standard error (Kolmogorov 1933).
double sampling_error(std::span<const Counted> sorted, int released) {
  constexpr int points = 20;
  double total = 0;
  for (const Counted& arrival : sorted) total += arrival.surviving;
  if (total == 0) return 0;
  std::array<double, Sample::groups> arrived{};
  double so_far = 0;
  double largest = 0;
  for (std::size_t i = 0, point = 1; i < sorted.size(); ++i) {
    arrived[sorted[i].group] += sorted[i].surviving;
    so_far += sorted[i].surviving;
    // The order of particles that arrive together is that of rounding, and means nothing.
    const bool tied = i + 1 < sorted.size() && sorted[i + 1].time < (1 + 1e-9) * sorted[i].time;
    if (tied || so_far < (1 - 1e-9) * total * static_cast<double>(point) / points) continue;
    largest = std::max(largest, statistics::moments_of(arrived).standard_error());
    point = static_cast<std::size_t>(points * so_far / total + 1e-6) + 1;
  }
  return (2.7 * largest * Sample::groups + total / released) / released;
}

}  // namespace

Sample::Sample(const Settings& settings, int openings, std::uint64_t seed, std::uint64_t realization)
    : settings_(settings), openings_(openings) {
  Random random(seed, realization, "particle starts");
  for (double& shift : shifts_) shift = random.uniform();
}

double Sample::start_of(int particle, double jitter) const {
  if (settings_.sampling_goal == 0) return (particle + jitter) / settings_.particles;
  const int place = particle / groups;
  return std::fmod(shifts_[particle % groups] + place * (std::numbers::phi - 1), 1.0);
}

Response Sample::draw(const std::function<void(int)>& follow_up_to) const {
  const double goal = settings_.sampling_goal;
  constexpr int fewest = 2048;
  const int most = goal > 0 ? static_cast<int>(std::min(20 / square(goal), 1e8)) : 0;  // for all but a strong decay
  follow_up_to(goal > 0 && settings_.snapshots.empty() ? fewest : settings_.particles);
  Response response = gather();
  while (response.own_error > goal * response.moments.mass && response.particles < most) {
    const double growth = std::clamp(square(response.own_error / (goal * response.moments.mass)), 1.25, 4.0);
    follow_up_to(groups * static_cast<int>(growth * response.particles / groups));
    response = gather();
  }
  return response;
}

Response Sample::gather() const {
  const int released = size();
  std::vector<Counted> sorted;
  int stuck = 0;
  for (int i = 0; i < released; ++i) {
    const auto [time, opening, mass] = arrivals_[i];
    stuck += std::isnan(time) ? 1 : 0;
    if (std::isfinite(time))
      sorted.push_back({time, i % groups, mass, mass * std::exp(-settings_.decay * time), opening});
  }
  Response response{.mass_balance_error = static_cast<double>(stuck) / released, .particles = released};
  if (response.mass_balance_error > 0.01) {
    throw NumericalError(fmt::format("{:.1f} % of the particles got stuck", 100 * response.mass_balance_error));
  }
  response.trapped = static_cast<double>(released - stuck - std::ssize(sorted)) / released;
  response.outlets.resize(openings_);
  if (sorted.empty()) return response;
  std::sort(sorted.begin(), sorted.end(),
            [](const Counted& a, const Counted& b) { return std::pair(a.time, a.group) < std::pair(b.time, b.group); });
  response.curve = decayed(cumulative(sorted, released), settings_.decay);
  std::array<double, 3> sums{};
  for (const Counted& arrival : sorted) {
    const double mass = arrival.surviving / released;
    sums = {sums[0] + mass, sums[1] + mass * arrival.time, sums[2] + mass * square(arrival.time)};
  }
  response.moments = Moments::from_integrals(sums[0], sums[1], sums[2]);
  response.own_error = sampling_error(sorted, released);

  std::vector<std::vector<Counted>> by_opening(openings_);
  for (const Counted& arrival : sorted) {
    if (arrival.opening >= 0) by_opening[arrival.opening].push_back(arrival);
  }
  for (int opening = 0; opening < openings_; ++opening) {
    const std::vector<Counted>& own = by_opening[opening];
    Reading& reading = response.outlets[opening];
    if (own.size() == sorted.size()) reading = {response.curve, response.moments.mass};
    if (own.empty() || own.size() == sorted.size()) continue;
    reading.curve = decayed(cumulative(own, released), settings_.decay);
    for (const Counted& arrival : own) reading.total += arrival.surviving / released;
    response.own_error = std::max(response.own_error, sampling_error(own, released));
  }
  return response;
}

}  // namespace kluft::transport
