#include "study/uncertainty/parameters.hpp"

#include "statistics/sobol.hpp"
#include "study/estimates.hpp"
#include "study/uncertainty/paths.hpp"

namespace kluft::study {

void use_scrambled_errors(const Results& results, Record& statistics) {
  const auto error_path = [](const std::string& path) { return beside(path, "statistics") + "standard_error"; };
  std::map<std::string, std::vector<statistics::ScrambledMean>> means;
  results.for_each([&](std::uint64_t realization, const Record& record) {
    for (const auto& [path, array] : record.arrays) {
      if (!means.contains(path) && !statistics.arrays.contains(error_path(path))) continue;
      std::vector<statistics::ScrambledMean>& elements = means[path];
      elements.resize(array.values.size());
      for (std::size_t i = 0; i < elements.size(); ++i) elements[i].add(realization, array.values[i]);
    }
  });
  for (const auto& [path, elements] : means) {
    std::vector<double>& errors = statistics.arrays.at(error_path(path)).values;
    for (std::size_t i = 0; i < errors.size(); ++i) errors[i] = elements[i].standard_error();
  }
}

void report_parameters(const Draws& draws, Summary& summary) {
  TableRows rows{{"uncertain", "mean", "std", "min", "median", "max"}};
  for (const cases::UncertainParameter& parameter : draws.parameters()) {
    const std::string group = "parameters/statistics/" + parameter.key.name + '/';
    const auto quantiles = summary.record.arrays.find(group + "quantiles");
    if (quantiles == summary.record.arrays.end()) return;
    const auto stored = [&](const char* name) { return summary.record.scalar(group + name); };
    formats::Json& json = summary.json["parameters"][parameter.key.name];
    const std::string path = "parameters/" + parameter.key.name;
    const ReadableUnit unit = unit_of_row(path, parameter.key.unit, quantiles->second.values[2]);
    rows.push_back({row_label(path, unit.name)});
    for (const auto& [name, value] : {std::pair{"mean", stored("mean")},
                                      {"std", std::sqrt(stored("variance"))},
                                      {"min", stored("min")},
                                      {"median", quantiles->second.values[2]},
                                      {"max", stored("max")}}) {
      json[name] = value;
      rows.back().push_back(unit.number(value));
    }
    json["standard_error"] = stored("standard_error");
    json["count"] = static_cast<std::int64_t>(stored("count"));
  }
  if (rows.size() > 1) summary.table += format_table(rows);
}

}  // namespace kluft::study
