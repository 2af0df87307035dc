#include <fmt/format.h>

#include "formats/text.hpp"
#include "study/analyses/connectivity.hpp"
#include "study/estimates.hpp"

namespace kluft::study {
namespace {

/// Student's interval knows nothing of a probability's bounds.
Estimates as_probabilities(Estimates estimates) {
  for (statistics::Estimate& estimate : estimates) {
    estimate.low = std::clamp(estimate.low, 0.0, 1.0);
    estimate.high = std::clamp(estimate.high, 0.0, 1.0);
  }
  return estimates;
}

void report_scalars(const ConnectivityJob& job, const EnsembleMeans& means, Summary& summary) {
  TableRows rows{{"connectivity", "mean (95 % interval)"}};
  summary.json["p21"] = not_a_number;
  for (const std::string& name :
       std::vector<std::string>{"xf", job.intensity_name(), "fractures", "clusters", "largest_cluster"}) {
    const statistics::Estimate mean = means.mean("connectivity/" + name);
    put_estimate(summary.json, name, mean);
    rows.push_back({name, format_estimate(mean)});
  }
  const Estimates chance = means.proportions("connectivity/percolates");
  summary.json["percolation"]["sides"] = job.settings().side_names;
  put_estimate(summary.json["percolation"], "probability", chance.front());
  put_estimates(summary.record, "connectivity/estimates/percolation", chance, "1", {});
  rows.push_back({"percolation " + formats::joined(job.settings().side_names, "-"), format_estimate(chance.front())});
  summary.table += format_table(rows);

  std::vector<double> counts = values_of(means.means("connectivity/cluster_counts"));
  while (!counts.empty() && counts.back() == 0) counts.pop_back();
  summary.json["cluster_counts"] = counts;
}

void report_index(const cases::ConnectivitySettings& settings, const EnsembleMeans& means, Summary& summary) {
  const Estimates tau = as_probabilities(means.means("connectivity/tau"));
  summary.json["support"] = settings.support;
  summary.json["lags"] = settings.lags;
  put_estimates(summary.json, "tau", tau);
  if (tau.empty()) return;
  const Estimates directional = as_probabilities(means.means("connectivity/directional_tau"));
  const Dimension lag{"lag", tau.size()};
  put_estimates(summary.record, "connectivity/estimates/tau", tau, "1", {lag});
  put_estimates(summary.record, "connectivity/estimates/directional_tau", directional, "1",
                {{"azimuth", settings.azimuths.size()}, lag});

  TableRows rows{{"lag, m", "tau (95 % interval)"}};
  for (std::size_t k = 0; k < lag.size; ++k) rows.push_back({format_number(settings.lags[k]), format_estimate(tau[k])});
  for (std::size_t i = 0; i < settings.azimuths.size(); ++i) {
    const Estimates along(directional.begin() + i * lag.size, directional.begin() + (i + 1) * lag.size);
    formats::Json direction;
    direction["azimuth"] = settings.azimuths[i];
    if (!settings.section) direction["plunge"] = settings.plunges[i];
    put_estimates(direction, "tau", along);
    summary.json["directions"].push_back(direction);
    if (settings.azimuths.size() > 6) continue;
    rows[0].push_back(settings.section ? fmt::format("at {:g}", settings.azimuths[i])
                                       : fmt::format("at {:g}/{:g}", settings.azimuths[i], settings.plunges[i]));
    for (std::size_t k = 0; k < lag.size; ++k) rows[k + 1].push_back(format_number(along[k].value));
  }
  summary.table += '\n' + format_table(rows);
}

void report_field(const Array& in_rock, const std::vector<double>& hits, std::size_t realizations, Summary& summary) {
  Estimates field(hits.size());
  for (std::size_t cell = 0; cell < hits.size(); ++cell) {
    if (in_rock.values[cell] > 0) field[cell] = statistics::proportion_estimate(hits[cell], realizations);
  }
  put_estimates(summary.record, "connectivity/estimates/field", field, "1", in_rock.dimensions);
}

void report_sweep(const ConnectivityJob& job, const cases::Sweep& sweep, const EnsembleMeans& means,
                  const std::vector<double>& outcomes, Summary& summary) {
  const std::string group = "connectivity/sweep/";
  const Estimates chance = means.proportions(group + "percolates");
  const std::vector<double> xf = values_of(means.means(group + "xf"));
  const std::vector<double> intensity = values_of(means.means(group + job.intensity_name()));
  const std::vector<double> tau = values_of(means.means(group + "tau"));
  const statistics::Estimate threshold = statistics::threshold(sweep.values, outcomes, sweep.probability);
  if (std::isnan(threshold.value)) {
    summary.record.warnings.push_back(
        fmt::format("the probability of percolation does not pass {:g} within the sweep, so it has no threshold",
                    sweep.probability));
  }
  put_estimates(summary.record, group + "probability", chance, "1", {{"value", chance.size()}});
  put_estimates(summary.record, group + "threshold", {threshold}, "", {});

  formats::Json& json = summary.json["sweep"];
  json["key"] = sweep.key;
  json["values"] = sweep.values;
  json["xf"] = xf;
  json[job.intensity_name()] = intensity;
  put_estimates(json, "probability", chance);
  put_estimate(json, "threshold", threshold);
  TableRows rows{{sweep.key, "xf", job.intensity_name(), "percolation (95 % interval)"}};
  const std::size_t lags = job.settings().lags.size();
  for (std::size_t k = 0; k < sweep.values.size(); ++k) {
    json["tau"].push_back(std::vector(tau.begin() + k * lags, tau.begin() + (k + 1) * lags));
    rows.push_back({format_number(sweep.values[k]), format_number(xf[k]), format_number(intensity[k]),
                    format_estimate(chance[k])});
  }
  summary.table += '\n' + format_table(rows);
  summary.table += format_table({{fmt::format("threshold at {:g}", sweep.probability), format_estimate(threshold)}});
}

}  // namespace

void conclude_connectivity(const ConnectivityJob& job, const cases::Sweep& sweep, const Results& results,
                           Summary& summary) {
  if (results.completed() == 0) return;
  const auto in_rock = results.common().arrays.find("connectivity/in_rock");
  std::vector<double> hits(job.settings().source ? in_rock->second.values.size() : 0);
  std::vector<double> outcomes;
  EnsembleMeans means;
  results.for_each([&](std::uint64_t, const Record& record) {
    means.add(record);
    if (!hits.empty()) {
      for (const double cell : record.arrays.at("connectivity/source_cells").values)
        ++hits[static_cast<std::size_t>(cell)];
    }
    if (sweep.values.empty()) return;
    const std::vector<double>& row = record.arrays.at("connectivity/sweep/percolates").values;
    outcomes.insert(outcomes.end(), row.begin(), row.end());
  });
  report_scalars(job, means, summary);
  report_index(job.settings(), means, summary);
  if (!hits.empty()) report_field(in_rock->second, hits, results.completed(), summary);
  if (!sweep.values.empty()) report_sweep(job, sweep, means, outcomes, summary);
}

}  // namespace kluft::study
