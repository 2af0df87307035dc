#pragma once

#include <array>

#include "analysis/well_path.hpp"
#include "network/network.hpp"
#include "statistics/estimate.hpp"

// Fracture intensity from boreholes, by Terzaghi's (1965) weights as Chilès et al. (2008) apply them.
namespace kluft::analysis {

struct LoggedFracture {
  double depth = 0;             ///< m along the hole
  std::optional<double> alpha;  ///< degrees between hole and plane
  std::optional<Vec3> pole;
};

/// A stretch of one hole, within one structural domain, in which every fracture was logged.
struct LoggedInterval {
  std::string hole;
  std::string domain;
  double from = 0;
  double to = 0;
  WellPath path;
  std::vector<LoggedFracture> fractures;

  double length() const { return to - from; }
};

struct BoreholeIntensity {
  std::size_t fractures = 0;
  double length = 0;         ///< m
  statistics::Estimate p10;  ///< 1/m
  statistics::Estimate p32;  ///< 1/m; NaN if there are fractures and none has an angle
};

/// Each fracture weighs 1 / sin α, with α raised to `min_angle` (degrees). One without an angle weighs the mean of
/// the others.
BoreholeIntensity borehole_intensity(std::span<const LoggedInterval> intervals, double min_angle);

struct ProfileSettings {
  double min_angle = 1;
  /// m, over which the fractures are averaged that have α from 15° up, from 2° to 15°, and under 2°.
  std::array<double, 3> lengths{15, 30, 90};

  static constexpr double shortest = 0.1;
  bool valid() const { return shortest <= lengths[0] && lengths[0] <= lengths[1] && lengths[1] <= lengths[2]; }
};

struct ProfileStep {
  double from = 0;
  double to = 0;
  double p10 = 0;
  statistics::Estimate p32;
};

/// P32 along the hole by variable intervals. The interval is cut into equal steps nearest the first length, and these
/// are grouped for the other two, so the profile's mean is the whole interval's P32.
std::vector<ProfileStep> intensity_profile(const LoggedInterval& interval, const ProfileSettings& settings);

/// The fractures that a hole meets between its collar and this depth, as a perfect log would have them.
LoggedInterval drill(const std::vector<network::Fracture>& fractures, Vec3 collar, const WellPath& path, double length);

/// The law of P32 given that `count` fractures were seen where P32 = 1 gives a mean of `count_per_p32`, for a flat
/// prior. Counts are negative binomial, with the variance mean + `overdispersion` mean², so Poisson for 0.
struct IntensityPosterior {
  statistics::Estimate p32;  ///< the median, and the central 95 %
  std::vector<double> grid;
  std::vector<double> density;
};
IntensityPosterior intensity_posterior(double count, double count_per_p32, double overdispersion);

}  // namespace kluft::analysis
