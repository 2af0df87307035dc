#include "study/flow/levels.hpp"

#include <fmt/format.h>

#include "core/vec.hpp"
#include "formats/text.hpp"
#include "simulation/dependence.hpp"
#include "store/layout.hpp"

namespace kluft::study {

std::vector<std::string> converging_results(const std::set<std::string>& paths) {
  std::vector<std::string> names;
  for (const simulation::Metric& metric : simulation::metrics()) {
    if (metric.converges() && paths.contains(metric.name)) names.emplace_back(metric.name);
  }
  for (const std::string& path : paths) {
    if (simulation::find_metric(path) == nullptr && simulation::converges(path)) names.push_back(path);
  }
  return names;
}

formats::Json& member_for(formats::Json& section, std::string_view path) {
  formats::Json* member = &section;
  for (const std::string_view part : formats::words(path, "/")) member = &(*member)[part];
  return *member;
}

std::string beside(const std::string& path, std::string_view folder) {
  const auto [group, name] = store::split_path(path);
  return fmt::format("{}{}/{}/", group, folder, name);
}

Record stack(std::span<const Record> solves, const Dimension& dimension, bool (*wanted)(const std::string& path)) {
  Record record;
  for (std::size_t level = 0; level < solves.size(); ++level) {
    for (const auto& [path, array] : solves[level].arrays) {
      if (array.ragged || !wanted(path)) continue;
      const auto [entry, is_new] = record.arrays.try_emplace(path, array);
      Array& stacked = entry->second;
      if (is_new) {
        stacked.values.assign(array.values.size() * dimension.size, not_a_number);
        stacked.dimensions.insert(stacked.dimensions.begin(), dimension);
      }
      std::copy(array.values.begin(), array.values.end(), &stacked.values[level * array.values.size()]);
    }
  }

  return record;
}

Record stack_levels(std::span<const Record> solves, const Dimension& dimension) {
  Record record = stack(solves, dimension, [](const std::string& path) {
    return simulation::dependence_of(path) != simulation::Metric::Depends::on_nothing;
  });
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
