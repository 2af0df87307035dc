#include "study/replay.hpp"

#include "formats/text.hpp"
#include "kluft/core/errors.hpp"
#include "study/kinds/kinds.hpp"

namespace kluft::study {

cases::CaseFile stored_case(const store::Provenance& stored, const std::filesystem::path& folder,
                            const std::vector<std::string>& overrides) {
  const std::filesystem::path was = stored.case_path;
  cases::CaseFile case_file =
      cases::CaseFile::parse(stored.case_text, folder.empty() ? was : folder / was.filename(), overrides);
  case_file.assume_edition(stored.edition());
  return case_file;
}

void check_inputs(const store::Provenance& stored, const cases::CaseFile& case_file) {
  store::Provenance now = stored;
  now.add_inputs(case_file.inputs());
  if (const auto changes = store::differences(stored, now); !changes.empty())
    throw InputError(formats::joined(changes, "; "));
}

Plan rebuild_plan(const store::Provenance& stored, const cases::CaseFile& case_file,
                  std::optional<std::uint64_t> only) {
  Plan plan = make_plan(find_kind(stored.kind), case_file, only);
  check_inputs(stored, case_file);
  add_case(plan.provenance, case_file);
  // Merged by hand, for the warnings must not be doubled. What the case gives now, such as other snapshots, stays.
  plan.provenance.common.arrays.insert(stored.common.arrays.begin(), stored.common.arrays.end());
  plan.provenance.common.texts.insert(stored.common.texts.begin(), stored.common.texts.end());
  return plan;
}

}  // namespace kluft::study
