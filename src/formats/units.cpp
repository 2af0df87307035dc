#include "formats/units.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "core/vec.hpp"
#include "formats/text.hpp"

namespace kluft::formats {
namespace {

struct Unit {
  Quantity quantity;
  double factor;
  std::string_view spellings;  ///< as `spelling` leaves them
};

constexpr double foot = 0.3048;
constexpr double darcy = 9.869233e-13;

constexpr Unit units[] = {
    // Pixels count as metres until a scale is given.
    {Quantity::length, 1, "m meter meters metre metres masl mbsl mbgl px pixel pixels"},
    {Quantity::length, 1e3, "km kilometer kilometers kilometre kilometres"},
    {Quantity::length, 1e-2, "cm centimeter centimeters centimetre centimetres"},
    {Quantity::length, 1e-3, "mm millimeter millimeters millimetre millimetres"},
    {Quantity::length, 1e-6, "um micron microns"},
    {Quantity::length, foot, "ft f foot feet"},
    {Quantity::length, 1200.0 / 3937, "usft ftus"},
    {Quantity::length, 0.0254, "in inch inches"},
    {Quantity::angle, 1, "deg degs degree degrees dega ° º"},
    {Quantity::angle, 180 / pi, "rad radian radians"},
    {Quantity::angle, 0.9, "gon"},
    {Quantity::permeability, 1, "m2"},
    {Quantity::permeability, darcy, "d darcy"},
    {Quantity::permeability, 1e-3 * darcy, "md millidarcy"},
    {Quantity::transmissivity, 1, "m2s m2s1"},
    {Quantity::transmissivity, 1.0 / 86400, "m2d m2day"},
    {Quantity::fraction, 1, "fraction frac vv"},
    {Quantity::fraction, 1e-2, "% percent pct"},
    {Quantity::velocity, 1, "ms ms1 mps"},
    {Quantity::velocity, 1e3, "kms kms1"},
    {Quantity::velocity, foot, "fts fs fps"},
    {Quantity::slowness, 1, "sm"},
    {Quantity::slowness, 1e-6, "usm usecm"},
    {Quantity::slowness, 1e-6 / foot, "usft usf usecft uspf"},
    {Quantity::density, 1, "kgm3 km3"},
    {Quantity::density, 1e3, "gcm3 gcc gc3 tm3"},
    {Quantity::time, 1, "s sec seconds"},
    {Quantity::time, 60, "min minutes"},
    {Quantity::time, 3600, "h hr hours"},
    {Quantity::time, 86400, "d day days"},
    {Quantity::time, 365.25 * 86400, "yr year years"},
    {Quantity::mass_rate, 1, "kgs"},
    {Quantity::mass_rate, 1e-3, "gs"},
    {Quantity::mass_rate, 1e-6, "mgs"},
    {Quantity::mass_rate, 1.0 / 3600, "kgh"},
    {Quantity::mass_rate, 1.0 / 86400, "kgd kgday"},
    {Quantity::plain, 1, "utc pa kpa mpa gpa bar psi api gapi none unit units"},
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

bool spells(const Unit& unit, std::string_view text) {
  const auto spellings = words(unit.spellings);
  return std::find(spellings.begin(), spellings.end(), text) != spellings.end();
}

}  // namespace

std::optional<double> unit_factor(std::string_view unit, Quantity quantity) {
  const std::string text = spelling(unit);
  if (text.empty()) return 1;
  for (const Unit& known : units) {
    if (known.quantity == quantity && spells(known, text)) return known.factor;
  }
  return std::nullopt;
}

bool is_unit(std::string_view text) {
  const std::string plain = spelling(text);
  return plain.empty() ||
         std::any_of(std::begin(units), std::end(units), [&](const Unit& u) { return spells(u, plain); });
}

}  // namespace kluft::formats
