#include "study/section_tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/side_names.hpp"
#include "formats/text.hpp"
#include "simulation/metrics.hpp"
#include "study/estimates.hpp"
#include "study/readable.hpp"

namespace kluft::study {
namespace {

/// The statistics of one scalar. All are NaN if it is not stored.
class Spread {
 public:
  Spread(const Record& statistics, const std::string& group, const std::string& name)
      : statistics_(statistics), group_(group + "statistics/" + name + '/') {}

  double operator[](const char* statistic) const { return statistics_.scalar(group_ + statistic); }
  bool has_values() const { return (*this)["count"] > 0; }
  double low() const { return quantile(0); }
  double median() const { return quantile(statistics::quantile_levels.size() / 2); }
  double high() const { return quantile(statistics::quantile_levels.size() - 1); }
  /// The mean stands in where most networks are dry.
  double typical() const { return median() != 0 ? median() : (*this)["mean"]; }
  const std::string& units() const { return statistics_.arrays.at(group_ + "mean").units; }

 private:
  double quantile(std::size_t level) const {
    const auto found = statistics_.arrays.find(group_ + "quantiles");
    return found == statistics_.arrays.end() ? not_a_number : found->second.values[level];
  }

  const Record& statistics_;
  std::string group_;
};

/// Of a section that was solved, in the order of the table.
constexpr std::pair<const char*, const char*> main_results[] = {{"t05", "5 % has arrived (t05)"},
                                                                {"t50", "half has arrived (t50)"},
                                                                {"t95", "95 % has arrived (t95)"},
                                                                {"recovered_mass", "recovered mass"},
                                                                {"discharge", "discharge"},
                                                                {"effective_permeability", "effective permeability"},
                                                                {"permeability_xx", "permeability xx"},
                                                                {"permeability_xy", "permeability xy"},
                                                                {"permeability_yy", "permeability yy"}};

/// Their own numbers would only repeat the section's.
bool are_plain_sides(const std::vector<std::string>& outlets) {
  const auto is_side = [](const std::string& name) {
    return names_side(name) || std::count(volume::side_names.begin(), volume::side_names.end(), name) > 0;
  };
  return outlets.size() <= 2 && std::all_of(outlets.begin(), outlets.end(), is_side);
}

ReadableUnit unit_for(const std::string& metric, const std::string& units, double typical) {
  return metric == "recovered_mass" || metric == "connected" ? per_cent : readable_unit(units, typical);
}

std::string tabulate_results(const Record& statistics, const std::string& group, const std::string& title,
                             const std::vector<std::string>& metrics) {
  std::vector<std::pair<std::string, std::string>> shown(std::begin(main_results), std::end(main_results));
  if (!Spread(statistics, group, "discharge").has_values()) {
    shown.clear();
    for (const std::string& name : metrics) {
      const simulation::Metric* metric = simulation::find_metric(name);
      if (metric == nullptr || metric->role == simulation::Metric::Role::result) shown.emplace_back(name, name);
    }
  }
  const bool is_dry = Spread(statistics, group, "discharge")["max"] == 0;
  const double typical_time = Spread(statistics, group, "t50").median();
  TableRows rows{{title, "median", "5 to 95 % of networks", "mean ± its error", "count"}};
  double most_values = 0;
  for (const auto& [name, words] : shown) {
    const Spread spread(statistics, group, name);
    if (!spread.has_values() || (name == "recovered_mass" && (spread["min"] > 0.995 || is_dry))) continue;
    const bool shares_unit = spread.units() == "s" && typical_time > 0;
    const ReadableUnit unit = unit_for(name, spread.units(), shares_unit ? typical_time : spread.typical());
    rows.push_back(
        {"  " + unit.label(words), unit.number(spread.median()),
         unit.number(spread.low()) + " to " + unit.number(spread.high()),
         fmt::format("{} ± {}", unit.number(spread["mean"]), unit.error(spread["standard_error"], spread["mean"])),
         format_number(spread["count"])});
    most_values = std::max(most_values, spread["count"]);
  }
  if (most_values < 2) {
    for (auto& row : rows) row.resize(2);
    rows.front().back().clear();
  }
  return rows.size() > 1 ? format_table(rows) : "";
}

std::string tabulate_outlets(const Record& statistics, const std::string& group, const std::string& section,
                             const std::vector<std::string>& outlets) {
  if (are_plain_sides(outlets)) return "";
  TableRows rows{{"mean at the outlets of " + section}};
  for (const std::string& outlet : outlets) rows.push_back({"  " + outlet});
  for (const simulation::OutletMetric& metric : simulation::outlet_metrics()) {
    const std::string name = metric.name;
    const auto spread_at = [&](const std::string& outlet, const std::string& of) {
      return Spread(statistics, fmt::format("{}outlets/{}/", group, outlet), of);
    };
    std::optional<std::string> units;
    double largest = 0;
    for (const std::string& outlet : outlets) {
      const Spread spread = spread_at(outlet, name);
      if (!spread.has_values() || (name == "connected" && spread["mean"] == 1)) continue;
      units = spread.units();
      largest = std::fmax(largest, std::abs(spread_at(outlet, units == "s" ? "t50" : name)["mean"]));
    }
    if (!units) continue;
    const ReadableUnit unit = unit_for(name, *units, largest);
    rows.front().push_back(unit.label(name == "recovered_mass"       ? "recovered"
                                      : name == "peak_concentration" ? "peak"
                                                                     : name));
    for (std::size_t i = 0; i < outlets.size(); ++i)
      rows[i + 1].push_back(unit.number(spread_at(outlets[i], name)["mean"]));
  }
  return rows.front().size() > 1 ? format_table(rows) : "";
}

/// What is wrong has warnings of its own.
std::string diagnose(const Record& statistics, const std::string& group) {
  const Spread vertices(statistics, group, "vertices");
  if (!vertices.has_values()) return "";
  std::vector<std::string> errors;
  for (const auto& [name, words] :
       {std::pair{"discharge_error", "discharge"}, {"t50_error", "t50"}, {"breakthrough_error", "arrived mass"}}) {
    const double error = Spread(statistics, group, name).median();
    if (!std::isnan(error)) errors.push_back(fmt::format("{} {:.1f} %", words, 100 * error));
  }
  double moved = 0;
  for (const char* name : {"points_merged", "points_joined", "points_on_boundary", "gaps_closed"}) {
    moved += std::fmax(Spread(statistics, group + "repair/", name)["mean"], 0);
  }
  return fmt::format("  {}numerical error: {}; {:.0f} vertices{}\n", vertices["count"] > 1 ? "typical " : "",
                     errors.empty() ? "not estimated" : formats::joined(errors), vertices.median(),
                     moved > 0 ? fmt::format(", {:.0f} snapped", std::ceil(moved)) : "");
}

}  // namespace

bool is_shown(const std::string& path, const std::set<std::string>& paths) {
  const auto [group, name] = store::split_path(path);
  const auto is_it = [&name = name](const auto& result) { return name == result.first; };
  const bool is_main = std::any_of(std::begin(main_results), std::end(main_results), is_it);
  if (group.empty()) return (is_main && name != "recovered_mass") || name == simulation::curve_name;
  std::set<std::string> outlets;
  for (const std::string& other : paths) {
    if (other.starts_with("outlets/")) outlets.emplace(formats::words(other, "/")[1]);
  }
  return (is_main || name == "head" || name == "peak_concentration") &&
         !are_plain_sides({outlets.begin(), outlets.end()});
}

std::string tabulate_section(const Record& statistics, const std::string& section,
                             const std::vector<std::string>& metrics, const std::vector<std::string>& outlets) {
  const std::string group = "sections/" + section + '/';
  return tabulate_results(statistics, group, "section " + section, metrics) +
         tabulate_outlets(statistics, group, section, outlets) + diagnose(statistics, group);
}

std::string tabulate_annealing(const Record& statistics) {
  const auto median = [&](const char* name) { return Spread(statistics, "annealing/", name).median(); };
  if (std::isnan(median("final_objective"))) return "";
  return fmt::format("  annealing: the objective went from {:.3g} to {:.3g} in {} moves\n", median("initial_objective"),
                     median("final_objective"), format_number(std::round(median("moves"))));
}

}  // namespace kluft::study
