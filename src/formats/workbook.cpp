#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "formats/file_kind.hpp"
#include "formats/gdal.hpp"
#include "formats/records.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::formats {
namespace {

std::string sheet_text(gdal::Dataset& workbook, std::size_t sheet, const std::string& name) {
  std::string text;
  std::int64_t lines = 0;
  workbook.start(sheet);
  for (gdal::Row row; workbook.next(row);) {
    if (row.number > static_cast<std::int64_t>(max_table_lines) || text.size() > max_file_bytes) {
      throw InputError(fmt::format("{}: the sheet is beyond the limits of {} rows and 1 GiB", name, max_table_lines));
    }
    // Rows keep their numbers, for messages.
    for (++lines; lines < row.number; ++lines) text += '\n';
    for (std::string& value : row.values) {
      std::replace_if(
          value.begin(), value.end(), [](char c) { return c == '\t' || c == '\n' || c == '\r' || c == '"'; }, ' ');
    }
    text.append(joined(row.values, "\t")) += '\n';
  }
  return text;
}

}  // namespace

std::string read_sheet(std::string bytes, const std::string& name, const std::string& sheet) {
  const std::string extension(workbook_extension(bytes, name));
  gdal::Source source{name, extension == ".xlsx" ? "XLSX" : extension == ".ods" ? "ODS" : "XLS"};
  if (extension == ".xls") {
    source.path = std::filesystem::absolute(name);
  } else {
    source.files.push_back({extension, std::move(bytes)});
  }
  const auto workbook = gdal::library().open(std::move(source));
  const std::vector<gdal::LayerInfo> sheets = workbook->layers();
  std::vector<std::string> names;
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    if (sheets[i].fields.empty()) continue;
    names.push_back(excerpt(sheets[i].name));
    if (!sheet.empty() && lower_case(sheets[i].name) != lower_case(sheet)) continue;
    std::string text = sheet_text(*workbook, i, name);
    if (!trimmed(text).empty()) texts.push_back(std::move(text));
  }
  if (texts.size() == 1) return std::move(texts[0]);
  if (names.empty()) throw InputError(name + ": the workbook is empty");
  const std::string cause = sheet.empty() ? fmt::format("{} sheets have cells", texts.size())
                                          : "no sheet with cells is named " + excerpt(sheet);
  throw InputError(fmt::format("{}: {}; the option sheet takes one of: {}", name, cause, joined(names)));
}

}  // namespace kluft::formats
