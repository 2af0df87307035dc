#pragma once

#include <map>
#include <optional>

#include "core/stopwatch.hpp"
#include "ensemble/farm.hpp"
#include "store/journal.hpp"
#include "study/options.hpp"
#include "study/plan.hpp"

namespace kluft::study {

ExitStatus exit_status(const ensemble::Fault& fault);

struct Tally {
  std::uint64_t requested = 0;
  std::uint64_t completed = 0;
  std::uint64_t failed = 0;
  std::uint64_t pending = 0;

  void add(Status status);
  /// The member "realizations", the table's first line and the exit status.
  void report(Summary& summary) const;
};

/// Hands out what the earlier journals lack, enters the outcomes in this job's, and shows the progress.
class StudyLedger final : public ensemble::Ledger {
 public:
  StudyLedger(const Plan& plan, const StudyOptions& options, const store::Journals& earlier,
              store::JournalWriter& journal, bool quiet);

  std::optional<std::uint64_t> next() override;
  bool wants(std::uint64_t realization) const override;
  void enter(const Outcome& outcome) override;
  void abandon(const ensemble::Fault& cause) override;

  /// Of this job's share of the study.
  const Tally& tally() const { return tally_; }

 private:
  bool is_due(std::uint64_t realization) const;
  void watch(const Outcome& outcome);
  void report_progress();

  const StudyOptions& options_;
  const store::Journals& earlier_;
  store::JournalWriter& journal_;
  bool quiet_;
  std::uint64_t next_;
  std::uint64_t end_;
  std::uint64_t stride_;
  std::optional<PrecisionWatch> watch_;
  Tally tally_;
  std::map<std::uint64_t, double> started_;  ///< when each running realization was handed out, s
  statistics::Moments durations_;
  std::uint64_t failures_shown_ = 0;
  Stopwatch running_;
  double next_report_ = 1;  ///< s
};

}  // namespace kluft::study
