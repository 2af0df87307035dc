#include "case/uncertain.hpp"

#include <fmt/format.h>

#include "case/fracture_set.hpp"
#include "case/located.hpp"
#include "formats/text.hpp"

namespace kluft::cases {
namespace {

using statistics::Marginal;

constexpr std::size_t most_varied_keys = 100;
constexpr std::size_t most_swept_values = 100;

/// The others fix what all realizations share, such as the outline and the times of the curves.
void check_can_vary(const std::string& key, const CaseTable& source) {
  const auto begins = [&](std::string_view start) { return key.starts_with(start); };
  const auto starts = formats::words(
      "matrix. fractures. fluid. boundary. wells. network.sets. network.intensity_factor transport.source. "
      "transport.half_life transport.decay_rate");
  if (std::any_of(starts.begin(), starts.end(), begins)) return;
  source.fail("", formats::excerpt(key) +
                      " cannot vary within a study; the numbers of matrix, fractures, fluid, boundary, wells, "
                      "network.sets and transport.source can, and network.intensity_factor, transport.half_life and "
                      "transport.decay_rate");
}

/// A transmissivity or a conductivity gives a permeability through the fluid and the aperture.
bool is_of_sets(const std::string& key, const CaseTable& root) {
  if (!key.starts_with("fluid.") && key != "fractures.aperture") return key.starts_with("network.");
  const std::vector<CaseTable> sets = root.table("network").tables("sets");
  return std::any_of(sets.begin(), sets.end(), depends_on_fluid);
}

VariedKey vary(const CaseFile& case_file, const std::string& name, double value, const std::string& origin) {
  const std::string indexed = case_file.set(name, value, origin);
  // A listed unit is that of a section, and after a bar that of a volume. A star leaves it to the key's neighbours.
  const std::string units = unit_of_key(name);
  const std::vector<std::string_view> choices = formats::words(units, "|");
  const CaseTable root = case_file.root();
  const bool in_volume =
      choices.size() > 1 && root.has("flow.dimension") && root.table("flow").integer("dimension") == 3;
  const bool is_known = !choices.empty() && units.find_first_of("*,") == std::string::npos;
  return {name, indexed, is_known ? std::string(formats::trimmed(choices[in_volume ? 1 : 0])) : "1"};
}

Marginal read_normal_marginal(const CaseTable& table) {
  const double mean = table.number("mean");
  const double deviation = table.number("std", positive);
  const double low = table.maybe_number("min").value_or(-infinity);
  const double high = table.maybe_number("max").value_or(infinity);
  return located(table, "", [&] { return Marginal::normal(mean, deviation, low, high); });
}

Marginal read_lognormal_marginal(const CaseTable& table) {
  constexpr Range spread{0, 20, true};
  const std::string_view centre = at_most_one(table, {"mu", "median", "mean"});
  if (centre.empty()) table.fail("", "a lognormal law needs mu and sigma, median and sigma, or mean and std");
  double mu = centre == "mu" ? table.number("mu", {-200, 200}) : std::log(table.number(centre, positive));
  double sigma = 0;
  if (centre == "mean") {
    sigma = std::sqrt(std::log1p(square(table.number("std", positive) / std::exp(mu))));
    mu -= square(sigma) / 2;
  } else {
    sigma = table.number("sigma", spread);
  }
  const double low = std::log(table.maybe_number("min", non_negative).value_or(0));
  const double high = std::log(table.maybe_number("max", positive).value_or(infinity));
  return located(table, "", [&] { return Marginal::normal(mu, sigma, low, high).exponentiated(); });
}

/// A uniform or triangular law, of the value or of its logarithm.
Marginal read_bounded_marginal(const CaseTable& table, const std::string& family) {
  const bool is_logarithmic = family.starts_with("log");
  const auto read = [&](std::string_view key) {
    return is_logarithmic ? std::log(table.number(key, positive)) : table.number(key);
  };
  const double low = read("min");
  const double high = read("max");
  const std::optional<double> mode = family.ends_with("triangular") ? std::optional(read("mode")) : std::nullopt;
  const Marginal law =
      located(table, "", [&] { return mode ? Marginal::triangular(low, *mode, high) : Marginal::uniform(low, high); });
  return is_logarithmic ? law.exponentiated() : law;
}

Marginal read_marginal(const CaseTable& table) {
  const std::string family =
      table.choice("distribution", {"uniform", "log_uniform", "loguniform", "triangular", "log_triangular", "normal",
                                    "lognormal", "log_normal", "exponential", "power_law", "empirical"});
  if (family == "normal") return read_normal_marginal(table);
  if (family.ends_with("normal")) return read_lognormal_marginal(table);
  if (family.ends_with("uniform") || family.ends_with("triangular")) return read_bounded_marginal(table, family);
  if (family == "empirical") {
    const std::vector<double> edges = table.numbers("edges");
    const std::vector<double> shares = table.numbers("shares");
    return Marginal::of(located(table, "", [&] { return Distribution::empirical(edges, shares); }));
  }
  if (family == "power_law") {
    const double exponent = table.number("exponent", {0, 20});
    const double low = table.number("min", positive);
    const double high = table.number("max", {low, infinity, true});
    return Marginal::of(located(table, "", [&] { return Distribution::power_law(exponent, low, high); }));
  }
  const Distribution law = Distribution::exponential(1 / table.number("mean", positive));
  const double low = table.maybe_number("min", non_negative).value_or(0);
  const double high = table.maybe_number("max", {low, infinity, true}).value_or(infinity);
  return Marginal::of(located(table, "", [&] { return law.truncated(low, high); }));
}

}  // namespace

std::vector<UncertainParameter> read_uncertain(const CaseFile& case_file) {
  std::vector<UncertainParameter> parameters;
  std::vector<std::string> origins;
  for (const auto& [name, table] : case_file.root().tables_by_key("uncertain")) {
    if (parameters.size() == most_varied_keys) table.fail("", fmt::format("the limit is {} keys", most_varied_keys));
    check_can_vary(name, table);
    const Marginal law = read_marginal(table.in_unit(unit_of_key(name)));
    parameters.push_back({{name}, law, name.ends_with(".count") || name.ends_with(".sides")});
    origins.push_back(table.origin());
  }
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    parameters[i].key = vary(case_file, parameters[i].key.name, parameters[i].quantile(0.5), origins[i]);
  }
  for (UncertainParameter& parameter : parameters)
    parameter.key.is_of_sets = is_of_sets(parameter.key.name, case_file.root());
  return parameters;
}

std::optional<ValueSweep> read_value_sweep(const CaseFile& case_file) {
  const CaseTable table = case_file.root().table("sweep");
  if (table.empty()) return std::nullopt;
  const std::string name = formats::joined(formats::words(table.text("key"), ".[]"), ".");
  check_can_vary(name, table);
  const std::vector<double> values = table.in_unit(unit_of_key(name)).numbers("values");
  if (values.size() < 2 || values.size() > most_swept_values) {
    table.fail("values", fmt::format("must be 2 to {} numbers", most_swept_values));
  }
  VariedKey key = vary(case_file, name, values.front(), table.origin());
  key.is_of_sets = is_of_sets(name, case_file.root());
  return ValueSweep{key, values};
}

}  // namespace kluft::cases
