#include "case/file_tree.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "case/file_variation.hpp"
#include "case/syntax_hint.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::cases {
namespace {

/// toml++ recurses once for each part of a dotted key, without a limit of its own.
constexpr std::size_t max_key_parts = 32;

bool is_index(std::string_view key) {
  return !key.empty() && key.size() < 9 && key.find_first_not_of("0123456789") == std::string_view::npos;
}

/// The length of the string that `rest` starts with, quotes included.
std::size_t string_length(std::string_view rest) {
  const std::string triple(3, rest[0]);
  const std::string_view quotes = rest.substr(0, rest.starts_with(triple) ? 3 : 1);
  for (std::size_t i = quotes.size(); i < rest.size(); ++i) {
    if (rest.substr(i).starts_with(quotes)) return i + quotes.size();
    if (rest[i] == '\n' && quotes.size() == 1) return i;
    if (rest[i] == '\\' && rest[0] == '"') ++i;
  }
  return rest.size();
}

bool has_unknown_escape(std::string_view text) {
  for (std::size_t i = text.find('\\'); i < text.size() - 1; i = text.find('\\', i + 2)) {
    const std::size_t digits = text[i + 1] == 'u' ? 4 : text[i + 1] == 'U' ? 8 : 0;
    const std::string_view code = text.substr(i + 2, digits);
    if (!std::all_of(code.begin(), code.end(), [](unsigned char c) { return std::isxdigit(c); })) return true;
    if (std::string_view("btnfruU\"\\").find(text[i + 1]) == std::string_view::npos) return true;
  }
  return false;
}

/// Doubles the backslashes of strings such as "maps\wall.csv", which TOML would refuse.
std::string prepared(std::string_view rest, const std::string& name) {
  std::string text;
  std::size_t dots = 0;
  while (!rest.empty()) {
    const char first = rest[0];
    const std::size_t length = first == '"' || first == '\'' ? string_length(rest) : first == '#' ? rest.find('\n') : 1;
    const std::string_view token = rest.substr(0, length);
    const bool is_path = first == '"' && !token.starts_with(R"(""")") && has_unknown_escape(token);
    for (const char c : token) text.append(is_path && c == '\\' ? 2 : 1, c);
    rest.remove_prefix(token.size());
    dots = first == ',' || first == '\n' ? 0 : dots + (first == '.');
    if (dots > max_key_parts) {
      throw InputError(fmt::format("{}:{}: a key has more than {} parts", name,
                                   std::count(text.begin(), text.end(), '\n') + 1, max_key_parts));
    }
  }
  return text;
}

/// Origins are `name`, followed by the line if `numbered`.
CaseNode converted(const toml::node& source, std::string key, const std::string& name, bool numbered) {
  CaseNode node{.key = std::move(key),
                .origin = numbered ? fmt::format("{}:{}", name, source.source().begin.line) : name};
  if (const auto* table = source.as_table()) {
    std::vector<std::pair<std::string_view, const toml::node*>> members;
    for (const auto& [member, value] : *table) members.emplace_back(member.str(), &value);
    std::stable_sort(members.begin(), members.end(),
                     [](const auto& a, const auto& b) { return a.second->source().begin < b.second->source().begin; });
    for (const auto& [member, value] : members) {
      node.children.push_back(converted(*value, std::string(member), name, numbered));
    }
  } else if (const auto* array = source.as_array()) {
    node.value = CaseNode::Array{};
    for (const toml::node& element : *array) {
      node.children.push_back(converted(element, std::to_string(node.children.size()), name, numbered));
    }
  } else if (const auto* text = source.as_string()) {
    node.value = text->get();
  } else if (const auto* integer = source.as_integer()) {
    node.value = integer->get();
  } else if (const auto* number = source.as_floating_point()) {
    node.value = number->get();
  } else if (const auto* flag = source.as_boolean()) {
    node.value = flag->get();
  } else {
    throw InputError(fmt::format("{}: no key takes a date or a time; put text in quotes", node.origin));
  }
  return node;
}

CaseNode override_value(std::string_view typed, const std::string& origin) {
  if (std::string_view("[{\"'").find(typed[0]) != std::string_view::npos) {
    const std::string line = fmt::format("value = {}", typed);
    try {
      const toml::table parsed = toml::parse(prepared(line, origin));
      if (parsed.size() > 1) throw InputError(fmt::format("{}: one --set takes one value", origin));
      return converted(parsed.at("value"), "", origin, false);
    } catch (const toml::parse_error& error) {
      const std::string hint = syntax_hint(line, error.source().begin.column);
      throw InputError(fmt::format("{}: {}{}", origin, error.description(), hint.empty() ? "" : "; " + hint));
    }
  }
  CaseNode node{.value = std::string(typed), .origin = origin, .typed = std::string(typed)};
  std::string digits(typed);
  std::erase(digits, '_');
  std::int64_t integer = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), integer);
  if (typed == "true" || typed == "false") {
    node.value = typed == "true";
  } else if (error == std::errc() && end == digits.data() + digits.size()) {
    node.value = integer;
  } else if (const auto number = formats::parse_number(digits)) {
    node.value = *number;
  }
  return node;
}

