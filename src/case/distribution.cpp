#include "case/distribution.hpp"

#include <fmt/format.h>

#include "case/file_options.hpp"
#include "case/located.hpp"
#include "formats/planes.hpp"

namespace kluft::cases {
namespace {

/// Wider than any rock needs, and narrow enough that no moment overflows.
constexpr Range magnitude{1e-14, 1e12};
constexpr Range spread{0, 1e12};
constexpr Range bearing{-360, 360};
constexpr Range concentration{0, 1e12};

/// A mean stands for the rate of each of `shape` stages.
double read_rate(const CaseTable& table, int shape) {
  return at_most_one(table, {"rate", "mean"}) == "mean" ? shape / table.number("mean", magnitude)
                                                        : table.number("rate", magnitude);
}

Distribution read_lognormal(const CaseTable& table) {
  double mu = 0;
  double sigma = 0;
  if (at_most_one(table, {"mean", "mu"}) == "mu") {
    mu = table.number("mu", {-30, 30});
    sigma = table.number("sigma", non_negative);
  } else {
    const double mean = table.number("mean", magnitude);
    sigma = std::sqrt(std::log1p(square(table.number("std", spread) / mean)));
    mu = std::log(mean) - square(sigma) / 2;
  }
  return located(table, "", [&] { return Distribution::lognormal(mu, sigma); });
}

Distribution read_unbounded(const CaseTable& table, const std::string& family) {
  if (family == "lognormal") return read_lognormal(table);
  if (family == "normal") return Distribution::normal(table.number("mean", magnitude), table.number("std", spread));
  const int shape = family == "exponential" ? 1
                    : family == "erlang2"   ? 2
                                            : static_cast<int>(table.integer("shape", {1, 100}));
  return Distribution::erlang(shape, read_rate(table, shape));
}

std::pair<std::vector<Vec3>, std::vector<double>> read_pole_file(const CaseTable& source, int dimension) {
  const formats::Table table = read_table_file(source);
  const auto planes = dimension == 3 ? formats::PlaneColumns::find(table) : std::nullopt;
  if (dimension == 3 && !planes) {
    table.fail("it needs the columns dip and dip_direction, dip and strike, or pole_trend and pole_plunge");
  }
  const formats::Column azimuth =
      planes ? formats::Column{} : table.require({"azimuth", "strike"}, formats::Quantity::angle);
  const auto weight = table.find({"weight"});
  std::vector<Vec3> poles;
  std::vector<double> weights;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto pole = planes ? planes->pole(table, row) : pole_of_trace(table.number(row, azimuth));
    if (!pole) table.fail(row, "the orientation is incomplete");
    poles.push_back(*pole);
    weights.push_back(weight ? table.number(row, *weight) : 1);
    if (weights.back() < 0) table.fail(row, "the weight is negative");
  }
  return {poles, weights};
}

Orientation read_bootstrap(const CaseTable& table, int dimension) {
  std::vector<Vec3> poles;
  std::vector<double> weights;
  const std::string_view list = dimension == 3 ? "poles" : "azimuths";
  if (at_most_one(table, {list, "file"}) == "file") {
    std::tie(poles, weights) = read_pole_file(table, dimension);
  } else {
    if (dimension == 3) {
      for (const Vec2 pole : table.points(list)) {
        if (std::abs(pole.x) > 360 || std::abs(pole.y) > 90)
          table.fail(list, "each must be [trend, plunge] in degrees");
        poles.push_back(line_direction(pole.x, pole.y));
      }
    } else {
      for (const double azimuth : table.numbers(list, 0, bearing)) poles.push_back(pole_of_trace(azimuth));
    }
    weights = table.has("weights") ? table.numbers("weights", poles.size(), non_negative)
                                   : std::vector<double>(poles.size(), 1);
  }
  const double kappa = table.maybe_number("kappa", concentration).value_or(infinity);
  return located(table, "", [&] { return Orientation::bootstrap(poles, weights, kappa, dimension); });
}

}  // namespace

Distribution read_distribution(const CaseTable& parent, std::string_view key) {
  if (!parent.is_table(key)) return Distribution::constant(parent.number(key, magnitude));
  const CaseTable table = parent.table(key);
  const std::string family = table.choice("distribution", {"constant", "uniform", "normal", "exponential", "erlang",
                                                           "erlang2", "lognormal", "power_law", "empirical"});
  if (family == "empirical") {
    const std::vector<double> edges = table.numbers("edges", 0, spread);
    const std::vector<double> shares = table.numbers("shares", 0, spread);
    return located(table, "", [&] { return Distribution::empirical(edges, shares); });
  }
  if (family == "constant") return Distribution::constant(table.number("value", magnitude));
  if (family == "uniform" || family == "power_law") {
    const double low = table.number("min", family == "uniform" ? spread : magnitude);
    const double high = table.number("max", magnitude);
    if (high < low) table.fail("max", "must not be less than min");
    if (family == "uniform") return Distribution::uniform(low, high);
    const double exponent = table.number("exponent", {0, 20});
    return located(table, "", [&] { return Distribution::power_law(exponent, low, high); });
  }
  const Distribution law = read_unbounded(table, family);
  const double low = table.maybe_number("min", spread).value_or(0);
  const double high = table.maybe_number("max", magnitude).value_or(infinity);
  return located(table, "", [&] { return law.truncated(low, high); });
}

Vec3 read_pole(const CaseTable& table, int dimension) {
  if (dimension == 2) {
    const std::string_view key = at_most_one(table, {"azimuth", "strike"});
    if (key.empty()) table.fail("", "a direction in 2D needs an azimuth, in degrees clockwise from north");
    return pole_of_trace(table.number(key, bearing));
  }
  const std::string_view key = at_most_one(table, {"pole_trend", "dip_direction", "strike"});
  if (key.empty()) table.fail("", "a plane needs dip and dip_direction, dip and strike, or pole_trend and pole_plunge");
  const double angle = table.number(key, bearing);
  if (key == "pole_trend") return line_direction(angle, table.number("pole_plunge", {-90, 90}));
  return pole_of_plane(key == "strike" ? angle + 90 : angle, table.number("dip", {0, 90}));
}

Orientation read_orientation(const CaseTable& parent, std::string_view key, int dimension) {
  if (!parent.is_table(key))
    parent.fail(key, fmt::format("give a table such as {} = {{ distribution = \"uniform\" }}", key));
  const CaseTable table = parent.table(key);
  const std::string family = table.choice("distribution", {"constant", "uniform", "fisher", "von_mises", "bootstrap"},
                                          table.has("kappa") ? "" : "constant");
  if (family == "uniform") return Orientation::uniform(dimension);
  if (family == "bootstrap") return read_bootstrap(table, dimension);
  if (family == "fisher" && dimension == 2)
    table.fail("distribution", "Fisher's law is for 3D; use \"von_mises\" in 2D");
  const Vec3 pole = read_pole(table, dimension);
  if (family == "constant") return Orientation::constant(pole);
  const double kappa = table.number("kappa", concentration);
  return family == "fisher" ? Orientation::fisher(pole, kappa) : Orientation::von_mises(pole, kappa);
}

}  // namespace kluft::cases
