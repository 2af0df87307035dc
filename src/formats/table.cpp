#include "formats/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/file_kind.hpp"
#include "formats/label.hpp"
#include "formats/records.hpp"
#include "formats/table_layout.hpp"
#include "formats/text.hpp"
#include "formats/xml.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {

struct Table::Content {
  std::string name;
  Cells cells;
  TableLayout layout;
  std::vector<Cells::Row> rows;
  char decimal = '.';
  bool groups_thousands = false;  ///< by the other mark, so that "1,234" is no slip for 1.234
  bool is_sampled = false;
  std::vector<std::string> notes;
  std::vector<std::string> roles;                      ///< by column, as the options assign them
  mutable std::vector<std::optional<Column>> read_as;  ///< by column, once one of its cells has been read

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

void take_records(Records records, Table::Content& table) {
  table.cells = std::move(records.cells);
  table.rows = table.cells.rows();
  table.layout = {std::move(records.header), std::move(records.units), records.header_line};
  table.is_sampled = records.is_sampled;
  table.notes.insert(table.notes.end(), records.notes.begin(), records.notes.end());
}

/// Cuts the text into cells and finds the header. Returns the separator, which is detected if it is given as 0.
char take_text(std::string text, char separator, Table::Content& table) {
  const char declared = take_declared_separator(text);
  if (separator == 0) separator = declared != 0 ? declared : detect_separator(text);
  table.cells = Cells(std::move(text), separator, table.name);
  if (table.cells.rows().empty()) throw InputError(fmt::format("{}: the file is empty", table.name));
  table.layout = find_layout(table.cells, separator);
  collect_rows(table);
  check_widths(table);
  return separator;
}

/// Returns the separator, as far as it tells of the decimal mark.
char take_content(std::string_view bytes, const TableOptions& options, Table::Content& table) {
  if (!workbook_extension(bytes, table.name).empty()) {
    return take_text(read_sheet(std::string(bytes), table.name, options.sheet), '\t', table);
  }
  DecodedText decoded = decode_text(bytes, table.name, options.encoding);
  if (is_las(decoded.text)) {
    take_records(read_las(decoded.text, table.name, options.sheet), table);
    return ' ';
  }
  if (!options.sheet.empty()) throw InputError(table.name + ": this is no workbook, so the option sheet has no effect");
  if (xml_root(decoded.text) == "quakeml") {
    take_records(read_quakeml(decoded.text, table.name), table);
    return ' ';
  }
  refuse_text_kind(decoded.text, table.name);
  if (decoded.assumed_code_page)
    table.notes.emplace_back("text read as Windows-1252; the option encoding names another");
  return take_text(std::move(decoded.text), separator_named(options.separator), table);
}

void assign_roles(const std::vector<Assignment>& assignments, Table::Content& table) {
  std::vector<std::string>& header = table.layout.header;
  if (header.empty() && !assignments.empty()) {
    for (const Cells::Row& row : table.rows) header.resize(std::max<std::size_t>(header.size(), row.size));
  }
  table.roles.resize(header.size());
  for (const Assignment& assignment : assignments) {
    const std::string& wanted = assignment.column;
    auto label = std::find(header.begin(), header.end(), wanted);
    const double number = parse_number(wanted).value_or(0);
    if (label == header.end() && number >= 1 && number <= static_cast<double>(header.size())) {
      label = header.begin() + static_cast<std::ptrdiff_t>(number) - 1;
    }
    if (label == header.end()) {
      label = std::find_if(header.begin(), header.end(),
                           [&](const std::string& each) { return match_label(each, wanted, Quantity::plain); });
    }
    if (label == header.end()) {
      throw InputError(fmt::format("{}: there is no column {}; the {} columns are {}", table.name, excerpt(wanted),
                                   header.size(), excerpt(joined(header))));
    }
    std::string& role = table.roles[label - header.begin()];
    if (!role.empty()) throw InputError(fmt::format("{}: column {} is given two roles", table.name, excerpt(wanted)));
    role = assignment.role;
  }
}

/// The unit, which may be empty, if the column is `alias` in that way.
std::optional<std::string> unit_if_named(const Table::Content& table, std::size_t column, std::string_view alias,
                                         Quantity quantity, Match way) {
  const std::string& label = table.layout.header[column];
  const std::string& role = table.roles[column];
  if (role.empty() == (way == Match::assigned)) return std::nullopt;
  if (way == Match::qualified) return match_qualified(label, alias, quantity);
  auto unit = match_label(way == Match::assigned ? role : label, alias, quantity);
  if (way == Match::assigned) return unit == "" ? unit_among(label, quantity).value_or("") : unit;
  // Brackets may hold a datum instead, as in "Easting (UTM) [m]".
  if (unit && quantity != Quantity::plain && !unit_factor(*unit, quantity)) {
    if (auto qualified = match_qualified(label, alias, quantity)) return qualified;
  }
  return unit;
}

/// The columns that match the earliest alias in that way, without their factors.
std::vector<Column> columns_named(const Table::Content& table, const std::vector<std::string_view>& aliases,
                                  Quantity quantity, Match way) {
  std::vector<Column> found;
  for (auto alias = aliases.begin(); alias != aliases.end() && found.empty(); ++alias) {
    for (std::size_t i = 0; i < table.layout.header.size(); ++i) {
      if (const auto unit = unit_if_named(table, i, *alias, quantity, way)) {
        found.push_back({i, 1, table.layout.header[i], *unit, std::string(*alias), way});
      }
    }
  }
  return found;
}

/// Such a name often means something else, as N does a count and "length" a size.
bool is_vague(std::string_view alias) {
  static const std::vector<std::string_view> vague = words("e n r rad up down at top length distance dir direction");
  return std::find(vague.begin(), vague.end(), alias) != vague.end();
}

/// The columns that match best.
std::vector<Column> candidates(const Table::Content& table, std::vector<std::string_view> aliases, Quantity quantity) {
  if (auto assigned = columns_named(table, aliases, quantity, Match::assigned); !assigned.empty()) return assigned;
  std::vector<Column> exact = columns_named(table, aliases, quantity, Match::exact);
  if (!exact.empty() && !is_vague(exact[0].alias)) return exact;
  std::erase_if(aliases, is_vague);
  for (const Match way : {Match::exact, Match::qualified}) {
    if (auto surer = columns_named(table, aliases, quantity, way); !surer.empty()) return surer;
  }
  return exact;
}

}  // namespace

