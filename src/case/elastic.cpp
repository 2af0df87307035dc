#include "case/elastic.hpp"

#include <fmt/format.h>

#include "case/file_options.hpp"
#include "case/located.hpp"
#include "formats/table.hpp"

namespace kluft::cases {
namespace {

using anneal::LayeredField;

formats::Table read_log(const CaseTable& table, std::string_view key, Notes& notes) {
  const char* columns = key == "sonic_log" ? "sonic_columns" : "columns";
  formats::Table log = formats::Table::read(table.file(key), read_table_options(table, columns));
  notes.warnings.insert(notes.warnings.end(), log.notes().begin(), log.notes().end());
  return log;
}

formats::Column depth_column(const formats::Table& log) {
  return log.require({"tvd", "depth", "dept", "md"}, formats::Quantity::length);
}

void note_skipped(const formats::Table& log, int rows, const char* cause, Notes& notes) {
  if (rows > 0) notes.warnings.push_back(fmt::format("{}: {} rows were left out: {}", log.name(), rows, cause));
}

/// The means of the log's moduli in each layer.
std::vector<anneal::Moduli> read_sonic(const formats::Table& log, const LayeredField& field, Notes& notes) {
  const formats::Column depth = depth_column(log);
  const formats::Column compressional = log.require({"dtc", "dtco", "dtp", "dt"}, formats::Quantity::slowness);
  const formats::Column shear = log.require({"dts", "dtsm"}, formats::Quantity::slowness);
  const formats::Column density =
      log.require({"rhob", "rhoz", "density", "bulk_density", "den"}, formats::Quantity::density);
  std::vector<anneal::Moduli> sums(field.layers.size());
  std::vector<double> counts(sums.size());
  int gaps = 0;
  for (std::size_t row = 0; row < log.rows(); ++row) {
    const std::optional<int> layer = field.layer_at(log.number(row, depth));
    if (!layer) continue;
    const auto value = [&](const formats::Column& column) { return log.maybe_number(row, column).value_or(0); };
    if (std::min({value(compressional), value(shear), value(density)}) <= 0) {
      ++gaps;
      continue;
    }
    const double ratio = value(shear) / value(compressional);
    if (square(ratio) <= 4.0 / 3 || ratio > 20) {
      log.fail(row, fmt::format("DTS ÷ DTC is {:.3g}, which no rock has; are both in the same unit?", ratio));
    }
    const anneal::Moduli moduli = anneal::moduli_from_sonic(value(compressional), value(shear), value(density));
    sums[*layer].shear += moduli.shear;
    sums[*layer].poisson += moduli.poisson;
    counts[*layer] += 1;
  }
  note_skipped(log, gaps, "they have an empty or null value", notes);
  for (std::size_t layer = 0; layer < sums.size(); ++layer) {
    if (counts[layer] == 0) log.fail(fmt::format("no complete row lies in layer {}; check elastic.top", layer + 1));
    sums[layer] = {sums[layer].shear / counts[layer], sums[layer].poisson / counts[layer]};
  }
  return sums;
}

void read_layers(const CaseTable& table, LayeredField& field, Notes& notes) {
  const std::vector<CaseTable> layers = table.tables("layers");
  if (layers.empty()) table.fail("layers", "needs at least one of [[elastic.layers]]");
  for (const CaseTable& layer : layers) field.layers.push_back({layer.number("thickness", positive)});

  const bool logged = table.has("sonic_log");
  if (logged) {
    const auto moduli = read_sonic(read_log(table, "sonic_log", notes), field, notes);
    // Only ratios of A matter, and a homogeneous field has A = 1.
    double mean = 0;
    for (const anneal::Moduli& rock : moduli) mean += rock.a() / static_cast<double>(moduli.size());
    for (std::size_t i = 0; i < moduli.size(); ++i) {
      field.layers[i].a = moduli[i].a() / mean;
      field.layers[i].eta = moduli[i].eta();
    }
  }
  Box2 etas;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    anneal::Layer& layer = field.layers[i];
    layer.a = layers[i].number_or("a", layer.a, positive);
    layer.eta = logged ? layers[i].number_or("eta", layer.eta) : layers[i].number("eta");
    etas.include({layer.eta, 0});
    if (etas.min.x < 0 && etas.max.x > 0) {
      layers[i].fail("eta", "must have one sign in all layers, since pairs take its geometric mean");
    }
  }
}

std::vector<anneal::Crack> read_well_fractures(const CaseTable& well, const CaseTable& table,
                                               const anneal::ElasticSettings& settings, Notes& notes) {
  const formats::Table log = read_log(well, "fractures", notes);
  const formats::Column depth = depth_column(log);
  const formats::Column dip = log.require({"dip", "apparent_dip"}, formats::Quantity::angle);
  const auto direction = log.find({"dip_direction", "dip_dir", "dip_azimuth", "azimuth"}, formats::Quantity::angle);
  const auto length = log.find({"length"}, formats::Quantity::length);
  if (direction && !table.has("azimuth")) {
    table.fail("azimuth", fmt::format("the section's azimuth is needed, since {} has dip directions", log.name()));
  }
  const double azimuth = direction ? table.number("azimuth", {-360, 360}) : 0;
  const double x = well.number("x");

  std::vector<anneal::Crack> cracks;
  int outside = 0;
  for (std::size_t row = 0; row < log.rows(); ++row) {
    if (!settings.field.layer_at(log.number(row, depth))) {
      ++outside;
      continue;
    }
    if (std::abs(log.number(row, dip)) > 90) log.fail(row, "a dip must lie between -90 and 90 degrees");
    const double steepness = radians(log.number(row, dip));
    const double facing = direction ? std::cos(radians(log.number(row, *direction) - azimuth)) : 1;
    const double size = (length ? log.maybe_number(row, *length) : std::nullopt).value_or(settings.mean_length);
    if (size <= 0) log.fail(row, "a length must be positive");
    cracks.push_back(
        {{x, -log.number(row, depth)}, -std::atan2(facing * std::sin(steepness), std::cos(steepness)), size});
  }
  if (cracks.empty() && outside > 0) log.fail("no fracture lies in the layers; check elastic.top");
  note_skipped(log, outside, "they lie above or below the layers", notes);
  return cracks;
}

void read_wells(const CaseTable& table, anneal::ElasticSettings& settings, Notes& notes) {
  LayeredField& field = settings.field;
  for (const CaseTable& entry : table.tables("wells")) {
    anneal::Well well{entry.number("x", {0, field.width})};
    if (!field.wells.empty() && well.x <= field.wells.back().x) entry.fail("x", "wells must be listed by rising x");
    const bool logged = entry.has("fractures");
    if (logged) well.fractures = read_well_fractures(entry, table, settings, notes);
    well = measured(std::move(well), field);
    const std::size_t layers = field.layers.size();
    if (!logged || entry.has("intensity")) well.intensity = entry.numbers("intensity", layers, non_negative);
    if (!logged || entry.has("density")) well.density = entry.numbers("density", layers, non_negative);
    field.wells.push_back(std::move(well));
  }
  if (field.wells.empty()) table.fail("wells", "needs at least one of [[elastic.wells]]");
}

double read_mean_length(const CaseTable& table) {
  if (at_most_one(table, {"mean_length", "well_test"}) != "well_test") return table.number("mean_length", positive);
  const CaseTable test = table.table("well_test");
  const auto sets = static_cast<int>(test.integer_or("sets", 3, {1, 3}));
  if (at_most_one(test, {"shape_factor", "interporosity"}) != "interporosity") {
    return anneal::block_size(test.number("shape_factor", positive), sets);
  }
  // Warren and Root's λ = α r_w² k_m / k_f.
  const double interporosity = test.number("interporosity", positive);
  const double radius = test.number("well_radius", positive);
  const double contrast = test.number("permeability_ratio", positive);
  return anneal::block_size(interporosity * contrast / square(radius), sets);
}

}  // namespace

