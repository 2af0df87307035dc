#include "case/syntax_hint.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text.hpp"

namespace kluft::cases {
namespace {

void replace_all(std::string& text, std::string_view old, std::string_view with) {
  for (std::size_t at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size()))
    text.replace(at, old.size(), with);
}

bool is_figure(char c) { return c >= '0' && c <= '9'; }

/// The value that starts `text`. Within an array a comma always ends it; elsewhere one between digits does not.
std::string_view leading_value(std::string_view text, bool in_array) {
  std::size_t end = 0;
  for (; end < text.size() && std::string_view("]}#").find(text[end]) == std::string_view::npos; ++end) {
    const bool is_decimal =
        !in_array && end > 0 && end + 1 < text.size() && is_figure(text[end - 1]) && is_figure(text[end + 1]);
    if (text[end] == ',' && !is_decimal) break;
  }
  return formats::trimmed(text.substr(0, end));
}

std::string value_meant(std::string_view value) {
  if (std::string number = number_meant(value); !number.empty()) return number;
  std::string word = formats::lower_case(value);
  if (word == "true" || word == "yes") return "true";
  if (word == "false" || word == "no") return "false";
  if (value.empty() || formats::parse_number(value) || value.find_first_of("\"'[{=") != std::string_view::npos)
    return "";
  // A word processor curls the quotes.
  word = value;
  for (const std::string_view quote : {"“", "”", "„", "‘", "’"}) replace_all(word, quote, "");
  return formats::excerpt(word);
}

}  // namespace

std::string number_meant(std::string_view text) {
  constexpr std::size_t longest = 60;
  if (text.size() > longest) return "";
  std::string number = formats::lower_case(text);
  // "1,000" may be one or a thousand.
  const std::size_t comma = number.find(',');
  if (comma != std::string::npos && number.size() == comma + 4 && !number.starts_with("0,") &&
      formats::parse_number(number, ',') && number.find('e') == std::string::npos) {
    return fmt::format("{0}.{1} or {0}{1}", number.substr(0, comma), number.substr(comma + 1));
  }
  if (number.find("10") == std::string::npos && number.find(' ') != std::string::npos) return "";
  for (const auto& [old, with] : {std::pair{" ", ""},
                                  {"(", ""},
                                  {")", ""},
                                  {"**", "^"},
                                  {"×", "*"},
                                  {"·", "*"},
                                  {"x", "*"},
                                  {"\u2212", "-"},
                                  {",", "."},
                                  {"*10^", "e"},
                                  {"d", "e"}}) {
    replace_all(number, old, with);
  }
  const std::size_t start = number.starts_with('-') ? 1 : 0;
  if (number.compare(start, 3, "10^") == 0) number.replace(start, 3, "1e");
  if (!formats::parse_number(number)) return "";
  if (number[start] == '.') number.insert(start, "0");
  replace_all(number, ".e", ".0e");
  if (number.ends_with('.')) number += '0';
  while (number[start] == '0' && is_figure(number[start + 1])) number.erase(start, 1);
  return number == text ? "" : number;
}

std::string syntax_hint(std::string_view line, std::size_t column) {
  const std::string_view before = line.substr(0, column > 0 ? column - 1 : 0);
  const std::size_t equals = before.rfind('=');
  if (equals == std::string_view::npos && line.find('=') == std::string_view::npos &&
      line.find(':') != std::string_view::npos)
    return "write = instead of :";
  const std::size_t after = equals == std::string_view::npos ? 0 : equals + 1;
  // A line without a key may go on with an array.
  const bool in_array = equals == std::string_view::npos || before.find('[', after) != std::string_view::npos;
  if (equals == std::string_view::npos && line.find('=') != std::string_view::npos) return "";
  const std::size_t start = in_array ? std::max(after, before.find_last_of("[,") + 1) : after;
  const std::string_view value = leading_value(line.substr(start), in_array);
  const std::string meant = equals == std::string_view::npos ? number_meant(value) : value_meant(value);
  if (meant.empty() || meant == value) return "";
  return fmt::format("write {}{}", meant, meant.starts_with('"') ? ": text needs plain quotes" : "");
}

}  // namespace kluft::cases
