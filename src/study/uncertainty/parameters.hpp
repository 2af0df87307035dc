#pragma once

#include "study/study.hpp"
#include "study/uncertainty/draws.hpp"

namespace kluft::study {

/// Replaces the standard errors in `statistics` by those that hold for realizations whose parameters come from
/// scrambled sequences.
void use_scrambled_errors(const Results& results, Record& statistics);

/// The JSON member "parameters" and its table, from the statistics in `summary.record`.
void report_parameters(const Draws& draws, Summary& summary);

}  // namespace kluft::study
