#include "analysis/calibration.hpp"

#include "network/intensity.hpp"

namespace kluft::analysis {
namespace {

using statistics::Estimate;
using statistics::Moments;

void add_each(std::vector<Moments>& moments, std::span<const double> values) {
  moments.resize(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) moments[i].add(values[i]);
}

std::vector<Estimate> means_of(const std::vector<Moments>& moments) {
  std::vector<Estimate> means(moments.size());
  for (std::size_t i = 0; i < means.size(); ++i) means[i] = statistics::mean_estimate(moments[i]);
  return means;
}

void drill_wells(const network::Network& network, const CalibrationSettings& settings, CalibrationSample& sample) {
  const std::vector<ProfileMethod> methods = profile_methods(settings);
  sample.profiles.resize(methods.size());
  for (std::size_t number = 0; number < settings.wells.size(); ++number) {
    const SyntheticWell& well = settings.wells[number];
    const LoggedInterval log = drill(network.fractures, well.collar, well.path, well.length);
    sample.well_p10.push_back(static_cast<double>(log.fractures.size()) / well.length);
    for (const double angle : settings.min_angles)
      sample.well_p32.push_back(borehole_intensity({&log, 1}, angle).p32.value);
    for (std::size_t k = 0; k < methods.size(); ++k) {
      for (const ProfileStep& step : intensity_profile(log, methods[k].settings)) {
        sample.profiles[k].push_back({number, step.from, step.to, step.p32.value});
      }
    }
  }
}

}  // namespace

std::vector<ProfileMethod> profile_methods(const CalibrationSettings& settings) {
  const double run = settings.run_length;
  const double even = settings.profile.lengths.front();
  return {{"runs_1", {1, {run, run, run}}},
          {"runs_15", {15, {run, run, run}}},
          {"even_1", {1, {even, even, even}}},
          {"even_15", {15, {even, even, even}}},
          {"variable", settings.profile}};
}

CalibrationSample sample_intensities(const network::Network& network, const CalibrationSettings& settings) {
  CalibrationSample sample{.p32 = network::intensity(network, settings.volume)};
  sample.accepted = std::abs(sample.p32 / settings.target - 1) <= settings.tolerance;
  for (const Box3& box : settings.boxes) sample.box_p32.push_back(network::intensity(network, box));
  for (const double p32 : sample.box_p32) sample.box_excess.push_back(p32 / sample.box_p32.back() - 1);
  sample.grid_p32 = network::intensity_grid(network, settings.grid);
  if (!settings.wells.empty()) drill_wells(network, settings, sample);
  return sample;
}

Calibration::Calibration(const CalibrationSettings& settings)
    : settings_(settings), true_and_estimated_(settings.min_angles.size()) {}

void Calibration::add(const CalibrationSample& sample) {
  p32_.push_back(sample.p32);
  moments_.add(sample.p32);
  running_mean_.push_back(moments_.mean());
  add_each(box_p32_, sample.box_p32);
  add_each(box_excess_, sample.box_excess);
  std::vector<double> cells = sample.grid_p32;
  add_each(grid_quantiles_, statistics::describe(cells).quantiles);
  if (settings_.wells.empty()) return;

  add_each(well_p10_, sample.well_p10);
  add_each(well_p32_, sample.well_p32);
  profiles_.resize(sample.profiles.size(), std::vector<std::vector<double>>(settings_.wells.size()));
  for (std::size_t k = 0; k < profiles_.size(); ++k) {
    for (const CalibrationSample::Step& step : sample.profiles[k]) profiles_[k][step.well].push_back(step.p32);
  }
  const std::size_t angles = settings_.min_angles.size();
  for (std::size_t angle = 0; angle < angles; ++angle) {
    double weighted = 0;
    double length = 0;
    for (std::size_t well = 0; well < settings_.wells.size(); ++well) {
      weighted += settings_.wells[well].length * sample.well_p32[well * angles + angle];
      length += settings_.wells[well].length;
    }
    true_and_estimated_[angle].push_back({sample.p32, weighted / length});
  }
}

std::vector<Estimate> Calibration::box_p32() const { return means_of(box_p32_); }

std::vector<Estimate> Calibration::box_excess() const { return means_of(box_excess_); }

Estimate Calibration::correction_factor() const {
  const auto [value, low, high] = p32();
  return {settings_.target / value, settings_.target / high, settings_.target / std::max(low, 0.0)};
}

double Calibration::realizations_needed() const {
  if (p32_.size() < 2) return not_a_number;
  return statistics::sample_size_for(std::sqrt(moments_.variance()) / moments_.mean(), settings_.tolerance);
}

std::size_t Calibration::accepted_if_corrected() const {
  return std::count_if(p32_.begin(), p32_.end(),
                       [&](double p32) { return std::abs(p32 / moments_.mean() - 1) <= settings_.tolerance; });
}

std::vector<double> Calibration::ratios(std::size_t well) const {
  std::vector<double> ratios(settings_.min_angles.size());
  for (std::size_t angle = 0; angle < ratios.size(); ++angle) {
    ratios[angle] = moments_.mean() / well_p32_[well * ratios.size() + angle].mean();
  }
  return ratios;
}

std::vector<Estimate> Calibration::ratios() const {
  std::vector<Estimate> ratios(true_and_estimated_.size());
  std::transform(true_and_estimated_.begin(), true_and_estimated_.end(), ratios.begin(), statistics::ratio_of_means);
  return ratios;
}

// The wells count fractures in proportion to P32; whatever their variance has beyond Poisson's is the rock's.
std::optional<IntensityPosterior> Calibration::given_p10(std::size_t well, double observed) const {
  constexpr double most_overdispersion = 0.3;  // from a third on, the posterior of a flat prior has no variance
  const Moments& p10 = well_p10_[well];
  const double length = settings_.wells[well].length;
  if (!(p10.mean() > 0)) return std::nullopt;
  const double overdispersion = std::max(0.0, (p10.variance() - p10.mean() / length) / square(p10.mean()));
  if (overdispersion > most_overdispersion) return std::nullopt;
  return intensity_posterior(observed * length, p10.mean() * length / moments_.mean(), overdispersion);
}

std::vector<ProfileSkill> Calibration::profile_skills() const {
  const double truth = moments_.mean();
  const std::vector<ProfileMethod> methods = profile_methods(settings_);
  std::vector<ProfileSkill> skills;
  for (std::size_t k = 0; k < profiles_.size(); ++k) {
    Moments bias;
    std::vector<double> pooled;
    for (const std::vector<double>& steps : profiles_[k]) {
      bias.add(std::abs(statistics::median(steps) / truth - 1));
      pooled.insert(pooled.end(), steps.begin(), steps.end());
    }
    const auto quantiles = statistics::describe(pooled).quantiles;
    for (double& value : pooled) value = std::abs(value / truth - 1);
    skills.push_back({methods[k].name, {quantiles.begin(), quantiles.end()}, bias.mean(), statistics::median(pooled)});
  }
  skills.push_back({"grid"});
  for (const Moments& quantile : grid_quantiles_) skills.back().quantiles.push_back(quantile.mean());
  return skills;
}

}  // namespace kluft::analysis
