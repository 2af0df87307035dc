#pragma once

#include <filesystem>

#include "store/journal.hpp"
#include "study/plan.hpp"

namespace kluft::study {

/// Writes the result file from what the journals hold, and summarises it. Everything is taken in realization order, so
/// nothing depends on how the work was shared or interrupted. `scratch` is a folder on the file system of `path`.
Summary write_study_result(const Plan& plan, const store::Journals& journals, const std::filesystem::path& path,
                           const std::filesystem::path& scratch);

}  // namespace kluft::study
