#include "study/gather.hpp"

#include <fmt/format.h>

#include "ensemble/group.hpp"
#include "kluft/core/errors.hpp"
#include "store/result_file.hpp"
#include "study/recovery.hpp"
#include "study/replay.hpp"
#include "study/result.hpp"

namespace kluft::study {

namespace fs = std::filesystem;

Summary gather(const store::Workspace& workspace, const fs::path& output) {
  const bool in_place = output.empty();
  const auto nothing_found = [&] {
    return InputError(fmt::format("there is nothing to gather: no study is in {} or {}", workspace.result().string(),
                                  workspace.folder().string()));
  };
  if (workspace.journals().empty() &&
      (!fs::exists(workspace.result()) || store::ResultFile(workspace.result()).end() == 0)) {
    throw nothing_found();
  }

  store::WorkspaceLock lock(workspace);
  lock.claim_result();
  const store::Journals journals = recover_work(workspace, nullptr);
  const auto& stored = journals.provenance();
  if (!stored) throw nothing_found();

  Plan plan;
  const ensemble::Fault unbuilt =
      ensemble::Fault::of([&] { plan = rebuild_plan(*stored, stored_case(*stored), stored->only); });
  plan.provenance = *stored;
  if (!stored->only) plan.provenance.realizations = std::max(stored->realizations, journals.end());
  if (unbuilt) {
    plan.study.conclude = [&](const Results&, Summary& summary) {
      summary.record.warnings.push_back(
          "the result has the realizations and their statistics but not the study's own "
          "conclusions, for its case cannot be read as it was: " +
          unbuilt.message);
    };
  }

  Summary summary = in_place ? write_study_result(plan, journals, workspace.result(), workspace.folder())
                             : write_study_result(plan, journals, output, store::folder_of(output));
  if (summary.status == ExitStatus::stopped) {
    summary.record.warnings.emplace_back(
        "some realizations are pending; their values are NaN, and --resume computes them");
    summary.status = ExitStatus::done;
  } else if (in_place && !unbuilt && lock.claim(std::nullopt, 0) && lock.works() &&
             journals.covers(workspace.journals())) {
    workspace.remove_temporaries();
    workspace.clear(true);
  }
  return summary;
}

}  // namespace kluft::study
