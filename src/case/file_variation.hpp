#pragma once

#include <map>

#include "case/file_tree.hpp"

// What a case's tree needs so that its own keys can be named in it, and be given other numbers.
namespace kluft::cases {

/// The top-level table whose keys are those of the case.
inline constexpr std::string_view keyed_table = "uncertain";

/// Turns its quoted keys, such as "fractures.aperture", into nested tables, so that both spellings and `--set` meet.
void nest_keys(CaseNode& root);

/// The tables under it that have a `distribution`, by their dotted keys. Refuses anything else.
std::map<std::string, const CaseNode*> keyed_tables(const CaseNode& table);

struct Assigned {
  std::string indexed;   ///< the path, with indices in place of the elements' names
  std::string replaced;  ///< the origin of the value that was there, if any
};

/// As `assign`, but it refuses to replace a table or an array.
Assigned assign_number(CaseNode& root, std::string_view path, double value, const std::string& origin);

}  // namespace kluft::cases
