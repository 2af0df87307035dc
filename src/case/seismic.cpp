#include "case/seismic.hpp"

#include "anneal/seismic/scales.hpp"
#include "case/distribution.hpp"
#include "case/file_options.hpp"
#include "case/located.hpp"
#include "case/network.hpp"
#include "case/schedule.hpp"

namespace kluft::cases {
namespace {

using namespace anneal::seismic;

/// Wide enough for any rock, and narrow enough that squares and cubes of lengths stay finite.
constexpr Range length{1e-9, 1e9};
constexpr Range weight{0, 1e9};
constexpr Range fracture_count{1, 100'000};

FitSettings read_fit(const CaseTable& table) {
  FitSettings fit;
  fit.noise = table.maybe_number("noise", length);
  fit.reach = table.maybe_number("reach", length);
  fit.bandwidth = table.maybe_number("bandwidth", {0, length.high});
  fit.delta = table.maybe_number("delta", {square(length.low), square(length.high)});
  if (table.has("major")) fit.major = read_distribution(table, "major");
  fit.fracturing_share = table.number_or("fracturing_share", fit.fracturing_share, weight);
  fit.hull_share = table.number_or("hull_share", fit.hull_share, weight);
  fit.description_weight = table.number_or("description_weight", fit.description_weight, weight);
  fit.fracture_cost = table.number_or("fracture_cost", fit.fracture_cost, weight);

  at_most_one(table, {"initial_fractures", "initial_distance"});
  fit.initial_distance = table.maybe_number("initial_distance", length);
  if (table.has("initial_fractures")) {
    const auto range = table.numbers("initial_fractures", table.is_array("initial_fractures") ? 2 : 1, fracture_count);
    if (range.front() > range.back() || range.front() != std::floor(range.front()) ||
        range.back() != std::floor(range.back())) {
      table.fail("initial_fractures", "must be a whole number, or [least, most]");
    }
    fit.initial_fractures = {static_cast<int>(range.front()), static_cast<int>(range.back())};
  }

  fit.outlier_factor = table.number_or("outlier_factor", fit.outlier_factor, {1, infinity});
  fit.holdout = table.number_or("holdout", fit.holdout, {0, 0.9});
  fit.paper_moves_only = table.choice("moves", {"all", "paper"}, "all") == "paper";
  fit.schedule = read_schedule(table, fit.schedule);
  return fit;
}

SyntheticSettings read_synthetic(const CaseTable& table) {
  SyntheticSettings synthetic;
  if (table.has("box")) synthetic.box = read_box(table.table("box"));
  if (!(synthetic.box.volume() > 0)) table.fail("box", "min and max need three coordinates each");
  synthetic.fractures = static_cast<int>(table.integer_or("fractures", synthetic.fractures, fracture_count));
  synthetic.events = static_cast<int>(table.integer_or("events", synthetic.events, {min_events, formats::max_events}));
  if (table.has("major")) synthetic.major = read_distribution(table, "major");
  synthetic.noise = table.number_or("noise", synthetic.noise, {0, length.high});
  synthetic.events_by_area = table.choice("events_by", {"major", "area"}, "major") == "area";
  return synthetic;
}

/// Grown by the events' spacing, so that a flat cloud has a volume too.
Box3 box_around(const std::vector<Vec3>& events, double outlier_factor) {
  const std::vector<bool> is_outlier = find_gross_outliers(events, outlier_factor);
  Box3 box;
  for (std::size_t i = 0; i < events.size(); ++i) {
    if (!is_outlier[i]) box.include(events[i]);
  }
  return box.grown(measure_scales(events).spacing);
}

}  // namespace

SeismicCase read_seismic(const CaseTable& root) {
  if (root.has("network")) root.fail("network", "with [seismic], the network comes from the events alone");
  const CaseTable table = root.table("seismic");
  SeismicCase result{.fit = read_fit(table)};
  result.sides = static_cast<int>(table.integer_or("sides", result.sides, {4, 256}));
  if (at_most_one(table, {"catalog", "synthetic"}) == "synthetic") {
    result.box = result.synthetic.emplace(read_synthetic(table.table("synthetic"))).box;
    return result;
  }
  const formats::CatalogOptions options{table.maybe_number("scale", length), table.text_or("depth_unit", "")};
  const formats::Table events = formats::Table::read(table.file("catalog"), read_table_options(table));
  result.catalog = formats::read_catalog(events, options);
  for (std::string& note : result.catalog.notes) note.insert(0, table.file("catalog").filename().string() + ": ");
  result.box = located(table, "catalog", [&] { return box_around(result.catalog.events, result.fit.outlier_factor); });
  return result;
}

}  // namespace kluft::cases
