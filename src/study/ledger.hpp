#pragma once

#include <optional>

#include "core/stopwatch.hpp"
#include "ensemble/farm.hpp"
#include "store/journal_queue.hpp"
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
              store::JournalWriter& journal, int teams);

  std::optional<std::uint64_t> next() override;
  std::uint64_t left() const override { return left_; }
  bool wants(std::uint64_t realization) const override;
  void enter(const Outcome& outcome, double seconds) override;
  void abandon(const ensemble::Fault& cause) override;

  /// Returns when all that was entered is on the disk.
  void save();
  /// Of this job's share of the study. Nothing is pending once the target for the standard error is met.
  Tally tally() const;
  /// One past the last realization that is done.
  std::uint64_t extent() const { return extent_; }

 private:
  bool is_due(std::uint64_t realization) const;
  void watch(const Outcome& outcome);
  void report_progress();

  const StudyOptions& options_;
  const store::Journals& earlier_;
  store::JournalWriter& journal_;
  std::optional<store::JournalQueue> queue_;  ///< unless one team does all the work
  int teams_;
  std::uint64_t next_;
  std::uint64_t end_;
  std::uint64_t stride_;
  std::optional<PrecisionWatch> watch_;
  Tally tally_;
  std::uint64_t left_ = 0;
  std::uint64_t extent_;
  statistics::Moments durations_;
  std::uint64_t failures_shown_ = 0;
  Stopwatch running_;
  double next_report_ = 1;  ///< s
};

}  // namespace kluft::study
