#include "store/transposer.hpp"

#include <fcntl.h>

#include <algorithm>

namespace kluft::store {

Transposer::Transposer(std::size_t columns, std::filesystem::path scratch_folder, std::size_t budget)
    : columns_(columns),
      scratch_folder_(std::move(scratch_folder)),
      budget_(budget / 2),  // a tile and its transpose are held together
      tile_rows_(std::max<std::size_t>(budget_ / std::max<std::size_t>(columns, 1), 1)) {}

void Transposer::add(std::span<const double> row) {
  if (!recent_.empty() && recent_.size() == tile_rows_ * columns_) spill();
  recent_.insert(recent_.end(), row.begin(), row.end());
  ++rows_;
}

std::vector<double> Transposer::take_tile() {
  const std::size_t rows = recent_.size() / columns_;
  std::vector<double> tile(recent_.size());
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns_; ++column)
      tile[column * rows + row] = recent_[row * columns_ + column];
  }
  recent_.clear();
  return tile;
}

void Transposer::spill() {
  if (!file_) {
    const Replacement never_committed({}, scratch_folder_);
    file_.emplace(never_committed.path(), O_RDWR | O_CREAT | O_EXCL);
  }
  const std::vector<double> tile = take_tile();
  file_->write({reinterpret_cast<const char*>(tile.data()), tile.size() * sizeof(double)});
}

void Transposer::for_each_column(const std::function<void(std::size_t, std::span<double>)>& visit) {
  if (columns_ == 0 || rows_ == 0) return;
  if (!file_) {
    std::vector<double> table = take_tile();
    for (std::size_t column = 0; column < columns_; ++column) visit(column, {&table[column * rows_], rows_});
    return;
  }
  spill();
  recent_.shrink_to_fit();
  const std::size_t width = std::max<std::size_t>(budget_ / rows_, 1);
  std::vector<double> band(width * rows_);
  for (std::size_t first = 0; first < columns_; first += width) {
    const std::size_t count = std::min(width, columns_ - first);
    for (std::size_t top = 0; top < rows_; top += tile_rows_) {
      const std::size_t run = std::min(tile_rows_, rows_ - top) * sizeof(double);  // one column of this tile
      const Bytes piece = file_->read(top * columns_ * sizeof(double) + first * run, count * run);
      for (std::size_t column = 0; column < count; ++column) {
        piece.copy(reinterpret_cast<char*>(&band[column * rows_ + top]), run, column * run);
      }
    }
    for (std::size_t column = 0; column < count; ++column) visit(first + column, {&band[column * rows_], rows_});
  }
}

}  // namespace kluft::store
