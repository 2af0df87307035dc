#include "study/plan.hpp"

#include "study/options.hpp"
#include "study/versions.hpp"

namespace kluft::study {

std::uint64_t read_realizations(const cases::CaseTable& root, std::uint64_t fallback) {
  return root.integer_or("realizations", static_cast<std::int64_t>(fallback), {1, most_realizations});
}

void add_case(store::Provenance& provenance, const cases::CaseFile& case_file) {
  provenance.case_path = std::filesystem::absolute(case_file.path());
  provenance.case_text = case_file.resolved_text();
  provenance.values = case_file.resolved_values();
  provenance.add_inputs(case_file.inputs());
}

Plan make_plan(const Kind& kind, const cases::CaseFile& case_file, std::optional<std::uint64_t> only) {
  case_file.root().edition();  // so that every result notes it
  Plan plan{kind.make(case_file, only.has_value())};
  if (plan.study.takes_target) plan.target = read_precision_target(case_file.root());
  case_file.reject_unused();
  if (static_cast<double>(plan.study.realizations) > most_realizations) {
    case_file.root().fail("realizations", "a study may have at most 10 million realizations in all");
  }
  for (std::string& warning : case_file.warnings()) plan.study.common.warnings.push_back(std::move(warning));
  if (only) plan.target.reset();
  plan.provenance = {.kind = kind.name,
                     .versions = versions(),
                     .realizations = plan.study.realizations,
                     .only = only,
                     .common = plan.study.common};
  return plan;
}

void run_pilot(Plan& plan, Team& everyone) {
  if (plan.study.pilot) plan.provenance.common.merge("", plan.study.pilot(everyone));
}

}  // namespace kluft::study
