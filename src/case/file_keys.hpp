#pragma once

#include <set>
#include <string>
#include <string_view>

#include "case/file_tree.hpp"

namespace kluft::cases {

/// The keys that a case may hold, dotted and without array indices.
class KeyList {
 public:
  /// One key a line, with # comments. "key = type" lets the key be a table of the keys listed as "@type.NAME".
  explicit KeyList(std::string_view text);
  /// Those of keys/*.keys.
  static const KeyList& built_in();

  /// Also true for the tables that hold listed keys.
  bool contains(const std::string& key) const { return keys_.contains(key); }
  /// The listed key that was most likely meant.
  std::string nearest(const std::string& key) const;
  /// Throws an InputError at the first key under `node` that is not listed.
  void check(const CaseNode& node, const std::string& key = {}) const;

 private:
  std::set<std::string> keys_;
};

}  // namespace kluft::cases
