#include "case/file_options.hpp"

#include "case/located.hpp"

namespace kluft::cases {

using formats::TableOptions;

TableOptions read_table_options(const CaseTable& table, std::string_view columns) {
  TableOptions options;
  for (const auto& [key, option] : {std::pair{"separator", &TableOptions::separator},
                                    {"decimal", &TableOptions::decimal},
                                    {"encoding", &TableOptions::encoding}}) {
    options.*option = table.text_or(key, "");
    located(table, key, [&] { formats::check(options); });
  }
  if (table.has(columns)) options.columns = table.texts(columns);
  located(table, columns, [&] { formats::check(options); });
  options.sheet = table.text_or("sheet", "");
  return options;
}

formats::Table read_table_file(const CaseTable& table) {
  std::any& kept = table.kept("file");
  if (!kept.has_value()) kept = formats::Table::read(table.file("file"), read_table_options(table));
  return std::any_cast<formats::Table>(kept);
}

formats::NetworkFileOptions read_network_file_options(const CaseTable& table) {
  return {table.maybe_number("scale", positive),
          table.has("format") ? table.choice("format", formats::network_formats()) : "", table.text_or("layer", ""),
          read_table_options(table), table.text_or("crs", "")};
}

}  // namespace kluft::cases
