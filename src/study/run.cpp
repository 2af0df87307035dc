#include "study/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "ensemble/signals.hpp"
#include "kluft/core/errors.hpp"
#include "mesh/mesher.hpp"
#include "store/output.hpp"
#include "study/attempts.hpp"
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

  /// Opens this job's journal. A shard of a new study takes the pilot's record of the one that opened its own first.
  ensemble::Ledger& begin(int ranks, int teams) {
    store::File file = workspace_.new_journal();
    if (options_.shard && !continues()) {
      if (const auto first = first_heading(workspace_, file.path(), plan_.provenance))
        plan_.provenance.common = first->common;
    }
    for (const std::string& warning : plan_.provenance.common.warnings) warn(warning);
    journal_ = std::make_unique<store::JournalWriter>(std::move(file), plan_.provenance);
    ledger_ = std::make_unique<StudyLedger>(plan_, options_, *earlier_, *journal_, teams);
    if (!options_.quiet) {
      const Tally tally = ledger_->tally();
      const std::uint64_t done = tally.completed + tally.failed;
      say(fmt::format("{} {}{} realization{} on {} rank{}{}", plan_.provenance.kind, plan_.target ? "up to " : "",
                      tally.requested, tally.requested == 1 ? "" : "s", ranks, ranks == 1 ? "" : "s",
                      options_.resume || done > 0 ? fmt::format("; {} are done already", done) : ""));
    }
    return *ledger_;
  }

  Summary end(const ensemble::Fault& stop) {
    const Tally tally = ledger_->tally();
    Summary summary;
    try {
      ledger_->save();
      if (stop.kind > ensemble::Fault::Kind::interrupted) stop.raise();
      const bool writes = options_.gather && (tally.pending == 0 || result_is_quick(tally));
      summary = writes ? write_result() : summarize_journal(tally);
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
    if (options_.force) return;
    refuse_other_kind(workspace_, plan_.provenance.kind);
    if (options_.resume) return;
    // A shard joins the others' work, and a result that was gathered from it.
    const bool begun = !workspace_.journals().empty();
    if (begun ? options_.shard.has_value() : !fs::exists(options_.result)) return;
    throw InputError(
        fmt::format("{} exists; choose another --output, or --resume to continue it. --force would discard its work",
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
    // Shards remove nothing, so they read side by side.
    if (!options_.shard) lock_.claim_result();
    if (!options_.shard && lock_.works()) workspace_.remove_temporaries();
    if (options_.force) workspace_.clear(true);
    const bool begun = !workspace_.journals().empty();
    earlier_ = std::make_unique<store::Journals>(
        options_.force ? store::Journals({})
                       : recover_work(workspace_, &plan_.provenance, options_.shard ? &lock_ : nullptr));
    if (const auto& before = earlier_->provenance()) {
      if (const std::uint64_t kept = count_kept(*before); kept < earlier_->end()) {
        if (!begun && !options_.shard) workspace_.clear(true);  // only a copy of the result
        throw InputError(fmt::format("{} holds realizations up to number {}; resuming would keep only the first {}",
                                     options_.result.string(), earlier_->end() - 1, kept));
      }
    } else if (!options_.shard) {
      workspace_.clear(false);  // nothing says which study they belong to
    }
    if (enter_hopeless(workspace_, *earlier_, options_)) {
      earlier_ = std::make_unique<store::Journals>(workspace_.journals());
    }
    if (options_.retry_failed && !options_.shard && !has_completed()) {
      workspace_.remove_journals();  // what failed them all has misled the pilot too, and nothing depends on it yet
      earlier_ = std::make_unique<store::Journals>(workspace_.journals());
    }
    if (const auto& before = earlier_->provenance()) plan_.provenance.common = before->common;
    lock_.release_result();
  }

  bool has_completed() const {
    for (std::uint64_t realization = 0; realization < earlier_->end(); ++realization) {
      if (earlier_->status(realization) == Status::completed) return true;
    }
    return false;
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

  /// Whether the result takes about a second at most. A stop must end the job before the scheduler does.
  bool result_is_quick(const Tally& tally) const {
    constexpr double most_bytes = 40e6;
    constexpr double bytes_for_each_row = 2000;  // that take as long to write as the handling of a record does
    const auto done = static_cast<double>(tally.completed + tally.failed);
    if (done == 0) return true;
    double saved = 0;
    for (const fs::path& journal : workspace_.journals()) saved += static_cast<double>(fs::file_size(journal));
    const auto rows = static_cast<double>(ledger_->extent() - plan_.first());
    return rows * (saved / done + bytes_for_each_row) <= most_bytes;
  }

  Summary summarize_journal(const Tally& tally) const {
    Summary summary;
    tally.report(summary);
    const std::string advice = fmt::format("`kluft gather {}` {}", options_.result.string(),
                                           options_.shard ? "joins the shards" : "writes the result");
    if (options_.gather) {
      summary.record.warnings.push_back("the work is saved, but is too large to write as a result at a stop; " +
                                        advice);
    } else {
      summary.table += advice + '\n';
    }
    return summary;
  }

  Summary write_result() {
    ledger_.reset();
    earlier_.reset();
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

/// `notes` may be null.
ensemble::Work describe_work(const Plan& plan, const StudyOptions& options, const store::Workspace& workspace,
                             RunningNotes* notes) {
  using Note = store::Workspace::Note;
  ensemble::Work work;
  work.compute = [&, notes](std::uint64_t realization, Team& team) {
    const ensemble::CrashNote note(workspace.note(Note::crash, realization));
    std::optional<RunningNotes::Guard> running;
    if (notes != nullptr) running.emplace(*notes, realization);
    const Stopwatch wall;
    const std::clock_t cpu = std::clock();
    Record record = plan.study.compute(realization, team, plan.provenance.common);
    if (team.rank() != 0) return Bytes();
    // The first realization reuses the pilot's mesh, and so is charged for it.
    const double own_seconds = static_cast<double>(std::clock() - cpu) / CLOCKS_PER_SEC;
    record.set("timings/total", own_seconds + mesh::take_mesher_seconds(), "s");
    record.set("timings/wall", wall.seconds(), "s");
    return serialize(record);
  };
  work.team_size = std::min(plan.study.team_size, options.team_size.value_or(plan.study.team_size));
  work.save_checkpoint = [&, notes](std::uint64_t realization, const Bytes& state) {
    workspace.save_checkpoint(realization, state);
    if (notes != nullptr) fs::remove(workspace.note(Note::attempts, realization));  // it is getting on
  };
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
    const auto earlier = world.rank() == 0 ? earlier_study(store::Workspace(options.result)) : std::nullopt;
    const int edition = earlier ? earlier->edition() : cases::current_edition;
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

  const store::Workspace workspace(options.result);
  std::optional<RunningNotes> notes;
  if (options.max_attempts) notes.emplace(workspace);
  const ensemble::Work work = describe_work(plan, options, workspace, notes ? &*notes : nullptr);
  const int teams = ensemble::count_teams(world.size(), work.team_size);
  ensemble::Ledger* ledger = keeper ? &keeper->begin(world.size(), teams) : nullptr;
  plan.provenance.common = store::deserialize_record(world.broadcast(serialize(plan.provenance.common)));
  const ensemble::Fault stop = ensemble::run_farm(world, work, ledger);
  return keeper ? keeper->end(stop) : Summary();
}

}  // namespace kluft::study
