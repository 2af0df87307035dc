#include "formats/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/label.hpp"
#include "formats/table_layout.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {

struct Table::Content {
  std::string name;
  Cells cells;
  TableLayout layout;
  std::vector<Cells::Row> rows;
  char decimal = '.';
  bool groups_thousands = false;  ///< by the other mark, so that "1,234" is no slip for 1.234
  std::vector<std::string> notes;

  std::string where(std::size_t line) const { return fmt::format("{}:{}", name, line); }
};

namespace {

constexpr std::string_view either_mark =
    "may have a decimal mark or a thousands mark; set the option decimal to point or comma";

/// An option's character, or 0 if it is to be detected.
char mark_named(const std::string& given, std::string_view option,
                std::initializer_list<std::pair<std::string_view, char>> marks) {
  if (given.empty()) return 0;
  std::vector<std::string_view> names;
  for (const auto& [name, mark] : marks) {
    if (lower_case(given) == name || given == std::string_view(&mark, 1) || (mark == '\t' && given == "\\t"))
      return mark;
    names.push_back(name);
  }
  throw InputError(fmt::format("the {} must be one of {}, not {}", option, joined(names), excerpt(given)));
}

char separator_named(const std::string& given) {
  return mark_named(given, "separator",
                    {{"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"space", ' '}, {"pipe", '|'}});
}

char decimal_named(const std::string& given) {
  return mark_named(given, "decimal mark", {{"point", '.'}, {"comma", ','}});
}

/// Excel's first line "sep=;" is blanked, so that line numbers hold.
char take_declared_separator(std::string& text) {
  if (lower_case(text.substr(0, 4)) != "sep=" || text.size() < 6 || text[4] == '\n' || text[5] != '\n') return 0;
  const char separator = text[4];
  text.erase(0, 5);
  return separator;
}

void collect_rows(Table::Content& table) {
  const auto& all = table.cells.rows();
  std::size_t commented = 0;
  for (std::size_t i = table.layout.first_data; i < all.size(); ++i) {
    if (!all[i].comment) {
      table.rows.push_back(all[i]);
    } else if (is_number(table.cells.at(all[i], 1))) {
      ++commented;
    }
  }
  if (table.layout.titles > 0) table.notes.push_back(fmt::format("title lines skipped: {}", table.layout.titles));
  if (commented > 0) table.notes.push_back(fmt::format("rows of numbers skipped as comments: {}", commented));
  if (table.rows.empty()) return;
  const std::string label = lower_case(table.cells.at(table.rows.back(), 0));
  if (label == "total" || label == "totals" || label == "total:" || label == "sum") {
    table.notes.push_back(fmt::format("line {} skipped as a row of totals", table.rows.back().line));
    table.rows.pop_back();
  }
}

/// A row that is too long has had its cells moved from under their names.
void check_widths(const Table::Content& table) {
  const std::size_t width = table.layout.header.size();
  for (const Cells::Row& row : table.rows) {
    for (std::size_t i = width; width > 0 && i < row.size; ++i) {
      if (!is_number(table.cells.at(row, i))) continue;
      throw InputError(
          fmt::format("{}: the row has {} cells, but the header on line {} has {}; quote cells that hold the separator",
                      table.where(row.line), row.size, table.layout.header_line, width));
    }
  }
}

/// Goes by the cells that are numbers with one mark only. "1,234" is one with either.
void detect_decimal(Table::Content& table, char separator) {
  constexpr std::size_t enough = 2000;
  std::size_t points = 0;
  std::size_t commas = 0;
  std::string_view doubtful;
  std::size_t doubtful_line = 0;
  const char usual = separator == ';' ? ',' : '.';
  for (auto row = table.rows.begin(); row != table.rows.end() && points + commas < enough; ++row) {
    for (std::size_t i = 0; i < row->size; ++i) {
      const std::string_view cell = table.cells.at(*row, i);
      if (cell.find_first_of(".,") == std::string_view::npos) continue;
      const bool by_point = parse_grouped(cell, '.').has_value();
      const bool by_comma = parse_grouped(cell, ',').has_value();
      if (by_point != by_comma) {
        ++(by_point ? points : commas);
        if (cell.find(by_point ? ',' : '.') != std::string_view::npos) table.groups_thousands = true;
      } else if (by_point && doubtful.empty() && cell.find(usual) == std::string_view::npos) {
        doubtful = cell;
        doubtful_line = row->line;
      }
    }
  }
  table.decimal = points == commas ? usual : points > commas ? '.' : ',';
  if (points + commas == 0 && !doubtful.empty()) {
    throw InputError(fmt::format("{}: {} {}", table.where(doubtful_line), excerpt(doubtful), either_mark));
  }
}

}  // namespace

void check(const TableOptions& options) {
  separator_named(options.separator);
  decimal_named(options.decimal);
  decode_text("", "", options.encoding);
}

Table Table::read(const std::filesystem::path& path, const TableOptions& options) {
  return parse(read_bytes(path), path.string(), options);
}

Table Table::parse(std::string_view bytes, std::string name, const TableOptions& options) {
  auto table = std::make_shared<Content>();
  table->name = std::move(name);
  DecodedText decoded = decode_text(bytes, table->name, options.encoding);
  if (decoded.assumed_code_page)
    table->notes.emplace_back("text read as Windows-1252; the option encoding names another");
  const char declared = take_declared_separator(decoded.text);
  char separator = separator_named(options.separator);
  if (separator == 0) separator = declared != 0 ? declared : detect_separator(decoded.text);
  table->cells = Cells(std::move(decoded.text), separator, table->name);
  if (table->cells.rows().empty()) throw InputError(fmt::format("{}: the file is empty", table->name));
  table->layout = find_layout(table->cells, separator);
  collect_rows(*table);
  check_widths(*table);
  table->decimal = decimal_named(options.decimal);
  table->groups_thousands = table->decimal != 0;
  if (table->decimal == 0) detect_decimal(*table, separator);
  return Table(std::move(table));
}

const std::vector<std::string>& Table::header() const { return content_->layout.header; }

std::optional<Column> Table::find(const std::vector<std::string_view>& aliases, Quantity quantity) const {
  const TableLayout& layout = content_->layout;
  const std::string where = content_->where(layout.header_line);
  for (const std::string_view alias : aliases) {
    std::optional<Column> found;
    for (std::size_t i = 0; i < header().size(); ++i) {
      auto unit = match_label(header()[i], alias, quantity);
      if (!unit) continue;
      if (found) {
        throw InputError(fmt::format("{}: columns {} ({}) and {} ({}) both give {}; rename one", where,
                                     found->index + 1, excerpt(found->name), i + 1, excerpt(header()[i]), alias));
      }
      if (unit->empty() && i < layout.units.size()) unit = layout.units[i];
      found = Column{i, label_factor(header()[i], *unit, quantity, where), header()[i], *unit, std::string(alias)};
    }
    if (found) return found;
  }
  return std::nullopt;
}

Column Table::require(const std::vector<std::string_view>& aliases, Quantity quantity) const {
  if (const auto found = find(aliases, quantity)) return *found;
  if (header().empty()) fail(fmt::format("no header was found; it needs a column named one of: {}", joined(aliases)));
  throw InputError(fmt::format("{}: no column is named one of: {}; the header is {}",
                               content_->where(content_->layout.header_line), joined(aliases),
                               excerpt(joined(header()))));
}

Column Table::column(std::size_t index) { return {.index = index}; }

std::size_t Table::rows() const { return content_->rows.size(); }

std::size_t Table::cells(std::size_t row) const { return content_->rows.at(row).size; }

std::size_t Table::line(std::size_t row) const { return content_->rows.at(row).line; }

std::string_view Table::text(std::size_t row, const Column& column) const {
  return content_->cells.at(content_->rows.at(row), column.index);
}

std::optional<double> Table::maybe_number(std::size_t row, const Column& column) const {
  const std::string_view cell = text(row, column);
  const char decimal = content_->decimal;
  auto value = parse_number(cell, decimal);
  const auto by_other_mark = value ? std::nullopt : parse_number(cell, decimal == '.' ? ',' : '.');
  if (!value) value = parse_grouped(cell, decimal);
  if (by_other_mark && value && !content_->groups_thousands) {
    fail(row, fmt::format("{} {}", excerpt(cell), either_mark));
  }
  // Cells typed by hand may have the other mark.
  if (!value) value = by_other_mark;
  if (value && std::isfinite(*value * column.factor)) return *value * column.factor;
  if (is_missing(cell)) return std::nullopt;
  const bool may_be_miscut = cell.find_first_of(",;\t ") != std::string_view::npos;
  const std::string_view hint = may_be_miscut ? "; if the row was cut wrongly, set the option separator" : "";
  fail(row, fmt::format("{} in column {} is not a finite number{}", excerpt(cell),
                        column.name.empty() ? std::to_string(column.index + 1) : excerpt(column.name), hint));
}

double Table::number(std::size_t row, const Column& column) const {
  if (const auto value = maybe_number(row, column)) return *value;
  fail(row, fmt::format("column {} has no value",
                        column.name.empty() ? std::to_string(column.index + 1) : excerpt(column.name)));
}

const std::string& Table::name() const { return content_->name; }

const std::vector<std::string>& Table::notes() const { return content_->notes; }

void Table::fail(std::size_t row, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", content_->where(line(row)), cause));
}

void Table::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name(), cause)); }

}  // namespace kluft::formats
