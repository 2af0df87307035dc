#include "study/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "ensemble/signals.hpp"
#include "kluft/core/errors.hpp"
#include "store/output.hpp"
#include "study/ledger.hpp"
#include "study/log.hpp"
#include "study/recovery.hpp"
#include "study/result.hpp"

namespace kluft::study {
namespace {

namespace fs = std::filesystem;

/// Rank 0's part of a job: everything that touches the output.
class Keeper {
 public:
  Keeper(Plan& plan, const StudyOptions& options)
      : plan_(plan), options_(options), workspace_(options.result), lock_(workspace_) {
    check_output();
    claim();
    take_stock();
  }

  /// Whether earlier work has brought the pilot's record.
  bool continues() const { return earlier_->provenance().has_value(); }

  ensemble::Ledger& begin(int ranks) {
    for (const std::string& warning : plan_.provenance.common.warnings) warn(warning);
    journal_ = std::make_unique<store::JournalWriter>(workspace_.new_journal(), plan_.provenance);
    ledger_ = std::make_unique<StudyLedger>(plan_, options_, *earlier_, *journal_, options_.quiet);
    if (!options_.quiet) {
      const Tally& tally = ledger_->tally();
      const std::uint64_t done = tally.requested - tally.pending;
      say(fmt::format("{} {}{} realization{} on {} rank{}{}", plan_.provenance.kind, plan_.target ? "up to " : "",
                      tally.requested, tally.requested == 1 ? "" : "s", ranks, ranks == 1 ? "" : "s",
                      options_.resume || done > 0 ? fmt::format("; {} are done already", done) : ""));
    }
    return *ledger_;
  }

  Summary end(const ensemble::Fault& stop) {
    const Tally tally = ledger_->tally();
    ledger_.reset();
    earlier_.reset();
    Summary summary;
    try {
      journal_->sync();
      if (stop.kind > ensemble::Fault::Kind::interrupted) stop.raise();
      summary = options_.shard ? summarize_shard(tally) : write_result();
    } catch (const StorageError& error) {
      throw StorageError(fmt::format("{}. The work so far is kept in {}; --resume continues.", error.what(),
                                     workspace_.folder().string()));
    }
    if (summary.status == ExitStatus::stopped) say("stopped by " + stop.message + "; --resume continues");
    return summary;
  }

 private:
  void check_output() const {
    std::vector<std::string> inputs = options_.inputs;
    for (const auto& [key, path] : plan_.provenance.input_paths) inputs.push_back(path);
    store::check_writable(options_.result, inputs, true);
    if (options_.force || options_.resume) return;
    // A shard joins the others' work, and a result that was gathered from it.
    const bool begun = !workspace_.journals().empty();
    if (begun ? options_.shard.has_value() : !fs::exists(options_.result)) return;
    throw InputError(fmt::format("{} exists; use --resume to continue it, --force to replace it, or another --output",
                                 (begun ? workspace_.folder() : options_.result).string()));
  }

  void claim() {
    constexpr double patience = 5;  // s; the ranks of a killed job can outlive their launcher for a moment
    if (!lock_.claim(options_.shard ? std::optional(options_.shard->index) : std::nullopt, patience)) {
      throw InputError(
          fmt::format("another job is working on {}; wait for it, or use another --output", options_.result.string()));
    }
    if (!lock_.works()) warn("this file system has no locks, so take care to start only one job for each output");
    check_output();  // again, for a job may have finished meanwhile
  }

  void take_stock() {
    store::WorkspaceLock result_lock(workspace_);
    result_lock.claim_result();
    if (!options_.shard && lock_.works()) workspace_.remove_temporaries();
    if (options_.force) workspace_.clear(true);
    const bool begun = !workspace_.journals().empty();
    earlier_ = std::make_unique<store::Journals>(options_.force ? store::Journals({})
                                                                : recover_work(workspace_, &plan_.provenance));
    if (const auto& before = earlier_->provenance()) {
      plan_.provenance.common = before->common;
      if (const std::uint64_t kept = count_kept(*before); kept < earlier_->end()) {
        if (!begun) workspace_.clear(true);  // only a copy of the result
        throw InputError(fmt::format("{} holds realizations up to number {}; resuming would keep only the first {}",
                                     options_.result.string(), earlier_->end() - 1, kept));
      }
    } else if (!options_.shard) {
      workspace_.clear(false);  // nothing says which study they belong to
    }
    if (enter_crashes(workspace_, *earlier_, options_.shard.value_or(Shard()))) {
      earlier_ = std::make_unique<store::Journals>(workspace_.journals());
    }
  }