/// The child that a part of a dotted path names, or the end.
std::vector<CaseNode>::iterator find_child(CaseNode& node, std::string_view part) {
  return std::find_if(node.children.begin(), node.children.end(), [&](const CaseNode& child) {
    if (!node.is<CaseNode::Array>() || is_index(part)) return child.key == part;
    const CaseNode* name = child.child("name");
    return name != nullptr && name->is<std::string>() && std::get<std::string>(name->value) == part;
  });
}

void remove(CaseNode& root, std::string_view path, const std::string& origin) {
  CaseNode* parent = &root;
  auto found = find_child(root, formats::take_until(path, '.'));
  while (found != parent->children.end() && !path.empty()) {
    parent = &*found;
    found = find_child(*parent, formats::take_until(path, '.'));
  }
  if (found == parent->children.end()) {
    throw InputError(fmt::format("{}: an empty value removes a key, and the case has no such key", origin));
  }
  parent->children.erase(found);
  if (!parent->is<CaseNode::Array>()) return;
  for (std::size_t i = 0; i < parent->children.size(); ++i) parent->children[i].key = std::to_string(i);
}

std::string toml_string(std::string_view text) {
  std::string result = "\"";
  for (const unsigned char c : text) {
    if (c == '"' || c == '\\') result += '\\';
    result += c < ' ' || c == 0x7F ? fmt::format("\\u{:04X}", c) : std::string(1, static_cast<char>(c));
  }
  return result + '"';
}

/// Bare where TOML allows it. Only the names in a key of [uncertain] can need quotes.
std::string toml_key(const std::string& key) {
  const auto is_bare = [](unsigned char c) { return (c < 0x80 && std::isalnum(c)) || c == '_' || c == '-'; };
  return std::all_of(key.begin(), key.end(), is_bare) ? key : toml_string(key);
}

/// Tables are inline below the top level, and arrays of tables never are.
void write_table(const CaseNode& table, const std::string& path, std::string& text) {
  const auto has_heading = [&](const CaseNode& child) {
    return child.is_array_of_tables() || (path.empty() && child.is<CaseNode::Table>());
  };
  for (const CaseNode& child : table.children) {
    if (!has_heading(child)) text += fmt::format("{} = {}\n", child.key, toml_value(child));
  }
  for (const CaseNode& child : table.children) {
    if (!has_heading(child)) continue;
    const std::string child_path = dotted(path, child.key);
    if (child.is<CaseNode::Table>()) {
      text += fmt::format("\n[{}]\n", child_path);
      write_table(child, child_path, text);
      continue;
    }
    for (const CaseNode& element : child.children) {
      text += fmt::format("\n[[{}]]\n", child_path);
      write_table(element, child_path, text);
    }
  }
}

}  // namespace

