#include "case/file_variation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::cases {
namespace {

void nest_children(CaseNode& root, const CaseNode& table, const std::string& path) {
  constexpr std::size_t most_parts = 16;
  for (const CaseNode& child : table.children) {
    const std::string key = dotted(path, formats::joined(formats::words(child.key, ".[]"), "."));
    if (key == path || formats::words(key, ".").size() > most_parts) {
      throw InputError(fmt::format("{}: {} is no key of a case", child.origin, formats::excerpt(child.key)));
    }
    if (child.is<CaseNode::Table>() && !child.children.empty()) {
      nest_children(root, child, key);
      continue;
    }
    const CaseNode* earlier = &root;
    for (const std::string_view part : formats::words(key, ".")) earlier = earlier ? earlier->child(part) : nullptr;
    if (earlier) throw InputError(fmt::format("{}: {} is given already, at {}", child.origin, key, earlier->origin));
    assign(root, key, child);
  }
}

void find_keyed_tables(const CaseNode& table, const std::string& path, std::map<std::string, const CaseNode*>& found) {
  for (const CaseNode& child : table.children) {
    const std::string key = dotted(path, child.key);
    if (!child.is<CaseNode::Table>()) {
      throw InputError(
          fmt::format("{}: {}: an uncertain key needs a table with a distribution, as in \"fractures.aperture\" = {{ "
                      "distribution = "
                      "\"uniform\", min = 1e-4, max = 2e-4 }}",
                      child.origin, dotted(keyed_table, key)));
    }
    if (child.child("distribution") != nullptr) {
      found[key] = &child;
    } else {
      find_keyed_tables(child, key, found);
    }
  }
}

/// The child that a part of a path names, as `assign` finds it.
const CaseNode* named_child(const CaseNode& node, std::string_view part) {
  if (const CaseNode* child = node.child(part)) return child;
  const auto found = std::find_if(node.children.begin(), node.children.end(), [&](const CaseNode& element) {
    const CaseNode* name = element.child("name");
    return name != nullptr && name->is<std::string>() && std::get<std::string>(name->value) == part;
  });
  return node.is<CaseNode::Array>() && found != node.children.end() ? &*found : nullptr;
}

}  // namespace

void nest_keys(CaseNode& root) {
  for (CaseNode& table : root.children) {
    if (table.key != keyed_table || !table.is<CaseNode::Table>() || table.children.empty()) continue;
    CaseNode nested;
    nest_children(nested, table, table.key);
    table.children = std::move(nested.children.front().children);
  }
}

std::map<std::string, const CaseNode*> keyed_tables(const CaseNode& table) {
  std::map<std::string, const CaseNode*> found;
  find_keyed_tables(table, "", found);
  return found;
}

Assigned assign_number(CaseNode& root, std::string_view path, double value, const std::string& origin) {
  Assigned assigned;
  const CaseNode* node = &root;
  for (const std::string_view part : formats::words(path, ".")) {
    if (node != nullptr && !node->is<CaseNode::Table>() && !node->is<CaseNode::Array>()) {
      throw InputError(fmt::format("{}: {} cannot vary, since {} is a single value ({})", origin, path,
                                   assigned.indexed, node->origin));
    }
    node = node != nullptr ? named_child(*node, part) : nullptr;
    assigned.indexed = dotted(assigned.indexed, node != nullptr ? node->key : part);
  }
  if (node != nullptr && !node->children.empty()) {
    throw InputError(fmt::format("{}: {} is no single number ({}); name one in it, such as {}", origin, path,
                                 node->origin, dotted(path, node->children.back().key)));
  }
  if (node != nullptr) assigned.replaced = node->origin;
  assign(root, path, {.value = value, .origin = origin});
  return assigned;
}

}  // namespace kluft::cases
