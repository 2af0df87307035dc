#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace kluft::formats {

inline constexpr std::size_t max_table_lines = 5'000'000;
inline constexpr std::size_t max_table_cells = 100'000'000;

/// Text cut into trimmed, unquoted cells. Empty rows and rules (----) are left out.
class Cells {
 public:
  struct Row {
    std::uint32_t first = 0;   ///< among all cells
    std::uint32_t size = 0;    ///< up to the last cell that is not empty
    std::uint32_t fields = 0;  ///< empty ones included
    std::uint32_t line = 0;
    bool comment = false;  ///< began with #, % or //, which is not part of its cells
  };

  Cells() = default;
  /// A space as separator stands for any run of spaces and tabs. `name` is the file's, for errors.
  Cells(std::string text, char separator, std::string_view name = {});

  /// For a reader of a format that is cut otherwise.
  void add_row(std::size_t line, const std::vector<std::string_view>& cells);

  const std::vector<Row>& rows() const { return rows_; }
  std::string_view at(const Row& row, std::size_t column) const;

 private:
  struct Span {
    std::uint32_t start;
    std::uint32_t size;
  };
  void skip_blanks(std::size_t& at, char separator) const;
  std::optional<Span> take_quoted(std::size_t& at, char separator, std::uint32_t& line);
  Span take_plain(std::size_t& at, char separator) const;

  std::string text_;
  std::vector<Span> spans_;
  std::vector<Row> rows_;
};

/// The separator that leaves the fewest broken numbers in the first lines.
char detect_separator(std::string_view text);

/// A number whose thousands may be grouped by spaces, apostrophes or the mark that is not the decimal one.
std::optional<double> parse_grouped(std::string_view cell, char decimal);
/// With either decimal mark.
bool is_number(std::string_view cell);
/// A line or polygon as well-known text, such as "LINESTRING (0 0, 1 1)".
bool is_geometry(std::string_view cell);
/// Empty, or one of the words that stand for no value.
bool is_missing(std::string_view cell);

}  // namespace kluft::formats