void check(const TableOptions& options) {
  separator_named(options.separator);
  decimal_named(options.decimal);
  decode_text("", "", options.encoding);
  parse_assignments(options.columns);
}

Table Table::read(const std::filesystem::path& path, const TableOptions& options) {
  return parse(read_bytes(path), path.string(), options);
}

Table Table::parse(std::string_view bytes, std::string name, const TableOptions& options) {
  auto table = std::make_shared<Content>();
  table->name = std::move(name);
  const char separator = take_content(bytes, options, *table);
  assign_roles(parse_assignments(options.columns), *table);
  table->read_as.resize(table->roles.size());
  table->decimal = decimal_named(options.decimal);
  table->groups_thousands = table->decimal != 0;
  if (table->decimal == 0) detect_decimal(*table, separator);
  return Table(std::move(table));
}

const std::vector<std::string>& Table::header() const { return content_->layout.header; }

std::optional<Column> Table::find(const std::vector<std::string_view>& aliases, Quantity quantity) const {
  const TableLayout& layout = content_->layout;
  const std::string where = content_->where(layout.header_line);
  const std::vector<Column> found = candidates(*content_, aliases, quantity);
  if (found.empty()) return std::nullopt;
  Column column = found[0];
  if (found.size() > 1) {
    throw InputError(fmt::format(
        "{0}: columns {1} ({2}) and {3} ({4}) both give {5}; choose with --column {5}={1} (columns in a case)", where,
        column.index + 1, excerpt(column.name), found[1].index + 1, excerpt(found[1].name), column.alias));
  }
  if (column.unit.empty() && column.index < layout.units.size()) column.unit = layout.units[column.index];
  // A dash states no unit.
  if (column.unit.find_first_not_of("-()[] ") == std::string::npos) column.unit.clear();
  column.factor = label_factor(column.name, column.unit, quantity, where);
  return column;
}

Match Table::match(const std::vector<std::string_view>& aliases, Quantity quantity) const {
  const std::vector<Column> found = candidates(*content_, aliases, quantity);
  return found.empty() ? Match::none : found[0].match;
}

Column Table::require(const std::vector<std::string_view>& aliases, Quantity quantity) const {
  if (const auto found = find(aliases, quantity)) return *found;
  const std::string hint =
      fmt::format("--column {}=NAME (columns in a case) names another, by label or number", aliases[0]);
  if (header().empty())
    fail(fmt::format("no header was found; it needs a column named one of: {}. {}", joined(aliases), hint));
  throw InputError(fmt::format("{}: no column is named one of: {}; the header is {}. {}",
                               content_->where(content_->layout.header_line), joined(aliases),
                               excerpt(joined(header())), hint));
}

std::string_view Table::unit_beneath(std::size_t column) const {
  const std::vector<std::string>& units = content_->layout.units;
  return column < units.size() ? std::string_view(units[column]) : std::string_view();
}

Column Table::column(std::size_t index) { return {.index = index}; }

std::size_t Table::rows() const { return content_->rows.size(); }

bool Table::is_sampled() const { return content_->is_sampled; }

std::size_t Table::cells(std::size_t row) const { return content_->rows.at(row).size; }

std::size_t Table::line(std::size_t row) const { return content_->rows.at(row).line; }

std::string_view Table::text(std::size_t row, const Column& column) const {
  if (column.index < content_->read_as.size() && !content_->read_as[column.index])
    content_->read_as[column.index] = column;
  return peek(row, column.index);
}

std::string_view Table::peek(std::size_t row, std::size_t column) const {
  return content_->cells.at(content_->rows.at(row), column);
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

std::vector<std::string> Table::notes_on_columns(bool (*matters)(std::string_view)) const {
  std::vector<std::string> notes;
  std::vector<std::string> qualified;
  std::vector<std::string> ignored;
  for (std::size_t i = 0; i < header().size() && rows() > 0; ++i) {
    const std::optional<Column>& use = content_->read_as[i];
    if (!use && !content_->roles[i].empty()) {
      fail(fmt::format("column {} is named as {}, which is no role that is read here", i + 1,
                       excerpt(content_->roles[i])));
    }
    if (use && use->match == Match::qualified) qualified.push_back(excerpt(use->name) + " as " + use->alias);
    if (use && has_word(use->name, "apparent app")) notes.push_back(excerpt(use->name) + " is taken for a true angle");
    if (!use && matters(header()[i])) ignored.push_back(excerpt(header()[i]));
  }
  if (!qualified.empty()) notes.push_back("columns read: " + joined(qualified));
  if (!ignored.empty()) notes.push_back(ignored_columns_note(ignored));
  return notes;
}

void Table::fail(std::size_t row, std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", content_->where(line(row)), cause));
}

void Table::fail(std::string_view cause) const { throw InputError(fmt::format("{}: {}", name(), cause)); }

}  // namespace kluft::formats
