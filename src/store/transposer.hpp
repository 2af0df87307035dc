#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "store/file.hpp"

namespace kluft::store {

/// Takes a table row by row and gives it back column by column, holding at most `budget` values, or one row or column
/// if that is more. The rest waits in a nameless file, in tiles, so that every read and write is a long one.
class Transposer {
 public:
  Transposer(std::size_t columns, std::filesystem::path scratch_folder, std::size_t budget = 1 << 20);

  void add(std::span<const double> row);
  /// Once, after the last row. `visit` may change the values.
  void for_each_column(const std::function<void(std::size_t column, std::span<double> values)>& visit);

 private:
  std::vector<double> take_tile();
  void spill();

  std::size_t columns_;
  std::filesystem::path scratch_folder_;
  std::size_t budget_;
  std::size_t tile_rows_;
  std::size_t rows_ = 0;
  std::vector<double> recent_;  ///< the rows since the last tile
  std::optional<File> file_;
};

}  // namespace kluft::store
