#pragma once

#include "cli/command.hpp"
#include "formats/table.hpp"

namespace kluft::cli {

/// `options`, and then those that say how to read a text table. For a study they stand for keys of its `table`.
inline std::vector<Option> with_table_options(std::vector<Option> options, const std::string& table = "") {
  for (const auto& [name, help] :
       {std::pair<std::string, std::string>{"separator", "comma, semicolon, tab, space or pipe"},
        {"decimal", "point or comma"},
        {"encoding", "such as utf-16 or windows-1250"}}) {
    options.push_back(
        {"--" + name, "NAME", "of a text table: " + help, table.empty() ? "" : (table + '.').append(name)});
  }
  options.push_back({"--sheet", "NAME", "of a workbook that has several", table.empty() ? "" : table + ".sheet"});
  options.push_back({"--column", "ROLE=NAME",
                     "the column, by label or number, that holds x, dip, depth_ft or the like; may be repeated", "",
                     true});
  return options;
}

inline formats::TableOptions read_table_options(const Invocation& invocation) {
  const auto text = [&](const char* option) { return invocation.text(option).value_or(""); };
  return {text("--separator"), text("--decimal"), text("--encoding"), invocation.texts("--column"), text("--sheet")};
}

}  // namespace kluft::cli
