#pragma once

#include "analysis/set_fit.hpp"
#include "formats/borehole_log.hpp"
#include "study/summary.hpp"

namespace kluft::study {

/// Intensities in all, by hole and by domain, the profiles along the holes, and each fracture's plane.
Summary summarize_log(const formats::BoreholeLog& log, const analysis::ProfileSettings& settings);

/// Adds the sets to `summary`, and returns them as a case's [[network.sets]].
std::string summarize_sets(const std::vector<analysis::FittedSet>& sets, std::optional<double> radius,
                           Summary& summary);

}  // namespace kluft::study
