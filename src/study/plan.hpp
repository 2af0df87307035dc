#pragma once

#include <optional>

#include "store/provenance.hpp"
#include "study/precision.hpp"
#include "study/study.hpp"

namespace kluft::study {

/// A validated study, ready to run or to be gathered.
struct Plan {
  Study study;
  std::optional<PrecisionTarget> target;
  store::Provenance provenance;  ///< without the case until add_case, and without the pilot's record until that has run

  std::uint64_t first() const { return provenance.only.value_or(0); }
  std::uint64_t end() const { return provenance.only ? first() + 1 : provenance.realizations; }
};

/// Notes the case, as far as it has been read, and the checksums of its files.
void add_case(store::Provenance& provenance, const cases::CaseFile& case_file);

/// `only` is the realization to compute alone, with its fields.
Plan make_plan(const Kind& kind, const cases::CaseFile& case_file, std::optional<std::uint64_t> only = {});

/// Collective. Runs the study's pilot, if it has one, and adds its record to the provenance's common one on rank 0.
void run_pilot(Plan& plan, Team& everyone);

}  // namespace kluft::study
