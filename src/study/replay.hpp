#pragma once

#include "study/plan.hpp"

// From what a result says of its origin back to a study that can compute.
namespace kluft::study {

/// The case as it was run. Its files are looked for from `folder` if one is given, and else from where the case was.
cases::CaseFile stored_case(const store::Provenance& stored, const std::filesystem::path& folder = {},
                            const std::vector<std::string>& overrides = {});

/// Throws an InputError if a file that has been read from the case differs from the one that the result came from.
void check_inputs(const store::Provenance& stored, const cases::CaseFile& case_file);

/// The study of that case, whose inputs it checks, with the stored pilot's record. `only` is as for make_plan.
Plan rebuild_plan(const store::Provenance& stored, const cases::CaseFile& case_file, std::optional<std::uint64_t> only);

}  // namespace kluft::study
