#include "study/uncertainty/posterior.hpp"

#include <fmt/format.h>

#include "statistics/weights.hpp"
#include "store/layout.hpp"
#include "store/transposer.hpp"
#include "study/estimates.hpp"
#include "study/uncertainty/observations.hpp"
#include "study/uncertainty/paths.hpp"
#include "study/uncertainty/sweep.hpp"

namespace kluft::study {
namespace {

using Fields = std::map<std::string, store::Layout::Field>;

/// Below this, the ends of a 90 % band rest on single realizations.
constexpr double fewest_effective = 20;
/// All the records of so little weight together could not move a figure.
constexpr double negligible_weight = 1e-14;

Fields weighted_fields(const Results& results) {
  store::Layout layout;
  results.for_each([&](std::uint64_t /*realization*/, const Record& record) { layout.add(record); });
  std::erase_if(layout.fields, [](const auto& entry) {
    const std::string& path = entry.first;
    const bool is_swept = path.starts_with(sweep_group);
    return entry.second.ragged || !(path.starts_with("parameters/") || is_swept || is_forecast(path));
  });
  return layout.fields;
}

/// For the elements of all fields in turn.
std::vector<statistics::WeightedDescription> describe_elements(const Fields& fields, const Results& results,
                                                               const Weighting& weighting) {
  std::size_t width = 0;
  for (const auto& [path, field] : fields) width += store::element_count(field.dimensions);
  store::Transposer table(width, results.scratch());
  std::vector<double> weights;
  std::size_t index = 0;
  results.for_each([&](std::uint64_t /*realization*/, const Record& record) {
    const double weight = weighting[index++];
    if (weight < negligible_weight) return;
    weights.push_back(weight);
    std::vector<double> row;
    for (const auto& [path, field] : fields) {
      const std::size_t end = row.size() + store::element_count(field.dimensions);
      if (const auto found = record.arrays.find(path); found != record.arrays.end())
        row.insert(row.end(), found->second.values.begin(), found->second.values.end());
      row.resize(end, not_a_number);
    }
    table.add(row);
  });
  std::vector<statistics::WeightedDescription> descriptions(width, statistics::describe({}, {}));
  if (weights.empty()) return descriptions;
  table.for_each_column([&](std::size_t column, std::span<double> values) {
    descriptions[column] = statistics::describe(values, weights);
  });
  return descriptions;
}

Record to_record(std::span<const statistics::WeightedDescription> elements, const store::Layout::Field& field) {
  constexpr std::size_t levels = statistics::quantile_levels.size();
  std::vector<double> means;
  std::vector<double> variances;
  std::vector<double> quantiles(levels * elements.size());
  for (std::size_t i = 0; i < elements.size(); ++i) {
    means.push_back(elements[i].mean);
    variances.push_back(elements[i].variance);
    for (std::size_t level = 0; level < levels; ++level)
      quantiles[level * elements.size() + i] = elements[i].quantiles[level];
  }
  std::vector<Dimension> bands = field.dimensions;
  bands.insert(bands.begin(), {"quantile", levels});
  Record record;
  record.set("mean", std::move(means), field.units, field.dimensions);
  record.set("variance", std::move(variances), field.units == "1" ? "1" : '(' + field.units + ")^2", field.dimensions);
  record.set("quantiles", std::move(quantiles), field.units, bands);
  return record;
}

void report_weighted_scalar(const std::string& path, const std::string& units,
                            const statistics::WeightedDescription& weighted, TableRows& rows, Summary& summary) {
  formats::Json& json = member_for(summary.json["posterior"], path);
  json["mean"] = weighted.mean;
  json["std"] = std::sqrt(weighted.variance);
  json["q05"] = weighted.quantiles.front();
  json["median"] = weighted.quantiles[2];
  json["q95"] = weighted.quantiles.back();
  if ((!path.starts_with("parameters/") && !is_headline(path)) || std::isnan(weighted.mean)) return;

  const ReadableUnit unit = unit_of_row(path, units, weighted.quantiles[2]);
  const auto band = [&](std::span<const double> q) {
    return fmt::format("{} ({} to {})", unit.number(q[2]), unit.number(q.front()), unit.number(q.back()));
  };
  rows.push_back({row_label(path, unit.name), band(weighted.quantiles)});
  const auto unweighted = summary.record.arrays.find(beside(path, "statistics") + "quantiles");
  if (unweighted == summary.record.arrays.end()) return;
  rows.back().push_back(band(unweighted->second.values));
  rows.front().resize(3, "without them");
}

void doubt_weights(double effective_size, bool any_is_near, const std::string& misfits, Summary& summary) {
  std::vector<std::string>& warnings = summary.record.warnings;
  if (effective_size == 0) {
    warnings.emplace_back(
        "no realization comes near the data: each is dry, lacks an observed metric or has it with the other sign, so "
        "there are no weighted results");
    return;
  }
  if (!any_is_near) {
    warnings.push_back(fmt::format(
        "no realization comes near the data: the likeliest misses {}. The weighted results show only the least bad "
        "ones; check the units, the errors and the model, or widen [uncertain]",
        misfits));
  }
  if (effective_size < fewest_effective) {
    warnings.push_back(fmt::format(
        "the effective sample size is only {:.3g}, so the weighted results rest on too few realizations and their "
        "bands are too narrow; add realizations, or sample with `kluft infer`",
        effective_size));
  }
}

}  // namespace

Weighting weigh_realizations(const std::vector<cases::Observation>& observations, const Results& results,
                             Summary& summary) {
  const auto [first, rows] = results.rows();
  std::vector<double> log_likelihoods(rows, not_a_number);
  std::vector<std::vector<double>> misfits(observations.size(), log_likelihoods);
  std::vector<std::size_t> visited;
  bool any_is_near = false;
  results.for_each([&, first = first](std::uint64_t realization, const Record& record) {
    const Fit fit = fit_of(observations, record, results.common());
    const std::size_t row = visited.emplace_back(realization - first);
    log_likelihoods[row] = fit.log_likelihood;
    for (std::size_t i = 0; i < misfits.size(); ++i) misfits[i][row] = fit.misfits[i];
    any_is_near = any_is_near || is_near(observations, fit.misfits);
  });
  const std::vector<double> weights = statistics::weights_of(log_likelihoods);
  const double effective_size = statistics::effective_size(weights);
  const auto best = static_cast<std::size_t>(std::max_element(weights.begin(), weights.end()) - weights.begin());

  const std::vector<Dimension> along{{"realization", rows}};
  summary.record.set(posterior_group + "weight", weights, "1", along);
  summary.record.set(posterior_group + "log_likelihood", log_likelihoods, "1", along);
  summary.record.set(posterior_group + "effective_size", effective_size, "1");
  summary.json["posterior"]["effective_size"] = effective_size;
  summary.json["posterior"]["near_data"] = any_is_near;
  if (effective_size > 0) summary.json["posterior"]["likeliest_realization"] = first + best;
  std::string missed;
  for (std::size_t i = 0; i < observations.size(); ++i) {
    const std::string& name = observations[i].name;
    summary.record.set("observations/" + name + "/misfit", misfits[i], "1", along);
    summary.json["observations"][name]["misfit"] = misfits[i][best];
    missed +=
        fmt::format("{}{} by {:.3g}{}", i > 0 ? ", " : "", name, misfits[i][best], i > 0 ? "" : " standard deviations");
  }
  summary.table += fmt::format("effective sample size: {:.4g} of {}", effective_size, visited.size());
  summary.table +=
      effective_size > 0 ? fmt::format("; the likeliest, realization {}, misses {}\n", first + best, missed) : "\n";
  if (!visited.empty()) doubt_weights(effective_size, any_is_near, missed, summary);

  Weighting weighting{posterior_group};
  for (const std::size_t row : visited) weighting.weights.push_back(weights[row]);
  return weighting;
}

void report_posterior(const Results& results, const Weighting& weighting, Summary& summary) {
  const Fields fields = weighted_fields(results);
  const std::vector<statistics::WeightedDescription> descriptions = describe_elements(fields, results, weighting);
  copy_scales(results.common(), posterior_group, summary.record);
  summary.record.set_list("quantile", {statistics::quantile_levels.begin(), statistics::quantile_levels.end()}, "1");

  TableRows rows{{"median (5 to 95 %)", "given the data"}};
  std::span<const statistics::WeightedDescription> rest = descriptions;
  for (const auto& [path, field] : fields) {
    const std::size_t size = store::element_count(field.dimensions);
    summary.record.merge(posterior_group + path + '/', to_record(rest.first(size), field));
    if (field.dimensions.empty()) report_weighted_scalar(path, field.units, rest.front(), rows, summary);
    rest = rest.subspan(size);
  }
  if (rows.size() > 1) summary.table += format_table(rows);
}

}  // namespace kluft::study
