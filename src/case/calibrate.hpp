#pragma once

#include "analysis/calibration.hpp"
#include "case/file.hpp"

namespace kluft::cases {

/// [calibrate] for networks in this box. Notes on the wells' surveys are added to `notes`.
analysis::CalibrationSettings read_calibration(const CaseTable& root, const Box3& box, std::vector<std::string>& notes);

}  // namespace kluft::cases
