#include "formats/axes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/angles.hpp"
#include "formats/cells.hpp"
#include "formats/label.hpp"
#include "formats/text.hpp"

namespace kluft::formats {

Column pointing_up(Column column, std::vector<std::string>& notes) {
  const bool is_named_down = std::count(down_aliases.begin(), down_aliases.end(), column.alias) > 0;
  std::string label = lower_case(column.name + " " + column.unit);
  std::erase_if(label, [](char c) { return c == '.' || c == ' ' || c == '_'; });
  const auto holds = [&](std::string_view signs) {
    const auto list = words(signs);
    return std::any_of(list.begin(), list.end(),
                       [&](std::string_view sign) { return label.find(sign) != std::string::npos; });
  };
  const bool says_down = holds("down below bsl bmsl bgl bgs");
  const bool says_up = holds("above asl amsl upward positiveup");
  const bool is_down = says_down == says_up || column.match == Match::assigned ? is_named_down : says_down;
  if (is_down != is_named_down) {
    notes.push_back(fmt::format("{} is taken as positive {}", excerpt(column.name), is_down ? "downward" : "upward"));
  }
  if (is_down) column.factor = -column.factor;
  return column;
}

Column require_vertical(const Table& table, std::vector<std::string>& notes) {
  Aliases vertical = up_aliases;
  vertical.insert(vertical.end(), down_aliases.begin(), down_aliases.end());
  return pointing_up(table.require(vertical, Quantity::length), notes);
}

std::optional<double> geographic_degrees(const Table& table, std::size_t row, const Column& column) {
  const std::string_view cell = table.text(row, column);
  const auto angle = is_number(cell) ? std::nullopt : parse_angle(cell);
  if (!angle || !angle->degrees || angle->by_quadrant) return table.maybe_number(row, column);
  if (!angle->towards) return *angle->degrees * column.factor;
  return *angle->towards >= 180 ? -std::abs(*angle->degrees) : *angle->degrees;
}

Column pointing_east_or_north(Column column) {
  if (has_word(column.name + " " + column.unit, "w west °w s south °s")) column.factor = -column.factor;
  return column;
}

}  // namespace kluft::formats
