#include "study/flow/levels.hpp"

#include "core/vec.hpp"
#include "simulation/metrics.hpp"

namespace kluft::study {

std::vector<std::string> converging_results() {
  std::vector<std::string> names;
  for (const simulation::Metric& metric : simulation::metrics()) {
    if (metric.converges()) names.emplace_back(metric.name);
  }
  return names;
}

Record stack_levels(std::span<const Record> solves, const Dimension& dimension) {
  Record record;
  const auto stack = [&](const std::string& name) {
    if (!solves.front().arrays.contains(name)) return;
    Array stacked = solves.front().arrays.at(name);
    const std::size_t size = stacked.values.size();
    for (const Record& solve : solves.subspan(1)) {
      const std::vector<double>& values = solve.arrays.at(name).values;
      stacked.values.insert(stacked.values.end(), values.begin(), values.end());
    }
    stacked.values.resize(size * dimension.size, not_a_number);
    stacked.dimensions.insert(stacked.dimensions.begin(), dimension);
    record.arrays[name] = std::move(stacked);
  };
  for (const simulation::Metric& metric : simulation::metrics()) {
    if (metric.depends != simulation::Metric::Depends::on_nothing) stack(metric.name);
  }

  std::vector<double> seconds(dimension.size, not_a_number);
  for (std::size_t level = 0; level < solves.size(); ++level) {
    seconds[level] = 0;
    for (const auto& [path, array] : solves[level].arrays)
      seconds[level] += path.starts_with("timings/") ? array.values[0] : 0;
  }
  record.set("timings/seconds_by_" + dimension.name, seconds, "s", {dimension});
  return record;
}

std::span<const double> level_of(const Array& stacked, std::size_t level) {
  const std::size_t size = stacked.values.size() / stacked.dimensions.front().size;
  return std::span(stacked.values).subspan(level * size, size);
}

}  // namespace kluft::study
