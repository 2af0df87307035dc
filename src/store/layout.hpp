#pragma once

#include <bit>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "store/record.hpp"

namespace kluft::store {

/// Stands where a realization has no value. Users see an ordinary NaN; its bits tell it from one that was computed, so
/// that a record can be read back as it was.
inline constexpr std::uint64_t absent_bits = 0x7ff8'004b'4c55'4654;
inline const double absent = std::bit_cast<double>(absent_bits);

std::size_t element_count(std::span<const Dimension> dimensions);

/// "a/b/c" as "a/b/" and "c".
std::pair<std::string, std::string> split_path(const std::string& path);

/// The datasets that a set of records needs.
struct Layout {
  struct Field {
    std::vector<Dimension> dimensions;  ///< of the first record that has it
    std::string units;
    bool ragged = false;
    std::uint64_t rows = 0;  ///< the first dimension, summed over the records
  };

  std::map<std::string, Field> fields;
  std::set<std::string> texts;

  /// An array whose first dimension turns out to vary becomes ragged.
  void add(const Record& record);
};

}  // namespace kluft::store
