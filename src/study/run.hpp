#pragma once

#include "ensemble/group.hpp"
#include "study/options.hpp"
#include "study/study.hpp"

namespace kluft::study {

/// Collective. Takes a study from its case to its result file; the summary is rank 0's. It stops when
/// ensemble::stop_request says so.
Summary run_study(const Kind& kind, const cases::CaseFile& case_file, const StudyOptions& options,
                  ensemble::Group& world);

}  // namespace kluft::study
