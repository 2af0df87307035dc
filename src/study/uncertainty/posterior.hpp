#pragma once

#include "case/observations.hpp"
#include "study/uncertainty/thresholds.hpp"

namespace kluft::study {

inline const std::string posterior_group = "posterior/";

/// Weights the realizations by their likelihood, stores the weights and misfits, and warns if they cannot be trusted.
Weighting weigh_realizations(const std::vector<cases::Observation>& observations, const Results& results,
                             Summary& summary);

/// The weighted mean, variance and quantiles of each parameter, metric and curve at PATH, under posterior/PATH/. The
/// single numbers also go into the JSON member "posterior" and a table, beside the unweighted ones if there are any.
void report_posterior(const Results& results, const Weighting& weighting, Summary& summary);

}  // namespace kluft::study
