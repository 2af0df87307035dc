#include "study/statistics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "formats/text.hpp"
#include "statistics/sample.hpp"
#include "store/transposer.hpp"
#include "study/section_tables.hpp"

namespace kluft::study {
namespace {

using statistics::quantile_levels;

std::string statistics_group(const std::string& path) {
  const auto [group, name] = store::split_path(path);
  return group + "statistics/" + name + '/';
}

/// The statistics of one dataset, filled in element by element.
class Statistics {
 public:
  Statistics(const std::string& path, const store::Layout::Field& field, Record& record)
      : path_(path), size_(store::element_count(field.dimensions)) {
    const auto add = [&](const char* name, const std::string& units, const std::vector<Dimension>& dimensions) {
      Array& array = record.arrays[statistics_group(path) + name];
      array = {std::vector<double>(store::element_count(dimensions)), dimensions, units};
      return array.values.data();
    };
    const bool has_units = !field.units.empty() && field.units != "1";
    count_ = add("count", "1", field.dimensions);
    mean_ = add("mean", field.units, field.dimensions);
    variance_ = add("variance", has_units ? '(' + field.units + ")^2" : "1", field.dimensions);
    standard_error_ = add("standard_error", field.units, field.dimensions);
    min_ = add("min", field.units, field.dimensions);
    max_ = add("max", field.units, field.dimensions);
    std::vector<Dimension> bands = field.dimensions;
    bands.insert(bands.begin(), {"quantile", quantile_levels.size()});
    quantiles_ = add("quantiles", field.units, bands);
    record.set("quantile", {quantile_levels.begin(), quantile_levels.end()}, "1", {bands.front()});
  }

  const std::string& path() const { return path_; }
  std::size_t size() const { return size_; }

  void set(std::size_t element, const statistics::Description& description) {
    count_[element] = static_cast<double>(description.moments.count());
    mean_[element] = description.moments.mean();
    variance_[element] = description.moments.variance();
    standard_error_[element] = description.moments.standard_error();
    min_[element] = description.min;
    max_[element] = description.max;
    for (std::size_t level = 0; level < quantile_levels.size(); ++level) {
      quantiles_[level * size_ + element] = description.quantiles[level];
    }
  }

 private:
  std::string path_;
  std::size_t size_;
  double *count_, *mean_, *variance_, *standard_error_, *min_, *max_, *quantiles_;
};

void report_scalar(const Record& record, const std::string& path, formats::Json& parent) {
  const std::string group = statistics_group(path);
  const auto value = [&](const char* statistic) { return record.scalar(group + statistic); };
  formats::Json& json = parent[store::split_path(path).second];
  json["mean"] = value("mean");
  json["std"] = std::sqrt(value("variance"));
  for (const char* name : {"min", "max", "standard_error"}) json[name] = value(name);
  static_assert(quantile_levels[0] == 0.05 && quantile_levels[2] == 0.5 && quantile_levels[4] == 0.95);
  const std::vector<double>& quantiles = record.arrays.at(group + "quantiles").values;
  json["median"] = quantiles[2];
  json["count"] = static_cast<std::int64_t>(value("count"));
  json["q05"] = quantiles[0];
  json["q95"] = quantiles[4];
}

/// Only the quantile levels are kept of a metric, so its zeros are counted while its values are at hand.
void count_dry(const std::string& path, std::span<const double> values, Record& record) {
  if (!path.starts_with("sections/") || !path.ends_with("/discharge") || formats::words(path, "/").size() != 3) return;
  record.set(statistics_group(path) + "dry", static_cast<double>(std::count(values.begin(), values.end(), 0.0)), "1");
}

void report_dry(const std::string& section, Summary& summary) {
  const std::string group = statistics_group("sections/" + section + "/discharge");
  const double dry = summary.record.scalar(group + "dry");
  const double count = summary.record.scalar(group + "count");
  if (std::isnan(dry)) return;
  summary.json["dry"][section] = static_cast<std::int64_t>(dry);
  if (dry == 0) return;
  const std::string what =
      count == 1 ? "the network carries no water"
                 : fmt::format("{} of {} networks carry no water", format_number(dry), format_number(count));
  summary.table += fmt::format("  in section {}, {}\n", section, what);
  summary.record.warnings.push_back(fmt::format(
      "{} in section \"{}\"; a dry network counts in the discharge as 0, and in no arrival time", what, section));
}

}  // namespace

Record compute_statistics(const Results& results, const store::Layout& layout,
                          const std::function<bool(const std::string&)>& wanted, const std::filesystem::path& scratch) {
  Record record;
  std::vector<Statistics> all;
  std::size_t width = 0;
  for (const auto& [path, field] : layout.fields) {
    if (!field.ragged && wanted(path)) width += all.emplace_back(path, field, record).size();
  }

  store::Transposer table(width, scratch);
  std::vector<double> row;
  results.for_each([&](std::uint64_t, const Record& realization) {
    row.clear();
    for (const Statistics& statistics : all) {
      const auto found = realization.arrays.find(statistics.path());
      if (found == realization.arrays.end()) {
        row.insert(row.end(), statistics.size(), not_a_number);
      } else {
        row.insert(row.end(), found->second.values.begin(), found->second.values.end());
      }
    }
    table.add(row);
  });

  auto current = all.begin();
  std::size_t first_column = 0;
  table.for_each_column([&](std::size_t column, std::span<double> values) {
    while (column >= first_column + current->size()) first_column += (current++)->size();
    count_dry(current->path(), values, record);
    current->set(column - first_column, statistics::describe(values));
  });
  return record;
}

void report_statistics(const store::Layout& layout, Summary& summary) {
  const Record& record = summary.record;
  summary.json["sections"] = formats::Json::object();
  struct Names {
    std::vector<std::string> metrics;
    std::set<std::string> outlets;
  };
  std::map<std::string, Names> sections;
  for (const auto& [path, field] : layout.fields) {
    const auto mean = record.arrays.find(statistics_group(path) + "mean");
    if (mean == record.arrays.end()) continue;
    const std::vector<std::string_view> parts = formats::words(path, "/");
    const bool is_scalar = field.dimensions.empty();
    if (is_scalar && parts.size() == 2 && parts[0] == "annealing") {
      report_scalar(record, path, summary.json["annealing"]);
    } else if (is_scalar && parts.size() == 3 && parts[0] == "sections") {
      report_scalar(record, path, summary.json["sections"][parts[1]]);
      sections[std::string(parts[1])].metrics.emplace_back(parts[2]);
    } else if (is_scalar && parts.size() == 5 && parts[0] == "sections" && parts[2] == "outlets") {
      report_scalar(record, path, summary.json["sections"][parts[1]]["outlets"][parts[3]]);
      sections[std::string(parts[1])].outlets.emplace(parts[3]);
    } else if (parts.size() == 5 && parts[0] == "sections" && parts[2] == "probes") {
      summary.json["sections"][parts[1]]["probes"][parts[3]][parts[4]] = mean->second.values;
    }
  }
  for (const auto& [section, names] : sections) {
    summary.table += tabulate_section(record, section, names.metrics, {names.outlets.begin(), names.outlets.end()});
    report_dry(section, summary);
  }
  summary.table += tabulate_annealing(record);
}

}  // namespace kluft::study
