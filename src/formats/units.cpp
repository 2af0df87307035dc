#include "formats/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numbers>
#include <vector>

#include "formats/text.hpp"

namespace kluft::formats {
namespace {

/// The powers of the metre, kilogram, second and degree.
using Powers = std::array<int, 4>;

struct Symbol {
  std::string_view spellings;
  Powers powers;
  long double factor;
};

namespace dimension {
constexpr Powers none{}, length{1}, area{2}, volume{3}, mass{0, 1}, time{0, 0, 1}, angle{0, 0, 0, 1};
constexpr Powers force{1, 1, -2}, pressure{-1, 1, -2}, viscosity{-1, 1, -1}, flow{3, 0, -1}, density{-3, 1};
}  // namespace dimension

constexpr long double julian_year = 365.25L * 86400;
constexpr long double darcy = 9.869233e-13L;
constexpr long double us_gallon = 3.785411784e-3L;
constexpr long double pound = 0.45359237L;

constexpr Symbol symbols[] = {
    {"% percent", dimension::none, 1e-2L},
    {"m metre metres meter meters", dimension::length, 1},
    {"km kilometre kilometres kilometer kilometers", dimension::length, 1e3L},
    {"dm", dimension::length, 1e-1L},
    {"cm centimetre centimetres centimeter centimeters", dimension::length, 1e-2L},
    {"mm millimetre millimetres millimeter millimeters", dimension::length, 1e-3L},
    {"um micron microns micrometre micrometres micrometer micrometers", dimension::length, 1e-6L},
    {"nm", dimension::length, 1e-9L},
    {"ft foot feet", dimension::length, 0.3048L},
    {"ftUS", dimension::length, 1200.0L / 3937},
    {"in inch inches", dimension::length, 0.0254L},
    {"yd", dimension::length, 0.9144L},
    {"mi mile miles", dimension::length, 1609.344L},
    {"ha", dimension::area, 1e4L},
    {"D darcy darcys darcies", dimension::area, darcy},
    {"mD millidarcy millidarcys millidarcies", dimension::area, 1e-3L * darcy},
    {"uD microdarcy", dimension::area, 1e-6L * darcy},
    {"nD nanodarcy", dimension::area, 1e-9L * darcy},
    {"L l litre litres liter liters", dimension::volume, 1e-3L},
    {"mL ml cc", dimension::volume, 1e-6L},
    {"ML Ml", dimension::volume, 1e3L},
    {"gal", dimension::volume, us_gallon},
    {"bbl", dimension::volume, 42 * us_gallon},
    {"gpm", dimension::flow, us_gallon / 60},
    {"gpd", dimension::flow, us_gallon / 86400},
    {"kg kilogram kilograms", dimension::mass, 1},
    {"t Mg tonne tonnes", dimension::mass, 1e3L},
    {"g gram grams", dimension::mass, 1e-3L},
    {"mg", dimension::mass, 1e-6L},
    {"ug", dimension::mass, 1e-9L},
    {"ng", dimension::mass, 1e-12L},
    {"lb", dimension::mass, pound},
    {"ppm", dimension::density, 1e-3L},  // by mass, in water
    {"ppb", dimension::density, 1e-6L},
    {"s sec second seconds", dimension::time, 1},
    {"ms", dimension::time, 1e-3L},
    {"us", dimension::time, 1e-6L},
    {"Ms", dimension::time, 1e6L},
    {"min minute minutes", dimension::time, 60},
    {"h hr hrs hour hours", dimension::time, 3600},
    {"d day days", dimension::time, 86400},
    {"week weeks", dimension::time, 7 * 86400},
    {"y a yr yrs year years", dimension::time, julian_year},
    {"ky ka kyr", dimension::time, 1e3L * julian_year},
    {"My Ma Myr", dimension::time, 1e6L * julian_year},
    {"Gy Ga Gyr", dimension::time, 1e9L * julian_year},
    {"N", dimension::force, 1},
    {"Pa", dimension::pressure, 1},
    {"mPa", dimension::pressure, 1e-3L},
    {"uPa", dimension::pressure, 1e-6L},
    {"hPa mbar", dimension::pressure, 1e2L},
    {"kPa", dimension::pressure, 1e3L},
    {"MPa", dimension::pressure, 1e6L},
    {"GPa", dimension::pressure, 1e9L},
    {"bar", dimension::pressure, 1e5L},
    {"atm", dimension::pressure, 101325},
    {"psi", dimension::pressure, 9.80665L * pound / (0.0254L * 0.0254L)},
    {"Pas", dimension::viscosity, 1},
    {"P poise", dimension::viscosity, 1e-1L},
    {"cP mPas centipoise", dimension::viscosity, 1e-3L},
    {"deg degree degrees", dimension::angle, 1},
    {"rad radian radians", dimension::angle, 180 / std::numbers::pi_v<long double>},
    {"gon", dimension::angle, 0.9L},
};

/// With only ASCII signs, and a space or a slash between symbols.
std::string plain_signs(std::string_view unit) {
  constexpr std::pair<std::string_view, std::string_view> signs[] = {
      {"µ", "u"}, {"μ", "u"},      {"°", "deg"}, {"º", "deg"},    {"¹", "1"},      {"²", "2"},  {"³", "3"},
      {"⁻", "-"}, {"\u2212", "-"}, {"**", ""},   {"^", ""},       {"·", " "},      {"⋅", " "},  {"*", " "},
      {"(", " "}, {")", " "},      {"/", " / "}, {"\u00A0", " "}, {"\u202F", " "}, {".s", " s"}};
  std::string text(unit);
  for (const auto& [sign, plain] : signs) {
    for (std::size_t at = text.find(sign); at != std::string::npos; at = text.find(sign, at + plain.size())) {
      text.replace(at, sign.size(), plain);
    }
  }
  return text;
}

struct Term {
  std::string symbol;
  int power = 1;
};

std::optional<std::vector<Term>> terms_of(std::string_view unit) {
  constexpr std::size_t most_parts = 8;
  const std::string text = plain_signs(unit);
  const std::vector<std::string_view> parts = words(text);
  if (parts.empty() || parts.size() > most_parts || parts.back() == "/" || parts.back() == "per") return std::nullopt;
  std::vector<Term> terms;
  int sign = 1;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (parts[i] == "/" || parts[i] == "per") {
      sign = -1;
    } else if (i > 0 || parts[i] != "1" || (parts.size() > 1 && parts[1] != "/")) {
      const std::string_view symbol = parts[i].substr(0, parts[i].find_first_of("-0123456789"));
      std::string_view power = parts[i].substr(symbol.size());
      const bool is_negative = power.size() == 2 && power[0] == '-';
      if (is_negative) power.remove_prefix(1);
      if (symbol.empty() || (!power.empty() && (power.size() > 1 || power < "1" || power > "9"))) return std::nullopt;
      terms.push_back({std::string(symbol), (is_negative ? -sign : sign) * (power.empty() ? 1 : power[0] - '0')});
    }
  }
  return terms;
}

/// One way to understand a unit.
struct Reading {
  Powers powers{};
  long double factor = 1;
  int in_other_case = 0;  ///< so many of its symbols
};

std::vector<Reading> readings_of(std::string_view unit) {
  const auto terms = terms_of(unit);
  if (!terms) return {};
  std::vector<Reading> readings(1);
  for (const Term& term : *terms) {
    const std::string lower = lower_case(term.symbol);
    std::vector<Reading> longer;
    for (const Symbol& symbol : symbols) {
      const std::vector<std::string_view> spellings = words(symbol.spellings);
      if (std::none_of(spellings.begin(), spellings.end(), [&](auto s) { return lower_case(s) == lower; })) continue;
      for (Reading reading : readings) {
        for (std::size_t i = 0; i < reading.powers.size(); ++i) reading.powers[i] += term.power * symbol.powers[i];
        for (int i = 0; i < term.power; ++i) reading.factor *= symbol.factor;
        for (int i = 0; i > term.power; --i) reading.factor /= symbol.factor;
        reading.in_other_case += std::find(spellings.begin(), spellings.end(), term.symbol) == spellings.end();
        longer.push_back(reading);
      }
    }
    readings = std::move(longer);
  }
  std::stable_sort(readings.begin(), readings.end(),
                   [](const Reading& a, const Reading& b) { return a.in_other_case < b.in_other_case; });
  return readings;
}

/// The factors from `given` to `wanted`, for the readings of the right dimension that are nearest to its letter case.
std::vector<long double> factors_between(std::string_view given, std::string_view wanted) {
  const Reading target = readings_of(wanted).at(0);
  std::vector<Reading> readings = readings_of(given);
  // What is right as it stands has no other reading: in m3/d, d is no darcy.
  if (!readings.empty() && readings.front().in_other_case == 0) readings.resize(1);
  std::erase_if(readings, [&](const Reading& reading) { return reading.powers != target.powers; });
  std::vector<long double> factors;
  for (const Reading& reading : readings) {
    if (reading.in_other_case == readings.front().in_other_case) factors.push_back(reading.factor / target.factor);
  }
  return factors;
}

/// How headers write a unit, without punctuation and in lower case.
struct HeaderUnit {
  Quantity quantity;
  std::string_view unit;
  std::string_view spellings;
};

constexpr HeaderUnit header_units[] = {
    // Pixels count as metres until a scale is given.
    {Quantity::length, "m", "m meter meters metre metres masl mbsl mbgl px pixel pixels"},
    {Quantity::length, "km", "km kilometer kilometers kilometre kilometres"},
    {Quantity::length, "cm", "cm centimeter centimeters centimetre centimetres"},
    {Quantity::length, "mm", "mm millimeter millimeters millimetre millimetres"},
    {Quantity::length, "um", "um micron microns"},
    {Quantity::length, "ft", "ft f foot feet"},
    {Quantity::length, "ftUS", "usft ftus"},
    {Quantity::length, "in", "in inch inches"},
    {Quantity::angle, "deg", "deg degs degree degrees dega ° º"},
    {Quantity::angle, "rad", "rad radian radians"},
    {Quantity::angle, "gon", "gon"},
    {Quantity::permeability, "m2", "m2"},
    {Quantity::permeability, "D", "d darcy"},
    {Quantity::permeability, "mD", "md millidarcy"},
    {Quantity::transmissivity, "m2/s", "m2s m2s1"},
    {Quantity::transmissivity, "m2/d", "m2d m2day"},
    {Quantity::fraction, "1", "fraction frac vv"},
    {Quantity::fraction, "%", "% percent pct"},
    {Quantity::velocity, "m/s", "ms ms1 mps"},
    {Quantity::velocity, "km/s", "kms kms1"},
    {Quantity::velocity, "ft/s", "fts fs fps"},
    {Quantity::slowness, "s/m", "sm"},
    {Quantity::slowness, "us/m", "usm usecm"},
    {Quantity::slowness, "us/ft", "usft usf usecft uspf"},
    {Quantity::density, "kg/m3", "kgm3 km3"},
    {Quantity::density, "g/cm3", "gcm3 gcc gc3 tm3"},
    {Quantity::time, "s", "s sec seconds"},
    {Quantity::time, "min", "min minutes"},
    {Quantity::time, "h", "h hr hours"},
    {Quantity::time, "d", "d day days"},
    {Quantity::time, "y", "yr year years"},
    {Quantity::mass_rate, "kg/s", "kgs"},
    {Quantity::mass_rate, "g/s", "gs"},
    {Quantity::mass_rate, "mg/s", "mgs"},
    {Quantity::mass_rate, "kg/h", "kgh"},
    {Quantity::mass_rate, "kg/d", "kgd kgday"},
    {Quantity::plain, "1", "utc pa kpa mpa gpa bar psi api gapi none unit units mgl ugl ngl gl ppm ppb"},
};

/// "[µs/ft]" becomes "usft".
std::string spelling(std::string_view unit) {
  std::string text = lower_case(trimmed(unit));
  for (const auto& [sign, letter] : {std::pair{"µ", "u"}, {"μ", "u"}, {"²", "2"}, {"³", "3"}}) {
    const std::size_t at = text.find(sign);
    if (at != std::string::npos) text.replace(at, std::string_view(sign).size(), letter);
  }
  std::erase_if(text, [](char c) { return std::string_view("()[]{} /_^.*-").find(c) != std::string_view::npos; });
  return text;
}

bool spells(const HeaderUnit& unit, std::string_view text) {
  const auto spellings = words(unit.spellings);
  return std::find(spellings.begin(), spellings.end(), text) != spellings.end();
}

}  // namespace

