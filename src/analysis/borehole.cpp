#include "analysis/borehole.hpp"

#include <numeric>

#include "core/polygon.hpp"

namespace kluft::analysis {
namespace {

double terzaghi_weight(double alpha, double min_angle) { return 1 / std::sin(radians(std::max(alpha, min_angle))); }

/// NaN if no fracture has an angle.
double mean_weight(std::span<const LoggedInterval> intervals, double min_angle) {
  double sum = 0;
  double count = 0;
  for (const LoggedInterval& interval : intervals) {
    for (const LoggedFracture& fracture : interval.fractures) {
      if (!fracture.alpha) continue;
      sum += terzaghi_weight(*fracture.alpha, min_angle);
      ++count;
    }
  }
  return count > 0 ? sum / count : not_a_number;
}

struct WeightedCount {
  double sum = 0;
  double squares = 0;
  double largest = 0;

  void add(double weight) { add({weight, square(weight), weight}); }
  void add(const WeightedCount& other) {
    sum += other.sum;
    squares += other.squares;
    largest = std::max(largest, other.largest);
  }
  WeightedCount per(double length) const { return {sum / length, squares / square(length), largest / length}; }
  /// No fracture weighs less than 1, which over this length sets the upper limit of an empty count.
  statistics::Estimate estimate(double length) const {
    return std::isnan(sum) ? statistics::Estimate{}
                           : statistics::weighted_count_estimate(sum, squares, std::max(largest, 1 / length));
  }
};

}  // namespace

BoreholeIntensity borehole_intensity(std::span<const LoggedInterval> intervals, double min_angle) {
  const double usual = mean_weight(intervals, min_angle);
  BoreholeIntensity result;
  WeightedCount plain;
  WeightedCount weighted;
  for (const LoggedInterval& interval : intervals) {
    result.length += interval.length();
    result.fractures += interval.fractures.size();
    for (const LoggedFracture& fracture : interval.fractures) {
      plain.add(1);
      weighted.add(fracture.alpha ? terzaghi_weight(*fracture.alpha, min_angle) : usual);
    }
  }
  result.p10 = plain.per(result.length).estimate(result.length);
  result.p32 = weighted.per(result.length).estimate(result.length);
  return result;
}

std::vector<ProfileStep> intensity_profile(const LoggedInterval& interval, const ProfileSettings& settings) {
  std::array<std::vector<WeightedCount>, 3> groups;
  for (std::size_t k = 0; k < groups.size(); ++k) {
    groups[k].resize(std::max(1L, std::lround(interval.length() / settings.lengths[k])));
  }
  std::vector<ProfileStep> steps(groups[0].size());
  const double step_length = interval.length() / static_cast<double>(steps.size());
  const auto group_of = [&](std::size_t k, std::size_t step) { return step * groups[k].size() / steps.size(); };
  const auto first_step = [&](std::size_t k, std::size_t group) {
    return (group * steps.size() + groups[k].size() - 1) / groups[k].size();
  };

  const double usual = mean_weight({&interval, 1}, settings.min_angle);
  for (const LoggedFracture& fracture : interval.fractures) {
    const auto step =
        std::min(static_cast<std::size_t>((fracture.depth - interval.from) / step_length), steps.size() - 1);
    const double alpha = fracture.alpha.value_or(90);
    const std::size_t k = alpha >= 15 ? 0 : alpha >= 2 ? 1 : 2;
    groups[k][group_of(k, step)].add(fracture.alpha ? terzaghi_weight(alpha, settings.min_angle) : usual);
    steps[step].p10 += 1 / step_length;
  }
  for (std::size_t step = 0; step < steps.size(); ++step) {
    WeightedCount total;
    for (std::size_t k = 0; k < groups.size(); ++k) {
      const std::size_t group = group_of(k, step);
      total.add(
          groups[k][group].per(step_length * static_cast<double>(first_step(k, group + 1) - first_step(k, group))));
    }
    steps[step].from = interval.from + step_length * static_cast<double>(step);
    steps[step].to = steps[step].from + step_length;
    steps[step].p32 = total.estimate(step_length);
  }
  return steps;
}

LoggedInterval drill(const std::vector<network::Fracture>& fractures, Vec3 collar, const WellPath& path,
                     double length) {
  const std::vector<double> depths = path.nearly_straight_steps(0, length);
  std::vector<Vec3> points(depths.size());
  std::transform(depths.begin(), depths.end(), points.begin(),
                 [&](double depth) { return collar + path.position(depth); });
  const Box3 reach = bounds(points);
  LoggedInterval log{.to = length, .path = path};
  for (const network::Fracture& fracture : fractures) {
    if (!reach.overlaps(bounds(fracture.corners))) continue;
    const Vec3 pole = normalized(area_vector(fracture.corners));
    const auto above = [&](Vec3 p) { return dot(p - fracture.corners[0], pole) > 0; };
    for (std::size_t i = 1; i < points.size(); ++i) {
      if (above(points[i - 1]) == above(points[i])) continue;
      if (const auto t = piercing_parameter({points[i - 1], points[i]}, fracture.corners)) {
        log.fractures.push_back(
            {std::lerp(depths[i - 1], depths[i], *t), alpha_angle(points[i] - points[i - 1], pole), pole});
      }
    }
  }
  std::stable_sort(log.fractures.begin(), log.fractures.end(),
                   [](const LoggedFracture& a, const LoggedFracture& b) { return a.depth < b.depth; });
  return log;
}

IntensityPosterior intensity_posterior(double count, double count_per_p32, double overdispersion) {
  constexpr int points = 801;
  const auto log_likelihood = [&](double mean) {
    const double spread = overdispersion > 0 ? (count + 1 / overdispersion) * std::log1p(overdispersion * mean) : mean;
    return count * std::log(mean) - spread;
  };
  // Even steps in the logarithm of the mean count, eight standard deviations to either side.
  const double step = 16 * std::sqrt(1 / (count + 1) + overdispersion) / (points - 1);
  IntensityPosterior result;
  std::vector<double> masses;
  for (int i = 0; i < points; ++i) {
    const double mean = (count + 1) * std::exp(step * (i - (points - 1) / 2.0));
    result.grid.push_back(mean / count_per_p32);
    result.density.push_back(std::exp(log_likelihood(mean) - log_likelihood(count + 1)));
    masses.push_back(result.density.back() * result.grid.back() * step);
  }
  std::partial_sum(masses.begin(), masses.end(), masses.begin());
  for (double& density : result.density) density /= masses.back();
  const auto quantile = [&](double probability) {
    const double mass = probability * masses.back();
    const auto i = std::lower_bound(masses.begin() + 1, masses.end(), mass) - masses.begin();
    return result.grid[i] * std::exp(step * ((mass - masses[i - 1]) / (masses[i] - masses[i - 1]) - 0.5));
  };
  result.p32 = {quantile(0.5), quantile(0.025), quantile(0.975)};
  return result;
}

}  // namespace kluft::analysis
