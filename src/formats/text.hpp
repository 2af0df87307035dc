#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace kluft::formats {

inline constexpr std::size_t max_file_bytes = std::size_t{1} << 30;

/// Refuses a missing file, a directory, or more than `limit` bytes.
void check_input_file(const std::filesystem::path& path, std::size_t limit = max_file_bytes);
std::string read_bytes(const std::filesystem::path& path, std::size_t limit = max_file_bytes);
/// The path if it exists, else the only one that differs from it in letter case, which Windows would have opened.
std::optional<std::filesystem::path> find_in_any_case(const std::filesystem::path& path);

struct DecodedText {
  std::string text;                ///< UTF-8, with \n for every kind of line end
  bool assumed_code_page = false;  ///< neither marked nor Unicode, so read as Windows-1252
};

/// Decodes by the byte-order mark, else by `encoding`, else by the content. Refuses binary data. `name` is for errors.
DecodedText decode_text(std::string_view bytes, std::string_view name, std::string_view encoding = {});

/// Without blanks at either end, Unicode's no-break and zero-width ones included.
std::string_view trimmed(std::string_view text);
/// Changes ASCII letters only.
std::string lower_case(std::string_view text);
/// Removes the text up to the next `separator` from `rest` and returns it.
std::string_view take_until(std::string_view& rest, char separator);
/// The runs of characters between `separators`.
std::vector<std::string_view> words(std::string_view text, std::string_view separators = " \t");
/// The whole text as a finite number. Takes a leading +, Unicode's minus and Fortran's D exponent.
std::optional<double> parse_number(std::string_view text, char decimal = '.');
/// A user's text for a message: quoted, shortened, and without control characters.
std::string excerpt(std::string_view text);

template <class Texts>
std::string joined(const Texts& texts, std::string_view separator = ", ") {
  std::string result;
  std::string_view between;
  for (const auto& text : texts) {
    result.append(between).append(text);
    between = separator;
  }
  return result;
}

}  // namespace kluft::formats
