#pragma once

#include "case/thresholds.hpp"
#include "study/study.hpp"

namespace kluft::study {

/// How much each record of some Results counts, in the order in which they are visited.
struct Weighting {
  std::string group;            ///< under which the conclusions stand: "posterior/", or none
  std::vector<double> weights;  ///< equal if there are none
  double independence = 1;      ///< what a record is worth beside an independent one, as in a Markov chain

  double operator[](std::size_t index) const { return weights.empty() ? 1 : weights[index]; }
};

/// The probability of passing each threshold: the group and the JSON member "thresholds", and a table. The same goes
/// under "sweep" for each value of one.
void report_thresholds(const std::vector<cases::Threshold>& thresholds, const Results& results,
                       const Weighting& weighting, Summary& summary);

}  // namespace kluft::study
