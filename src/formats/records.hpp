#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/cells.hpp"

namespace kluft::formats {

inline constexpr std::size_t max_events = 2'000'000;

/// The rows of a file that says exactly what its columns are. They are read through a Table.
struct Records {
  std::vector<std::string> header;
  std::vector<std::string> units;
  std::size_t header_line = 0;
  Cells cells;
  bool is_sampled = false;  ///< the rows are at even steps of depth, whether or not anything was found there
  std::vector<std::string> notes;
};

// `text` has been decoded, and `name` is the file's.

bool is_las(std::string_view text);
/// The curves of a well log in the Log ASCII Standard, versions 1.2 to 3.0. `section` chooses among several of data.
Records read_las(std::string_view text, const std::string& name, const std::string& section);

/// The longitude, latitude and depth of each event's preferred origin in QuakeML 1.2.
Records read_quakeml(std::string_view text, const std::string& name);

/// The workbook's sheet of that name, or else the only one with cells, as lines of cells between tabs.
std::string read_sheet(std::string bytes, const std::string& name, const std::string& sheet);

}  // namespace kluft::formats
