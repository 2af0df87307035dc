#include "study/uncertainty/observations.hpp"

#include <fmt/format.h>

#include "transport/curve.hpp"

namespace kluft::study {
namespace {

/// At the observation's times. A curve keeps its last value past its end, and one that is not stored is 0.
std::vector<double> simulated_for(const cases::Observation& observation, const Record& record, const Record& common) {
  const cases::Forecast& forecast = observation.forecast;
  if (!forecast.is_curve) return {record.scalar(forecast.path())};
  std::vector<double> values(observation.times.size(), 0.0);
  const auto found = record.arrays.find(forecast.path());
  if (found == record.arrays.end() || std::isnan(found->second.values.front())) return values;
  const transport::Curve curve{common.arrays.at(forecast.times_path()).values, found->second.values};
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = curve.at(observation.times[i]);
  return values;
}

}  // namespace

Fit fit_of(const std::vector<cases::Observation>& observations, const Record& record, const Record& common) {
  Fit fit;
  for (const cases::Observation& observation : observations) {
    std::vector<double> residuals = simulated_for(observation, record, common);
    double squares = 0;
    for (std::size_t i = 0; i < residuals.size(); ++i) {
      residuals[i] = observation.error.residual(observation.values[i], residuals[i]);
      squares += square(residuals[i]);
    }
    fit.log_likelihood += observation.error.log_likelihood(observation.times, residuals);
    fit.misfits.push_back(std::sqrt(squares / static_cast<double>(residuals.size())));
  }
  return fit;
}

// Three standard deviations for one value. A long curve may miss by two, since its errors are correlated.
bool is_near(const std::vector<cases::Observation>& observations, std::span<const double> misfits) {
  for (std::size_t i = 0; i < observations.size(); ++i) {
    if (!(misfits[i] <= 2 + 1 / std::sqrt(static_cast<double>(observations[i].values.size())))) return false;
  }
  return true;
}

void report_observations(const std::vector<cases::Observation>& observations, const Record& common, Summary& summary) {
  for (const auto& [name, forecast, times, values, error] : observations) {
    Record record{.texts = {{"forecast", forecast.path()}}};
    std::vector<Dimension> dimensions;
    formats::Json& json = summary.json["observations"][name];
    json["points"] = values.size();
    json["error"] = error.absolute;
    json["relative_error"] = error.relative;
    if (forecast.is_curve) {
      record.set_list("time", times, "s");
      dimensions.push_back({"time", times.size()});
      json["correlation_time"] = error.correlation_time;
      json["correlated_share"] = error.correlated_share;
      summary.table += fmt::format(
          "{}: {} points up to {:.4g} s, with errors of {:.3g} % and {:.3g} {}, of which {:.3g} % are correlated over "
          "{:.3g} s\n",
          name, times.size(), times.back(), 100 * error.relative, error.absolute, forecast.unit,
          100 * error.correlated_share, error.correlation_time);
      const double end = common.arrays.at(forecast.times_path()).values.back();
      if (times.back() > end) {
        summary.record.warnings.push_back(fmt::format(
            "observation \"{}\" goes on after the curves end at {:.3g} s; their last values are taken to hold", name,
            end));
      }
    }
    for (const auto& [part, deviations] : {std::pair{"measured", 0}, {"measured_low", -1}, {"measured_high", 1}}) {
      std::vector<double> shifted = values;
      for (double& value : shifted) value = deviations == 0 ? value : error.shifted(value, deviations);
      record.set(part, std::move(shifted), forecast.unit, dimensions);
    }
    summary.record.merge("observations/" + name + '/', std::move(record));
  }
}

}  // namespace kluft::study
