#include "formats/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool ends_cell(char c, char separator) { return c == separator || c == '\n' || (separator == ' ' && c == '\t'); }

std::size_t comment_mark(std::string_view line) {
  // A spreadsheet's error values are cells, and must not hide their rows.
  for (const std::string_view error : {"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"}) {
    if (line.starts_with(error)) return 0;
  }
  if (line.starts_with("//")) return 2;
  return line.starts_with('#') || line.starts_with('%') ? 1 : 0;
}

bool is_rule(std::string_view cell) {
  return cell.size() != 1 && cell.find_first_not_of("-=:+_`") == std::string_view::npos;
}

/// How a separator cuts a sample: the digits that end up in numbers, and those in cells that look like numbers run
/// together or cut apart.
struct Fit {
  std::size_t whole = 0;
  std::size_t broken = 0;
  bool splits = false;
};

Fit fit_of(std::string_view sample, char separator) {
  const Cells cells(std::string(sample), separator);
  Fit fit;
  for (const Cells::Row& row : cells.rows()) {
    fit.splits = row.fields > 1;
    for (std::size_t i = 0; i < row.size && !row.comment; ++i) {
      const std::string_view cell = cells.at(row, i);
      const auto digits = std::count_if(cell.begin(), cell.end(), is_digit);
      if (is_number(cell)) {
        fit.whole += digits;
      } else if (cell.find_first_not_of("0123456789+-eE.,;| \t\"") == std::string_view::npos) {
        fit.broken += digits;
      }
    }
  }
  return fit;
}

/// The separator that leaves the most geometries whole, or 0 if there are none. Their numbers say nothing of it.
char separator_between_geometries(std::string_view text) {
  constexpr std::size_t sample_size = 1 << 20;  // one geometry may be long
  const std::string_view sample = text.substr(0, sample_size);
  if (std::count(sample.begin(), sample.end(), ')') == 0) return 0;
  char best = 0;
  std::size_t most = 0;
  for (const char separator : {'\t', ';', '|', ','}) {
    const Cells cells(std::string(sample), separator);
    std::size_t whole = 0;
    for (const Cells::Row& row : cells.rows()) {
      for (std::size_t i = 0; i < row.size; ++i) whole += is_geometry(cells.at(row, i)) ? 1 : 0;
    }
    if (whole > most) best = separator;
    most = std::max(most, whole);
  }
  return best;
}

}  // namespace

Cells::Cells(std::string text, char separator, std::string_view name) : text_(std::move(text)) {
  if (!text_.ends_with('\n')) text_ += '\n';
  if (static_cast<std::size_t>(std::count(text_.begin(), text_.end(), '\n')) > max_table_lines) {
    throw InputError(fmt::format("{}: the table has more than the limit of {} lines", name, max_table_lines));
  }
  std::uint32_t line = 1;
  for (std::size_t at = 0; at < text_.size(); ++at, ++line) {
    Row row{.first = static_cast<std::uint32_t>(spans_.size()), .line = line};
    skip_blanks(at, separator);
    const std::size_t mark = comment_mark(std::string_view(text_).substr(at));
    row.comment = mark > 0;
    at += mark;
    bool has_content = false;
    for (;; ++at) {
      skip_blanks(at, separator);
      if (separator == ' ' && text_[at] == '\n') break;
      const auto quoted = take_quoted(at, separator, line);
      const Span span = quoted ? *quoted : take_plain(at, separator);
      const std::string_view cell = trimmed(std::string_view(text_).substr(span.start, span.size));
      spans_.push_back(
          {static_cast<std::uint32_t>(cell.data() - text_.data()), static_cast<std::uint32_t>(cell.size())});
      if (spans_.size() > max_table_cells) {
        throw InputError(fmt::format("{}: the table has more than the limit of {} cells", name, max_table_cells));
      }
      ++row.fields;
      if (!cell.empty()) row.size = row.fields;
      has_content = has_content || !is_rule(cell);
      if (text_[at] == '\n') break;
    }
    spans_.resize(row.first + (has_content ? row.size : 0));
    if (has_content) rows_.push_back(row);
  }
}

void Cells::add_row(std::size_t line, const std::vector<std::string_view>& cells) {
  const auto count = static_cast<std::uint32_t>(cells.size());
  rows_.push_back({static_cast<std::uint32_t>(spans_.size()), count, count, static_cast<std::uint32_t>(line)});
  for (const std::string_view cell : cells) {
    spans_.push_back({static_cast<std::uint32_t>(text_.size()), static_cast<std::uint32_t>(cell.size())});
    text_ += cell;
  }
}

std::string_view Cells::at(const Row& row, std::size_t column) const {
  if (column >= row.size) return {};
  const Span span = spans_[row.first + column];
  return std::string_view(text_).substr(span.start, span.size);
}

