#pragma once

#include "study/study.hpp"
#include "study/uncertainty/questions.hpp"

namespace kluft::study {

/// A chain's samples stand under it, each array with the dimension "sample" first.
inline const std::string samples_group = "samples/";

/// From the samples of all chains: how well they mix and fit, the posterior, and its thresholds.
void report_chains(const Questions& questions, const Results& chains, Summary& summary);

}  // namespace kluft::study
