#pragma once

#include <span>

#include "case/observations.hpp"
#include "study/study.hpp"

namespace kluft::study {

/// How one realization compares with the observations.
struct Fit {
  double log_likelihood = 0;    ///< up to a constant; −∞ if it cannot have given them
  std::vector<double> misfits;  ///< by observation: the root mean square of its residuals, in standard deviations
};

Fit fit_of(const std::vector<cases::Observation>& observations, const Record& record, const Record& common);

/// Whether noise alone could explain each misfit.
bool is_near(const std::vector<cases::Observation>& observations, std::span<const double> misfits);

/// Stores the measured values and their errors under observations/NAME/, and gives the JSON member "observations".
void report_observations(const std::vector<cases::Observation>& observations, const Record& common, Summary& summary);

}  // namespace kluft::study
