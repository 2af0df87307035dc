#include "formats/survey.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include "core/orientation.hpp"
#include "formats/planes.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

std::string_view detect_convention(const Table& table, const Column& dip, std::vector<std::string>& notes) {
  std::optional<std::size_t> negative;
  std::optional<std::size_t> positive;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double value = table.maybe_number(row, dip).value_or(0);
    if (value < 0 && !negative) negative = row;
    if (value > 0 && !positive) positive = row;
  }
  if (negative && positive) {
    table.fail(std::max(*negative, *positive),
               "the dips have both signs, so say which way is down with --survey-dip (survey_dip in a case): " +
                   joined(survey_dip_conventions()));
  }
  if (negative) return "negative-down";
  if (!dip.alias.starts_with("inc")) return "positive-down";
  notes.push_back(
      fmt::format("{}: {} is taken as the angle from the vertical; --survey-dip (survey_dip in a case) says otherwise",
                  table.name(), excerpt(dip.name)));
  return "from-vertical";
}

}  // namespace

const std::vector<std::string_view>& survey_dip_conventions() {
  static const std::vector<std::string_view> names{"negative-down", "positive-down", "from-vertical"};
  return names;
}

std::optional<Column> find_hole_column(const Table& table) {
  return table.find({"hole", "hole_id", "hole_name", "bhid", "dhid", "borehole", "borehole_id", "drillhole", "well",
                     "well_id", "well_name", "idcode"});
}

Column require_depth_column(const Table& table) {
  return table.require(
      {"depth", "md", "measured_depth", "length_from", "depth_from", "from", "at", "distance", "length"},
      Quantity::length);
}

std::map<std::string, analysis::WellPath> read_survey(const Table& table, std::string_view dip_convention,
                                                      std::vector<std::string>& notes) {
  const auto hole = find_hole_column(table);
  const Column depth = require_depth_column(table);
  const Column azimuth = table.require({"azimuth", "azi", "azim", "az", "bearing", "trend"}, Quantity::angle);
  const Column dip = table.require({"dip", "plunge", "inclination", "incl", "inc"}, Quantity::angle);
  if (dip_convention.empty()) dip_convention = detect_convention(table, dip, notes);
  const bool from_vertical = dip_convention == "from-vertical";

  std::map<std::string, std::map<double, Vec3>> stations;
  std::vector<std::size_t> incomplete;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto at = table.maybe_number(row, depth);
    const auto trend = angle_within(table, row, azimuth, -180, 360);
    const auto slope = angle_within(table, row, dip, from_vertical ? 0 : -90, from_vertical ? 180 : 90);
    if (!at || !trend || !slope || (hole && table.text(row, *hole).empty())) {
      incomplete.push_back(row);
      continue;
    }
    const double plunge = from_vertical ? 90 - *slope : dip_convention == "negative-down" ? -*slope : *slope;
    const Vec3 direction = line_direction(*trend, plunge);
    const auto [station, is_new] = stations[hole ? lower_case(table.text(row, *hole)) : ""].emplace(*at, direction);
    if (!is_new && station->second != direction) table.fail(row, "an earlier row has another direction at this depth");
  }
  if (stations.empty()) table.fail("the survey has no complete row");
  notes.insert(notes.end(), table.notes().begin(), table.notes().end());
  note_rows(table, incomplete, "skipped as incomplete", notes);

  std::map<std::string, analysis::WellPath> paths;
  for (const auto& [name, by_depth] : stations) {
    std::vector<analysis::Station> list;
    for (const auto& [at, direction] : by_depth) list.push_back({at, direction});
    try {
      paths.emplace(name, analysis::WellPath(list));
    } catch (const InputError& error) {
      table.fail(name.empty() ? error.what() : fmt::format("in {}, {}", excerpt(name), error.what()));
    }
  }
  return paths;
}

void note_rows(const Table& table, const std::vector<std::size_t>& rows, std::string_view what,
               std::vector<std::string>& notes) {
  if (rows.empty()) return;
  constexpr std::size_t most_listed = 12;
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < std::min(rows.size(), most_listed); ++i)
    lines.push_back(std::to_string(table.line(rows[i])));
  if (rows.size() > most_listed) lines.emplace_back("...");
  const std::string_view plural = rows.size() > 1 ? "s" : "";
  notes.push_back(
      fmt::format("{}: {} row{} {} (line{} {})", table.name(), rows.size(), plural, what, plural, joined(lines)));
}

}  // namespace kluft::formats
