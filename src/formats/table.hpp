#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/units.hpp"

namespace kluft::formats {

/// Settles what a file's content leaves ambiguous. An empty value is detected. Commands offer these as --separator,
/// --decimal, --encoding, --column and --sheet.
struct TableOptions {
  std::string separator;             ///< "comma", "semicolon", "tab", "space" or "pipe", or the character itself
  std::string decimal;               ///< "point" or "comma", or the character itself
  std::string encoding;              ///< a name that iconv knows, such as "utf-16" or "windows-1250"
  std::vector<std::string> columns;  ///< each "ROLE=COLUMN", with the column's label or its number from 1
  std::string sheet;                 ///< of a workbook, or the section of a LAS file, if there are several
};

/// Throws an InputError for a value that names nothing.
void check(const TableOptions& options);

/// How surely a column is the one that is looked for, from least to most.
enum class Match { none, qualified, exact, assigned };

struct Column {
  std::size_t index = 0;
  double factor = 1;  ///< from the file's unit to ours
  std::string name;   ///< as the file has it
  std::string unit;   ///< as the file has it, or empty
  std::string alias;  ///< the alias that matched
  Match match = Match::none;
};

/// A text table as people save it: any encoding, line end, separator and decimal mark, quotes, titles, comments,
/// empty rows, and a header (which may start with #) with units in it or in a row beneath. Rows are the data rows,
/// from 0, and may differ in length. A workbook's sheet, a LAS log and a QuakeML catalogue are tables too. Every error
/// is an InputError that names the file, line and cause.
class Table {
 public:
  static Table read(const std::filesystem::path& path, const TableOptions& options = {});
  /// As if `bytes` stood in a file of that name.
  static Table parse(std::string_view bytes, std::string name, const TableOptions& options = {});

  /// The header's cells; none if the file has no header.
  const std::vector<std::string>& header() const;
  /// The column named by the earliest alias that matches. Letter case, punctuation and a unit do not count: "dip_dir"
  /// finds "Dip Dir. (deg)", and "depth" finds "DEPTH_FT". Failing that, one with qualifiers joined on will do. The
  /// options' columns come before all. Refuses two such columns, or a unit of another quantity.
  std::optional<Column> find(const std::vector<std::string_view>& aliases, Quantity quantity = Quantity::plain) const;
  /// What find would go by. It refuses nothing.
  Match match(const std::vector<std::string_view>& aliases, Quantity quantity = Quantity::plain) const;
  /// As find, but a missing column is an error that lists the aliases and the header.
  Column require(const std::vector<std::string_view>& aliases, Quantity quantity = Quantity::plain) const;
  /// What a row of units beneath the header has in this column; empty without one.
  std::string_view unit_beneath(std::size_t column) const;
  /// A column by position, for files without a header.
  static Column column(std::size_t index);

  std::size_t rows() const;
  /// Whether the rows are samples at even steps of depth, as a LAS log's may be, rather than things that were found.
  bool is_sampled() const;
  /// The number of cells up to the last that is not empty.
  std::size_t cells(std::size_t row) const;
  /// The row's line in the file, from 1.
  std::size_t line(std::size_t row) const;
  /// Trimmed, unquoted and in UTF-8; empty past the end of the row.
  std::string_view text(std::size_t row, const Column& column) const;
  /// As text, to find out what a column holds; it does not count as read.
  std::string_view peek(std::size_t row, std::size_t column) const;
  /// A finite number in our units, or nothing for an empty cell (also NA, N/A, NaN, null, -). Other text is an error.
  std::optional<double> maybe_number(std::size_t row, const Column& column) const;
  double number(std::size_t row, const Column& column) const;

  const std::string& name() const;
  /// What was skipped or assumed, for the user.
  const std::vector<std::string>& notes() const;
  /// For when the cells have been read: which columns were taken by a qualified name, and which were not read although
  /// their labels `matter`. A column that the options name must have been read.
  std::vector<std::string> notes_on_columns(bool (*matters)(std::string_view label)) const;
  [[noreturn]] void fail(std::size_t row, std::string_view cause) const;
  /// For a fault of the whole table.
  [[noreturn]] void fail(std::string_view cause) const;

  struct Content;

 private:
  explicit Table(std::shared_ptr<const Content> content) : content_(std::move(content)) {}
  std::shared_ptr<const Content> content_;
};

}  // namespace kluft::formats
