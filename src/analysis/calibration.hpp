#pragma once

#include "analysis/borehole.hpp"
#include "network/lattice.hpp"

namespace kluft::analysis {

struct SyntheticWell {
  std::string name;
  Vec3 collar;
  WellPath path;
  double length = 0;  ///< m
};

struct CalibrationSettings {
  std::vector<double> sides;  ///< of the nested boxes, m, ascending
  std::vector<Box3> boxes;    ///< the last is the network's own
  Box3 volume;                ///< of interest
  network::Lattice grid;      ///< over the volume of interest
  double target = 0;          ///< P32, 1/m
  double tolerance = 0;       ///< relative, for accepting a realization
  std::vector<SyntheticWell> wells;
  std::vector<double> min_angles;  ///< degrees
  ProfileSettings profile;
  double run_length = 0;  ///< m
  std::optional<double> observed_p10;
};

/// A way to make a P32 profile from a log.
struct ProfileMethod {
  std::string name;
  ProfileSettings settings;
};
/// Drill runs and even intervals, each with minimum angles of 1° and 15°, then variable intervals.
std::vector<ProfileMethod> profile_methods(const CalibrationSettings& settings);

/// What one network shows. Intensities are in 1/m.
struct CalibrationSample {
  struct Step {
    std::size_t well = 0;
    double from = 0;
    double to = 0;
    double p32 = 0;
  };

  double p32 = 0;  ///< in the volume of interest
  bool accepted = false;
  std::vector<double> box_p32;
  std::vector<double> box_excess;  ///< over the whole box, relative
  std::vector<double> grid_p32;
  std::vector<double> well_p10;
  std::vector<double> well_p32;             ///< by well, then minimum angle
  std::vector<std::vector<Step>> profiles;  ///< by method; none without wells
};
CalibrationSample sample_intensities(const network::Network& network, const CalibrationSettings& settings);

/// How well a way of making profiles finds the true P32.
struct ProfileSkill {
  std::string name;
  std::vector<double> quantiles;          ///< of its steps' P32, at statistics::quantile_levels
  double error_of_median = not_a_number;  ///< relative, as is the next
  double median_error = not_a_number;
};

/// What an ensemble of samples says of the generator and of the wells. It keeps a reference to `settings`.
class Calibration {
 public:
  explicit Calibration(const CalibrationSettings& settings);
  void add(const CalibrationSample& sample);

  statistics::Estimate p32() const { return statistics::mean_estimate(moments_); }
  std::vector<statistics::Estimate> box_p32() const;
  std::vector<statistics::Estimate> box_excess() const;
  /// What the sets' intensities must be multiplied by to reach the target.
  statistics::Estimate correction_factor() const;
  /// The same for a generator that fills the whole box to the target.
  double filled_box_correction_factor() const { return box_p32_.back().mean() / moments_.mean(); }
  /// For a mean within the tolerance.
  double realizations_needed() const;
  std::size_t accepted_if_corrected() const;
  const std::vector<double>& running_mean() const { return running_mean_; }

  const statistics::Moments& p10(std::size_t well) const { return well_p10_[well]; }
  /// True over estimated P32, by minimum angle: in one well, and in all.
  std::vector<double> ratios(std::size_t well) const;
  std::vector<statistics::Estimate> ratios() const;
  /// P32, given that the well logged this P10. Empty if its P10 is zero, or varies too much to bound P32.
  std::optional<IntensityPosterior> given_p10(std::size_t well, double observed) const;
  /// Of each method if there are wells, and last the grid's cells.
  std::vector<ProfileSkill> profile_skills() const;

 private:
  const CalibrationSettings& settings_;
  std::vector<double> p32_;
  statistics::Moments moments_;
  std::vector<double> running_mean_;
  std::vector<statistics::Moments> box_p32_;
  std::vector<statistics::Moments> box_excess_;
  std::vector<statistics::Moments> grid_quantiles_;
  std::vector<statistics::Moments> well_p10_;
  std::vector<statistics::Moments> well_p32_;
  std::vector<std::vector<Vec2>> true_and_estimated_;       ///< P32, by minimum angle and realization
  std::vector<std::vector<std::vector<double>>> profiles_;  ///< every step's P32, by method and well
};

}  // namespace kluft::analysis