bool CaseNode::is_array_of_tables() const {
  return is<Array>() && !children.empty() &&
         std::all_of(children.begin(), children.end(), [](const CaseNode& element) { return element.is<Table>(); });
}

const CaseNode* CaseNode::child(std::string_view name) const {
  const auto found = std::find_if(children.begin(), children.end(), [&](const CaseNode& c) { return c.key == name; });
  return found == children.end() ? nullptr : &*found;
}

CaseNode parse_case_tree(std::string_view text, const std::string& name) {
  try {
    CaseNode root = converted(toml::parse(prepared(text, name)), "", name, true);
    root.origin = name;
    return root;
  } catch (const toml::parse_error& error) {
    std::string_view line;
    for (std::size_t i = 0; i < error.source().begin.line; ++i) line = formats::take_until(text, '\n');
    const std::string hint = syntax_hint(line, error.source().begin.column);
    throw InputError(fmt::format("{}:{}: {}, in {}{}", name, error.source().begin.line, error.description(),
                                 formats::excerpt(formats::trimmed(line)), hint.empty() ? "" : "; " + hint));
  }
}

void assign(CaseNode& root, std::string_view path, CaseNode value) {
  CaseNode* node = &root;
  for (const std::string_view part : formats::words(path, ".")) {
    if (node != &root && !node->is<CaseNode::Array>() && node->children.empty()) {
      node->value = CaseNode::Table{};
      if (is_index(part) && !path.starts_with(keyed_table)) node->value = CaseNode::Array{};
    }
    const std::size_t size = node->children.size();
    if (const auto found = find_child(*node, part); found != node->children.end()) {
      node = &*found;
    } else if (node->is<CaseNode::Array>() && part != std::to_string(size)) {
      throw InputError(fmt::format("{}: {} has no element {}; give a name, or an index from 0 (index {} adds one)",
                                   value.origin, node->key, formats::excerpt(part), size));
    } else {
      node = &node->children.emplace_back(CaseNode{.key = std::string(part), .origin = value.origin});
    }
  }
  value.key = node->key;
  *node = std::move(value);
}

void apply_override(CaseNode& root, std::string_view setting) {
  const std::string origin = fmt::format("--set {}", setting);
  const std::size_t equals = setting.find('=');
  const auto parts = formats::words(formats::trimmed(setting.substr(0, equals)), ".[]\"");
  if (equals == std::string_view::npos || parts.empty() || parts.size() > max_key_parts) {
    throw InputError(fmt::format("{}: write key=value, as in mesh.size=0.02", origin));
  }
  const std::string_view typed = formats::trimmed(setting.substr(equals + 1));
  if (typed.empty()) {
    remove(root, formats::joined(parts, "."), origin);
  } else {
    assign(root, formats::joined(parts, "."), override_value(typed, origin));
    nest_keys(root);
  }
}

std::string toml_value(const CaseNode& node) {
  if (node.is<std::string>()) return toml_string(std::get<std::string>(node.value));
  if (node.is<std::int64_t>()) return std::to_string(std::get<std::int64_t>(node.value));
  if (node.is<double>()) return fmt::format("{}", std::get<double>(node.value));
  if (node.is<bool>()) return std::get<bool>(node.value) ? "true" : "false";
  const bool is_array = node.is<CaseNode::Array>();
  std::vector<std::string> items;
  items.reserve(node.children.size());
  for (const CaseNode& child : node.children)
    items.push_back((is_array ? "" : toml_key(child.key) + " = ") + toml_value(child));
  return is_array ? fmt::format("[{}]", formats::joined(items)) : fmt::format("{{ {} }}", formats::joined(items));
}

std::string toml_document(const CaseNode& root) {
  std::string text;
  write_table(root, "", text);
  return text;
}

std::string dotted(std::string_view prefix, std::string_view key) {
  return fmt::format("{}{}{}", prefix, prefix.empty() || key.empty() ? "" : ".", key);
}

}  // namespace kluft::cases
