#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace kluft::cases {

/// A value of a case, with where it came from.
struct CaseNode {
  struct Table {};
  struct Array {};

  std::variant<Table, Array, std::string, std::int64_t, double, bool> value;
  std::string key;        ///< in its table; its index in an array
  std::string origin;     ///< "wall.toml:12" or "--set seed=2"
  std::string typed;      ///< an override's value as it was typed, since `name=1` may mean text
  std::string with_unit;  ///< the text that a number was converted from
  std::vector<CaseNode> children;

  template <class Kind>
  bool is() const {
    return std::holds_alternative<Kind>(value);
  }
  bool is_array_of_tables() const;
  const CaseNode* child(std::string_view name) const;
};

/// Parses TOML in UTF-8. `name` is the file's, for origins.
CaseNode parse_case_tree(std::string_view text, const std::string& name);

/// Puts the value at a dotted path, where an array's element goes by index or by its `name`. Makes what is missing.
void assign(CaseNode& root, std::string_view path, CaseNode value);
/// Applies "key=value"; "key=" removes the key.
void apply_override(CaseNode& root, std::string_view setting);

std::string toml_value(const CaseNode& node);
std::string toml_document(const CaseNode& root);

/// "a.b", or "b" if the prefix is empty.
std::string dotted(std::string_view prefix, std::string_view key);

}  // namespace kluft::cases
