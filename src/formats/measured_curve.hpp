#pragma once

#include "core/vec.hpp"
#include "formats/table.hpp"

namespace kluft::formats {

/// A table of times and measured values, as points of seconds and of `unit`, in the file's order. `quantity` names the
/// values, as "concentration" does. Columns that repeat another in a second unit are allowed. What was skipped or
/// assumed is added to `notes`.
std::vector<Vec2> read_measured_curve(const std::filesystem::path& path, const TableOptions& options,
                                      const std::string& quantity, const std::string& unit,
                                      std::vector<std::string>& notes);

}  // namespace kluft::formats
