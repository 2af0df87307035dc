#pragma once

#include <string_view>

namespace kluft::formats {

/// Throws an InputError that says what the file is, if its first bytes or its `name` show a known binary format.
void refuse_binary_kind(std::string_view bytes, std::string_view name);

/// The same for decoded text of a known format that is no table.
void refuse_text_kind(std::string_view text, std::string_view name);

/// The extension that goes with a workbook's content (".xlsx", ".ods" or ".xls"), or an empty one for anything else.
std::string_view workbook_extension(std::string_view bytes, std::string_view name);

bool is_dxf(std::string_view text);

}  // namespace kluft::formats
