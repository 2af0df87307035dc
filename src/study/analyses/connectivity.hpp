#pragma once

#include "case/connectivity.hpp"
#include "study/sources/network_source.hpp"
#include "study/study.hpp"

namespace kluft::study {

/// The connectivity of one case's networks. A sweep has one for each of its values.
class ConnectivityJob {
 public:
  explicit ConnectivityJob(const cases::CaseTable& root, const std::vector<double>& default_lags = {});

  const NetworkSource& source() const { return *source_; }
  const cases::ConnectivitySettings& settings() const { return settings_; }
  /// "p21" or "p32".
  std::string intensity_name() const { return settings_.section ? "p21" : "p32"; }

  /// The scales of the arrays under connectivity/, and the source's own common record.
  Record common() const;
  /// Collective. A realization's arrays under connectivity/, and the source's diagnostics.
  Record compute(std::uint64_t realization, Team& team) const;

 private:
  std::unique_ptr<NetworkSource> source_;
  cases::ConnectivitySettings settings_;
  analysis::StationaryIndex index_;
  std::optional<analysis::IndexField> field_;
};

/// The ensemble's means with their confidence intervals, the index field, and the sweep's threshold.
void conclude_connectivity(const ConnectivityJob& job, const cases::Sweep& sweep, const Results& results,
                           Summary& summary);

}  // namespace kluft::study
