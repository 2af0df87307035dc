#include "formats/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>
#include <memory>

#include "formats/file_kind.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

[[noreturn]] void refuse_size(const fs::path& path, std::size_t limit) {
  throw InputError(fmt::format("{}: the file is larger than the limit of {} MiB", path.string(), limit >> 20));
}

/// False at the first byte that the encoding does not allow; `text` then holds what came before it.
bool convert(std::string_view bytes, const std::string& encoding, std::string& text) {
  void* const opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw InputError(fmt::format("unknown encoding {}; `iconv --list` names them", excerpt(encoding)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  text.clear();
  text.reserve(bytes.size());
  char* in = const_cast<char*>(bytes.data());
  std::size_t in_left = bytes.size();
  std::array<char, 1 << 14> buffer;
  while (in_left > 0) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    const bool failed = iconv(opened, &in, &in_left, &out, &out_left) == std::string::npos && errno != E2BIG;
    text.append(buffer.data(), out);
    if (failed) return false;
  }
  return true;
}

/// Removes a byte-order mark and names its encoding.
std::string_view take_mark(std::string_view& bytes) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 5> marks{{{"\xEF\xBB\xBF", "UTF-8"},
                                                                                       {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                                                       {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                                                       {"\xFF\xFE", "UTF-16LE"},
                                                                                       {"\xFE\xFF", "UTF-16BE"}}};
  for (const auto& [mark, encoding] : marks) {
    if (!bytes.starts_with(mark)) continue;
    while (bytes.starts_with(mark)) bytes.remove_prefix(mark.size());
    return encoding;
  }
  return {};
}

/// Digits and Latin letters in UTF-16 leave every other byte zero.
std::string_view unmarked_utf16(std::string_view bytes) {
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 1024);
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t i = 0; i < pairs; ++i) {
    little += bytes[2 * i] != 0 && bytes[2 * i + 1] == 0;
    big += bytes[2 * i] == 0 && bytes[2 * i + 1] != 0;
  }
  if (2 * std::max(little, big) <= pairs) return {};
  return little > big ? "UTF-16LE" : "UTF-16BE";
}

void unify_line_ends(std::string& text) {
  // DOS ended its files with Ctrl-Z.
  while (text.ends_with('\x1A')) text.pop_back();
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = std::string_view(text).substr(i);
    if (rest.starts_with("\r\n") || rest.starts_with("\r\r\n")) continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

/// The code page that an XML declaration names. A claim of Unicode is left to the content, which is surer.
std::string declared_code_page(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string declaration = lower_case(bytes.substr(0, std::min<std::size_t>(bytes.find('>'), 200)));
  const auto parts = words(declaration, " \t\r\n=\"'?");
  const auto key = std::find(parts.begin(), parts.end(), "encoding");
  return parts.end() - key < 2 || key[1].starts_with("utf") ? "" : std::string(key[1]);
}

}  // namespace

void check_input_file(const fs::path& path, std::size_t limit) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) throw InputError(fmt::format("{}: {}", path.string(), error.message()));
  if (fs::is_directory(status) && lower_case(path.extension().string()) == ".gdb") {
    throw InputError(path.string() + ": this is an ESRI geodatabase; convert its layer to a GeoPackage with ogr2ogr");
  }
  if (fs::is_directory(status)) throw InputError(fmt::format("{}: this is a directory, not a file", path.string()));
  if (fs::is_regular_file(status) && fs::file_size(path) > limit) refuse_size(path, limit);
}

std::string read_bytes(const fs::path& path, std::size_t limit) {
  check_input_file(path, limit);
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1 << 16> buffer;
  while (file.read(buffer.data(), buffer.size()).gcount() > 0) {
    bytes.append(buffer.data(), file.gcount());
    if (bytes.size() > limit) refuse_size(path, limit);
  }
  if (!file.eof()) throw InputError(fmt::format("{}: cannot read it: {}", path.string(), std::strerror(errno)));
  return bytes;
}

