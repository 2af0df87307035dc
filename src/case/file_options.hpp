#pragma once

#include "case/file.hpp"
#include "formats/network_file.hpp"

namespace kluft::cases {

/// The keys `separator`, `decimal`, `encoding`, `columns` and `sheet`. Where `columns` means something else,
/// another key stands for it.
formats::TableOptions read_table_options(const CaseTable& table, std::string_view columns = "columns");
/// The table in the key `file`, with those options. It is read once for a case and its copies.
formats::Table read_table_file(const CaseTable& table);
/// Those options, and `scale`, `format`, `layer` and `crs`.
formats::NetworkFileOptions read_network_file_options(const CaseTable& table);

}  // namespace kluft::cases
