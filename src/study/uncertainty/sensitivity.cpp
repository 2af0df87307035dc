#include "study/uncertainty/sensitivity.hpp"

#include <fmt/format.h>

#include "statistics/variance_shares.hpp"
#include "study/estimates.hpp"
#include "study/uncertainty/paths.hpp"

namespace kluft::study {
namespace {

/// It bounds the time and memory, and leaves intervals of about ±0.02.
constexpr std::size_t most_rows_for_shares = 16384;

struct InputsAndOutputs {
  std::size_t rows = 0;
  std::vector<std::vector<double>> inputs;  ///< by parameter; the logarithms of those with a logarithmic law
  std::map<std::string, std::vector<double>> outputs;
};

InputsAndOutputs tabulate(const Draws& draws, const Results& results) {
  InputsAndOutputs table{.inputs = std::vector<std::vector<double>>(draws.parameters().size())};
  results.for_each([&](std::uint64_t /*realization*/, const Record& record) {
    if (table.rows == most_rows_for_shares) return;
    for (std::size_t i = 0; i < table.inputs.size(); ++i) {
      const cases::UncertainParameter& parameter = draws.parameters()[i];
      const double value = record.scalar("parameters/" + parameter.key.name);
      table.inputs[i].push_back(parameter.law.is_logarithmic() && !parameter.is_whole ? std::log(value) : value);
    }
    for (const auto& [path, array] : record.arrays) {
      if (!array.dimensions.empty() || !is_forecast(path)) continue;
      std::vector<double>& column = table.outputs[path];
      column.resize(table.rows, not_a_number);
      column.push_back(array.values.front());
    }
    ++table.rows;
  });
  return table;
}

}  // namespace

void report_sensitivity(const Draws& draws, bool has_random_networks, const Results& results, Summary& summary) {
  if (draws.parameters().empty()) return;
  const InputsAndOutputs table = tabulate(draws, results);
  summary.json["sensitivity"] = formats::Json::object();
  if (const std::size_t fewest = statistics::fewest_rows_for_shares(table.inputs.size()); table.rows < fewest) {
    summary.table += fmt::format("the shares of variance need at least {} realizations\n", fewest);
    return;
  }

  std::vector<std::string> names;
  for (const cases::UncertainParameter& parameter : draws.parameters()) names.push_back(parameter.key.name);
  TableRows rows{{"share of the variance", "", "95 % interval"}};
  for (const auto& [path, output] : table.outputs) {
    const auto shares = statistics::variance_shares(table.inputs, output, has_random_networks);
    if (!shares) continue;
    const std::string metric = path.substr(std::string_view("sections/").size());
    const bool is_shown = is_headline(path);
    if (is_shown) rows.push_back({row_label(path, "")});
    const auto add = [&](const std::string& name, const statistics::Estimate& share) {
      put_estimates(summary.record, fmt::format("sensitivity/{}/{}", metric, name), {share}, "1", {});
      constexpr double least_shown = 0.005;
      if (!is_shown || share.value < least_shown) return;
      rows.push_back(
          {"    " + name, fmt::format("{:.2f}", share.value), fmt::format("{:.2f} to {:.2f}", share.low, share.high)});
    };
    for (std::size_t i = 0; i < names.size(); ++i) {
      add(names[i], shares->first_order[i]);
      put_estimate(member_for(summary.json["sensitivity"], metric)[names[i]], "first_order", shares->first_order[i]);
    }
    for (const auto& [name, share] : {std::pair{"interactions", shares->interactions}, {"network", shares->noise}}) {
      add(name, share);
      put_estimate(member_for(summary.json["other_variance"], metric), name, share);
    }
  }
  if (rows.size() > 1) summary.table += format_table(rows);
}

}  // namespace kluft::study
