#pragma once

#include "case/file.hpp"
#include "formats/network_file.hpp"

namespace kluft::cases {

/// The keys `separator`, `decimal`, `encoding`, `columns` and `sheet`.
formats::TableOptions read_table_options(const CaseTable& table);
/// Those, and `scale`, `format`, `layer` and `crs`.
formats::NetworkFileOptions read_network_file_options(const CaseTable& table);

}  // namespace kluft::cases
