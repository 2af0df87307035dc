#include "formats/label.hpp"

#include <fmt/format.h>

#include <algorithm>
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

/// In lower case, cut at punctuation and where a capital follows a small letter.
std::vector<std::string> label_words(std::string_view label) {
  std::string spaced;
  for (const char c : plain_label(label.substr(0, longest_label))) {
    if (c >= 'A' && c <= 'Z' && !spaced.empty() && spaced.back() >= 'a' && spaced.back() <= 'z') spaced += ' ';
    spaced += is_punctuation(c) ? ' ' : c;
  }
  std::vector<std::string> found;
  for (const std::string_view word : words(spaced)) found.push_back(lower_case(word));
  return found;
}

/// Words that say more about a column without making it another.
std::vector<std::string_view> qualifiers(std::string_view alias, Quantity quantity) {
  if (quantity == Quantity::plain) return words("id no nr num number name code");
  std::vector<std::string_view> found = words(
      "true measured corrected corr value fracture frac joint structure feature plane event hypocentre hypocenter hypo "
      "origin source centre center centroid mid loc location reloc relocated pos position coord coords coordinate "
      "local grid rel relative offset hydraulic hyd");
  const auto add = [&](std::string_view more) {
    for (const std::string_view word : words(more)) found.push_back(word);
  };
  if (quantity == Quantity::length) {
    add("md along hole downhole asl amsl msl bsl bmsl bgl bgs btoc kb rkb rt df aod od rl above below mean sea ground "
        "level surface collar datum positive up upward down downward");
  }
  if (quantity == Quantity::angle) add("angle core rhr lhr mag magnetic tn dd decimal");
  if (alias.starts_with("lon")) add("e w east west");
  if (alias.starts_with("lat")) add("n s north south");
  return found;
}

/// The length of the name of a coordinate system or datum that `text` starts with, such as "utm33n"; or 0.
std::size_t system_name_length(std::string_view text) {
  static const std::vector<std::string_view> names =
      words("utm zone epsg etrs wgs nad ed gda mga osgb bng gk sweref lv tm fin nap navd ngvd ahd egm dhhn rh");
  for (const std::string_view name : names) {
    if (!text.starts_with(name)) continue;
    const std::size_t end = std::min(text.find_first_not_of("0123456789", name.size()), text.size());
    const bool has_hemisphere = end > name.size() && end < text.size() && (text[end] == 'n' || text[end] == 's');
    return end + (has_hemisphere && (name == "utm" || name == "zone") ? 1 : 0);
  }
  // A zone, as in "mga94z54".
  return text.size() >= 3 && text[0] == 'z' && parse_number(text.substr(1, 2)) ? 3 : 0;
}

/// Inches, feet and darcies are too short to be told from the ends of other words.
bool is_joined_unit(std::string_view text, Quantity quantity) {
  return quantity != Quantity::plain && text != "in" && text != "f" && text != "d" && unit_factor(text, quantity);
}

/// If `text` is a run of qualifiers with at most one unit among them, that unit, which may be empty.
std::optional<std::string> unit_in_run(std::string_view text, std::string_view alias, Quantity quantity) {
  constexpr std::size_t longest_unit = 13;
  const std::vector<std::string_view> known = qualifiers(alias, quantity);
  // For each length of the text that is such a run, its unit.
  std::vector<std::optional<std::string>> runs(text.size() + 1);
  runs[0] = "";
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!runs[at]) continue;
    const std::string so_far = runs[at].value_or("");
    const std::string_view rest = text.substr(at);
    const auto extend = [&](std::size_t length, std::string_view unit) {
      if (!runs[at + length]) runs[at + length] = unit;
    };
    for (const std::string_view word : known) {
      if (rest.starts_with(word)) extend(word.size(), so_far);
    }
    if (quantity != Quantity::plain) extend(system_name_length(rest), so_far);
    for (std::size_t length = 1; so_far.empty() && length <= std::min(rest.size(), longest_unit); ++length) {
      const std::string_view unit = rest.substr(0, length);
      if (is_joined_unit(unit, quantity)) extend(length, unit);
      if (length > 2 && unit.starts_with("in") && is_joined_unit(unit.substr(2), quantity))
        extend(length, unit.substr(2));
    }
  }
  return runs.back();
}

