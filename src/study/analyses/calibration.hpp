#pragma once

#include "analysis/calibration.hpp"
#include "study/study.hpp"

namespace kluft::study {

/// The boundary effect, the correction factor, the running mean, and what the wells estimate. `accepted` lists the
/// realizations within the tolerance.
void report_calibration(const analysis::CalibrationSettings& settings, const analysis::Calibration& calibration,
                        const std::vector<std::uint64_t>& accepted, Summary& summary);

}  // namespace kluft::study
