#include "formats/label.hpp"

#include <fmt/format.h>

#include <array>

#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

constexpr std::size_t longest_label = 200;

bool is_punctuation(char c) {
  const bool alphanumeric = (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
  return static_cast<unsigned char>(c) < 0x80 && !alphanumeric;
}

/// The label with ordinary spaces and brackets.
std::string plain_label(std::string_view label) {
  std::string text(label);
  for (const auto& [wide, plain] : {std::pair{"\u00A0", " "}, {"（", "("}, {"）", ")"}}) {
    for (std::size_t at = text.find(wide); at != std::string::npos; at = text.find(wide, at)) {
      text.replace(at, std::string_view(wide).size(), plain);
    }
  }
  return text;
}

std::string letters(std::string_view text) {
  std::string kept = lower_case(text);
  std::erase_if(kept, is_punctuation);
  return kept;
}

}  // namespace

std::optional<std::string> match_label(std::string_view label, std::string_view alias, Quantity quantity) {
  if (label.size() > longest_label) return std::nullopt;
  const std::string wanted = letters(alias);
  const std::string text = plain_label(label);
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (!is_punctuation(text[i]) || letters(text.substr(0, i)) != wanted) continue;
    if (text[i] == '(' || text[i] == '[') {
      const std::string inside = text.substr(i + 1, text.find_first_of(")]", i) - i - 1);
      // "x(1)" is a name.
      if (!parse_number(inside) || quantity == Quantity::fraction) return inside;
    }
    const std::string suffix = text.substr(text[i] == '%' ? i : i + 1);
    if (suffix.find_first_of("([") == std::string::npos && unit_factor(suffix, quantity)) return suffix;
    if (suffix.starts_with("in ") && unit_factor(suffix.substr(3), quantity)) return suffix.substr(3);
  }
  if (letters(text) == wanted) return "";
  return std::nullopt;
}

double label_factor(std::string_view label, std::string_view unit, Quantity quantity, std::string_view where) {
  if (quantity == Quantity::plain || unit == "1") return 1;
  if (const auto factor = unit_factor(unit, quantity)) return *factor;
  for (const std::string_view word : words(unit, " ,;()[]")) {
    const auto factor = unit_factor(word, quantity);
    if (factor && word != "in" && word != "-") return *factor;
  }
  static constexpr std::array<std::string_view, 9> expected{
      "",       "m, km, cm, mm, µm, ft or in", "deg, rad or gon",    "m², D or mD",   "m²/s or m²/d",
      "- or %", "m/s, km/s or ft/s",           "s/m, µs/m or µs/ft", "kg/m³ or g/cm³"};
  throw InputError(fmt::format("{}: {} has the unit {}; it must be in {}", where, excerpt(label), excerpt(unit),
                               expected[static_cast<std::size_t>(quantity)]));
}

}  // namespace kluft::formats
