#include "study/uncertainty/sweep.hpp"

#include "store/layout.hpp"
#include "study/estimates.hpp"
#include "study/flow/levels.hpp"
#include "study/uncertainty/paths.hpp"

namespace kluft::study {

void describe_sweep(const cases::ValueSweep& sweep, Record& common) {
  Record record{.texts = {{"key", sweep.key.name}}};
  record.set_list("value", sweep.values, sweep.key.unit);
  common.merge(sweep_group, std::move(record));
}

Record join_sweep(std::vector<Record> by_value) {
  Record stacked = stack(by_value, {"value", by_value.size()}, is_forecast);
  Record record = std::move(by_value.front());
  for (const Record& later : std::span(by_value).subspan(1)) {
    stacked.warnings.insert(stacked.warnings.end(), later.warnings.begin(), later.warnings.end());
  }
  record.merge(sweep_group, std::move(stacked));
  return record;
}

void report_sweep(const cases::ValueSweep& sweep, const Record& common, Summary& summary) {
  copy_scales(common, sweep_group, summary.record);
  formats::Json& json = summary.json["sweep"];
  json["key"] = sweep.key.name;
  json["values"] = sweep.values;
  const ReadableUnit swept = unit_of_row("parameters/" + sweep.key.name, sweep.key.unit, sweep.values.back());
  TableRows rows{{swept.label(sweep.key.name)}};
  for (const double value : sweep.values) rows.front().push_back(swept.number(value));

  const std::map<std::string, Array>& arrays = summary.record.arrays;
  for (const auto& [path, means] : arrays) {
    const std::size_t split = path.rfind("/statistics/");
    if (!path.starts_with(sweep_group) || !path.ends_with("/mean") || means.dimensions.size() != 1) continue;
    const std::string group = path.substr(0, path.rfind('/') + 1);
    const std::string name = store::split_path(group.substr(0, group.size() - 1)).second;
    const std::string metric = path.substr(sweep_group.size(), split + 1 - sweep_group.size()) + name;
    const std::span<const double> medians = level_of(arrays.at(group + "quantiles"), 2);
    formats::Json& member = member_for(json, metric);
    member["mean"] = means.values;
    member["standard_error"] = arrays.at(group + "standard_error").values;
    member["median"] = std::vector(medians.begin(), medians.end());
    member["count"] = arrays.at(group + "count").values;
    if (!is_headline(metric) || std::all_of(medians.begin(), medians.end(), [](double x) { return std::isnan(x); }))
      continue;
    const ReadableUnit unit = readable_unit(means.units, means.values[means.values.size() / 2]);
    rows.push_back({row_label(metric, unit.name)});
    for (const double mean : means.values) rows.back().push_back(unit.number(mean));
  }
  summary.table += "the above is at the sweep's first value; the means at each are:\n" + format_table(rows);
}

}  // namespace kluft::study
