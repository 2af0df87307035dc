#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/bytes.hpp"

namespace kluft::store {

/// A dimension of an array. An array of the same name in the study's common record, in the same group or one above,
/// is its scale.
struct Dimension {
  std::string name;
  std::size_t size = 0;
};

struct Array {
  std::vector<double> values;         ///< row-major
  std::vector<Dimension> dimensions;  ///< none for a scalar
  std::string units;
  bool ragged = false;  ///< the first dimension differs between realizations
};

/// What one realization produced, or what all of them share, by path in the result file ("sections/wall/discharge").
struct Record {
  std::map<std::string, Array> arrays;
  std::map<std::string, std::string> texts;
  /// For the user. Equal warnings of many realizations are shown once, with their count.
  std::vector<std::string> warnings;

  void set(const std::string& path, double value, std::string units);
  /// An array with the same shape in every realization.
  void set(const std::string& path, std::vector<double> values, std::string units, std::vector<Dimension> dimensions);
  /// A list along a dimension of its own, which is named as the last part of its path.
  void set_list(const std::string& path, std::vector<double> values, std::string units);
  /// A table whose number of rows differs between realizations.
  void set_rows(const std::string& path, std::vector<double> values, std::string units, std::size_t columns = 1);
  /// Adds everything in `other`, with `prefix` ("sections/wall/") before each path.
  void merge(const std::string& prefix, Record other);
  /// NaN if there is no such scalar.
  double scalar(const std::string& path) const;
};

Bytes serialize(const Record& record);
Record deserialize_record(std::string_view bytes);

}  // namespace kluft::store