std::optional<fs::path> find_in_any_case(const fs::path& path) {
  std::error_code ignored;
  if (fs::exists(path, ignored)) return path;
  if (!path.has_filename()) return std::nullopt;
  const auto folder = path.has_parent_path() ? find_in_any_case(path.parent_path()) : fs::path();
  if (!folder) return std::nullopt;
  const std::string wanted = lower_case(path.filename().string());
  std::optional<fs::path> found;
  for (const auto& entry : fs::directory_iterator(folder->empty() ? "." : *folder, ignored)) {
    if (lower_case(entry.path().filename().string()) != wanted) continue;
    if (found) return std::nullopt;
    found = *folder / entry.path().filename();
  }
  return found;
}

DecodedText decode_text(std::string_view bytes, std::string_view name, std::string_view encoding) {
  refuse_binary_kind(bytes, name);
  if (const std::string_view marked = take_mark(bytes); !marked.empty()) encoding = marked;
  if (encoding.empty()) encoding = unmarked_utf16(bytes);
  DecodedText decoded;
  bool valid = convert(bytes, encoding.empty() ? "UTF-8" : std::string(encoding), decoded.text);
  if (const std::string page = declared_code_page(bytes); !valid && encoding.empty() && !page.empty()) {
    valid = convert(bytes, page, decoded.text);
  }
  if (!valid && encoding.empty()) {
    // Latin-1 has the five bytes that Windows-1252 leaves out.
    valid = convert(bytes, "WINDOWS-1252", decoded.text) || convert(bytes, "ISO-8859-1", decoded.text);
    decoded.assumed_code_page = true;
  }
  unify_line_ends(decoded.text);
  const std::string_view before = std::string_view(decoded.text).substr(0, decoded.text.find('\0'));
  const bool binary = before.size() < decoded.text.size();
  if (valid && !binary) return decoded;
  const auto line = std::count(before.begin(), before.end(), '\n') + 1;
  if (binary) throw InputError(fmt::format("{}:{}: a zero byte: this is not text, or the file is damaged", name, line));
  throw InputError(fmt::format("{}:{}: the text is not valid {}", name, line, encoding));
}

std::string_view trimmed(std::string_view text) {
  static constexpr std::array<std::string_view, 7> blanks{" ", "\t", "\n", "\u00A0", "\u202F", "\u200B", "\uFEFF"};
  const auto visible = [](char c) { return c > ' ' && c < '\x7F'; };
  for (std::size_t before = 0; before != text.size() && !text.empty();) {
    if (visible(text.front()) && visible(text.back())) break;
    before = text.size();
    for (const std::string_view blank : blanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string_view take_until(std::string_view& rest, char separator) {
  const std::string_view taken = rest.substr(0, rest.find(separator));
  rest.remove_prefix(std::min(taken.size() + 1, rest.size()));
  return taken;
}

std::vector<std::string_view> words(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> found;
  for (std::size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(separators, start);
    found.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(separators, end);
  }
  return found;
}

std::optional<double> parse_number(std::string_view text, char decimal) {
  constexpr std::string_view minus = "\u2212";
  std::array<char, 400> plain;
  if (text.size() > plain.size()) return std::nullopt;
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::size_t size = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    char c = text[i];
    if (c == minus[0] && text.substr(i).starts_with(minus)) {
      c = '-';
      i += minus.size() - 1;
    } else if (c == '.' || c == ',') {
      if (c != decimal) return std::nullopt;
      c = '.';
    } else if (c == 'D' || c == 'd') {
      c = 'e';
    }
    plain[size++] = c;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + size, value);
  if (error != std::errc() || end != plain.data() + size || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string excerpt(std::string_view text) {
  std::size_t size = std::min<std::size_t>(text.size(), 60);
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
  std::string shown(text.substr(0, size));
  std::replace_if(
      shown.begin(), shown.end(), [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return fmt::format("\"{}{}\"", shown, size < text.size() ? "…" : "");
}

}  // namespace kluft::formats
