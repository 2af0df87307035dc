#include "formats/measured_curve.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "formats/cells.hpp"
#include "formats/label.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

/// One of the curve's two columns.
struct Role {
  std::string name;
  std::string unit;
  std::string_view words;  ///< that its label may have
};

/// The factor from the unit that ends a label, as in "Time, hr", "C (mg/L)", "conc_ug_per_l" or "days".
std::optional<double> factor_at_end(std::string label, const std::string& unit) {
  const auto is_mark = [](char c) { return std::string_view("_,;:()[]").find(c) != std::string_view::npos; };
  std::replace_if(label.begin(), label.end(), is_mark, ' ');
  const std::vector<std::string_view> parts = words(label);
  // A lone letter is a name: t is no tonne, and a no year.
  for (std::size_t first = label.size() == 1 ? 1 : 0; first < parts.size(); ++first) {
    const std::span rest = std::span(parts).subspan(first);
    for (const std::string_view between : {" ", "/"}) {
      if (const auto factor = convert({1, joined(rest, between)}, unit)) return factor;
    }
  }
  return std::nullopt;
}

/// The unit may stand in the role that the user gave the column, in the row beneath the header, or in its label.
std::optional<double> factor_of(const Table& table, const Column& column, const Role& role) {
  const std::string_view stated = column.unit.empty() ? table.unit_beneath(column.index) : column.unit;
  if (const auto factor = factor_at_end(fmt::format(" {}", stated), role.unit)) return factor;
  if (const auto factor = factor_at_end(column.name, role.unit)) return factor;
  // A remark may follow the unit, as in "Time (h) since injection".
  const std::size_t close = column.name.find_first_of(")]");
  return close == std::string::npos ? std::nullopt : factor_at_end(column.name.substr(0, close), role.unit);
}

bool holds_numbers(const Table& table, std::size_t index) {
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (!is_missing(table.peek(row, index)) && is_number(table.peek(row, index))) return true;
  }
  return false;
}

/// The column that the options name, or else all that the header's words or units suggest.
std::vector<Column> columns_for(const Table& table, const Role& role, std::size_t usual_index) {
  for (const std::string_view alias :
       {std::string_view(role.name), usual_index == 0 ? std::string_view("t") : "value"}) {
    if (table.match({alias}) == Match::assigned) return {table.require({alias})};
  }
  std::vector<Column> found;
  for (std::size_t index = 0; index < table.header().size(); ++index) {
    const Column column{.index = index, .name = table.header()[index]};
    if (has_word(column.name, "error err std stdev sd sigma uncertainty") || !holds_numbers(table, index)) continue;
    if (has_word(column.name, role.words) || factor_of(table, column, role)) found.push_back(column);
  }
  // One that states no unit, such as "T" for a temperature, yields to one that does.
  const auto lacks_unit = [&](const Column& column) { return !factor_of(table, column, role); };
  if (!std::all_of(found.begin(), found.end(), lacks_unit)) std::erase_if(found, lacks_unit);
  if (!found.empty()) return found;
  const std::size_t width = table.header().empty() ? table.cells(0) : table.header().size();
  if (width == 2) return {{.index = usual_index, .name = table.header().empty() ? "" : table.header()[usual_index]}};
  table.fail(
      fmt::format("no column of numbers is named as the {0}; name it by label or number, as in columns = [\"{0}={1}\"]",
                  role.name, usual_index + 1));
}

std::vector<std::optional<double>> read_column(const Table& table, Column column, const Role& role,
                                               std::vector<std::string>& notes) {
  const std::optional<double> factor = factor_of(table, column, role);
  const std::string advice = fmt::format("columns = [\"{} ({})={}\"]", role.name,
                                         role.unit == "s"       ? "h"
                                         : role.unit == "kg/m3" ? "mg/L"
                                                                : role.unit,
                                         column.index + 1);
  if (!factor) {
    const std::string label =
        fmt::format("{} {}", column.name, column.unit.empty() ? table.unit_beneath(column.index) : column.unit);
    if (label.find_first_of("([/,") != std::string::npos || !label.ends_with(' ')) {
      table.fail(fmt::format("the unit of {} must be {}; or state it, as in {}", excerpt(trimmed(label)),
                             describe_unit(role.unit), advice));
    }
    notes.push_back(fmt::format("{}: the {} has no unit, and is read as {}; {} would state another", table.name(),
                                role.name, role.unit, advice));
  }
  column.factor = factor.value_or(1);
  std::vector<std::optional<double>> values(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) values[row] = table.maybe_number(row, column);
  return values;
}

std::vector<std::optional<double>> read_role(const Table& table, const Role& role, std::size_t usual_index,
                                             std::vector<std::string>& notes) {
  constexpr double rounding = 2e-3;  // of the largest value
  const std::vector<Column> columns = columns_for(table, role, usual_index);
  std::vector<std::optional<double>> values = read_column(table, columns.front(), role, notes);
  double largest = 0;
  for (const std::optional<double>& value : values) largest = std::max(largest, std::abs(value.value_or(0)));
  const auto agree = [&](std::optional<double> a, std::optional<double> b) {
    return a && b ? std::abs(*a - *b) <= rounding * largest : a == b;
  };
  for (const Column& other : std::span(columns).subspan(1)) {
    if (std::equal(values.begin(), values.end(), read_column(table, other, role, notes).begin(), agree)) continue;
    table.fail(fmt::format("{} and {} could both be the {}, and differ; choose one, as in columns = [\"{}={}\"]",
                           excerpt(columns.front().name), excerpt(other.name), role.name, role.name, other.index + 1));
  }
  return values;
}

}  // namespace

std::vector<Vec2> read_measured_curve(const std::filesystem::path& path, const TableOptions& options,
                                      const std::string& quantity, const std::string& unit,
                                      std::vector<std::string>& notes) {
  constexpr std::size_t most_rows = 100'000;
  const Table table = Table::read(path, options);
  for (const std::string& note : table.notes()) notes.push_back(note);
  if (table.rows() == 0) table.fail("it has no rows");
  if (table.rows() > most_rows) table.fail(fmt::format("a measured curve may have at most {} rows", most_rows));
  const auto times = read_role(table, {"time", "s", "time t elapsed"}, 0, notes);
  const std::string names = quantity == "concentration" ? "concentration conc c value" : quantity + " value";
  const auto values = read_role(table, {quantity, unit, names}, 1, notes);
  table.notes_on_columns([](std::string_view /*label*/) { return false; });  // refuses a role that is neither

  std::vector<Vec2> points;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const std::optional<double> time = times[row];
    const std::optional<double> value = values[row];
    if (time && value && *time >= 0) points.push_back({*time, *value});
  }
  if (points.empty()) table.fail("no row has both a time of 0 or more and a value");
  if (points.size() < table.rows()) {
    notes.push_back(fmt::format("{}: {} of {} rows are left out, for they lack a value or come before time 0",
                                table.name(), table.rows() - points.size(), table.rows()));
  }
  return points;
}

}  // namespace kluft::formats
