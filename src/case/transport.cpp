#include "case/transport.hpp"

#include <fmt/format.h>

#include "case/file_options.hpp"
#include "case/located.hpp"
#include "formats/table.hpp"

namespace kluft::cases {
namespace {

using transport::Source;

// Calls `fail(row, cause)`, which throws, at the first row that no injection can have.
template <class Fail>
Source checked_table(std::vector<double> times, std::vector<double> rates, Fail fail) {
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (times[i] < (i == 0 ? 0 : times[i - 1])) fail(i, "times must not be negative or decrease");
    if (rates[i] < 0) fail(i, "rates must not be negative");
  }
  if (times.size() < 2) fail(0, "a source needs at least two times");
  Source source = Source::tabulated(std::move(times), std::move(rates));
  if (!(source.mass() > 0)) fail(0, "the source injects nothing");
  return source;
}

Source read_source_file(const CaseTable& source, Notes& notes) {
  const formats::Table table = read_table_file(source);
  notes.warnings.insert(notes.warnings.end(), table.notes().begin(), table.notes().end());
  if (table.rows() == 0) table.fail("it has no rows");
  const bool named = !table.header().empty();
  const formats::Column time =
      named ? table.require({"time", "t"}, formats::Quantity::time) : formats::Table::column(0);
  const formats::Column rate = named ? table.require({"rate", "mass_rate", "mass_flux"}, formats::Quantity::mass_rate)
                                     : formats::Table::column(1);
  std::vector<double> times;
  std::vector<double> rates;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    times.push_back(table.number(row, time));
    rates.push_back(table.number(row, rate));
  }
  return checked_table(times, rates, [&](std::size_t row, const char* cause) { table.fail(row, cause); });
}

void read_source(const CaseTable& table, transport::Settings& settings, Notes& notes) {
  const std::string type =
      table.choice("type", {"instantaneous", "pulse", "step", "table", "initial"}, "instantaneous");
  if (type == "initial") {
    settings.initial_concentration = table.number_or("concentration", 1, positive);
  } else if (type == "step" && at_most_one(table, {"concentration", "rate"}) == "rate") {
    settings.step_rate = table.number("rate", positive);
  } else if (type == "step") {
    settings.step_concentration = table.number_or("concentration", 1, positive);
  } else if (type != "table") {
    const double mass = table.number_or("mass", 1, positive);
    settings.source =
        type == "pulse" ? Source::pulse(mass, table.number("duration", positive)) : Source::instantaneous(mass);
  } else if (at_most_one(table, {"times", "file"}) == "file") {
    settings.source = read_source_file(table, notes);
  } else {
    const std::vector<double> times = table.numbers("times");
    settings.source = checked_table(times, table.numbers("rates", times.size()),
                                    [&](std::size_t /*row*/, const char* cause) { table.fail("times", cause); });
  }
}

}  // namespace

transport::Settings read_transport(const CaseTable& table, double sampling_goal, Notes& notes) {
  transport::Settings settings;
  const std::map<std::string, Scheme> schemes{
      {"automatic", Scheme::automatic}, {"reduced", Scheme::reduced},     {"high-resolution", Scheme::high_resolution},
      {"upwind", Scheme::upwind},       {"particles", Scheme::particles}, {"none", Scheme::none}};
  std::vector<std::string_view> names;
  names.reserve(schemes.size());
  for (const auto& [name, scheme] : schemes) names.emplace_back(name);
  settings.scheme = schemes.at(table.choice("scheme", names, table.edition() == 1 ? "high-resolution" : "automatic"));
  // Every key is read under every scheme, so that one case can be tried with each.
  settings.time_refinement = table.number_or("time_refinement", 1, {0.25, 1024});
  if (table.has("particles") || table.edition() == 1) {
    settings.particles = static_cast<int>(table.integer_or("particles", settings.particles, {100, 1e8}));
  } else {
    settings.sampling_goal = sampling_goal;
  }
  settings.decay = at_most_one(table, {"half_life", "decay_rate"}) == "half_life"
                       ? std::numbers::ln2 / table.number("half_life", positive)
                       : table.number_or("decay_rate", 0, non_negative);
  read_source(table.table("source"), settings, notes);

  if (table.has("snapshots")) settings.snapshots = table.numbers("snapshots", 0, positive);
  const std::vector<double>& snapshots = settings.snapshots;
  constexpr std::size_t most_snapshots = 1000;
  if (snapshots.size() > most_snapshots) table.fail("snapshots", fmt::format("the limit is {}", most_snapshots));
  if (std::adjacent_find(snapshots.begin(), snapshots.end(), std::greater_equal()) != snapshots.end()) {
    table.fail("snapshots", "the times must increase");
  }
  return settings;
}

model::TimeAxis read_time_axis(const CaseTable& table, const transport::Settings& settings) {
  model::TimeAxis axis;
  axis.end = table.maybe_number("end_time", positive);
  axis.steps = static_cast<int>(table.integer_or("steps", axis.steps, {1, 1e6}));
  axis.graded = table.choice("spacing", {"uniform", "graded"}, axis.end ? "uniform" : "graded") == "graded";
  if (axis.end && settings.source.injected(*axis.end) == 0) table.fail("end_time", "must come after the source starts");
  if (axis.end && !settings.snapshots.empty() && settings.snapshots.back() > *axis.end) {
    table.fail("snapshots", "must not pass end_time");
  }
  return axis;
}

}  // namespace kluft::cases
