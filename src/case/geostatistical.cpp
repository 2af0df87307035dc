#include "case/geostatistical.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "case/pattern.hpp"
#include "case/schedule.hpp"
#include "case/targets.hpp"

namespace kluft::cases {
namespace {

/// Which of `known` the list under `key` names; `fallback` without the key.
std::vector<bool> read_subset(const CaseTable& table, std::string_view key, const std::vector<std::string_view>& known,
                              std::vector<bool> fallback) {
  if (!table.has(key)) return fallback;
  std::vector<bool> chosen(known.size());
  for (const std::string& name : table.texts(key)) {
    const auto found = std::find(known.begin(), known.end(), name);
    if (found == known.end()) {
      std::string list;
      for (const std::string_view option : known) list += fmt::format("{}{}", list.empty() ? "" : ", ", option);
      table.fail(key, fmt::format("\"{}\" is not one of: {}", name, list));
    }
    chosen[found - known.begin()] = true;
  }
  return chosen;
}

void add_target(anneal::Wall& wall, const analysis::DirectionStatistics& target, const CaseTable& direction) {
  for (const analysis::DirectionStatistics& other : wall.targets) {
    if (other.name == target.name || std::remainder(other.scanlines.azimuth - target.scanlines.azimuth, 180) == 0) {
      direction.fail("azimuth", fmt::format("wall \"{}\" has this direction or its name already", wall.section.name));
    }
  }
  wall.targets.push_back(target);
}

std::vector<anneal::Wall> read_walls(const CaseTable& table, const std::vector<network::Section>& sections) {
  if (sections.empty()) table.fail("", "annealing a 3D network needs at least one of [[sections]] as a wall");
  const bool has_pattern = table.has("pattern");
  if (table.has("targets") ? table.has("directions") : !table.has("directions") && !has_pattern) {
    table.fail("targets",
               "give either a file from kluft analyze --targets, or [[anneal.directions]]; or [anneal.pattern]");
  }
  std::optional<CaseFile> file;
  if (table.has("targets")) {
    std::any& kept = table.kept("targets");
    if (!kept.has_value()) kept = CaseFile::load(table.file("targets"));
    file = std::any_cast<CaseFile>(kept);
  }

  std::vector<anneal::Wall> walls;
  std::vector<std::string_view> names;
  for (const network::Section& section : sections) {
    walls.push_back({section});
    names.emplace_back(section.name);
  }
  const std::vector<bool> usual = read_subset(table, "walls", names, std::vector<bool>(names.size(), true));
  for (const CaseTable& direction : (file ? file->root().table("anneal") : table).tables("directions")) {
    const analysis::DirectionStatistics target = read_target(direction);
    const std::vector<bool> chosen = read_subset(direction, "walls", names, usual);
    for (std::size_t i = 0; i < walls.size(); ++i) {
      if (chosen[i]) add_target(walls[i], target, direction);
    }
  }
  if (file) file->reject_unused();
  for (std::size_t i = walls.size(); i-- > 0;) {
    if (walls[i].targets.empty() && !(has_pattern && usual[i]))
      walls.erase(walls.begin() + static_cast<std::ptrdiff_t>(i));
  }
  if (walls.empty()) table.fail("", "no wall has a target");
  return walls;
}

template <class Predicate>
bool any_target(const std::vector<anneal::Wall>& walls, Predicate holds) {
  return std::any_of(walls.begin(), walls.end(), [&](const anneal::Wall& wall) {
    return std::any_of(wall.targets.begin(), wall.targets.end(), holds);
  });
}

/// Before they are scaled. Sets that end on others keep the junctions and the length that growth gave them.
anneal::PatternSettings read_pattern_settings(const CaseTable& table, const network::NetworkSettings& network) {
  using analysis::Pattern;
  anneal::PatternSettings settings{read_pattern(table.table("pattern"), static_cast<int>(network.sets.size()))};
  const bool abuts = std::any_of(network.sets.begin(), network.sets.end(), [](const auto& set) { return set.abuts(); });
  for (int term = 0; term < Pattern::term_count; ++term) {
    const bool is_usual = !settings.targets.mean[term].empty() || (abuts && term <= Pattern::p21);
    settings.weights[term] =
        table.table("weights").maybe_number(Pattern::names[term], {0, 1e12}).value_or(is_usual ? 1 : 0);
  }
  settings.unmapped = table.has("rock") && table.choice("rock", {"mapped", "unmapped"}) == "unmapped";
  if (settings.unmapped && settings.targets.samples.size() < 2) {
    table.fail("rock",
               "unmapped rock takes its spread from two or more [[anneal.pattern.samples]], which kluft analyze --case "
               "writes");
  }
  return settings;
}

void read_weights(const CaseTable& table, anneal::GeostatisticalSettings& settings) {
  const CaseTable weights = table.table("weights");
  for (int term = 0; term < anneal::wall_term_count; ++term) {
    const std::string_view name = anneal::wall_term_names[term];
    const bool has_target = any_target(
        settings.walls, [&](const auto& target) { return constrains(target, static_cast<anneal::WallTerm>(term)); });
    settings.weights[term] = weights.number_or(name, has_target && term != anneal::spacing ? 1 : 0, {0, 1e12});
    if (settings.weights[term] > 0 && !has_target) weights.fail(name, "no direction has a target for this term");
  }
  anneal::PatternTerms& others = settings.pattern.weights;
  const double sum = std::accumulate(settings.weights.begin(), settings.weights.end(), 0.0) +
                     std::accumulate(others.begin(), others.end(), 0.0);
  if (sum == 0) {
    table.fail("weights", "no term has both a target and a weight; spacing counts only if its weight is given");
  }
  for (double& weight : settings.weights) weight /= sum;
  for (double& weight : others) weight /= sum;
}

std::vector<anneal::WallMove> read_moves(const CaseTable& table, bool planar, const anneal::PatternTerms& weights) {
  using anneal::WallMove;
  const auto& names = anneal::wall_move_names;
  const auto index = [](WallMove move) { return static_cast<std::size_t>(move); };
  std::vector<bool> usual(names.size(), true);
  usual[index(WallMove::reshape)] = !planar;
  usual[index(WallMove::abut)] = weights[analysis::Pattern::nodes] + weights[analysis::Pattern::abutments] > 0;
  const std::vector<bool> chosen = read_subset(table, "moves", {names.begin(), names.end()}, usual);
  if (chosen[index(WallMove::add)] != chosen[index(WallMove::remove)]) {
    table.fail("moves", "add and remove balance each other, so give both or neither");
  }
  if (planar && chosen[index(WallMove::reshape)]) table.fail("moves", "a 2D trace has no corners to reshape");
  std::vector<WallMove> moves;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (chosen[i]) moves.push_back(static_cast<WallMove>(i));
  }
  return moves;
}

}  // namespace

