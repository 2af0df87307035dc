#pragma once

#include "case/forecast.hpp"
#include "case/notes.hpp"
#include "statistics/likelihood.hpp"

namespace kluft::cases {

/// A measured metric, or a measured curve.
struct Observation {
  std::string name;
  Forecast forecast;
  std::vector<double> times;  ///< s, in order; a metric has the one time 0
  std::vector<double> values;
  statistics::MeasurementError error;
};

/// What was skipped or assumed in their files goes into `notes`.
std::vector<Observation> read_observations(const CaseTable& root, const std::vector<Forecast>& offered, Notes& notes);

}  // namespace kluft::cases
