#include "case/file.hpp"

#include <fmt/format.h>

#include "case/file_keys.hpp"
#include "case/file_state.hpp"
#include "case/file_variation.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::cases {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_case_bytes = std::size_t{16} << 20;

void reject_unread(const CaseFile::State& state, const CaseNode& node, const std::string& path) {
  if (state.resolved.contains(path)) return;
  const bool is_empty_array = node.is<CaseNode::Array>() && node.children.empty();
  if (!node.is<CaseNode::Table>() && !node.is_array_of_tables() && !is_empty_array) {
    throw InputError(fmt::format("{}: {}: this key has no effect with the case's other settings; remove it (--set {}=)",
                                 node.origin, path, path));
  }
  for (const CaseNode& child : node.children) reject_unread(state, child, dotted(path, child.key));
}

}  // namespace

CaseFile CaseFile::load(const fs::path& path, const std::vector<std::string>& overrides) {
  return parse(formats::read_bytes(path, max_case_bytes), path, overrides);
}

CaseFile CaseFile::parse(std::string_view text, const fs::path& path, const std::vector<std::string>& overrides) {
  auto state = std::make_shared<State>();
  state->path = path;
  state->root = parse_case_tree(formats::decode_text(text, path.string()).text, path.string());
  nest_keys(state->root);
  for (const std::string& setting : overrides) apply_override(state->root, setting);
  KeyList::built_in().check(state->root);
  return CaseFile(std::move(state));
}

void CaseFile::assume_edition(int edition) const { state_->edition = edition; }

std::string CaseFile::set(std::string_view key, double value, const std::string& origin) const {
  const auto [indexed, replaced] = assign_number(state_->root, key, value, origin);
  KeyList::built_in().check(state_->root);
  if (const auto [earlier, is_new] = state_->varied.emplace(indexed, origin); !is_new) {
    throw InputError(fmt::format("{}: {} is varied already, at {}", origin, key, earlier->second));
  }
  if (replaced.starts_with("--set") && !origin.starts_with("--set")) {
    state_->warnings[indexed] = fmt::format("{} has no effect, since {} varies that key", replaced, origin);
  }
  return indexed;
}

CaseFile CaseFile::with(const std::map<std::string, double>& values) const {
  auto copy = std::make_shared<State>(
      State{.path = state_->path, .root = state_->root, .edition = state_->edition, .kept = state_->kept});
  for (const auto& [key, value] : values) assign(copy->root, key, {.value = value, .origin = state_->varied.at(key)});
  return CaseFile(std::move(copy));
}

const fs::path& CaseFile::path() const { return state_->path; }

void CaseFile::reject_unused(std::string_view except_table) const {
  for (const CaseNode& table : state_->root.children) {
    if (table.key != except_table && state_->opened.contains(table.key)) reject_unread(*state_, table, table.key);
  }
}

std::vector<std::string> CaseFile::warnings() const {
  std::vector<std::string> warnings;
  warnings.reserve(state_->warnings.size());
  for (const auto& [key, warning] : state_->warnings) warnings.push_back(warning);
  return warnings;
}

std::map<std::string, std::string> CaseFile::resolved_values() const {
  std::map<std::string, std::string> values;
  for (const auto& [key, value] : state_->resolved) values[key] = toml_value(value);
  return values;
}

std::string CaseFile::resolved_text() const {
  CaseNode root = state_->root;
  for (const auto& [key, value] : state_->resolved) assign(root, key, value);
  return toml_document(root);
}

std::map<std::string, fs::path> CaseFile::inputs() const { return state_->inputs; }

}  // namespace kluft::cases
