#include "case/pattern.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace kluft::cases {

using analysis::Pattern;

namespace {

constexpr Range per_area{0, 1e12};

bool has_row_per_set(int term) {
  return term == Pattern::abutments || term == Pattern::crossings || term == Pattern::lengths;
}

Pattern read_terms(const CaseTable& table, int sets) {
  const Pattern shape = Pattern::zeros(sets);
  Pattern pattern;
  for (int term = 0; term < Pattern::term_count; ++term) {
    const std::string_view key = Pattern::names[term];
    if (!table.has(key)) continue;
    if (!has_row_per_set(term)) {
      pattern[term] = table.numbers(key, shape[term].size(), per_area);
      continue;
    }
    const auto rows = table.rows(key, shape[term].size() / sets);
    if (std::ssize(rows) != sets) table.fail(key, fmt::format("needs a row for each of the {} sets", sets));
    for (const std::vector<double>& row : rows) pattern[term].insert(pattern[term].end(), row.begin(), row.end());
    for (const double value : pattern[term]) {
      if (!per_area.demand(value).empty()) table.fail(key, "each value must be " + per_area.demand(value));
    }
  }
  return pattern;
}

Vec2 read_sides(const CaseTable& table, std::string_view key) {
  const std::vector<double> sides = table.numbers(key, 2, {1e-12, 1e12});
  return {sides[0], sides[1]};
}

std::string format_terms(const Pattern& pattern, bool explained) {
  constexpr std::array<std::string_view, Pattern::term_count> meanings{
      "X, Y and I",
      "a row for each set, and a column for the set that it ends on",
      "a row for the set of the shorter trace, and a column for that of the longer",
      "by set",
      "P21 by class of length: the first reaches to the diagonal of `size`, and each next is shorter by 1.41",
      "P21 by azimuth, in classes of 15 degrees about 0, 15, ...",
      "trace length beside another trace, within 1/2, 1/4, 1/8 and 1/16 of the mean spacing",
      "the clusters' squared extents along x and y",
      "length on a way across a tile, along x and y",
      "separate ways across a tile, along x and y"};
  const std::size_t sets = pattern[Pattern::p21].size();
  std::string text;
  for (int term = 0; term < Pattern::term_count; ++term) {
    const std::span values(pattern[term]);
    if (explained) text += fmt::format("# {}\n", meanings[term]);
    if (!has_row_per_set(term)) {
      text += fmt::format("{} = [{:.5g}]\n", Pattern::names[term], fmt::join(values, ", "));
      continue;
    }
    text += fmt::format("{} = [\n", Pattern::names[term]);
    const std::size_t columns = values.size() / sets;
    for (std::size_t set = 0; set < sets; ++set) {
      text += fmt::format("  [{:.3g}],\n", fmt::join(values.subspan(set * columns, columns), ", "));
    }
    text += "]\n";
  }
  return text;
}

}  // namespace

analysis::PatternTargets read_pattern(const CaseTable& table, int sets) {
  analysis::PatternTargets targets;
  targets.mean = read_terms(table, sets);
  const Pattern& mean = targets.mean;
  targets.snap = table.maybe_number("snap", positive).value_or(0);
  // These terms mean nothing without their yardsticks.
  if (table.has("size") || !mean[Pattern::lengths].empty()) targets.size = read_sides(table, "size");
  const auto is_given = [](const std::vector<double>& values) { return !values.empty(); };
  if (table.has("tile") || std::any_of(mean.values.begin() + Pattern::first_tiled_term, mean.values.end(), is_given)) {
    targets.tile = read_sides(table, "tile");
  }
  if (is_given(mean[Pattern::parallels]) && !is_given(mean[Pattern::p21])) {
    table.fail("parallels", "its distances are shares of the mean spacing, so it needs p21");
  }

  for (const CaseTable& entry : table.tables("samples")) {
    targets.samples.push_back(read_terms(entry, sets));
    for (int term = 0; term < Pattern::term_count; ++term) {
      if (is_given(mean[term]) && !is_given(targets.samples.back()[term])) {
        entry.fail("", fmt::format("the sample needs {}, as the pattern has it", Pattern::names[term]));
      }
    }
  }
  if (targets.samples.empty() && !table.has("area") && !table.has("sample_area")) return targets;
  targets.area = table.number("area", positive);
  targets.sample_area = table.number("sample_area", positive);
  if (targets.sample_area >= targets.area) table.fail("sample_area", "must be less than the area");
  return targets;
}

std::string format_pattern(const analysis::PatternTargets& targets) {
  std::string text = fmt::format(
      "[anneal.pattern]\narea = {:.6g}\nsample_area = {:.6g}\nsize = [{:.6g}, {:.6g}]\ntile = [{:.6g}, {:.6g}]\n"
      "snap = {:.6g}\n# The rest is per square metre.\n",
      targets.area, targets.sample_area, targets.size.x, targets.size.y, targets.tile.x, targets.tile.y, targets.snap);
  text += format_terms(targets.mean, true);
  if (!targets.samples.empty()) text += "\n# The same in windows of the map. They give unmapped rock its spread.";
  for (const Pattern& sample : targets.samples) text += "\n[[anneal.pattern.samples]]\n" + format_terms(sample, false);
  return text;
}

}  // namespace kluft::cases
