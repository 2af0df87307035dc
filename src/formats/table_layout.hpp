#pragma once

#include <string>
#include <vector>

#include "formats/cells.hpp"

namespace kluft::formats {

/// What stands above a table's data.
struct TableLayout {
  std::vector<std::string> header;  ///< none if there is no header
  std::vector<std::string> units;   ///< none if there is no row of units
  std::size_t header_line = 0;
  std::size_t first_data = 0;  ///< among the rows
  std::size_t titles = 0;      ///< rows above the data that are neither of these nor comments
};

/// The data start at the first row that has numbers where most rows have them. A row that is mostly numbers is never
/// taken for a title, nor is any row beneath the header, so a damaged row is reported rather than lost.
TableLayout find_layout(const Cells& cells, char separator);

}  // namespace kluft::formats