GeostatisticalCase read_geostatistical(const CaseTable& root, const network::NetworkSettings& network,
                                       const std::vector<network::Section>& sections) {
  const CaseTable table = root.table("anneal");
  GeostatisticalCase result;
  anneal::GeostatisticalSettings& settings = result.settings;
  settings.walls = read_walls(table, sections);
  if (table.has("map")) table.text("map");  // for the report alone, so the study runs without that file

  result.fit_sizes = table.flag_or("fit_sizes", false);
  if (result.fit_sizes &&
      !any_target(settings.walls, [](const auto& target) { return !target.trace_length.empty(); })) {
    table.fail("fit_sizes", "no direction has a trace_length to fit");
  }
  settings.pattern = read_pattern_settings(table, network);
  settings.moves = read_moves(table, network.dimension == 2, settings.pattern.weights);
  if (settings.moves.empty()) {
    if (!result.fit_sizes) table.fail("moves", "without moves or fit_sizes there is nothing to do");
    return result;
  }
  read_weights(table, settings);
  settings.floor = table.number_or("floor", settings.floor, {1e-4, 1});

  return result;
}

anneal::Schedule read_geostatistical_schedule(const CaseTable& root, const anneal::GeostatisticalProblem& problem) {
  const anneal::WallTerms& weights = problem.settings.weights;
  const bool has_scanlines = std::any_of(weights.begin(), weights.end(), [](double weight) { return weight > 0; });
  return read_schedule(root.table("anneal"),
                       has_scanlines ? anneal::geostatistical_schedule : anneal::pattern_schedule(problem));
}

}  // namespace kluft::cases