bool has_word_starting(std::string_view label, std::string_view stems) {
  for (const std::string& word : label_words(label)) {
    for (const std::string_view stem : words(stems)) {
      if (word.starts_with(stem)) return true;
    }
  }
  return false;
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
  // A range in degrees, as in "Dip (0-90)".
  for (const std::string_view range : {"090", "0180", "0360", "090°", "0180°", "0360°", "000360"}) {
    if (quantity == Quantity::angle && letters(unit) == range) return 1;
  }
  if (const auto factor = unit_factor(unit, quantity)) return *factor;
  if (const auto factor = convert({1, std::string(unit)}, unit_of(quantity))) return *factor;
  for (const std::string_view word : words(unit, " ,;()[]")) {
    const auto factor = unit_factor(word, quantity);
    if (factor && word != "in" && word != "-") return *factor;
  }
  static constexpr std::array<std::string_view, 11> expected{"",
                                                             "m, km, cm, mm, µm, ft or in",
                                                             "deg, rad or gon",
                                                             "m², D or mD",
                                                             "m²/s or m²/d",
                                                             "- or %",
                                                             "m/s, km/s or ft/s",
                                                             "s/m, µs/m or µs/ft",
                                                             "kg/m³ or g/cm³",
                                                             "s, min, h, d or yr",
                                                             "kg/s, g/s, mg/s, kg/h or kg/d"};
  throw InputError(fmt::format("{}: {} has the unit {}; it must be in {}", where, excerpt(label), excerpt(unit),
                               expected[static_cast<std::size_t>(quantity)]));
}

std::optional<std::string> match_qualified(std::string_view label, std::string_view alias, Quantity quantity) {
  const std::string wanted = letters(alias);
  // Shorter names would be found within ordinary words.
  const bool is_distinct = wanted.size() > 2 || wanted == "md" || wanted.find_first_of("xyz") != std::string::npos;
  if (label.size() > longest_label || !is_distinct) return std::nullopt;
  const std::string text = letters(plain_label(label));
  for (std::size_t at = text.find(wanted); at != std::string::npos; at = text.find(wanted, at + 1)) {
    if (unit_in_run(text.substr(0, at), wanted, quantity) != "") continue;
    auto unit = unit_in_run(text.substr(at + wanted.size()), wanted, quantity);
    if (unit == "" && quantity == Quantity::fraction && label.find('%') != std::string_view::npos) return "%";
    if (unit) return unit;
  }
  return std::nullopt;
}

std::optional<std::string> unit_among(std::string_view label, Quantity quantity) {
  if (quantity == Quantity::plain) return std::nullopt;
  // The first word is the name, and a slash may stand before a unit or within one.
  for (const std::string_view separators : {" _,;()[]", " _,;()[]/."}) {
    const auto parts = words(label, separators);
    for (std::size_t i = 1; i < parts.size(); ++i) {
      const bool is_word = (parts[i] == "in" && i + 1 < parts.size()) || (letters(parts[i]).empty() && parts[i] != "%");
      if (!is_word && unit_factor(parts[i], quantity)) return std::string(parts[i]);
    }
  }
  return std::nullopt;
}

bool has_word(std::string_view label, std::string_view candidates) {
  const std::vector<std::string> found = label_words(label);
  const std::vector<std::string_view> wanted = words(candidates);
  return std::find_first_of(found.begin(), found.end(), wanted.begin(), wanted.end()) != found.end();
}

bool bears_on_geometry(std::string_view label) {
  if (has_word(label, "sd sig") || has_word_starting(label, "err unc std sigma")) return false;
  const auto is_axis = [&](std::string_view axis) { return match_qualified(label, axis, Quantity::length); };
  return is_axis("x") || is_axis("y") || is_axis("z") ||
         has_word(label,
                  "x y z x0 y0 z0 x1 y1 z1 x2 y2 z2 nx ny nz lat lon lng dep md rl az dd dir ddir inc dev hazi") ||
         has_word_starting(label,
                           "east north latitud longitud elev altitud depth dept tvd coord dip strike azi azn azm trend "
                           "plunge alpha alfa beta incl devi bearing direction declin rake orient attitude quadrant");
}

bool bears_on_flow(std::string_view label) {
  return has_word_starting(label, "apert opening perm transmis poros conductiv");
}

std::string ignored_columns_note(const std::vector<std::string>& labels) {
  return fmt::format("columns ignored: {}; --column ROLE=NAME (columns in a case) puts one to use", joined(labels));
}

std::vector<Assignment> parse_assignments(const std::vector<std::string>& texts) {
  std::vector<Assignment> assignments;
  for (const std::string& text : texts) {
    // A label may hold a comma itself.
    std::vector<std::string_view> items = words(text, ",");
    const auto is_whole = [](std::string_view item) { return item.find('=') != std::string_view::npos; };
    if (items.empty() || !std::all_of(items.begin(), items.end(), is_whole)) items = {text};
    for (std::string_view item : items) {
      const std::string_view role = trimmed(take_until(item, '='));
      if (role.empty() || trimmed(item).empty()) {
        throw InputError(
            fmt::format("a column is named as ROLE=COLUMN, such as depth=Tiefe or x=2, not {}", excerpt(text)));
      }
      assignments.push_back({std::string(role), std::string(trimmed(item))});
    }
  }
  return assignments;
}

}  // namespace kluft::formats
