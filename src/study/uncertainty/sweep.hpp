#pragma once

#include "case/uncertain.hpp"
#include "study/study.hpp"

namespace kluft::study {

inline const std::string sweep_group = "sweep/";

/// What the realizations of a sweep share: its key and its values.
void describe_sweep(const cases::ValueSweep& sweep, Record& common);

/// One realization from its record at each value: the first whole, and the forecasts of all under sweep/.
Record join_sweep(std::vector<Record> by_value);

/// The JSON member "sweep" and its table, from the statistics in `summary.record`.
void report_sweep(const cases::ValueSweep& sweep, const Record& common, Summary& summary);

}  // namespace kluft::study
