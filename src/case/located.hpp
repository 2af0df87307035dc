#pragma once

#include <kluft/core/errors.hpp>

#include "case/file.hpp"

namespace kluft::cases {

/// The result of `make`, which reads nothing from the case. An InputError that it throws gets the key's file and line.
template <class Make>
auto located(const CaseTable& table, std::string_view key, Make make) {
  try {
    return make();
  } catch (const InputError& error) {
    table.fail(key, error.what());
  }
}

/// The one of `keys` that the table has, or an empty view. Refuses two.
inline std::string_view at_most_one(const CaseTable& table, std::initializer_list<std::string_view> keys) {
  std::string_view found;
  for (const std::string_view key : keys) {
    if (!table.has(key)) continue;
    if (!found.empty()) table.fail(key, "give either this or " + std::string(found));
    found = key;
  }
  return found;
}

}  // namespace kluft::cases
