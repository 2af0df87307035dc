#pragma once

#include "core/vec.hpp"
#include "formats/table.hpp"

namespace kluft::formats {

/// The columns of a table that give planes: dip with dip direction or right-hand strike, or a pole's trend and plunge.
class PlaneColumns {
 public:
  static std::optional<PlaneColumns> find(const Table& table);

  /// Nothing if a cell is empty. Angles out of range are an error.
  std::optional<Vec3> pole(const Table& table, std::size_t row) const;

 private:
  enum class Bearing { dip_direction, strike, trend };
  PlaneColumns(Bearing kind, Column bearing, Column slope)
      : kind_(kind), bearing_(std::move(bearing)), slope_(std::move(slope)) {}

  Bearing kind_;
  Column bearing_;
  Column slope_;
};

/// An angle from a cell that may be empty, or hold a no-data code (±999, ±999.25, ±9999). Another outside [low, high]
/// is an error.
std::optional<double> angle_within(const Table& table, std::size_t row, const Column& column, double low, double high);

}  // namespace kluft::formats
