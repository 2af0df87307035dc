#pragma once

#include <map>

#include "analysis/well_path.hpp"
#include "formats/planes.hpp"
#include "formats/table.hpp"

namespace kluft::formats {

inline constexpr double max_hole_depth = 1e5;  // m

/// How a survey may state a hole's slope: "negative-down", "positive-down" or "from-vertical".
const std::vector<std::string_view>& survey_dip_conventions();

/// The column that names a row's hole, in a log, a survey or a table of domains.
std::optional<Column> find_hole_column(const Table& table);
/// The column of depths along the hole.
Column require_depth_column(const Table& table);

/// The paths in a table of depth, azimuth and dip, by the hole's name in lower case; that is empty if the table names
/// no holes. An empty `dip_convention` is told from the values. Readings at one depth, as from an in-run and an
/// out-run, are averaged. What was assumed or skipped is added to `notes`.
std::map<std::string, analysis::WellPath> read_survey(const Table& table, std::string_view dip_convention,
                                                      std::vector<std::string>& notes,
                                                      const AngleConventions& conventions = {});

/// Adds notes on a table to `notes`, each after the file's name.
void add_notes(const Table& table, const std::vector<std::string>& more, std::vector<std::string>& notes);

/// "FILE: 3 rows WHAT (lines 4, 9, 12)" is added to `notes`, unless there are no rows.
void note_rows(const Table& table, const std::vector<std::size_t>& rows, std::string_view what,
               std::vector<std::string>& notes);

}  // namespace kluft::formats
