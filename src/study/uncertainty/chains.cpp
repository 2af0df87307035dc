#include "study/uncertainty/chains.hpp"

#include <fmt/format.h>

#include "statistics/mixing.hpp"
#include "study/estimates.hpp"
#include "study/uncertainty/observations.hpp"
#include "study/uncertainty/paths.hpp"
#include "study/uncertainty/posterior.hpp"

namespace kluft::study {
namespace {

using Series = std::map<std::string, std::vector<std::vector<double>>>;  // by path, chain and sample

/// The samples of all chains, as if each were a realization.
class Samples final : public Results {
 public:
  explicit Samples(const Results& chains) : chains_(chains) {}

  const Record& common() const override { return chains_.common(); }
  std::uint64_t completed() const override { return chains_.completed() * length(); }
  std::pair<std::uint64_t, std::uint64_t> rows() const override { return {0, completed()}; }
  std::filesystem::path scratch() const override { return chains_.scratch(); }
  void for_each(const Visitor& visit) const override {
    std::uint64_t number = 0;
    chains_.for_each([&](std::uint64_t /*chain*/, const Record& record) {
      for (std::size_t sample = 0; sample < length(); ++sample) visit(number++, unstack(record, samples_group, sample));
    });
  }

 private:
  std::size_t length() const { return common().arrays.at(samples_group + "sample").values.size(); }

  const Results& chains_;
};

Series scalar_series(const Results& chains) {
  Series series;
  chains.for_each([&](std::uint64_t /*chain*/, const Record& record) {
    for (const auto& [path, array] : record.arrays) {
      if (path.starts_with(samples_group) && array.dimensions.size() == 1)
        series[path.substr(samples_group.size())].push_back(array.values);
    }
  });
  return series;
}

/// Returns the least effective size among the parameters, the likelihood and the metrics that the tables show.
double report_mixing(const Series& series, std::uint64_t chains, Summary& summary) {
  constexpr double highest_r_hat = 1.1;
  TableRows rows{{"mixing", "R-hat", "effective size"}};
  statistics::Mixing worst;
  std::string least_mixed;
  for (const auto& [path, values] : series) {
    const statistics::Mixing mixing = statistics::mixing_of(values);
    if (std::isnan(mixing.r_hat)) continue;
    for (const auto& [name, value] : {std::pair{"r_hat", mixing.r_hat}, {"effective_size", mixing.effective_size}}) {
      summary.record.set(fmt::format("mixing/{}/{}", path, name), value, "1");
      member_for(summary.json["mixing"], path)[name] = value;
    }
    if (!path.starts_with("parameters/") && path != "fit/log_likelihood" && !(is_forecast(path) && is_headline(path)))
      continue;
    rows.push_back(
        {row_label(path, ""), fmt::format("{:.3f}", mixing.r_hat), fmt::format("{:.0f}", mixing.effective_size)});
    if (!(mixing.r_hat <= worst.r_hat)) least_mixed = rows.back().front().substr(2);
    worst = {std::fmax(worst.r_hat, mixing.r_hat), std::fmin(worst.effective_size, mixing.effective_size)};
  }
  summary.json["mixing"]["r_hat"] = worst.r_hat;
  if (rows.size() > 1) summary.table += format_table(rows);

  std::vector<std::string>& warnings = summary.record.warnings;
  if (std::isnan(worst.r_hat)) {
    warnings.emplace_back(
        "the chains have not moved, or have too few samples to tell whether they mix; raise chains.moves");
    return static_cast<double>(chains);
  }
  if (worst.r_hat > highest_r_hat) {
    warnings.push_back(fmt::format(
        "the chains have not mixed: R-hat is {:.3g} for {}, and should be under {}. The posterior is rough; raise "
        "chains.moves or chains.replicas",
        worst.r_hat, least_mixed, highest_r_hat));
  }
  if (chains == 1) warnings.emplace_back("one chain cannot show that it has missed other fits; raise chains.count");
  return worst.effective_size;
}

void report_misfits(const std::vector<cases::Observation>& observations, const Series& series, Summary& summary) {
  std::vector<double> medians;
  for (const cases::Observation& observation : observations) {
    std::vector<double> all;
    for (const std::vector<double>& chain : series.at("fit/misfit/" + observation.name))
      all.insert(all.end(), chain.begin(), chain.end());
    medians.push_back(statistics::median(std::move(all)));
    summary.json["observations"][observation.name]["misfit"] = medians.back();
    summary.table +=
        fmt::format("the median sample misses {} by {:.3g} standard deviations\n", observation.name, medians.back());
  }
  summary.json["posterior"]["near_data"] = is_near(observations, medians);
  if (is_near(observations, medians)) return;
  summary.record.warnings.emplace_back(
      "the chains do not come near the data; check the units, the errors and the model, widen [uncertain], or raise "
      "chains.moves");
}

void report_moves(const Results& chains, Summary& summary) {
  double moves = 0;
  double unsolved = 0;
  double round_trips = 0;
  chains.for_each([&](std::uint64_t /*chain*/, const Record& record) {
    moves += record.scalar("annealing/moves");
    unsolved += record.scalar("annealing/proposed/unsolved");
    round_trips += record.scalar("annealing/round_trips");
  });
  formats::Json& json = summary.json["chains"];
  json["moves"] = moves;
  json["unsolved"] = unsolved;
  json["round_trips"] = round_trips;
  summary.table += fmt::format("{} moves in all", format_number(moves));
  summary.table +=
      std::isnan(round_trips)
          ? "\n"
          : fmt::format("; replicas went from the coldest rung to the hottest and back {} times\n", round_trips);
  if (unsolved > 0) {
    summary.record.warnings.push_back(
        fmt::format("{} of {} moves could not be solved, and count as impossible", unsolved, moves));
  }
}

}  // namespace

void report_chains(const Questions& questions, const Results& chains, Summary& summary) {
  report_observations(questions.observations, chains.common(), summary);
  if (chains.completed() == 0) return;
  const Series series = scalar_series(chains);
  report_moves(chains, summary);
  report_misfits(questions.observations, series, summary);
  const double effective_size = report_mixing(series, chains.completed(), summary);
  summary.record.set(posterior_group + "effective_size", effective_size, "1");
  summary.json["posterior"]["effective_size"] = effective_size;

  const Samples samples(chains);
  const Weighting weighting{posterior_group, {}, effective_size / static_cast<double>(samples.completed())};
  copy_scales(chains.common(), samples_group, summary.record);
  report_posterior(samples, weighting, summary);
  report_thresholds(questions.thresholds, samples, weighting, summary);
}

}  // namespace kluft::study
