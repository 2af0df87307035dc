#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "case/file.hpp"
#include "core/outcome.hpp"
#include "statistics/sample.hpp"
#include "store/journal.hpp"

namespace kluft::study {

/// The case's [ensemble]: stop once the means of these metrics are known this well.
struct PrecisionTarget {
  double standard_error = 0;         ///< relative to the mean
  std::vector<std::string> metrics;  ///< a name, which stands for that metric of every section, or a whole path
  std::uint64_t min_realizations = 0;
  bool metrics_given = false;
  /// The metrics that say whether fractures join the sides between which the water flows.
  std::vector<std::string> percolation;
};

std::optional<PrecisionTarget> read_precision_target(const cases::CaseTable& root);

/// Applies the stopping rule to outcomes, in any order.
class PrecisionWatch {
 public:
  explicit PrecisionWatch(PrecisionTarget target);

  void add(const Outcome& outcome);
  const statistics::StoppingRule& rule() const { return rule_; }
  /// A metric that the case names and none of the completed realizations has, though there are enough to tell.
  std::optional<std::string> unknown_metric() const;

 private:
  PrecisionTarget target_;
  statistics::StoppingRule rule_;
  std::map<std::string, std::size_t> numbers_;  ///< of the watched paths
  std::uint64_t completed_ = 0;
};

/// The rule, after the journals' unbroken run of realizations from 0.
statistics::StoppingRule judge_precision(const PrecisionTarget& target, const store::Journals& journals);

/// A warning for each section in which none of the first `count` networks percolates. The rule cannot know what a rarer
/// one would carry.
std::vector<std::string> unseen_percolation(const PrecisionTarget& target, const store::Journals& journals,
                                            std::uint64_t count);

}  // namespace kluft::study