void Cells::skip_blanks(std::size_t& at, char separator) const {
  while (text_[at] == ' ' || (text_[at] == '\t' && separator != '\t')) ++at;
}

/// Nothing unless the cell is properly quoted. Removes doubled quotes in place.
std::optional<Cells::Span> Cells::take_quoted(std::size_t& at, char separator, std::uint32_t& line) {
  if (text_[at] != '"') return std::nullopt;
  std::size_t close = text_.find('"', at + 1);
  while (close != std::string::npos && text_[close + 1] == '"') close = text_.find('"', close + 2);
  if (close == std::string::npos) return std::nullopt;
  std::size_t end = close + 1;
  if (separator != ' ') skip_blanks(end, separator);
  if (!ends_cell(text_[end], separator)) return std::nullopt;
  Span span{static_cast<std::uint32_t>(at), 0};
  for (std::size_t i = at + 1; i < close; ++i) {
    line += text_[i] == '\n';
    i += text_[i] == '"';
    text_[span.start + span.size++] = text_[i];
  }
  at = end;
  return span;
}

Cells::Span Cells::take_plain(std::size_t& at, char separator) const {
  const std::size_t start = at;
  while (!ends_cell(text_[at], separator)) ++at;
  return {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(at - start)};
}

char detect_separator(std::string_view text) {
  if (const char separator = separator_between_geometries(text)) return separator;
  constexpr std::size_t sample_size = 1 << 16;
  std::string_view sample = text.substr(0, sample_size);
  if (text.size() > sample_size) sample = sample.substr(0, sample.rfind('\n'));
  constexpr std::string_view separators = "\t;,| ";
  std::array<Fit, separators.size()> fits;
  std::size_t most = 0;
  for (std::size_t i = 0; i < fits.size(); ++i) {
    fits[i] = fit_of(sample, separators[i]);
    most = std::max(most, fits[i].whole);
  }
  const auto rank = [&](const Fit& fit) { return std::tuple(2 * fit.whole < most, fit.broken, !fit.splits); };
  return separators[std::min_element(fits.begin(), fits.end(), [&](auto& a, auto& b) { return rank(a) < rank(b); }) -
                    fits.begin()];
}

std::optional<double> parse_grouped(std::string_view cell, char decimal) {
  if (const auto plain = parse_number(cell, decimal)) return plain;
  const std::size_t first = cell.find_first_of("0123456789");
  if (first == std::string_view::npos || cell[first] == '0') return std::nullopt;
  const std::size_t lead = cell.find_first_not_of("0123456789", first);
  if (lead == std::string_view::npos || lead - first > 3) return std::nullopt;
  for (const std::string_view mark : {decimal == '.' ? "," : ".", " ", "'", "’", "\u00A0", "\u202F", "\u2009"}) {
    std::string digits(cell.substr(0, lead));
    std::string_view rest = cell.substr(lead);
    while (rest.starts_with(mark) && rest.size() >= mark.size() + 3) {
      digits += rest.substr(mark.size(), 3);
      rest.remove_prefix(mark.size() + 3);
    }
    const bool grouped = digits.size() > lead && std::all_of(digits.begin() + first, digits.end(), is_digit);
    if (grouped && (rest.empty() || rest[0] == decimal)) return parse_number(digits.append(rest), decimal);
  }
  return std::nullopt;
}

bool is_number(std::string_view cell) { return parse_grouped(cell, '.') || parse_grouped(cell, ','); }

bool is_geometry(std::string_view cell) {
  const std::size_t bracket = cell.ends_with(')') ? cell.substr(0, 40).find('(') : std::string_view::npos;
  if (bracket == std::string_view::npos || cell.find(',') == std::string_view::npos) return false;
  if (cell.find_first_of(";|\"", bracket) != std::string_view::npos) return false;
  std::string type = lower_case(cell.substr(0, bracket));
  if (type.starts_with("srid=")) type.erase(0, type.find(';') + 1);
  if (type.starts_with("multi")) type.erase(0, 5);
  const std::array names{"linestring",     "polygon",           "curve", "surface", "compoundcurve",
                         "circularstring", "geometrycollection"};
  return std::any_of(names.begin(), names.end(), [&](const char* name) { return type.starts_with(name); }) &&
         std::any_of(cell.begin(), cell.end(), is_digit);
}

bool is_missing(std::string_view cell) {
  if (cell.size() > 4) return false;
  const std::string word = lower_case(cell);
  return word.empty() || word == "na" || word == "n/a" || word == "#n/a" || word == "nan" || word == "null" ||
         word == "none" || word == "-" || word == "–" || word == "—";
}

}  // namespace kluft::formats
