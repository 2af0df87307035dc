#include "study/ledger.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "ensemble/session.hpp"
#include "kluft/core/errors.hpp"
#include "study/attempts.hpp"
#include "study/log.hpp"

namespace kluft::study {

ExitStatus exit_status(const ensemble::Fault& fault) {
  if (fault.kind == ensemble::Fault::Kind::interrupted) return ExitStatus::stopped;
  return fault.kind == ensemble::Fault::Kind::input ? ExitStatus::bad_input : ExitStatus::error;
}

void Tally::add(Status status) {
  ++(status == Status::completed ? completed : status == Status::failed ? failed : pending);
}

void Tally::report(Summary& summary) const {
  formats::Json& json = summary.json["realizations"];
  json["requested"] = requested;
  json["completed"] = completed;
  json["failed"] = failed;
  json["pending"] = pending;
  summary.table += fmt::format("realizations: {} requested, {} completed, {} failed", requested, completed, failed);
  summary.table += pending > 0 ? fmt::format(", {} pending\n", pending) : "\n";
  summary.status = pending > 0 ? ExitStatus::stopped : failed > 0 ? ExitStatus::some_failed : ExitStatus::done;
}

StudyLedger::StudyLedger(const Plan& plan, const StudyOptions& options, const store::Journals& earlier,
                         store::JournalWriter& journal, int teams)
    : options_(options),
      earlier_(earlier),
      journal_(journal),
      teams_(teams),
      next_(plan.first() + options.shard.value_or(Shard()).index),
      end_(plan.end()),
      stride_(options.shard.value_or(Shard()).count),
      extent_(earlier.end()) {
  if (teams > 1) queue_.emplace(journal);
  // A shard never sees an unbroken run of realizations, so it computes its whole share and `gather` applies the rule.
  if (plan.target && !options.shard) watch_.emplace(*plan.target);
  for (std::uint64_t realization = next_; realization < end_; realization += stride_) {
    ++tally_.requested;
    tally_.add(is_due(realization) ? Status::pending : earlier.status(realization));
    if (watch_ && !is_due(realization)) watch(earlier.read(realization));
  }
  left_ = tally_.pending;
}

bool StudyLedger::is_due(std::uint64_t realization) const {
  const Status status = earlier_.status(realization);
  return status == Status::pending || (status == Status::failed && options_.retry_failed);
}

std::optional<std::uint64_t> StudyLedger::next() {
  while (wants(next_) && !is_due(next_)) next_ += stride_;
  if (!wants(next_)) return std::nullopt;
  --left_;
  return std::exchange(next_, next_ + stride_);
}

bool StudyLedger::wants(std::uint64_t realization) const {
  return realization < (watch_ ? watch_->rule().enough().value_or(end_) : end_);
}

void StudyLedger::enter(const Outcome& outcome, double seconds) {
  constexpr std::uint64_t most_failures_shown = 10;
  if (queue_) {
    queue_->append(outcome);
  } else {
    journal_.append(outcome);
  }
  --tally_.pending;
  tally_.add(outcome.status);
  extent_ = std::max(extent_, outcome.realization + 1);
  durations_.add(seconds);
  if (outcome.status == Status::failed && failures_shown_++ < most_failures_shown) {
    warn(fmt::format("realization {} failed: {}", outcome.realization, outcome.content));
  }
  watch(outcome);
  if (!options_.quiet && tally_.pending > 0 && running_.seconds() >= next_report_) report_progress();
}

void StudyLedger::save() {
  if (queue_) queue_->drain();
  journal_.sync();
}

Tally StudyLedger::tally() const {
  Tally tally = tally_;
  if (watch_ && watch_->rule().enough()) tally.pending = 0;
  return tally;
}

void StudyLedger::watch(const Outcome& outcome) {
  if (!watch_) return;
  watch_->add(outcome);
  if (const auto metric = watch_->unknown_metric()) {
    throw InputError(
        fmt::format("ensemble.metrics: this study has no metric \"{}\" (an outlet's is outlets/NAME/METRIC); mend it "
                    "and use --resume",
                    *metric));
  }
}

void StudyLedger::report_progress() {
  const double elapsed = running_.seconds();
  // A log gets a line at doubling intervals, and then one a minute.
  next_report_ = elapsed + (on_terminal() ? 0.25 : std::min(elapsed, 60.0));
  const std::uint64_t done = tally_.requested - tally_.pending;
  std::string line = fmt::format("{} of {} done", done, tally_.requested);
  if (tally_.failed > 0) line += fmt::format(", {} failed", tally_.failed);
  if (watch_ && std::isfinite(watch_->rule().relative_error())) {
    line += fmt::format(", standard error {:.2g} %", 100 * watch_->rule().relative_error());
  }
  // The team that reports is free, and the others are half done on average.
  const auto running = static_cast<double>(std::min<std::uint64_t>(teams_ - 1, tally_.pending));
  const double left = durations_.mean() * (static_cast<double>(tally_.pending) - running / 2) / (running + 1);
  show_progress(fmt::format("{}; {} so far, {} {} left", line, format_duration(elapsed), watch_ ? "at most" : "about",
                            format_duration(left)));
}

void StudyLedger::abandon(const ensemble::Fault& cause) {
  const ensemble::Fault saving = ensemble::Fault::of([&] {
    save();
    const bool out_of_time = cause.kind == ensemble::Fault::Kind::interrupted;
    const std::uint64_t hopeless = note_abandoned(store::Workspace(options_.result), options_, out_of_time);
    // The next job would fail these and founder on the next ones.
    if (hopeless > 0 && tally_.completed == 0 && tally_.pending > hopeless) {
      throw std::runtime_error("no realization has finished within a job; ask for more time");
    }
  });
  const ensemble::Fault& fault = saving ? saving : cause;
  say(exit_status(fault) == ExitStatus::stopped ? "stopped by " + fault.message : "error: " + fault.message);
  say(fmt::format("the realizations still running after {} are left; {} are saved, and --resume continues",
                  format_duration(options_.grace), tally_.requested - tally_.pending));
  ensemble::abort_job(static_cast<int>(exit_status(fault)));
}

}  // namespace kluft::study
