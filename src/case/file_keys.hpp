#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "case/file_tree.hpp"

namespace kluft::cases {

/// The keys that a case may hold, dotted and without array indices.
class KeyList {
 public:
  /// One key a line, with # comments. "key = type" lets the key be a table of the keys listed as "@type.NAME".
  /// A number's unit follows in brackets; see "Adding a key" in docs/case/README.md.
  explicit KeyList(std::string_view text);
  /// Those of keys/*.keys.
  static const KeyList& built_in();

  /// Also true for the tables that hold listed keys.
  bool contains(const std::string& key) const { return keys_.contains(key); }
  /// Those that hold no others.
  std::vector<std::string> leaves() const;
  /// As listed, with the unit of the table's own key for a `*`. Empty if the key has none.
  std::string unit(const std::string& key) const;
  /// The listed key that was most likely meant.
  std::string nearest(const std::string& key) const;
  /// The names of the keys that may take the place of this one, such as head for pressure.
  std::vector<std::string> alternatives(const std::string& key) const;
  /// Throws an InputError at the first key under `node` that is not listed.
  void check(const CaseNode& node, const std::string& key = {}) const;

 private:
  std::map<std::string, std::string> keys_;  // with their units
};

/// A listed unit such as "1/*" with `unit` for its star.
std::string with_unit(std::string_view listed, std::string_view unit);

}  // namespace kluft::cases
