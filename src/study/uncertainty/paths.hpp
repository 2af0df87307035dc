#pragma once

#include "study/flow/levels.hpp"
#include "study/readable.hpp"
#include "study/study.hpp"

// Which of a record's arrays are forecasts, and where they stand.
namespace kluft::study {

/// Whether the path is that of a metric or a curve of a section or of an outlet, rather than a diagnostic or a field.
bool is_forecast(const std::string& path);

/// Whether it is one of the few that the tables on a terminal show.
bool is_headline(const std::string& path);

/// "t50, s" or "pump/t50, s" for a table's first column, with the section before it if that is not "main".
std::string row_label(const std::string& path, const std::string& units);
ReadableUnit unit_of_row(const std::string& path, const std::string& units, double typical);

/// Copies the sections' scales, such as their times, to the same paths under `prefix`.
void copy_scales(const Record& common, const std::string& prefix, Record& record);

/// One of the records that were stacked under `prefix`.
Record unstack(const Record& stacked, const std::string& prefix, std::size_t index);

}  // namespace kluft::study
