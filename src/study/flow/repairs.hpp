#pragma once

#include "study/flow/simulation.hpp"

namespace kluft::study {

/// Says what repair changed in a section, summed over the realizations: a line of the table, the JSON member
/// repair.NAME, and a warning where the change could matter.
void report_repairs(const model::Section& section, const Results& results, Summary& summary);

}  // namespace kluft::study