std::optional<Amount> split_amount(std::string_view text) {
  constexpr std::size_t longest = 80;
  if (text.size() > longest) return std::nullopt;
  std::string plain(trimmed(text));
  std::erase(plain, '_');
  for (std::size_t size = plain.size(); size > 0; --size) {
    const auto number = parse_number(plain.substr(0, size));
    if (!number) continue;
    if (size == plain.size()) break;
    return Amount{*number, std::string(trimmed(std::string_view(plain).substr(size)))};
  }
  return std::nullopt;
}

std::optional<double> convert(const Amount& amount, std::string_view unit) {
  const std::vector<long double> factors = factors_between(amount.unit, unit);
  if (factors.size() != 1) return std::nullopt;
  if (factors[0] == 1) return amount.number;
  // The decimal number that was written is multiplied with digits to spare, and rounded to a decimal number again.
  const std::string written = fmt::format("{}", amount.number);
  long double number = 0;
  std::from_chars(written.data(), written.data() + written.size(), number);
  return parse_number(fmt::format("{:.16e}", number * factors[0]));
}

std::string describe_unit(std::string_view unit) {
  if (unit == "1") return "a number without a unit, or in %";
  constexpr std::pair<std::string_view, std::string_view> usual[] = {{"m", "mm, km, ft"},
                                                                     {"m2", "D, mD"},
                                                                     {"s", "h, d, y"},
                                                                     {"1/s", "1/d, 1/y"},
                                                                     {"m/s", "m/d, mm/y"},
                                                                     {"m2/s", "m2/d, cm2/s"},
                                                                     {"m3/s/m", "L/min/m, m2/d"},
                                                                     {"m3/s", "L/min, m3/d"},
                                                                     {"Pa", "kPa, MPa, bar"},
                                                                     {"Pa s", "cP"},
                                                                     {"kg/m3", "mg/L, g/cm3"},
                                                                     {"m3/kg", "mL/g"},
                                                                     {"deg", "rad, gon"}};
  const auto* found =
      std::find_if(std::begin(usual), std::end(usual), [&](const auto& own) { return own.first == unit; });
  return fmt::format("in {} or a unit like it{}", unit,
                     found == std::end(usual) ? "" : fmt::format(" ({})", found->second));
}

std::string fault_of_unit(std::string_view given, std::string_view wanted) {
  if (readings_of(given).empty()) return excerpt(given) + " is no known unit";
  if (factors_between(given, wanted).size() > 1) return "the letter case must tell milli (m) from mega (M)";
  return "";
}

std::string_view unit_of(Quantity quantity) {
  return std::find_if(std::begin(header_units), std::end(header_units),
                      [&](const HeaderUnit& known) { return known.quantity == quantity; })
      ->unit;
}

std::optional<double> unit_factor(std::string_view unit, Quantity quantity) {
  const std::string text = spelling(unit);
  if (text.empty()) return 1;
  for (const HeaderUnit& known : header_units) {
    if (known.quantity == quantity && spells(known, text))
      return convert({1, std::string(known.unit)}, unit_of(quantity));
  }
  return std::nullopt;
}

bool is_unit(std::string_view text) {
  const std::string plain = spelling(text);
  return plain.empty() || std::any_of(std::begin(header_units), std::end(header_units),
                                      [&](const HeaderUnit& known) { return spells(known, plain); });
}

}  // namespace kluft::formats