anneal::ElasticSettings read_elastic(const CaseTable& table, Notes& notes) {
  anneal::ElasticSettings s;
  s.field.width = table.number("width", positive);
  s.field.top = table.number_or("top", 0);
  s.field.columns = static_cast<int>(table.integer_or("columns", s.field.columns, {1, 1000}));
  read_layers(table, s.field, notes);

  const double mean = s.mean_length = read_mean_length(table);
  s.length_std = table.number_or("length_std", mean / 30, non_negative);
  s.min_length = table.number_or("min_length", mean / 4, {0, mean, true});
  s.max_length = table.number_or("max_length", mean * 4, {mean, infinity});
  s.min_distance = table.number_or("min_distance", mean / 50, positive);
  s.density_tolerance = table.number_or("density_tolerance", s.density_tolerance, positive);
  if (table.has("count")) s.count = table.integer("count", {1, anneal::ElasticProblem::max_count});
  read_wells(table, s, notes);

  const CaseTable steps = table.table("steps");
  s.rotation_step = radians(steps.number_or("rotate", 5.4, {0, 90}));
  s.length_step = steps.number_or("resize", mean / 500, non_negative);
  s.shift_step = steps.number_or("shift", mean / 500, {0, norm(s.field.box().size())});
  return s;
}

}  // namespace kluft::cases
