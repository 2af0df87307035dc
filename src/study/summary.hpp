#pragma once

#include <string>
#include <vector>

#include "formats/json.hpp"
#include "store/record.hpp"

namespace kluft::study {

using store::Array;
using store::Dimension;
using store::Record;

enum class ExitStatus { done = 0, error = 1, bad_input = 2, some_failed = 3, stopped = 4 };

/// What a command has to say. Commands print nothing on standard output themselves.
struct Summary {
  formats::Json json = formats::Json::object();  ///< standard output with --json
  std::string table;                             ///< standard output without it: whole lines
  /// Goes into the result file. Its warnings also go to standard error, and into the JSON member "warnings".
  Record record;
  ExitStatus status = ExitStatus::done;
};

/// Aligned, indented lines for Summary::table: the first column to the left, the others to the right.
std::string format_table(const std::vector<std::vector<std::string>>& rows);

/// Four significant digits, whole numbers in full, and "-" for NaN.
std::string format_number(double value);

}  // namespace kluft::study
