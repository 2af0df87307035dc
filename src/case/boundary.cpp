#include "case/boundary.hpp"

#include <fmt/format.h>

#include "case/located.hpp"

namespace kluft::cases {
namespace {

flow::Condition read_condition(const CaseTable& table, const flow::Stretch& stretch, std::string name) {
  flow::Condition condition{.stretch = stretch, .name = std::move(name)};
  const std::string_view key = at_most_one(table, {"pressure", "inflow"});
  if (key.empty()) return condition;
  condition.kind = key == "pressure" ? flow::Kind::pressure : flow::Kind::inflow;
  const Vec2 values = table.is_array(key) ? table.vec2(key) : Vec2{table.number(key), table.number(key)};
  condition.start = values.x;
  condition.end = values.y;
  if (table.has("gradient")) condition.gradient = table.in_unit(key == "pressure" ? "Pa" : "m/s").vec2("gradient");
  return condition;
}

}  // namespace

std::vector<CaseTable> tables_for(const CaseTable& table, std::string_view key, const network::Section& section,
                                  std::span<const network::Section> all) {
  std::vector<CaseTable> tables = table.tables(key);
  std::erase_if(tables, [&](const CaseTable& item) {
    if (!item.has("section")) return false;
    const std::string name = item.text("section");
    if (std::none_of(all.begin(), all.end(), [&](const network::Section& other) { return other.name == name; })) {
      item.fail("section", fmt::format("no section \"{}\" is solved", name));
    }
    return name != section.name;
  });
  return tables;
}

flow::Boundary read_boundary(const CaseTable& root, const network::Section& section,
                             std::span<const network::Section> all) {
  const CaseTable table = root.table("boundary");
  std::vector<flow::Condition> conditions;

  for (const auto& [name, side] :
       {std::pair{"left", Side::left}, {"right", Side::right}, {"bottom", Side::bottom}, {"top", Side::top}}) {
    if (!table.has(name)) continue;
    if (table.is_text(name)) {
      table.choice(name, {"closed"});
      continue;
    }
    conditions.push_back(read_condition(table.table(name), flow::side_stretch(section.region, side), name));
    if (conditions.back().stretch.length == 0) {
      table.fail(name, fmt::format("the outline of \"{}\" has no such side; use [[boundary.stretches]]", section.name));
    }
  }
  int stretches = 0;
  for (const CaseTable& stretch : tables_for(table, "stretches", section, all)) {
    const Vec2 from = stretch.vec2("from");
    const Vec2 to = stretch.vec2("to");
    const std::optional<Vec2> via = stretch.has("via") ? std::optional(stretch.vec2("via")) : std::nullopt;
    const flow::Stretch run =
        located(stretch, "from", [&] { return flow::stretch_between(section.region, from, to, via); });
    conditions.push_back(read_condition(stretch, run, fmt::format("stretch-{}", ++stretches)));
  }

  flow::Boundary boundary = flow::lay_out(section.region, conditions);
  const auto is_open = [](const flow::Boundary::Piece& piece) { return piece.kind == flow::Kind::pressure; };
  if (std::none_of(boundary.pieces.begin(), boundary.pieces.end(), is_open)) {
    root.fail("boundary", "needs a pressure on some side, such as left = { pressure = 1e5 }");
  }
  return boundary;
}

}  // namespace kluft::cases
