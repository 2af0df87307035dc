#pragma once

#include "store/workspace.hpp"
#include "study/summary.hpp"

namespace kluft::study {

/// Makes a result from all the work that exists for a study: at `output`, or if that is empty in the study's own place.
Summary gather(const store::Workspace& workspace, const std::filesystem::path& output);

}  // namespace kluft::study
