#include "study/recovery.hpp"

#include <fmt/format.h>

#include <thread>

#include "core/stopwatch.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "store/result_file.hpp"
#include "study/log.hpp"

namespace kluft::study {
namespace {

void check_continues(const store::Provenance& before, const store::Provenance& now, const store::Workspace& workspace) {
  constexpr std::size_t most_shown = 12;
  std::vector<std::string> changes = store::differences(before, now);
  if (const std::size_t count = changes.size(); count > most_shown) {
    changes.resize(most_shown);
    changes.push_back(fmt::format("and {} more changes", count - most_shown));
  }
  if (!changes.empty()) {
    throw InputError(fmt::format(
        "cannot resume {}, for the study has changed:\n  {}\nUse another --output, or --force to start afresh.",
        workspace.result().string(), formats::joined(changes, "\n  ")));
  }
  // These move results within the solvers' tolerances, and changing them is a way to get failed realizations through.
  if (before.versions != now.versions)
    warn("the earlier realizations came from another build of Kluft or its libraries");
  if (before.solver_options != now.solver_options) {
    warn(fmt::format("the earlier realizations had the solver options \"{}\"", before.solver_options));
  }
}

std::optional<store::ResultFile> open_result(const store::Workspace& workspace, const store::Journals& journals) {
  if (!std::filesystem::exists(workspace.result())) return std::nullopt;
  try {
    store::ResultFile file(workspace.result());
    // A result of another study beside the journals is one that --force has not replaced yet.
    const store::Provenance& stored = file.provenance();
    const store::Provenance current = journals.provenance().value_or(stored);
    if (store::differences(stored, current).empty() && !store::differing_array(stored, current)) return file;
  } catch (const InputError& error) {
    if (!journals.provenance()) throw;
    warn(fmt::format("{}; it will be written anew from the journals", error.what()));
  }
  return std::nullopt;
}

bool adds_to(const store::Journals& journals, std::uint64_t realization, Status status) {
  return status < journals.status(realization);  // completed, failed, pending
}

bool holds_more(const store::ResultFile& file, const store::Journals& journals) {
  for (std::uint64_t realization = file.first(); realization < file.end(); ++realization) {
    if (adds_to(journals, realization, file.status(realization))) return true;
  }
  return !journals.provenance();
}

void copy_missing(const store::ResultFile& file, const store::Journals& journals, const store::Workspace& workspace) {
  store::JournalWriter journal(workspace.new_journal(), journals.provenance().value_or(file.provenance()));
  file.for_each([&](const Outcome& outcome) {
    if (adds_to(journals, outcome.realization, outcome.status)) journal.append(outcome);
  });
  journal.sync();
}

}  // namespace

std::optional<store::Provenance> earlier_study(const store::Workspace& workspace) {
  for (const std::filesystem::path& journal : workspace.journals()) {
    if (auto heading = store::read_heading(journal)) return heading;
  }
  try {
    return store::ResultFile(workspace.result()).provenance();
  } catch (const InputError&) {
    return std::nullopt;  // there is none, or recover_work will say what is wrong with it
  }
}

void refuse_other_kind(const store::Workspace& workspace, const std::string& kind) {
  const std::optional<store::Provenance> earlier = earlier_study(workspace);
  if (!earlier || earlier->kind == kind) return;
  std::filesystem::path other = workspace.result();
  other.replace_filename(fmt::format("{}-{}{}", other.stem().string(), kind, other.extension().string()));
  throw InputError(
      fmt::format("{} exists, and holds the work of `kluft {}`; give this study a file of its own, as with --output {}",
                  workspace.result().string(), earlier->kind, other.string()));
}

store::Journals recover_work(const store::Workspace& workspace, const store::Provenance* now,
                             store::WorkspaceLock* lock) {
  for (bool looked_before = false;; looked_before = true) {
    store::Journals journals(workspace.journals());
    for (const std::string& damage : journals.damage()) warn(damage);
    const std::optional<store::ResultFile> file = open_result(workspace, journals);
    if (now != nullptr) {
      if (const auto& before = journals.provenance()) {
        check_continues(*before, *now, workspace);
      } else if (file) {
        check_continues(file->provenance(), *now, workspace);
      }
    }
    if (!file || !holds_more(*file, journals)) return journals;

    if (lock != nullptr) lock->claim_result();
    // Another shard may have made the copy meanwhile.
    const bool copies = lock == nullptr || looked_before || journals.covers(workspace.journals());
    if (copies) copy_missing(*file, journals, workspace);
    if (lock != nullptr) lock->release_result();
    if (copies) return store::Journals(workspace.journals());
  }
}

std::optional<store::Provenance> first_heading(const store::Workspace& workspace, const std::filesystem::path& own,
                                               const store::Provenance& now) {
  constexpr double patience = 5;  // s; a job that was killed before it wrote its heading never will
  for (const std::filesystem::path& journal : workspace.journals()) {
    if (journal == own) break;
    const Stopwatch waited;
    std::optional<store::Provenance> heading;
    while (!(heading = store::read_heading(journal)) && waited.seconds() < patience) {
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    if (!heading) continue;
    check_continues(*heading, now, workspace);
    return heading;
  }
  return std::nullopt;
}

}  // namespace kluft::study