  /// How many of the earlier realizations the result will have room for. A target that has not changed leaves out only
  /// those that were computed ahead.
  std::uint64_t count_kept(const store::Provenance& before) const {
    const auto is_new = [&](const auto& entry) {
      const auto found = before.values.find(entry.first);
      return entry.first.starts_with("ensemble.") && (found == before.values.end() || found->second != entry.second);
    };
    const auto& values = plan_.provenance.values;
    if (!plan_.target || std::none_of(values.begin(), values.end(), is_new)) return plan_.end();
    return std::min(plan_.end(), judge_precision(*plan_.target, *earlier_).enough().value_or(plan_.end()));
  }

  Summary summarize_shard(const Tally& tally) const {
    Summary summary;
    tally.report(summary);
    summary.table += fmt::format("`kluft gather {}` joins the shards\n", options_.result.string());
    return summary;
  }

  Summary write_result() {
    journal_.reset();
    lock_.claim_result();
    Summary summary =
        write_study_result(plan_, store::Journals(workspace_.journals()), options_.result, workspace_.folder());
    if (summary.status != ExitStatus::stopped) workspace_.clear(true);
    return summary;
  }

  Plan& plan_;
  const StudyOptions& options_;
  store::Workspace workspace_;
  store::WorkspaceLock lock_;
  std::unique_ptr<store::Journals> earlier_;
  std::unique_ptr<store::JournalWriter> journal_;
  std::unique_ptr<StudyLedger> ledger_;
};

ensemble::Work describe_work(const Plan& plan, const StudyOptions& options, const store::Workspace& workspace) {
  ensemble::Work work;
  work.compute = [&](std::uint64_t realization, Team& team) {
    const ensemble::CrashNote note(workspace.crash_note(realization));
    const Stopwatch wall;
    const std::clock_t cpu = std::clock();
    Record record = plan.study.compute(realization, team, plan.provenance.common);
    if (team.rank() != 0) return Bytes();
    record.set("timings/total", static_cast<double>(std::clock() - cpu) / CLOCKS_PER_SEC, "s");
    record.set("timings/wall", wall.seconds(), "s");
    return serialize(record);
  };
  work.team_size = std::min(plan.study.team_size, options.team_size.value_or(plan.study.team_size));
  work.save_checkpoint = std::bind_front(&store::Workspace::save_checkpoint, &workspace);
  work.load_checkpoint = std::bind_front(&store::Workspace::load_checkpoint, &workspace);
  work.discard_checkpoint = std::bind_front(&store::Workspace::discard_checkpoint, &workspace);
  work.checkpoint_interval = options.checkpoint_interval;
  work.grace = options.grace;
  return work;
}

}  // namespace

Summary run_study(const Kind& kind, const cases::CaseFile& case_file, const StudyOptions& options,
                  ensemble::Group& world) {
  if (options.resume || options.shard) {
    const int edition = world.rank() == 0 ? earlier_edition(store::Workspace(options.result)) : 0;
    case_file.assume_edition(std::stoi(world.broadcast(std::to_string(edition))));
  }
  Plan plan = make_plan(kind, case_file, options.only);
  world.all_gather({});  // nothing is touched until every rank has accepted the case

  std::optional<Keeper> keeper;
  if (world.rank() == 0) {
    add_case(plan.provenance, case_file);
    plan.provenance.solver_options = options.solver_options;
    keeper.emplace(plan, options);
  }
  if (world.broadcast(keeper && keeper->continues() ? "continued" : "").empty()) run_pilot(plan, world);
  plan.provenance.common = store::deserialize_record(world.broadcast(serialize(plan.provenance.common)));

  const store::Workspace workspace(options.result);
  ensemble::Ledger* ledger = keeper ? &keeper->begin(world.size()) : nullptr;
  const ensemble::Fault stop = ensemble::run_farm(world, describe_work(plan, options, workspace), ledger);
  return keeper ? keeper->end(stop) : Summary();
}

}  // namespace kluft::study
