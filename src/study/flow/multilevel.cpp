#include "study/flow/multilevel.hpp"

#include <fmt/format.h>

#include "simulation/dependence.hpp"
#include "statistics/multilevel.hpp"
#include "study/flow/levels.hpp"
#include "study/readable.hpp"
#include "study/section_tables.hpp"

namespace kluft::study {

Record collect(const simulation::Multilevel& plan, const std::vector<Record>& solves) {
  Record record = solves.front();
  for (auto& [path, array] : stack_levels(solves, {"level", plan.levels()}).arrays) {
    record.arrays[path.starts_with("timings/") ? path : "levels/" + path] = std::move(array);
  }
  return record;
}

void conclude(const simulation::Multilevel& plan, const model::Section& section, const Results& results,
              Summary& summary) {
  const std::string group = group_of(section);
  std::map<std::string, std::vector<statistics::MultilevelMean>> sums;
  const std::string levels = group + "levels/";
  std::set<std::string> paths;
  std::vector<double> values(plan.levels());
  results.for_each([&](std::uint64_t /*realization*/, const Record& record) {
    for (const auto& [path, array] : record.arrays) {
      if (!path.starts_with(levels) || !simulation::converges(path.substr(levels.size()))) continue;
      std::vector<statistics::MultilevelMean>& elements = sums[*paths.insert(path.substr(levels.size())).first];
      elements.resize(level_of(array, 0).size(), statistics::MultilevelMean(plan.levels()));
      for (std::size_t i = 0; i < elements.size(); ++i) {
        for (std::size_t level = 0; level < plan.levels(); ++level) values[level] = level_of(array, level)[i];
        elements[i].add(values);
      }
    }
  });

  std::vector<std::vector<std::string>> rows{{section.plane.name + ", multilevel", "mean", "standard error"}};
  for (const std::string& name : converging_results(paths)) {
    const std::string statistics = beside(group + name, "statistics");
    const auto mean = summary.record.arrays.find(statistics + "mean");
    if (mean == summary.record.arrays.end()) continue;  // no coarsest mesh has it
    const std::vector<statistics::MultilevelMean>& elements = sums.at(name);
    for (std::size_t i = 0; i < elements.size(); ++i) {
      mean->second.values[i] = elements[i].mean();
      summary.record.arrays.at(statistics + "standard_error").values[i] = elements[i].standard_error();
    }
    if (!mean->second.dimensions.empty()) continue;
    const statistics::MultilevelMean& sum = elements.front();
    std::vector<double> counts;
    std::vector<double> means;
    std::vector<double> variances;
    for (std::size_t level = 0; level < plan.levels(); ++level) {
      counts.push_back(static_cast<double>(sum.term(level).count()));
      means.push_back(counts.back() > 0 ? sum.term(level).mean() : 0);
      variances.push_back(sum.term_variance(level));
    }
    formats::Json& json = member_for(summary.json["sections"][section.plane.name], name);
    json["mean"] = sum.mean();
    json["standard_error"] = sum.standard_error();
    json["level_counts"] = counts;
    json["level_means"] = means;
    json["level_variances"] = variances;
    if (!is_shown(name, paths) || std::isnan(sum.mean())) continue;
    const ReadableUnit unit = readable_unit(mean->second.units, sum.mean());
    rows.push_back({"  " + unit.label(name), unit.number(sum.mean()), unit.error(sum.standard_error(), sum.mean())});
  }
  summary.table += "the above is from the coarsest meshes; corrected by the finer ones:\n" + format_table(rows);
  constexpr std::uint64_t fewest = 4;
  if (!sums.empty() && sums.at("discharge").front().term(plan.levels() - 1).count() < fewest) {
    summary.record.warnings.push_back(
        fmt::format("too few realizations reach the finest level for a standard error to be "
                    "trusted; ask for at least {}",
                    fewest * plan.every.back()));
  }
}

}  // namespace kluft::study
