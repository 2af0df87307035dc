#pragma once

#include "analysis/scanline_statistics.hpp"
#include "anneal/history.hpp"
#include "case/notes.hpp"
#include "study/summary.hpp"

namespace kluft::study {

Record to_record(const cases::Notes& notes);
/// The statistics as arrays with their scales.
Record to_record(const analysis::DirectionStatistics& statistics);
/// Writes the history beneath "annealing/". `units` are the objective's.
void add_history(const anneal::History& history, Record& record, const std::string& units = "1");

}  // namespace kluft::study
