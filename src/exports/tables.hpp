#pragma once

#include <iosfwd>

#include "store/result_file.hpp"

// CSV in UTF-8. Users' names appear only inside the paths of datasets, which no spreadsheet takes for a formula, a
// number or a date.
namespace kluft::exports {

struct TableSelection {
  std::string group;  ///< "sections/NAME/", or empty for all
  std::optional<std::uint64_t> realization;
  std::string curve;  ///< the last part of the curves' paths
};

/// A row a realization, with its status and every scalar.
void write_metrics(std::ostream& out, const store::ResultFile& result, const TableSelection& selection);

/// A row for each value of each realization's curves.
void write_curves(std::ostream& out, const store::ResultFile& result, const TableSelection& selection);

/// A row for each point of the curves, with the statistics over the realizations.
void write_bands(std::ostream& out, const store::ResultFile& result, const TableSelection& selection);

}  // namespace kluft::exports
