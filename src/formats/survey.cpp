#include "formats/survey.hpp"

#include <fmt/format.h>
#include <kluft/core/errors.hpp>

#include "core/orientation.hpp"
#include "formats/label.hpp"
#include "formats/planes.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

std::string_view detect_convention(const Table& table, const Column& dip, std::vector<std::string>& notes) {
  std::optional<std::size_t> negative;
  std::optional<std::size_t> positive;
  double steepest = 0;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const double value = angle_within(table, row, dip, -90, 180).value_or(0);
    steepest = std::max(steepest, value);
    if (value < 0 && !negative) negative = row;
    if (value > 0 && !positive) positive = row;
  }
  if (negative && positive) {
    table.fail(std::max(*negative, *positive),
               "the dips have both signs, so say which way is down with --survey-dip (survey_dip in a case): " +
                   joined(survey_dip_conventions()));
  }
  if (negative) return "negative-down";
  if (!dip.alias.starts_with("inc") && !dip.alias.starts_with("dev")) {
    constexpr double gentle = 20;  // degrees
    if (steepest < gentle) {
      notes.push_back(
          fmt::format("{}: {} is taken from the horizontal, so the hole is nearly level; --survey-dip (survey_dip in a "
                      "case) says otherwise",
                      table.name(), excerpt(dip.name)));
    }
    return "positive-down";
  }
  notes.push_back(
      fmt::format("{}: {} is taken as the angle from the vertical; --survey-dip (survey_dip in a case) says otherwise",
                  table.name(), excerpt(dip.name)));
  return "from-vertical";
}

/// The readings at one depth, as from the tool's way in and its way out.
struct Readings {
  Vec3 first;
  Vec3 sum;
  bool differ = false;

  Vec3 mean() const { return differ ? normalized(sum) : first; }
};

/// Degrees. Survey tools repeat to about one, so a reading further from the first is a slip or another hole's.
constexpr double max_misclosure = 10;

}  // namespace

const std::vector<std::string_view>& survey_dip_conventions() {
  static const std::vector<std::string_view> names{"negative-down", "positive-down", "from-vertical"};
  return names;
}

std::optional<Column> find_hole_column(const Table& table) {
  return table.find({"hole", "hole_id", "hole_name", "bhid", "dhid", "borehole", "borehole_id", "drillhole", "well",
                     "well_id", "well_name", "idcode", "uwi"});
}

Column require_depth_column(const Table& table) {
  return table.require({"depth", "md", "measured_depth", "length_from", "depth_from", "from", "at", "distance",
                        "length", "dept", "depth_md", "from_depth", "top_depth", "adjusted_secup", "secup", "top"},
                       Quantity::length);
}

std::map<std::string, analysis::WellPath> read_survey(const Table& table, std::string_view dip_convention,
                                                      std::vector<std::string>& notes,
                                                      const AngleConventions& conventions) {
  const auto hole = find_hole_column(table);
  const Column depth = require_depth_column(table);
  const Column azimuth = table.require(
      {"hole_azimuth", "hazi", "azimuth", "azi", "azim", "az", "bearing", "trend", "azn", "azm"}, Quantity::angle);
  const Column dip = table.require(
      {"hole_dip", "devi", "dip", "plunge", "inclination", "incl", "inc", "deviation", "dev"}, Quantity::angle);
  if (dip_convention.empty()) dip_convention = detect_convention(table, dip, notes);
  const bool from_vertical = dip_convention == "from-vertical";

  std::vector<std::string> remarks = table.notes();
  const double declination = declination_for(azimuth, conventions, remarks);
  doubt_degrees(table, dip, remarks);
  std::map<std::string, std::map<double, Readings>> stations;
  std::vector<std::size_t> repeated;
  double widest = 0;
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
    const Vec3 direction = line_direction(*trend + declination, plunge);
    const auto [station, is_new] =
        stations[hole ? lower_case(table.text(row, *hole)) : ""].emplace(*at, Readings{direction});
    Readings& readings = station->second;
    readings.sum += direction;
    if (is_new || readings.first == direction) continue;
    const double apart = degrees(std::atan2(norm(cross(readings.first, direction)), dot(readings.first, direction)));
    if (apart > max_misclosure) {
      table.fail(
          row, fmt::format(
                   "an earlier row has another direction at this depth, {:.0f}° away; readings within {}° are averaged",
                   apart, max_misclosure));
    }
    readings.differ = true;
    repeated.push_back(row);
    widest = std::max(widest, apart);
  }
  if (stations.empty()) table.fail("the survey has no complete row");
  add_notes(table, remarks, notes);
  add_notes(table, table.notes_on_columns(bears_on_geometry), notes);
  note_rows(
      table, repeated,
      fmt::format("at repeated stations, averaged with the earlier readings, which are up to {:.2g}° away", widest),
      notes);
  note_rows(table, incomplete, "skipped as incomplete", notes);

  std::map<std::string, analysis::WellPath> paths;
  for (const auto& [name, by_depth] : stations) {
    std::vector<analysis::Station> list;
    for (const auto& [at, readings] : by_depth) list.push_back({at, readings.mean()});
    try {
      paths.emplace(name, analysis::WellPath(list));
    } catch (const InputError& error) {
      table.fail(name.empty() ? error.what() : fmt::format("in {}, {}", excerpt(name), error.what()));
    }
  }
  return paths;
}

void add_notes(const Table& table, const std::vector<std::string>& more, std::vector<std::string>& notes) {
  for (const std::string& note : more) notes.push_back(table.name() + ": " + note);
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
