#include "anneal/seismic/scales.hpp"

#include <fmt/format.h>

#include <tuple>

#include "anneal/seismic/cloud.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::anneal::seismic {
namespace {

Cloud distinct(std::span<const Vec3> events) {
  std::vector<Vec3> points(events.begin(), events.end());
  std::sort(points.begin(), points.end(),
            [](Vec3 a, Vec3 b) { return std::tie(a.x, a.y, a.z) < std::tie(b.x, b.y, b.z); });
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (points.size() < min_events) {
    throw InputError(
        fmt::format("a fit needs at least {} events at different places, not {}", min_events, points.size()));
  }
  return Cloud(points);
}

}  // namespace

CloudScales measure_scales(std::span<const Vec3> events) {
  constexpr int most_samples = 5000;
  const Cloud cloud = distinct(events);
  std::vector<double> spacings;
  std::vector<double> residuals;
  std::vector<double> patches;
  for (int event = 0; event < cloud.size(); event += 1 + cloud.size() / most_samples) {
    std::vector<Vec3> near = cloud.points(cloud.nearest(cloud[event], 41));
    patches.push_back(norm(near.back() - cloud[event]));
    near.resize(std::min<std::size_t>(near.size(), 12));
    spacings.push_back(norm(near.back() - cloud[event]) / std::sqrt(near.size() - 1));
    residuals.push_back(plane_residual(std::span(near).first(8)));
  }
  const double spacing = percentile(spacings, 0.5);
  // Neighbours from other fractures only ever thicken a patch, so the thinner ones tell the noise. With Gaussian
  // noise, a residual of 8 points is χ² with 5 degrees of freedom, whose lower quartile is 2.675.
  const double noise = std::sqrt(percentile(residuals, 0.25) / 2.675);
  return {spacing, std::max(noise, 0.02 * spacing), percentile(patches, 0.5)};
}

std::vector<bool> find_gross_outliers(std::span<const Vec3> events, double factor) {
  const Cloud cloud = distinct(events);
  Vec3 median;
  for (const auto axis : {&Vec3::x, &Vec3::y, &Vec3::z}) {
    std::vector<double> values(events.size());
    std::transform(events.begin(), events.end(), values.begin(), [&](Vec3 p) { return p.*axis; });
    median.*axis = percentile(std::move(values), 0.5);
  }
  std::vector<double> radii;
  std::vector<double> gaps;
  for (const Vec3 p : events) {
    radii.push_back(norm(p - median));
    gaps.push_back(norm(cloud[cloud.nearest(p, 3).back()] - p));
  }
  const double largest_radius = factor * percentile(radii, 0.9);
  const double largest_gap = factor * percentile(gaps, 0.9);
  std::vector<bool> is_outlier(events.size());
  for (std::size_t i = 0; i < events.size(); ++i) is_outlier[i] = radii[i] > largest_radius || gaps[i] > largest_gap;
  return is_outlier;
}

}  // namespace kluft::anneal::seismic
