#include "case/file_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>
#include <vector>

#include "case/file_variation.hpp"
#include "formats/text.hpp"
#include "kluft/core/errors.hpp"

namespace kluft::cases {
namespace {

/// Levenshtein's distance.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter != b[j - 1]);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

std::pair<std::string_view, std::string_view> table_and_leaf(std::string_view key) {
  const std::size_t dot = key.rfind('.');
  return {key.substr(0, dot == std::string_view::npos ? 0 : dot), key.substr(dot + 1)};
}

/// Keys, with the other words that the field has for them.
constexpr std::pair<std::string_view, std::string_view> synonyms[] = {
    {"hydraulic_conductivity", "K Ks Ksat K_sat Kh hk conductivity hydraulic_permeability"},
    {"permeability", "k perm intrinsic_permeability"},
    {"transmissivity", "T transmissibility"},
    {"head", "h H hydraulic_head piezometric_head level water_level water_table constant_head fixed_head drawdown"},
    {"recharge", "infiltration percolation precipitation rain rainfall evaporation"},
    {"inflow", "flux q darcy_flux velocity"},
    {"rate", "Q discharge flow flow_rate pumping_rate injection_rate"},
    {"density", "rho"},
    {"distribution_coefficient", "kd Kd ka Ka"}};

/// The key that has this word as a synonym, or else the word. Letter case tells K from k.
std::string usual_word(std::string_view word) {
  const std::string spelt = word.size() > 1 ? formats::lower_case(word) : std::string(word);
  for (const auto& [usual, others] : synonyms) {
    for (const std::string_view other : formats::words(others)) {
      if (other == word || other == spelt) return std::string(usual);
    }
  }
  return formats::lower_case(word);
}

}  // namespace

std::string with_unit(std::string_view listed, std::string_view unit) {
  const std::size_t star = listed.find('*');
  if (star == std::string_view::npos || unit.empty()) return std::string(listed);
  if (unit.find('|') != std::string_view::npos) {
    const std::string_view first = formats::trimmed(formats::take_until(unit, '|'));
    return with_unit(listed, first) + " | " + with_unit(listed, formats::trimmed(unit));
  }
  if (listed == "1/*") {
    const std::string_view above = formats::take_until(unit, '/');
    const std::string below = unit.empty() ? "1" : formats::joined(formats::words(unit, "/"), " ");
    return above == "1" ? below : fmt::format("{}/{}", below, above);
  }
  return fmt::format("{}{}{}", listed.substr(0, star), unit, listed.substr(star + 1));
}

KeyList::KeyList(std::string_view text) {
  struct Entry {
    std::string key;
    std::string type;
    std::string unit;
  };
  std::vector<Entry> open;
  std::vector<Entry> members;
  while (!text.empty()) {
    std::string_view line = formats::take_until(text, '\n');
    line = formats::take_until(line, '#');
    const auto parts = formats::words(formats::take_until(line, '['), " \t=");
    if (parts.empty()) continue;
    (parts[0].starts_with('@') ? members : open)
        .push_back({std::string(parts[0]), parts.size() > 1 ? fmt::format("@{}.", parts[1]) : "",
                    std::string(formats::take_until(line, ']'))});
  }
  while (!open.empty()) {
    const Entry entry = open.back();
    open.pop_back();
    for (std::string_view key = entry.key; !key.empty(); key = table_and_leaf(key).first) keys_.emplace(key, "");
    if (!entry.unit.empty()) keys_[entry.key] = entry.unit;
    for (const Entry& member : members) {
      if (entry.type.empty() || !member.key.starts_with(entry.type)) continue;
      open.push_back(
          {dotted(entry.key, member.key.substr(entry.type.size())), member.type, with_unit(member.unit, entry.unit)});
    }
  }
}

const KeyList& KeyList::built_in() {
  static const KeyList list(
#include "case_keys.inc"
  );
  return list;
}

std::vector<std::string> KeyList::leaves() const {
  std::vector<std::string> found;
  for (const auto& [key, unit] : keys_) {
    const auto below = keys_.lower_bound(key + '.');
    if (below == keys_.end() || !below->first.starts_with(key + '.')) found.push_back(key);
  }
  return found;
}

std::string KeyList::unit(const std::string& key) const {
  const auto found = keys_.find(key);
  return found == keys_.end() ? "" : found->second;
}

std::string KeyList::nearest(const std::string& key) const {
  const std::string shortened = key.substr(0, 200);
  const auto [given_table, given_leaf] = table_and_leaf(shortened);
  const std::string wanted = dotted(formats::lower_case(given_table), usual_word(given_leaf));
  const auto [table, leaf] = table_and_leaf(wanted);
  // A slip of one letter is likelier than the right name in the wrong table, and that than a greater slip.
  std::tuple<int, std::size_t, std::string_view> best{3, 0, table};
  for (const auto& [candidate, unit] : keys_) {
    const auto [other_table, other_leaf] = table_and_leaf(candidate);
    if (other_table == table) {
      const std::size_t slips = edit_distance(leaf, other_leaf);
      best = std::min(best, {slips <= 1 ? 0 : 2, slips, candidate});
    } else if (other_leaf == leaf) {
      best = std::min(best, {1, edit_distance(table, other_table), candidate});
    }
  }
  return std::string(std::get<2>(best));
}

std::vector<std::string> KeyList::alternatives(const std::string& key) const {
  const auto [table, leaf] = table_and_leaf(key);
  std::vector<std::string> found;
  for (const std::string_view group :
       {"permeability hydraulic_conductivity transmissivity", "pressure head inflow rate",
        "normal_permeability normal_hydraulic_conductivity", "half_life decay_rate"}) {
    const std::vector<std::string_view> members = formats::words(group);
    if (std::find(members.begin(), members.end(), leaf) == members.end()) continue;
    for (const std::string_view member : members) {
      if (member != leaf && contains(dotted(table, member))) found.emplace_back(member);
    }
  }
  return found;
}

void KeyList::check(const CaseNode& node, const std::string& key) const {
  for (const CaseNode& child : node.children) {
    if (node.is<CaseNode::Array>()) {
      check(child, key);
      continue;
    }
    const std::string child_key = dotted(key, child.key);
    // A quoted key may be empty or hold a dot.
    if (!contains(child_key) || child.key.empty() || child.key.find('.') != std::string::npos) {
      throw InputError(fmt::format("{}: unknown key {}; the nearest is \"{}\"", child.origin,
                                   formats::excerpt(child_key), nearest(child_key)));
    }
    if (child_key != keyed_table) check(child, child_key);
  }
}

}  // namespace kluft::cases
